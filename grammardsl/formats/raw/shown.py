"""The text that a person sees in a document, and where each stretch of it comes from.

There are three texts. The raw one is the document's own, and places count in it. The clean one has
plain line ends and composed accents, and offsets count in it. The shown one is the clean one less
its markup, and words are cut from it. `Runs` lead from each to the one before.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TypeAlias

from grammardsl.base.decoding import clean
from grammardsl.base.lazy import expression
from grammardsl.model.document import Extent

Runs: TypeAlias = list[tuple[int, int, int]]
"""For each stretch of a text: where it starts, and the slice of another that it stands for."""

_SPACE = expression(r"\s")
_UNCLEAN = expression(r"\r{1,2}\n\ufeff*|[\r\n]\ufeff+|\A\ufeff+")
_MAY_COMPOSE = expression(r"(?![\r\n])[\x00-\x7f]?[^\x00-\x7f\ufeff]+")


@dataclass
class Shown:
    """With no `runs`, each character stands where it does in the clean text.

    No sentence runs across one of the `paragraphs` or `breaks`, which are where they start. The
    extents in `whole` are one word each. `styles` are the slices that markup sets apart, by name:
    bold, italic, code, link, heading, item, cell or quote.
    """

    text: str
    paragraphs: list[int] = field(default_factory=list)
    breaks: list[int] = field(default_factory=list)
    whole: list[Extent] = field(default_factory=list)
    runs: Runs = field(default_factory=list)
    styles: list[tuple[str, int, int]] = field(default_factory=list)


class Showing:
    """Builds what is shown of a clean text that has markup, from left to right."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.size = 0
        self._pieces: list[str] = []
        self._shown = Shown("")

    def copy(self, start: int, end: int) -> None:
        self.put(self.source[start:end], start, end)

    def put(self, text: str, start: int, end: int) -> None:
        """Show `text` in place of that slice."""
        if text:
            self._shown.runs.append((self.size, start, end))
            self._pieces.append(text)
            self.size += len(text)

    def gap(self, space: str = " ") -> None:
        """White space that stands for nothing."""
        reached = self._shown.runs[-1][2] if self._shown.runs else 0
        self.put(space, reached, reached)

    def end_paragraph(self) -> None:
        self.gap("\n")
        self._shown.paragraphs.append(self.size)

    def end_sentence(self) -> None:
        self._shown.breaks.append(self.size)

    def style_from(self, start: int, name: str) -> None:
        """What was shown since `size` was `start` has that style."""
        self._shown.styles.append((name, start, self.size))

    def one_word_from(self, start: int) -> None:
        """What was shown since `size` was `start` is not to be cut."""
        self._shown.whole.append((start, self.size))

    def shown(self) -> Shown:
        """Styles lose the white space at their ends. Code that has none within is one word."""
        text, styles, whole = "".join(self._pieces), [], [*self._shown.whole]
        for name, start, end in self._shown.styles:
            while start < end and text[start].isspace():
                start += 1
            while start < end and text[end - 1].isspace():
                end -= 1
            if start < end:
                styles.append((name, start, end))
                if name == "code" and not _SPACE.search(text, start, end):
                    whole.append((start, end))
        styles.sort(key=lambda style: (style[1], -style[2]))
        return replace(self._shown, text=text, styles=styles, whole=sorted(set(whole)))


def cleaned(raw: str) -> tuple[str, Runs]:
    """The clean text, and its runs in the raw one. There are none if nothing moves."""
    text = clean(raw)
    if text == raw:
        return text, []
    runs: Runs = []
    at = reached = 0
    for start, end, size in sorted(_changes(raw)):
        if reached < start:
            runs.append((at, reached, start))
        at += start - reached
        if size:
            runs.append((at, start, end))
        at, reached = at + size, end
    return text, [*runs, (at, reached, len(raw))] if reached else []


def _changes(raw: str) -> Iterator[tuple[int, int, int]]:
    """Each slice whose length changes in cleaning, and its new length."""
    if "\r" in raw or "\ufeff" in raw:
        yield from (
            (*found.span(), int(found[0][0] != "\ufeff")) for found in _UNCLEAN.finditer(raw)
        )
    at = 0
    for line in () if raw.isascii() else raw.split("\n"):
        if not unicodedata.is_normalized("NFC", line):
            for found in _MAY_COMPOSE.finditer(line):
                yield from _compositions(found[0], at + found.start())
        at += len(line) + 1


def _compositions(text: str, shift: int) -> Iterator[tuple[int, int, int]]:
    """The same for each letter with its accents, or each Korean syllable."""
    edges = [at for at, each in enumerate(text) if not at or not _joins_the_one_before(each)]
    parts = [
        (a, b, unicodedata.normalize("NFC", text[a:b])) for a, b in pairwise([*edges, len(text)])
    ]
    whole = unicodedata.normalize("NFC", text)
    for start, end, form in (
        parts if "".join(p[2] for p in parts) == whole else [(0, len(text), whole)]
    ):
        if len(form) != end - start:
            yield shift + start, shift + end, len(form)


def _joins_the_one_before(character: str) -> bool:
    return unicodedata.category(character)[0] == "M" or "\u1160" <= character <= "\u11ff"
