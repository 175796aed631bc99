"""A companion's entries, found in their source and laid over it however it is now cut.

Places here count the source's letters: its characters, white space apart. An entry lies where its
letters stand between two edges that its unit could have had. A sentence is a reference only if
entries cover all of it. Where they overlap, the later one decides about every bracket that its
own words could have shown, and the others stay.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise

import numpy as np

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.lazy import expression
from grammardsl.formats.companions import SENTENCE, Key
from grammardsl.formats.notices import Notices
from grammardsl.model.aligning import CROSSES_A_SPAN, Mark, fitted
from grammardsl.model.corpus import Corpus
from grammardsl.model.document import Extent
from grammardsl.model.sentence import Sentence, Span
from grammardsl.model.spelling import squeezed

_HEAD = 12
"""So many letters of an entry are its key in the index."""
_ENDING = expression(r"""[.!?…。！？][.!?…"'”’»)\]*_]*""")
_LINE_END = expression(r"\r*\n|\r")
_STOP, _MARKUP, _LINE, _BLANK_LINE = range(4)
"""What lies at an edge, from the weakest."""
_PARTLY = (
    "did not score all of {}, starting here. As the text is now cut, each covers only part of a "
    "sentence. Ctrl+R on that sentence completes it."
)


@dataclass(frozen=True)
class Placed:
    """An entry, and the places of the edges of its words."""

    key: Key
    entry: Sentence
    edges: Sequence[int]

    def shows(self, start: int, end: int) -> bool:
        return start in self.edges and end in self.edges


@dataclass
class Cover:
    """The entries that touch a sentence, oldest first, and the edges of the sentence's words."""

    edges: Sequence[int]
    entries: list[Placed] = field(default_factory=list)

    @property
    def seen(self) -> list[bool]:
        """For each word, whether entries hold all of it."""
        stretches: list[list[int]] = []
        for start, end in sorted((each.edges[0], each.edges[-1]) for each in self.entries):
            if stretches and start <= stretches[-1][1]:
                stretches[-1][1] = max(stretches[-1][1], end)
            else:
                stretches.append([start, end])
        return [any(c <= a and b <= d for c, d in stretches) for a, b in pairwise(self.edges)]

    def laid(self, own: Sentence) -> Sentence:
        """The sentence with what the entries say of it. A recut word keeps the tag that it has."""
        words, low, high = [*pairwise(self.edges)], self.edges[0], self.edges[-1]
        tags = dict(zip(words, own.tags, strict=True))
        marks = [(Mark(s.label, self.edges[s.start], self.edges[s.end]), "") for s in own.spans]
        misfits = list(own.misfits)
        for each in self.entries:
            entry, edges = each.entry, each.edges
            given = zip(pairwise(edges), entry.tags, strict=True)
            tags.update(pair for pair in given if pair[1] or edges == self.edges)
            misfits = [span for span in misfits if not self._decides(each, span)]
            marks = [pair for pair in marks if not each.shows(*pair[0][1:3])]
            marks += (
                (Mark(s.label, edges[s.start], edges[s.end]), entry.text(s.start, s.end))
                for s in entry.spans
                if low <= edges[s.start] < high
            )
        beyond = [(high, max([high, *(mark.end for mark, _ in marks)]) + 1)]
        spans, unfit = fitted((mark for mark, _ in marks), [words, beyond], "").get(0, ((), ()))
        marks.sort(key=lambda pair: (pair[0].start, -pair[0].end))
        for span in unfit:
            assert span.origin
            start = self.edges[span.start] + span.origin.rule
            at = next(
                n
                for n, (mark, _) in enumerate(marks)
                if mark[:2] == (span.label, start)
                and min(bisect_left(self.edges, mark.end), len(words)) == span.end
            )
            text = marks.pop(at)[1] or own.text(span.start, span.end)
            misfits.append(span._replace(origin=span.origin._replace(term=text)))
        # Brackets have no heads or features, so unchanged constructs keep theirs.
        kept = {span[:3]: span for span in own.spans}
        return replace(
            own,
            tags=tuple(tags[word] for word in words),
            spans=tuple(kept.get(span[:3], span) for span in spans),
            misfits=(*misfits,),
        )

    def _decides(self, placed: Placed, misfit: Span) -> bool:
        assert misfit.origin
        cause, offset, text = misfit.origin
        start = self.edges[misfit.start] + offset
        return cause != CROSSES_A_SPAN and placed.shows(start, start + len(squeezed(text or "")))


def is_raw(corpus: Corpus) -> bool:
    """Whether one file's sentences were cut by the splitter, and not by the file."""
    columns = (corpus.extents, corpus.offsets)
    placed = len(corpus) and all(column is not None and column[1, 0] >= 0 for column in columns)
    return bool(placed) and corpus[0].record is None


class Finder:
    """One pass over a source that is cut into that `unit`. `found` counts each entry's places."""

    def __init__(self, entries: Mapping[Key, Sentence], unit: str) -> None:
        self.found: Counter[Key] = Counter()
        self.unused: set[Key] = set()
        """Those found inside a sentence that has an older entry of its own."""
        self._entries, self._unit = entries, unit
        self._words = {key.words for key in entries}
        self._keys: dict[tuple[str, str, int], list[Key]] = defaultdict(list)
        self._units: dict[str, set[str]] = defaultdict(set)
        self._lengths: dict[str, set[int]] = defaultdict(set)
        for key in entries:
            letters = squeezed("".join(key.words))
            self._keys[letters, key.unit, key.occurrence].append(key)
            self._units[letters].add(key.unit)
            self._lengths[letters[:_HEAD]].add(len(letters))
        self._longest = max(map(len, self._units), default=0)
        self._counts: Counter[object] = Counter()
        # What follows holds only the blocks that have yet to be handed on.
        self._text, self._base, self._end = "", 0, 0
        self._edges: dict[int, int] = {}
        """Where a unit may start or end."""
        self._last_line = 0
        self._starts: deque[int] = deque()
        self._documents: list[int] = []
        self._document = -1
        self._sentences: dict[Extent, tuple[Corpus, int]] = {}
        self._exact: dict[int, Placed] = {}
        self._placed: list[Placed] = []

    def covers(self, blocks: Iterable[Corpus]) -> Iterator[tuple[Corpus, dict[int, Cover]]]:
        """Each block, with its sentences that entries touch. It waits for what may run on."""
        waiting: deque[tuple[Corpus, list[int]]] = deque()
        fault = None
        try:
            for corpus in blocks:
                waiting.append((corpus, self._take(corpus)))
                reached = self._end - self._longest * is_raw(corpus)
                self._search(reached)
                while waiting and waiting[0][1][-1] <= reached:
                    yield self._finished(*waiting.popleft())
        except GrammarDslError as error:
            fault = error
        self._search(self._end)
        yield from (self._finished(*each) for each in waiting)
        if fault:
            raise fault

    def _take(self, corpus: Corpus) -> list[int]:
        """Note a block's exact matches and its edges. Returns the edges of its sentences."""
        start, raw = self._end, is_raw(corpus)
        letters = corpus.letters + start
        bounds: list[int] = letters[corpus.sentinels].tolist()
        for index, extent in enumerate(pairwise(bounds)):
            if (words := corpus.words_of(index)) in self._words:
                self._counts[words] += 1
                for unit in self._units[squeezed("".join(words))]:
                    key = Key(words, self._counts[words], unit)
                    if key in self._entries and (self._unit in (unit, "") or not raw):
                        self._exact[extent[0]] = self._place(key, extent[0])
            self._sentences[extent] = corpus, index
        self._end = bounds[-1]
        forms = ["", *map(squeezed, corpus.tables.words.values[1:])]
        text = "".join(map(forms.__getitem__, corpus.words.tolist()))
        self._text += text
        if raw:
            endings = (range(m.start() + 1, m.end() + 1) for m in _ENDING.finditer(text))
            edges = dict.fromkeys([*bounds, *(start + at for run in endings for at in run)], _STOP)
            for position, strength in _breaks(corpus):
                at = int(letters[position])
                edges[at] = max(edges.get(at, _STOP), strength)
            apart = int(corpus.places[0, 1]) - self._last_line
            edges[start] = _BLANK_LINE if apart > 1 else _LINE if apart else _MARKUP
            edges[self._end], self._last_line = _MARKUP, int(corpus.places[-1, 2])
            self._edges |= edges
            self._starts += sorted(edges)[:-1]
            for indexes in corpus.documents:
                if (number := int(corpus.places[indexes.start, 3])) != self._document:
                    self._documents.append(bounds[indexes.start])
                    self._document = number
        return bounds

    def _search(self, reached: int) -> None:
        while self._starts and self._starts[0] < reached:
            start = self._starts.popleft()
            at = start - self._base
            lengths = self._lengths.get(self._text[at : at + _HEAD], set())
            short = (size for size in range(1, _HEAD) if start + size in self._edges)
            for size in sorted({*lengths, *short}):
                if start + size in self._edges:
                    letters = self._text[at : at + size]
                    for unit in self._units.get(letters, ()):
                        self._consider(letters, unit, start, start + size)

    def _consider(self, letters: str, unit: str, start: int, end: int) -> None:
        if bisect_right(self._documents, start) != bisect_left(self._documents, end):
            return
        if unit != SENTENCE and _STOP in (self._edges[start], self._edges[end]):
            return
        parting = _LINE if unit == "line" else _BLANK_LINE
        if any(self._edges.get(at, _STOP) >= parting for at in range(start + 1, end)):
            return
        self._counts[letters, unit, False] += 1
        whole = self._sentences.get((start, end)) if unit == self._unit else None
        self._counts[letters, unit, True] += bool(whole)
        for key in self._keys.get((letters, unit, self._counts[letters, unit, bool(whole)]), ()):
            # An entry is looked for only until it is found. Its very words have been counted.
            if not self.found[key] and not (whole and whole[0].words_of(whole[1]) == key.words):
                self._place(key, start)

    def _place(self, key: Key, start: int) -> Placed:
        self.found[key] += 1
        self._placed.append(Placed(key, self._entries[key], _edges_of(key.words, start)))
        return self._placed[-1]

    def _finished(self, corpus: Corpus, bounds: list[int]) -> tuple[Corpus, dict[int, Cover]]:
        covers: dict[int, Cover] = {}
        for each in sorted(self._placed, key=lambda each: each.entry.place.line):
            start, end = each.edges[0], each.edges[-1]
            last = min(bisect_left(bounds, end), len(corpus))
            for index in range(max(bisect_right(bounds, start) - 1, 0), last):
                exact = self._exact.get(bounds[index])
                if exact and self._is_chance(each, exact):
                    self.unused.add(each.key)
                    continue
                if index not in covers:
                    covers[index] = Cover(_edges_of(corpus.words_of(index), bounds[index]))
                covers[index].entries.append(each)
        end = bounds[-1]
        self._text, self._base = self._text[end - self._base :], end
        self._placed = [each for each in self._placed if each.edges[-1] > end]
        self._exact = {at: each for at, each in self._exact.items() if at >= end}
        self._edges = {at: hard for at, hard in self._edges.items() if at >= end}
        self._sentences = {at: each for at, each in self._sentences.items() if at[0] >= end}
        self._documents = self._documents[bisect_left(self._documents, end) :]
        return corpus, covers

    @staticmethod
    def _is_chance(each: Placed, exact: Placed) -> bool:
        """Whether a sentence that has its own entry merely holds the words of a later one."""
        (a, *_, b), (c, *_, d) = each.edges, exact.edges
        later = each.entry.place.line > exact.entry.place.line
        return later and each.key.unit == exact.key.unit and c <= a and b <= d and b - a < d - c


def _edges_of(words: Iterable[str], start: int) -> list[int]:
    return [*accumulate((len(squeezed(word)) for word in words), initial=start)]


def _breaks(corpus: Corpus) -> Iterator[tuple[int, int]]:
    """The positions that start a line, or a sentence that markup sets apart, and how strongly."""
    places, sentinels = corpus.word_places, corpus.sentinels
    inner = sentinels[1:-1]
    for position in inner[places[inner + 1, 0] - places[inner - 1, 1] > 2].tolist():
        yield position, _MARKUP
    for indexes in corpus.documents:
        first, last = int(sentinels[indexes.start]), int(sentinels[indexes.stop])
        path, _, _, number = corpus.places[indexes.start].tolist()
        yield first, _BLANK_LINE
        if (document := corpus.sources.get((path, number))) and document.text:
            words = first + np.flatnonzero(corpus.words[first:last])
            ends = [document.start + end.start() for end in _LINE_END.finditer(document.text)]
            after = np.append(words, last)[np.searchsorted(places[words, 0], ends)]
            for position, count in Counter(after.tolist()).items():
                yield position, _LINE if count == 1 else _BLANK_LINE


def references_in(corpus: Corpus, covers: Mapping[int, Cover]) -> dict[int, Sentence]:
    """The corrected sentences that have been looked at from end to end."""
    return {
        index: cover.laid(corpus[index])
        for index, cover in covers.items()
        if corpus.annotated[index] or all(cover.seen)
    }


def corrected(
    blocks: Iterable[Corpus], entries: Mapping[Key, Sentence], unit: str, notices: Notices
) -> Iterator[Corpus]:
    """The source's sentences, with the companion's tags and brackets where it has them."""
    finder, partly = Finder(entries, unit), set[Key]()
    for corpus, covers in finder.covers(blocks):
        found = references_in(corpus, covers)
        partly.update(each.key for at in covers.keys() - found for each in covers[at].entries)
        yield corpus.with_references(found) if found else corpus
    places = [entries[key].place for key in partly | finder.unused if finder.found[key] == 1]
    if places:
        notices.add(places[0].path, min(p.line for p in places), _PARTLY, "reference", len(places))
