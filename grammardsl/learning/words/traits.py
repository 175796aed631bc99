"""All that a rule could test of each word, as a table of numbers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from grammardsl.learning.words import spellings
from grammardsl.learning.words.classes import LEAST_DOCUMENTS, word_classes
from grammardsl.learning.words.lists import known_elsewhere, phrase_lists, word_lists
from grammardsl.learning.words.marked import Marked
from grammardsl.model.columns import Bools, Ints
from grammardsl.model.layout import NO_SPACE
from grammardsl.model.spelling import fold

MARGIN = 16
"""Columns go on for so many empty positions, so that a look ahead needs no check."""


class Trait(NamedTuple):
    """`kind` is word, class, tag, shape, outline, suffix, list, unlisted or space."""

    kind: str
    values: tuple[str, ...]


class Traits:
    """`table` has a row for each position, with the numbers of its traits and then zeros."""

    def __init__(self, text: Marked) -> None:
        self.text, self.lists, self.phrases = text, word_lists(text), phrase_lists(text)
        self._numbers = {Trait("", ()): 0}
        self._masks: dict[int, Bools] = {}
        self._classes: dict[str, list[Trait]] = {}
        for members in word_classes(text):
            for word in members:
                self._classes.setdefault(word, []).append(Trait("class", members))
        corpus = text.corpus
        words, tags = corpus.tables.words.values, corpus.tables.symbols.values
        used, places = np.unique(corpus.words, return_inverse=True)
        touching = (corpus.word_layouts & NO_SPACE) > 0
        columns = [
            self._rows([[*self._of_word(words[n])] for n in used.tolist()])[places],
            self._rows([[*_of_tag(tag)] for tag in tags])[text.tags],
            touching * self._number(Trait("space", ("no",))),
        ]
        self.list_numbers: dict[str, int] = {}
        for name, listed in self.lists.items():
            negative = name.startswith("stops")
            trait = Trait("unlisted" if negative else "list", (name,))
            self.list_numbers[name] = number = self._number(trait)
            columns.append(((listed.lengths > 0) != negative) * number)
        table = np.column_stack(columns).astype(np.int32)
        is_class = np.array([trait.kind == "class" for trait in self._numbers])
        table[is_class[table] & ~known_elsewhere(text, LEAST_DOCUMENTS)[:, None]] = 0
        table[corpus.sentinels] = 0
        self.traits = [*self._numbers]
        table *= self._attested(table)[table]
        table = -np.sort(-table, axis=1)
        self.table = np.pad(table[:, table.any(axis=0)], ((0, MARGIN), (0, 0)))

    def mask(self, number: int) -> Bools:
        """The positions that have that trait."""
        if number not in self._masks:
            found = np.zeros(len(self.table), np.bool_)
            found[np.flatnonzero(self.table.ravel() == number) // self.table.shape[1]] = True
            self._masks[number] = found
        return self._masks[number]

    def _attested(self, table: Ints) -> Bools:
        """The traits that occur in more than one document."""
        first = np.zeros(len(self.traits), np.int32)
        documents = np.broadcast_to(self.text.witness[:, None], table.shape)
        first[table] = documents
        return np.bincount(table[first[table] != documents], minlength=len(first)) > 0

    def _number(self, trait: Trait) -> int:
        return self._numbers.setdefault(trait, len(self._numbers))

    def _rows(self, traits: list[list[Trait]]) -> Ints:
        rows = np.zeros((len(traits), max(map(len, traits))), np.int32)
        for row, found in zip(rows, traits, strict=True):
            row[: len(found)] = [*map(self._number, found)]
        return rows

    def _of_word(self, word: str) -> Iterator[Trait]:
        yield Trait("word", (fold(word),))
        yield from self._classes.get(fold(word), ())
        yield from (Trait("shape", (name,)) for name in spellings.shapes_of(word))
        yield from (Trait("suffix", (suffix,)) for suffix in spellings.suffixes_of(word))
        if outline := spellings.outline_of(word):
            yield Trait("outline", (outline,))


def _of_tag(tag: str) -> Iterator[Trait]:
    if tag[:1].isalpha():
        yield Trait("tag", (tag,))
        if tag[:2] in ("NN", "VB", "JJ"):
            yield Trait("tag", (tag[:2], "*"))
