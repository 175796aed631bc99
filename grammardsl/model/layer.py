"""A layer: a whole corpus as it stands between two scans."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from grammardsl.model.columns import Constructs, Ints, Items, ints, ranges
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Sentence


class Firings(NamedTuple):
    """The matches that a scan acted on: which rule, and over which positions."""

    rule: Ints
    start: Ints
    end: Ints

    @property
    def rules_seen(self) -> set[int]:
        return set(np.flatnonzero(np.bincount(self.rule)).tolist())


NO_FIRINGS = Firings(ints(), ints(), ints())


@dataclass(frozen=True, eq=False, repr=False)
class Layer:
    """The tags, features and constructs so far. Layers share the columns that a scan left alone."""

    corpus: Corpus
    tags: Ints
    features: Ints
    parts: tuple[Constructs, ...] = ()
    """The constructs, in the batches in which they were built."""
    known_items: Items | Callable[[], Items] | None = None
    firings: Firings = field(default=NO_FIRINGS)
    rivals: Callable[[int, int], Sequence[tuple[Sentence, float]]] | None = None
    """If the last scan ranks parses: a sentence's best few, with their log probabilities."""

    @staticmethod
    def of_input(corpus: Corpus) -> Layer:
        if not corpus.retag:
            return Layer(corpus, corpus.tags, corpus.features)
        untagged = corpus.tables.symbols.number("")
        return Layer(corpus, np.where(corpus.tags, untagged, 0).astype(np.int32), corpus.features)

    @staticmethod
    def of_reference(corpus: Corpus) -> Layer:
        table = corpus.reference
        if len(corpus.misfits):
            table = table.take(np.delete(np.arange(len(table)), corpus.misfits))
        return Layer(corpus, corpus.tags, corpus.features, (table,))

    @staticmethod
    def of_sentences(corpus: Corpus, sentences: Sequence[Sentence]) -> Layer:
        """The layer that holds one analysis for each sentence of the corpus."""
        tables = corpus.tables
        tags = np.append(ints([0]), tables.tag_column(sentences))
        features = np.append(ints([0]), tables.feature_column(sentences))
        built = tables.constructs(sentences, corpus.sentinels[:-1] + 1)
        return Layer(corpus, tags, features, (built,))

    @cached_property
    def constructs(self) -> Constructs:
        return Constructs.join(self.parts)

    @cached_property
    def tags_in_use(self) -> frozenset[str]:
        symbols = self.corpus.tables.symbols.values
        return frozenset(symbols[n] for n in np.flatnonzero(np.bincount(self.tags)).tolist() if n)

    def untagged_sentences(self) -> list[int]:
        """The sentences in which a word has no tag."""
        untagged = self.corpus.tables.symbols.numbers.get("")
        if untagged is None:
            return []
        return np.flatnonzero(np.bincount(self.corpus.sentence_at[self.tags == untagged])).tolist()

    def sentence(self, index: int) -> Sentence:
        return self.corpus.sentence(index, self.tags, self.features, self.constructs)

    def sentences(self) -> Iterator[Sentence]:
        return map(self.sentence, range(len(self.corpus)))

    @cached_property
    def items(self) -> Items:
        """Each sentence's outermost items."""
        known = self.known_items
        if callable(known):
            known = known()
            object.__setattr__(self, "known_items", known)  # lets go of what it was made from
        if known is not None:
            return known
        if not self.parts:
            positions = np.arange(len(self.tags), dtype=np.int32)
            return Items(self.tags, positions, positions, self.features, self.tags != 0)
        table, size = self.constructs, len(self.tags)
        # Of the constructs that start together, the last in the table holds the others.
        outermost = np.full(size, -1, np.int32)
        np.maximum.at(outermost, table.start, np.arange(len(table), dtype=np.int32))
        reach = np.maximum.accumulate(np.append(table.end, 0).astype(np.int32).take(outermost))
        start = np.flatnonzero(np.append(True, reach[:-1] <= np.arange(1, size))).astype(np.int32)
        symbol, rows = self.tags.take(start), outermost.take(start)
        items = Items(symbol, start, start.copy(), self.features.take(start), symbol != 0)
        built = np.flatnonzero(rows >= 0)
        rows = rows.take(built)
        items.symbol[built], items.head[built] = table.label.take(rows), table.head.take(rows)
        items.features[built], items.is_word[built] = table.features.take(rows), False
        return items

    def constructs_as_items(self) -> Items:
        """An item for each row of `constructs`, so that item tests can be run on them."""
        table = self.constructs
        no_words = np.zeros(len(table), np.bool_)
        return Items(table.label, table.start, table.head, table.features, no_words)

    def children(self, rows: Ints) -> tuple[Items, Ints]:
        """A list of items for each of those constructs, and the row that each item belongs to."""
        table = self.constructs
        everything, depth = self._everything()
        keys = (depth.astype(np.int64) << 32) + everything.start
        order = np.argsort(keys, kind="stable")
        keys = keys[order]
        level = (table.depth[rows].astype(np.int64) + 1) << 32
        first = np.searchsorted(keys, level + table.start[rows])
        sizes = np.searchsorted(keys, level + table.end[rows]) - first + 1
        chosen = np.append(0, order.take(ranges(first, sizes), mode="clip"))
        sentinels = np.cumsum(sizes)
        chosen[sentinels] = 0
        items = everything.take(chosen)
        items.start[sentinels] = table.end[rows]
        return items, np.append(0, np.repeat(rows, sizes))

    def _everything(self) -> tuple[Items, Ints]:
        """Every position and then every construct as an item, with its depth."""
        table, size = self.constructs, len(self.tags)
        positions = np.arange(size, dtype=np.int32)
        steps = np.bincount(table.start, minlength=size) - np.bincount(table.end, minlength=size)
        everything = Items(
            np.concatenate([self.tags, table.label]),
            np.concatenate([positions, table.start]),
            np.concatenate([positions, table.head]),
            np.concatenate([self.features, table.features]),
            np.concatenate([self.tags != 0, np.zeros(len(table), np.bool_)]),
        )
        return everything, np.concatenate([np.cumsum(steps), table.depth])
