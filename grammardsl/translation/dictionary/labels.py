"""Reads a name, such as "Edit Partition", as the phrase that its words make.

Names pass through, unless the dictionary has the entry `SOMETHING_1 (name) = ETWAS_1`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from grammardsl.model.lemmas import lemmas
from grammardsl.translation.tree import Phrase

_PLAIN = re.compile(r"[A-Z][a-z]+( [A-Z][a-z]+){0,2}")
_BETWEEN = re.compile(r"( [>▸&] |(?<=\w)\+(?=\w)|(?<=[a-z])(?:…|\.\.\.)$)")


def label_pieces(name: str) -> list[str]:
    """The names in a menu path or a key combination, with what stands between and after them."""
    return _BETWEEN.split(name) if name[:1].isupper() else [name]


def label_phrase(name: str, knows: Callable[[str, str], object]) -> Phrase | None:
    """None unless every word is known, in a class that fits its place."""
    if not _PLAIN.fullmatch(name):
        return None
    first, *rest = words = name.lower().split()
    is_verb = knows(first, "clause")
    if not (is_verb and rest and not knows(first, "noun")) and (noun := _noun(words, knows)):
        return noun
    if is_verb and not rest:
        return Phrase("clause", first, "piece", {"form": "bare"})
    if is_verb and (noun := _noun(rest, knows, "object")):
        return Phrase("clause", first, "piece", {"form": "bare"}, (noun,))
    return Phrase("adjective", first, "piece") if not rest and knows(first, "adjective") else None


def _noun(
    words: Sequence[str], knows: Callable[[str, str], object], role: str = "piece"
) -> Phrase | None:
    *before, last = words
    head = next((word for word in (last, *lemmas(last, "NNS")) if knows(word, "noun")), None)
    if head is None:
        return None
    features = {"number": "singular" if head == last else "plural"}
    if before and knows(whole := " ".join([*before, head]), "noun"):
        return Phrase("noun", whole, role, features)
    parts = []
    for word in before:
        if knows(word, "adjective"):
            parts.append(Phrase("adjective", word, "modifier"))
        elif knows(word, "noun"):
            parts.append(Phrase("noun", word, "compound"))
        else:
            return None
    return Phrase("noun", head, role, features, tuple(parts))
