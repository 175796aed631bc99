"""On a whole layer: the features that rules see and no word stores, and those that they compute."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from grammardsl.engine.automaton import MENTION_PARTS
from grammardsl.engine.computing import Built, Computer, Witness, mention_rows
from grammardsl.engine.mentions import mentions_in
from grammardsl.engine.program import Program
from grammardsl.engine.shapes import Piece
from grammardsl.model.columns import Constructs, Ints, Items, ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.document import Document
from grammardsl.model.layer import Layer
from grammardsl.model.layout import VALUES, with_computed
from grammardsl.model.sentence import Features

Marks = dict[str, Ints]
"""For each kind of mention, each position's part in one, from 1. It is 0 outside them."""


class Seen(NamedTuple):
    """Items as rules see them. Their features are numbers in `bundles`."""

    items: Items
    bundles: Sequence[Features]


class _CorpusText:
    def __init__(self, corpus: Corpus) -> None:
        self._corpus, self._spell = corpus, corpus.tables.words.values.__getitem__

    def words(self, start: int, end: int) -> Sequence[str]:
        return [*map(self._spell, self._corpus.words[start:end].tolist())]

    def layout(self, start: int, end: int) -> Sequence[int]:
        bits: list[int] = self._corpus.word_layouts[start:end].tolist()
        return bits


def as_seen(program: Program, layer: Layer, items: Items, marks: Marks) -> Seen:
    """As `plain_values.as_seen`, with the work done once for each kind of item."""
    corpus, names = layer.corpus, program.computed
    tables = corpus.tables
    if not (names or marks):
        return Seen(items, tables.features.values)
    nothing = np.zeros(len(items), np.int32)
    columns = [
        items.features,
        corpus.words.take(items.head) if names & {"shape", "lemma"} else nothing,
        layer.tags.take(items.head) if "lemma" in names else nothing,
        corpus.word_layouts.take(items.start) if names & VALUES.keys() else nothing,
        *(each.take(items.start) * items.is_word for each in marks.values()),
    ]
    firsts, kinds = _kinds([each for each in columns if each is not nothing])
    stored, words, symbols = tables.features.values, tables.words.values, tables.symbols.values
    bundles = [
        with_computed(stored[own], names, words[word], symbols[tag], bits)
        + tuple((name, MENTION_PARTS[n - 1]) for name, n in zip(marks, parts, strict=True) if n)
        for own, word, tag, bits, *parts in zip(
            *(c.take(firsts).tolist() for c in columns), strict=True
        )
    ]
    return Seen(replace(items, features=kinds), bundles)


def _kinds(columns: Sequence[Ints]) -> tuple[Ints, Ints]:
    """A row of each kind that the columns have, and the kind of each row."""
    kinds: Ints = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        if most := int(column.max(initial=0)):
            keys = kinds * (most + 1) + column
            if keys.max() < 4 * len(keys):
                kinds = (np.cumsum(np.bincount(keys) > 0) - 1).take(keys)
            else:
                kinds = np.unique(keys, return_inverse=True)[1]
    firsts = np.zeros(int(kinds.max(initial=-1)) + 1, np.int64)
    firsts[kinds] = np.arange(len(kinds))
    return firsts, kinds.astype(np.int32)


def _document_edges(corpus: Corpus) -> Ints:
    return corpus.sentinels.take([*(each.start for each in corpus.documents), len(corpus)])


def _given(layer: Layer, rows: Ints) -> list[Built]:
    table, tables = layer.constructs, layer.corpus.tables
    labels = map(tables.symbols.values.__getitem__, table.label[rows].tolist())
    features = map(tables.features.values.__getitem__, table.features[rows].tolist())
    return [*map(Built, labels, table.start[rows].tolist(), table.end[rows].tolist(), features)]


def _by_document(layer: Layer, labels: Sequence[str]) -> Iterator[list[Built]]:
    """The constructs with those labels, in reading order."""
    table, numbers = layer.constructs, layer.corpus.tables.symbols.numbers
    rows = table.outer_first
    rows = rows[np.isin(table.label.take(rows), [numbers.get(label, -1) for label in labels])]
    given = _given(layer, rows)
    edges = np.searchsorted(table.start.take(rows), _document_edges(layer.corpus)).tolist()
    return (given[first:last] for first, last in pairwise(edges))


def mention_marks(program: Program, layer: Layer) -> Marks:
    corpus, marks = layer.corpus, Marks()
    for each in program.mentions:
        forms, numbers = corpus.tables.twinned if each.exact else corpus.tables.folded
        column = marks[each.feature] = np.zeros(len(corpus.words), np.int32)
        edges = pairwise(_document_edges(corpus).tolist())
        for (start, end), given in zip(edges, _by_document(layer, [each.label]), strict=True):
            if rows := mention_rows(each, given, _CorpusText(corpus)):
                own = numbers.take(corpus.words[start:end])
                places = np.flatnonzero(np.isin(own, [forms.numbers[row[0]] for row in rows]))
                spelled = [*map(forms.values.__getitem__, own.tolist())]
                for at, part in mentions_in(spelled, rows, places.tolist()):
                    column[start + at] = MENTION_PARTS.index(part) + 1
    return marks


def computed_features(
    program: Program,
    layer: Layer,
    table: Constructs,
    matches: Sequence[tuple[int, int, Sequence[Piece]]],
    starts: Ints,
    witness: Witness | None,
) -> Ints:
    """The features of the new constructs in `table`, with what tables and formulas give them.

    A match is its first row there, its first item and its shape. `starts` are those of the items.
    """
    corpus, tables = layer.corpus, layer.corpus.tables
    plain = _given(replace(layer, parts=(table,)), np.arange(len(table)))
    features, text = [each.features for each in plain], _CorpusText(corpus)
    given, edges = [*_by_document(layer, program.parts_named)], _document_edges(corpus)
    firsts = starts.take([item for _, item, _ in matches])
    documents = (np.searchsorted(edges, firsts) - 1).tolist()
    computers: dict[int, Computer] = {}
    for number in np.argsort(firsts, kind="stable").tolist():
        (row, item, shape), document = matches[number], documents[number]
        if document not in computers:
            path, _, _, own = corpus.places[corpus.documents[document].start].tolist()
            fields = corpus.sources.get((path, own), Document()).fields
            computers = {document: Computer(text, given[document], fields, witness)}
        rows = slice(row, row + len(shape))
        features[rows] = computers[document].features(shape, plain[rows], starts[item:].item)
    return tables.features.column(features) if features else ints()
