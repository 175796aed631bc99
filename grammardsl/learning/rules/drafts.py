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
SHAPES = {
    "hyphenated": r".+-.+",
    "figure": r"[^-]*\d[^-]*",
    "capitalised": r"\p{Lu}[^\d-]*",
    "lower-case": r"\p{Ll}[^\d-]*",
}


class DraftItem(NamedTuple):
    """The tags or labels and the head words that an item may have. Empty means any.

    It may not have the `other_` ones. Items with the tags in `skips` may part it from the bracket.
    """

    symbols: Words = ()
    words: Words = ()
    other_symbols: Words = ()
    other_words: Words = ()
    endings: Words = ()
    shapes: Words = ()
    skips: Words = ()

    def text(self, edge: str, names: Mapping[Words, str]) -> str:
        test = self._test(edge, names)
        if not self.skips:
            return test
        run = f"{names.get(self.skips) or tags_text(self.skips)}*"
        return f"{test} {run}" if edge == "^" else f"{run} {test}"

    def _test(self, edge: str, names: Mapping[Words, str]) -> str:
        if self.symbols == (SENTINEL,):
            return edge
        listed = self.symbols or self.other_symbols
        symbols = "|".join(escape_tag(each) for each in listed if each != SENTINEL)
        if symbols and self.other_symbols:
            symbols = f"!{symbols}"
        words = self._head(names)
        if not symbols and words and not words.startswith('"'):
            symbols = "*"
        item = f"<{' '.join(filter(None, (symbols, words)))}>" if symbols or words else "."
        at_edge = listed and (SENTINEL in listed) == bool(self.symbols) and not words
        return f"({edge} | {item})" if at_edge else item

    def _head(self, names: Mapping[Words, str]) -> str:
        if self.endings:
            choice = "|".join(self.endings)
            return f"/.+({choice})/" if self.endings[1:] else f"/.+{choice}/"
        if listed := self.words or self.other_words:
            return "!" * (not self.words) + (names.get(listed) or "|".join(map(word_text, listed)))
        return "|".join(self.shapes)


def tags_text(tags: Words) -> str:
    return f"<{'|'.join(map(escape_tag, tags))}>"


@dataclass(frozen=True)
class Draft:
    """`slots` are by offset from the first item that the action takes."""

    action: Effect
    slots: tuple[tuple[int, DraftItem], ...]

    @property
    def size(self) -> int:
        return sum(bool(test) for _, slot in self.slots for test in slot)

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
        if field not in ("symbols", "words") or not (mine and theirs):
            return None
        union = tuple(sorted({*mine, *theirs}))
        slot = slot._replace(symbols=union) if field == "symbols" else slot._replace(words=union)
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
