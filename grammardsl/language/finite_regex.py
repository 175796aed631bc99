"""Spelling out a regular expression that stands for a few words, such as `(tak|mov)(e|es|ing)`.

Grammars are full of these, and looking words up is far quicker than searching a vocabulary.
"""

from __future__ import annotations

from functools import lru_cache

from grammardsl.base.lazy import expression

_MOST_WORDS = 2000
_PIECE = expression(r"\((?:\?:)?|[)|]|\?(?![?+])|\[\w+\]|\\[^\w\s]|[\w'&%,:;@-]")


@lru_cache(maxsize=4096)
def spelled_out(source: str) -> frozenset[str] | None:
    """Every string that a valid expression matches, or None if they are many or hard to tell."""
    pieces = _PIECE.findall(source)
    if "".join(pieces) != source or "(?" in source.replace("(?:", ""):
        return None
    # For each open group: its finished choices, and the parts of the choice being read.
    groups: list[tuple[set[str], list[set[str]]]] = [(set(), []), (set(), [])]
    for piece in (*pieces, ")"):
        choices, parts = groups[-1]
        if piece.startswith("("):
            groups.append((set(), []))
        elif piece in "|)":
            words = {""}
            for part in parts:
                if len(choices) + len(words) * len(part) > _MOST_WORDS:
                    return None
                words = {word + more for word in words for more in part}
            choices |= words
            parts.clear()
            if piece == ")":
                groups.pop()
                groups[-1][1].append(choices)
        elif piece == "?":
            parts[-1].add("")
        else:
            parts.append(set(piece[1:-1]) if piece.startswith("[") else {piece[-1]})
    return frozenset(groups[0][1][0])
