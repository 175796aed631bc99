"""One text cut in two ways: where the earlier words, sentences and scores lie in the later cut."""

from __future__ import annotations

import zlib
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from grammardsl.model.columns import Bools, Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.model.passages import (
    Shared,
    extents_of,
    letters_of,
    passages_of,
    sentence_edges,
    shared_passages,
)
from grammardsl.model.sentence import Sentence, Span
from grammardsl.scoring.evaluation import UNSCORED, Evaluation, scrambled


@dataclass(frozen=True, eq=False)
class Recutting:
    """`letters` is `before.letters`, counted in the text of `after`.

    Another format may show other text. A sentence that is gone lies where it would have come.
    """

    before: Corpus
    after: Corpus
    letters: Ints

    @cached_property
    def sentence_at(self) -> Ints:
        """For each earlier position, the later sentence."""
        return self._sentences(self.letters)

    def _sentences(self, letters: Ints) -> Ints:
        return np.searchsorted(sentence_edges(self.after)[1:-1], letters, "right")

    @cached_property
    def scored(self) -> Bools:
        """The later sentences whose text has a reference in both cuts."""
        if self.before.annotated.all():
            return self.after.annotated
        words = np.flatnonzero(self.before.words)
        had = self.before.annotated[self.before.sentence_at[words]]
        scored = np.zeros(len(self.after), np.bool_)
        scored[self.sentence_at[words[had]]] = True
        scored[self.sentence_at[words[~had]]] = False
        return (scored & self.after.annotated) | self.after.partly_judged

    def scored_rows(self, evaluation: Evaluation) -> tuple[Ints, Ints]:
        """The later sentence of each earlier reference construct, and of each candidate."""
        table = self.before.reference
        inset = extents_of(self.before, table)[:, 0] - self.before.letters[table.start]
        wanted = self._sentences(self.letters[table.start] + inset)
        return wanted, self.sentence_at[evaluation.layer.constructs.start]

    def sentence_counts(self, evaluation: Evaluation) -> Ints:
        """The earlier counts, with a row for each later sentence."""
        wanted, built = self.scored_rows(evaluation)
        wanted = wanted[evaluation.wanted]
        columns = wanted, built[evaluation.scored_as != UNSCORED], built[evaluation.correct]
        return np.stack([np.bincount(c, minlength=len(self.after)) for c in columns], axis=1)

    def differing(self, before: Layer, after: Layer) -> Bools:
        """The later sentences whose edges, words, tags or brackets are not as they were."""
        earlier = _fingerprints(before, self.letters, self.sentence_at, len(self.after))
        later = _fingerprints(after, self.after.letters, self.after.sentence_at, len(self.after))
        differing: Bools = earlier != later
        return differing

    def sources(self, index: int) -> list[int]:
        """The earlier sentences that hold any of a later one's text."""
        start, end = self.after.letters[[*self.after.bounds(index)]]
        starts = self.letters[self.before.sentinels[:-1] + 1]
        ends = self.letters[self.before.sentinels[1:]]
        return np.flatnonzero((starts < end) & (ends > start)).tolist()

    def as_it_was(self, layer: Layer, index: int) -> Sentence:
        """Those sentences of an earlier layer, end to end, in their own words."""
        words, tags, spans = list[str](), list[str](), list[Span]()
        for sentence in map(layer.sentence, self.sources(index)):
            at = len(words)
            spans += (Span(s.label, s.start + at, s.end + at) for s in sentence.spans)
            words += sentence.words
            tags += sentence.tags
        return Sentence((*words,), (*tags,), (*spans,))

    def projected(self, layer: Layer, index: int) -> Sentence:
        """A later sentence with those of the earlier brackets that fit its words."""
        first, last = self.after.bounds(index)
        word = {at: n for n, at in enumerate(self.after.letters[first : last + 1].tolist())}
        spans = []
        for source in self.sources(index):
            letters = self.letters[self.before.bounds(source)[0] :]
            for span in layer.sentence(source).spans:
                start, end = (word.get(int(letters[at])) for at in (span.start, span.end))
                if start is not None and end is not None and start < end:
                    spans.append(span._replace(start=start, end=end, head=None))
        return replace(self.after[index].bare(), spans=(*spans,))


@lru_cache(maxsize=2)
def recutting(before: Corpus, after: Corpus) -> Recutting | None:
    """None if they are one corpus, or if either is empty."""
    if before is after or not (len(before) and len(after)):
        return None
    if letters_of(before) == letters_of(after):
        return Recutting(before, after, before.letters)
    old, new = sentence_edges(before), sentence_edges(after)
    shifts, limits = np.zeros(len(before), np.int64), np.full(len(before), new[-1])
    shift = reached = 0
    for earlier, later in sorted(shared_passages(passages_of(before), after), key=_first_earlier):
        # The text since the last shared run differs, and must not spill into this one.
        shifts[reached : earlier.start], limits[reached : earlier.start] = shift, new[later.start]
        shift, reached = new[later.start] - old[earlier.start], earlier.stop
        shifts[earlier.start : reached] = shift
    shifts[reached:] = shift
    # A sentinel marks the end of the sentence before it, so it moves with that one.
    owner = np.append(0, before.sentence_at[:-1])
    letters = np.minimum(before.letters + shifts[owner], limits[owner] - (before.words != 0))
    return Recutting(before, after, letters.clip(0))


def _first_earlier(shared: Shared) -> int:
    return shared.earlier.start


def _fingerprints(layer: Layer, letters: Ints, homes: Ints, size: int) -> NDArray[np.uint64]:
    corpus, table = layer.corpus, layer.constructs
    names = corpus.tables.symbols.values[:]
    symbols = np.array([zlib.crc32(name.encode(errors="replace")) for name in names], np.uint64)
    words, sums = np.flatnonzero(corpus.words), np.zeros(size, np.uint64)
    kinds = (
        (words, words + 1, symbols[layer.tags[words]]),
        (table.start, table.end, ~symbols[table.label]),
        (corpus.sentinels[:-1] + 1, corpus.sentinels[1:], np.zeros(len(corpus), np.uint64)),
    )
    for start, end, name in kinds:
        extent = ((letters[start] << 32) + letters[end]).astype(np.uint64)
        np.add.at(sums, homes[start], scrambled(scrambled(extent) + name))
    return sums
