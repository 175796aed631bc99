"""Cutting a long text into words and sentences, with the work done once for each distinct word.

The text is first cut at white space. Each later step cuts or joins those pieces: punctuation comes
off, sentences are found, clitics come off, abbreviations get their full stops back, and then the
grammar's own `split` applies. So the words are the same whichever `unit` is chosen.
"""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from itertools import chain, compress, pairwise
from typing import NamedTuple

import numpy as np

from grammardsl.base.lazy import expression
from grammardsl.formats.distinct import Codes, codes_of, distinct_slices, is_space, line_ends_of
from grammardsl.formats.raw.shown import Shown
from grammardsl.formats.words import Cuts, Splitting, clitic_cuts, first_cuts
from grammardsl.model.columns import Ints, Table, ascending, contains, ints, numbered, ranges
from grammardsl.model.document import Extent

_ENDS_IN_A_NAME = expression(r"\.[A-Z][a-z]*$")


class Cut(NamedTuple):
    """Each word's number in `spellings`, its slice of the text, and the words that start a unit."""

    spellings: list[str]
    numbers: Ints
    starts: Ints
    ends: Ints
    firsts: Ints
    line_ends: Ints


def split(shown: Shown, splitting: Splitting) -> Cut:
    from grammardsl.formats.raw.sentence_ends import SentenceEnds

    text, codes = shown.text, codes_of(shown.text)
    units, line_ends = shown.paragraphs, line_ends_of(codes)
    if splitting.unit == "line":
        units = [*units, *line_ends.tolist()]
    edges = sorted({0, *units, *shown.breaks, len(text)})
    kept = [
        (start + first, start + last)
        for start, end in (pairwise(edges) if splitting.keep else ())
        for first, last in splitting.kept(text[start:end])
    ]
    words = _Words(text, codes)
    if not len(words.starts):
        return Cut([], ints(), ints(), ints(), ints(), line_ends)
    words.mark_last(words.at(edges)[1:] - 1)
    words.cut(first_cuts)
    words.join_within([*shown.whole, *kept])
    passages = words.at(edges)
    ends = SentenceEnds(words.table.values, words.numbers, words.starts, words.ends).firsts(
        passages
    )
    sentences = words.starts[ascending(np.append(passages[:-1], ints(ends)))]
    words.cut(clitic_cuts)
    words.join(_abbreviation_stops(words, words.at(sentences), codes))
    if splitting.split:
        words.cut(splitting.cuts)
    words.join_within(kept)
    firsts = words.at(sentences if splitting.unit == "sentence" else [0, *units])
    return words.finished(firsts[firsts < len(words.starts)], line_ends)


def _abbreviation_stops(words: _Words, firsts: Ints, codes: Codes) -> Ints:
    """The full stops that touch a letter before them, and end no sentence."""
    stops = np.flatnonzero(words.numbers == words.table.numbers.get(".", -1))
    stops = stops[~contains(firsts, stops)]
    spellings = words.table.values
    wordlike = np.flatnonzero(np.array([w[0].isalnum() for w in spellings]).take(words.numbers))
    following = np.append(wordlike, len(words.numbers))[np.searchsorted(wordlike, stops)]
    limits = np.append(firsts, len(words.numbers))[np.searchsorted(firsts, stops)]
    places = words.starts[stops]
    inner = (following < limits) | (codes.take(places + 1, mode="clip") == ord(","))
    text = words.text
    return np.compress([text[at - 1].isalpha() for at in places[inner].tolist()], stops[inner])


class _Words:
    """A text's pieces so far: where each starts, and its number in `table`."""

    def __init__(self, text: str, codes: Codes) -> None:
        self.text = text
        edges = np.flatnonzero(np.diff(is_space(codes), prepend=True, append=True))
        self.starts = edges[::2].astype(np.int32)
        spellings, self.numbers = distinct_slices(text, codes, self.starts, edges[1::2])
        self.table = Table(*spellings)
        self._marked: list[int] = []
        self._lengths = ints()

    @property
    def ends(self) -> Ints:
        fresh = self.table.values[len(self._lengths) :]
        self._lengths = np.append(self._lengths, ints(map(len, fresh)))
        return self.starts + self._lengths.take(self.numbers)

    def at(self, offsets: Ints | list[int]) -> Ints:
        """The distinct pieces that come first at or after those offsets."""
        return ascending(np.searchsorted(self.starts, np.asarray(offsets, np.int32)))

    def mark_last(self, lasts: Ints) -> None:
        """At the end of a passage, "System.String" is not a sentence that lacks its space."""
        spellings = self.table.values
        for at, number in zip(lasts.tolist(), self.numbers[lasts].tolist(), strict=True):
            word = spellings[number]
            if word[-1] != "." and _ENDS_IN_A_NAME.search(word):
                self.numbers[at] = self.table.number(word + "\n")
                self._marked.append(int(self.numbers[at]))

    def cut(self, cuts_of: Callable[[str], Cuts]) -> None:
        spellings = self.table.values
        used = np.flatnonzero(np.bincount(self.numbers))
        words = [*map(spellings.__getitem__, used.tolist())]
        found = [*map(cuts_of, words)]
        counts = ints(map(len, found)) + 1
        wanted = counts > 1
        wanted |= contains(ascending(ints(self._marked)), used)
        changed, counts = used[wanted], counts[wanted]
        if not len(changed):
            return
        offsets: list[int] = []
        pieces: list[str] = []
        for word, cuts in compress(zip(words, found, strict=True), wanted.tolist()):
            start = 0
            for end in cuts:
                pieces.append(word[start : (start := end)])
            pieces.append(word[start:].removesuffix("\n"))
            offsets += 0, *cuts
        # A row for each spelling as it is, and then one for each piece of those that are cut.
        size = len(spellings)
        sizes, rows = np.ones(size, np.int32), np.arange(size, dtype=np.int32)
        numbers = np.append(rows, self.table.column(pieces))
        shifts = np.append(np.zeros(size, np.int32), ints(offsets))
        sizes[changed] = counts
        rows[changed] = size + np.cumsum(counts) - counts
        repeats = sizes.take(self.numbers)
        # Most pieces stay whole, so each is first taken for its own first part.
        parted = np.flatnonzero(repeats > 1)
        more, own = repeats.take(parted) - 1, rows.take(self.numbers.take(parted))
        chosen, before = ranges(own + 1, more), np.repeat(parted, more)
        slots = before + np.arange(1, len(before) + 1)
        is_old = np.ones(len(repeats) + len(slots), np.bool_)
        is_old[slots] = False

        def merged(old: Ints, new: Ints) -> Ints:
            column = np.empty(len(is_old), np.int32)
            column[is_old], column[slots] = old, new
            return column

        self.starts = merged(self.starts, self.starts.take(before) + shifts.take(chosen))
        self.numbers = merged(numbers.take(rows).take(self.numbers), numbers.take(chosen))

    def join_within(self, extents: list[Extent]) -> None:
        """Undo the cuts inside those slices of the text."""
        if extents:
            starts, ends = ints(chain.from_iterable(extents)).reshape(-1, 2).T
            low = np.maximum(np.searchsorted(self.starts, starts, side="right"), 1)
            high = np.searchsorted(self.starts, ends)
            self.join(ascending(ranges(low, np.maximum(high - low, 0))))

    def join(self, later: Ints) -> None:
        """Join each of those pieces, which are in order, to the one before it."""
        if not len(later):
            return
        apart = np.diff(later) > 1
        firsts, lasts = later[np.append(True, apart)] - 1, later[np.append(apart, True)]
        extents = zip(self.starts[firsts].tolist(), self.ends[lasts].tolist(), strict=True)
        self.numbers[firsts] = self.table.column([self.text[start:end] for start, end in extents])
        self.starts, self.numbers = np.delete(self.starts, later), np.delete(self.numbers, later)

    def finished(self, firsts: Ints, line_ends: Ints) -> Cut:
        """Without the spellings that were cut up. A word that `keep` held has single spaces."""
        used = np.flatnonzero(np.bincount(self.numbers))
        forms = [*map(self.table.values.__getitem__, used.tolist())]
        if len("\0".join(forms).split()) > 1:
            forms = [f if f.isalnum() else " ".join(f.split()) for f in forms]
        if not self.text.isascii():
            forms = [f if f.isascii() else unicodedata.normalize("NFC", f) for f in forms]
        spellings, renumbered = numbered(forms)
        places = np.zeros(len(self.table), np.int32)
        places[used] = renumbered
        return Cut(spellings, places.take(self.numbers), self.starts, self.ends, firsts, line_ends)
