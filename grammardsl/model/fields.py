"""A construct as a row of a table: its text as the document has it, and its fields."""

from __future__ import annotations

from collections.abc import Collection
from functools import cached_property
from typing import TypeAlias
from unicodedata import normalize

import numpy as np

from grammardsl.model.columns import Ints, ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.document import Document
from grammardsl.model.layer import Layer
from grammardsl.model.layout import NO_SPACE

Fields: TypeAlias = dict[str, str | list[str]]


class Quoter:
    """Gives stretches of a corpus's words as their documents spell them."""

    def __init__(self, corpus: Corpus) -> None:
        self._corpus = corpus
        self._documents: dict[int, Document] = {}

    @cached_property
    def _firsts(self) -> Ints:
        return self._corpus.sentinels.take(ints(each.start for each in self._corpus.documents))

    def documents_at(self, positions: Ints) -> list[Document]:
        numbers = (np.searchsorted(self._firsts, positions) - 1).tolist()
        for number in set(numbers) - self._documents.keys():
            self._documents[number] = self._corpus.document(number)
        return [*map(self._documents.__getitem__, numbers)]

    def places(self, starts: Ints, ends: Ints) -> tuple[list[int], list[int]]:
        """Where those stretches of positions start and end in their documents' texts."""
        places = self._corpus.word_places
        return places[starts, 0].tolist(), places[ends - 1, 1].tolist()

    def texts(self, starts: Ints, ends: Ints) -> list[str]:
        """Each from its first word to its last, less any markup."""
        columns = (
            self.documents_at(starts),
            *self.places(starts, ends),
            starts.tolist(),
            ends.tolist(),
        )
        return [
            self._without_markup(own, start, end)
            if own.has_markup
            else (own.text or "")[first - own.start : last - own.start]
            for own, first, last, start, end in zip(*columns, strict=True)
        ]

    def _without_markup(self, document: Document, start: int, end: int) -> str:
        corpus, text = self._corpus, document.text or ""
        words = map(corpus.tables.words.values.__getitem__, corpus.words[start:end].tolist())
        places = (corpus.word_places[start:end] - document.start).tolist()
        pieces, reached = [], places[0][0]
        for word, (first, last), bits in zip(
            words, places, corpus.word_layouts[start:end].tolist(), strict=True
        ):
            gap, own, reached = text[reached:first], text[first:last], last
            pieces.append(gap if not gap.strip() else "" if bits & NO_SPACE else " ")
            pieces.append(own if normalize("NFC", own) == word else word)
        return "".join(pieces)


def fields_of(
    layer: Layer, rows: Ints, quoter: Quoter, given: Collection[str] = ()
) -> list[Fields]:
    """For those of the layer's constructs: their features, and the text of each one just inside.

    A feature wins over a construct of the same name. One that its head word has too is left out,
    unless it is among those that rules have `given`. So is any name that starts with "_".
    """
    table, tables = layer.constructs, layer.corpus.tables
    found: list[Fields] = [{} for _ in range(len(rows))]
    owners = np.full(len(table) + 1, -1)
    owners[rows] = np.arange(len(rows))
    inner = table.outer_first[owners.take(table.parent.take(table.outer_first)) >= 0]
    texts, labels = quoter.texts(table.start[inner], table.end[inner]), table.label[inner].tolist()
    for owner, label, text in zip(owners[table.parent[inner]].tolist(), labels, texts, strict=True):
        fields, name = found[owner], tables.symbols.values[label]
        if not name.startswith("_"):
            old = fields.get(name)
            fields[name] = (
                text if old is None else [old, text] if isinstance(old, str) else [*old, text]
            )
    bundles = tables.features.values
    pairs = zip(
        table.features[rows].tolist(), layer.features[table.head[rows]].tolist(), strict=True
    )
    for fields, (own, heads) in zip(found, pairs, strict=True):
        for pair in bundles[own]:
            if not pair[0].startswith("_") and (pair[0] in given or pair not in bundles[heads]):
                fields[pair[0]] = pair[1]
    return found
