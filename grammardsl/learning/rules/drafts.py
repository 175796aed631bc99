"""New rules as the search holds them: an action, and a test for each item in and around it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from grammardsl.learning.rules.probes import Effect
from grammardsl.model.tables import SENTINEL
from grammardsl.model.tag_patterns import escape_tag

Words = tuple[str, ...]
LINE_WIDTH = 72


class DraftItem(NamedTuple):
    """The tags or labels and the head words that an item may have. Empty means any."""

    symbols: Words = ()
    words: Words = ()

    def text(self, edge: str, names: Mapping[Words, str]) -> str:
        if self.symbols == (SENTINEL,):
            return edge
        symbols = "|".join(escape_tag(each) for each in self.symbols if each != SENTINEL)
        words = names.get(self.words) or "|".join(map(word_text, self.words))
        if not symbols and self.words in names:
            symbols = "*"
        item = f"<{' '.join(filter(None, (symbols, words)))}>" if symbols or words else "."
        return f"({edge} | {item})" if SENTINEL in self.symbols else item


@dataclass(frozen=True)
class Draft:
    """`slots` are by offset from the first item that the action takes."""

    action: Effect
    slots: tuple[tuple[int, DraftItem], ...]

    @property
    def size(self) -> int:
        return sum(bool(slot.symbols) + bool(slot.words) for _, slot in self.slots)

    def text(self, names: Mapping[Words, str] | None = None) -> str:
        slots, width = dict(self.slots), self.action.width

        def tests(offsets: Iterable[int], edge: str) -> list[str]:
            return [slots.get(offset, DraftItem()).text(edge, names or {}) for offset in offsets]

        bracket = self.action.around(" ".join(tests(range(width), "")))
        after = tests(range(width, max(slots) + 1), "$")
        return wrapped([*tests(range(min(slots), 0), "^"), bracket, *after])

    def merged(self, other: Draft) -> Draft | None:
        """One draft that matches just where either does, if they differ in a single set."""
        if self.action != other.action or dict(self.slots).keys() != dict(other.slots).keys():
            return None
        differences = [
            (place, field, mine, theirs)
            for place, ((_, one), (_, two)) in enumerate(zip(self.slots, other.slots, strict=True))
            for field, mine, theirs in zip(DraftItem._fields, one, two, strict=True)
            if mine != theirs
        ]
        if len(differences) != 1:
            return None
        place, field, mine, theirs = differences[0]
        offset, slot = self.slots[place]
        union = tuple(sorted({*mine, *theirs})) if mine and theirs else ()
        slot = (
            DraftItem(union, slot.words) if field == "symbols" else DraftItem(slot.symbols, union)
        )
        return replace(self, slots=(*self.slots[:place], (offset, slot), *self.slots[place + 1 :]))


def plain_name(text: str) -> str:
    """Something like `text` that can name a definition or a file."""
    return re.sub(r"^[\W\d]+|\W+$", "", re.sub(r"\W+", "-", text.lower())) or "other"


def word_text(word: str) -> str:
    return '"' + re.sub(r'["\\]', r"\\\g<0>", word) + '"'


def wrapped(pieces: Iterable[str]) -> str:
    """The pieces as one statement, continued on indented lines."""
    lines = [""]
    for piece in pieces:
        if lines[-1].strip() and len(lines[-1]) + len(piece) >= LINE_WIDTH:
            lines.append("   ")
        lines[-1] += f" {piece}" if lines[-1] else piece
    return "\n".join(lines)
