"""A corpus with the reference spans of one label, as the search for words sees it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from grammardsl.learning.rules.trials import covered
from grammardsl.learning.words.spellings import has_shape
from grammardsl.model.columns import Bools, Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.sampling import witnesses
from grammardsl.model.spelling import fold

_RUNS = 20


@dataclass(frozen=True, eq=False)
class Marked:
    """`tags` are those that the scans will see. `taken` marks words that earlier scans took."""

    corpus: Corpus
    tags: Ints
    label: str
    taken: Bools
    later: tuple[str, ...] = ()
    """The labels that are still to be learned."""

    def __len__(self) -> int:
        return len(self.corpus.words)

    @property
    def a_label(self) -> str:
        return f"a{'n' * (self.label[:1].lower() in 'aeio')} {self.label}"

    @cached_property
    def words(self) -> list[str]:
        """A sentinel is the empty word."""
        spellings = ["", *self.corpus.tables.words.values[1:]]
        return [spellings[n] for n in self.corpus.words.tolist()]

    @cached_property
    def folded(self) -> list[str]:
        forms = {word: fold(word) for word in set(self.words)}
        return [forms[word] for word in self.words]

    @cached_property
    def short(self) -> Bools:
        """The words that look like abbreviations."""
        found = {word for word in set(self.words) if has_shape(word, "short-form")}
        return np.array([word in found for word in self.words])

    @cached_property
    def ends(self) -> Ints:
        """Where the span that starts at each position ends, or 0."""
        table, ends = self.corpus.reference, np.zeros(len(self), np.int32)
        wanted = table.label == self.corpus.tables.symbols.numbers.get(self.label, -1)
        wanted[self.corpus.unreachable] = False
        np.maximum.at(ends, table.start[wanted], table.end[wanted])
        return ends

    @cached_property
    def reserved(self) -> Bools:
        """The words that the `later` labels need, so that no exception may hide them."""
        table, numbers = self.corpus.reference, self.corpus.tables.symbols.numbers
        table = table.take(np.isin(table.label, [numbers[label] for label in self.later]))
        return covered(table.start, table.end, len(self))

    @cached_property
    def spans(self) -> list[tuple[int, int]]:
        return [(start, int(self.ends[start])) for start in np.flatnonzero(self.ends).tolist()]

    @cached_property
    def owner(self) -> Ints:
        """The start of the span that each position lies in, or 0."""
        owner = np.zeros(len(self), np.int32)
        for start, end in self.spans:
            owner[start:end] = start
        return owner

    @cached_property
    def witness(self) -> Ints:
        """Each position's document, or the stretch that stands in for one."""
        return self._spread(witnesses(self.corpus))

    @cached_property
    def document(self) -> Ints:
        sizes = [len(each) for each in self.corpus.documents]
        return self._spread(np.repeat(np.arange(len(sizes)), sizes))

    @cached_property
    def run(self) -> Ints:
        """Each position's run of neighbouring documents, which are often alike."""
        runs: Ints = self.witness * _RUNS // (self.witness.max() + 1)
        return runs

    def _spread(self, numbers: Ints) -> Ints:
        spread: Ints = np.append(numbers, numbers[-1])[self.corpus.sentence_at]
        return spread
