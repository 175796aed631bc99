"""The inside of `<NN*|JJ>`: choices of tags or labels, with `*` for any characters."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

_CHOICE = re.compile(r"(?:\\.|[^|\s\\])+")
_CHARACTER = re.compile(r"\\(.)|(\.?\*)|(.)", re.DOTALL)


@dataclass(frozen=True, slots=True)
class TagPattern:
    """One choice. `pieces` are the literal stretches between its stars."""

    pieces: tuple[str, ...]

    def __str__(self) -> str:
        return "*".join(map(escape_tag, self.pieces))

    def matches(self, symbol: str) -> bool:
        if len(self.pieces) == 1:
            return symbol == self.pieces[0]
        first, *middle, last = self.pieces
        position = len(first)
        for piece in middle:
            position = symbol.find(piece, position)
            if position < 0:
                return False
            position += len(piece)
        fits = position + len(last) <= len(symbol)
        return fits and symbol.startswith(first) and symbol.endswith(last)


@lru_cache(maxsize=4096)
def tag_patterns(text: str) -> tuple[TagPattern, ...]:
    """The choices in `NN*|JJ`."""
    patterns = []
    for choice in _CHOICE.findall(text):
        pieces = [""]
        for escaped, star, plain in _CHARACTER.findall(choice):
            if star:
                pieces.append("")
            else:
                pieces[-1] += escaped or plain
        patterns.append(TagPattern(tuple(pieces)))
    return tuple(patterns)


def escape_tag(symbol: str) -> str:
    """A tag or label as it is written between angle brackets."""
    return re.sub(r'[\\|*<>\s]|^[!"]', r"\\\g<0>", symbol)
