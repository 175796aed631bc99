"""One run's matches as columns. A `Row` is made only for those that somebody looks at."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from grammardsl.extraction.rows import Extractor, Row, features_given
from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.grammar import Grammar
from grammardsl.model.columns import Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.fields import Fields, Quoter, fields_of
from grammardsl.model.layout import NO_SPACE
from grammardsl.model.sentence import Sentence

V = TypeVar("V")
Hashes = NDArray[np.int64]
_CONTEXT_WORDS = 40


class Match(NamedTuple):
    """A row, between the text on either side of it. It covers `first:last` of that sentence."""

    row: Row
    left: str
    right: str
    sentence: int
    first: int
    last: int


def written(corpus: Corpus, start: int, end: int) -> list[str]:
    """The words at those positions, each after the space that it has in the text."""
    words = map(corpus.tables.words.values.__getitem__, corpus.words[start:end].tolist())
    layouts = corpus.word_layouts[start:end].tolist()
    return [
        word if bits & NO_SPACE else f" {word}" for word, bits in zip(words, layouts, strict=True)
    ]


@lru_cache(maxsize=2)
def same_words(one: Corpus, other: Corpus) -> bool:
    """Whether a position means the same in both, as it does when only the reference differs."""
    return one is other or (
        np.array_equal(one.words, other.words)
        and np.array_equal(one.places, other.places)
        and one.tables.words.values == other.tables.words.values
    )


def typed_matches(
    grammar: Grammar, sentence: Sentence
) -> tuple[list[str], list[tuple[int, int, Row]]]:
    """A typed sentence's words as `written`, and each row with the words that it covers."""
    layer, manifest = grammar.run(Corpus.from_sentences([sentence])), grammar.manifest
    extractor = Extractor(grammar.scans, manifest.extracted, manifest.folder)
    chosen, (low, high) = extractor.chosen(layer), layer.corpus.bounds(0)
    table, rows = layer.constructs.take(chosen), extractor.rows(layer) if len(chosen) else []
    places = zip((table.start - low).tolist(), (table.end - low).tolist(), rows, strict=True)
    return written(layer.corpus, low, high), [*places]


class Found:
    """Matches are numbered in the order of the text."""

    def __init__(self, run: Run) -> None:
        self.layer, self.corpus = run.layers[-1], run.corpus
        self._scans = run.grammar.scans
        manifest = run.grammar.manifest
        self._extractor = Extractor(self._scans, manifest.extracted, manifest.folder)
        self._given = features_given(self._scans)
        self.chosen = self._extractor.chosen(self.layer)
        self.table = self.layer.constructs.take(self.chosen)
        self.sentences: Ints = self.corpus.sentence_at[self.table.start]

    def __len__(self) -> int:
        return len(self.chosen)

    def rows(self, numbers: Ints) -> list[Row]:
        return self._extractor.rows(self.layer, self.chosen[numbers]) if len(numbers) else []

    def fields(self, numbers: Ints) -> list[Fields]:
        if not len(numbers):
            return []
        return fields_of(self.layer, self.chosen[numbers], Quoter(self.corpus), self._given)

    def matches(self, numbers: Ints) -> list[Match]:
        return [*map(self._in_context, numbers.tolist(), self.rows(numbers))]

    def in_sentence(self, sentence: int) -> range:
        return range(*self.sentences.searchsorted(np.array([sentence, sentence + 1], np.int32)))

    def _in_context(self, number: int, row: Row) -> Match:
        sentence = int(self.sentences[number])
        start, end = int(self.table.start[number]), int(self.table.end[number])
        low, high = self.corpus.bounds(sentence)
        *left, own = written(self.corpus, max(low, start - _CONTEXT_WORDS), start + 1)
        right = written(self.corpus, end, min(high, end + _CONTEXT_WORDS))
        lead = ("".join(left) + " " * own.startswith(" ")).lstrip()
        return Match(row, lead, "".join(right), sentence, start - low, end - low)

    def labels(self) -> list[str]:
        return [*map(self.corpus.tables.symbols.values.__getitem__, self.table.label.tolist())]

    @cached_property
    def texts(self) -> list[str]:
        return Quoter(self.corpus).texts(self.table.start, self.table.end) if len(self) else []

    @cached_property
    def all_fields(self) -> list[Fields]:
        """Only sorting and searching need them."""
        return self.fields(np.arange(len(self)))

    def rule_numbers(self) -> Ints:
        """They rise with the scans, and with the rules in each."""
        scans = {scan.name: number for number, scan in enumerate(self._scans)}
        origins = self.corpus.tables.origins.values[:]
        ranks = [(scans.get(o.scan, 0) << 32) + o.rule if o else -1 for o in origins]
        return np.array(ranks, np.int64).take(self.table.origin)

    def places(self, paths: dict[object, int], labels: dict[str, int]) -> NDArray[np.int64]:
        """For each: file, document, start, minus its end, and label, however the text is cut.

        The dictionaries number files and labels, and grow to hold those that are new.
        """
        corpus, table = self.corpus, self.table
        if not len(self):
            return np.zeros((0, 5), np.int64)
        files = [paths.setdefault(path, len(paths)) for path in corpus.tables.paths.values[:]]
        columns = (
            np.take(files, corpus.places[self.sentences, 0]),
            corpus.places[self.sentences, 3],
            corpus.word_places[table.start, 0],
            -corpus.word_places[table.end - 1, 1],
            _mapped(
                corpus.tables.symbols.values,
                table.label,
                lambda label: labels.setdefault(label, len(labels)),
            ),
        )
        return np.stack(columns, axis=1).astype(np.int64)

    def signatures(self) -> Hashes:
        """In one corpus, matches with the same place and signature have the same fields."""
        bundles, given = self.corpus.tables.features.values, self._given
        heads = self.layer.features[self.table.head]
        return (
            _mapped(bundles, self.table.features, lambda own: own)
            + _mapped(bundles, heads, lambda head: (head, *(pair[0] in given for pair in head)))
            + self._inner_sums(placed=True)
        )

    def specimens(self) -> Ints:
        """A few matches that have every field between them."""
        bundles = self.corpus.tables.features.values
        names = _mapped(bundles, self.table.features, lambda own: (*(pair[0] for pair in own),))
        shapes = names + self._inner_sums(placed=False) + self.table.label
        return np.sort(np.unique(shapes, return_index=True)[1])

    def _inner_sums(self, placed: bool) -> Hashes:
        """A hash of the constructs directly inside each match."""
        table = self.layer.constructs
        sums = np.zeros(len(table) + 1, np.int64)
        if len(self):
            hashes = _mapped(self.corpus.tables.symbols.values, table.label, lambda label: label)
            if placed:
                hashes = hashes * (table.start * np.int64(2_000_006) + 1) + table.end
                hashes *= hashes >> 29 | 1
            np.add.at(sums, table.parent, hashes)
        return sums.take(self.chosen)


def _mapped(values: Sequence[V], column: Ints, key: Callable[[V], Hashable]) -> Hashes:
    """The hash of each entry's key. A small number is its own hash."""
    used = np.flatnonzero(np.bincount(column))
    hashes = np.zeros(len(values), np.int64)
    hashes[used] = [hash(key(values[number])) for number in used.tolist()]
    return hashes.take(column)
