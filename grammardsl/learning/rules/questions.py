"""What a learned rule may ask about the items in and around its bracket, as columns of answers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

import numpy as np
import regex

from grammardsl.learning.rules.drafts import SHAPES, DraftItem, Words
from grammardsl.learning.rules.trials import covered
from grammardsl.model.columns import Bools, Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.model.lemmas import lemmas
from grammardsl.model.sampling import witnesses
from grammardsl.model.tables import SENTINEL

FOLDS = 10
NOWHERE, OTHER = 0, 1
"""Answers that no list can hold. To a question about tags, OTHER is the edge of the sentence."""
_MARGIN, _ENDINGS = 8, 10
_RUNS_IN_A_FOLD = 4


class Kind(Enum):
    SYMBOL = 0
    WORD = 1
    LEMMA = 2
    ENDING = 3
    SHAPE = 4
    HABIT = 5
    """The label that the word usually has, where that is not the usual one for its tag."""


class Question(NamedTuple):
    """About the item at `offset` from the bracket's first, or the nearest that `skips` leaves."""

    offset: int
    kind: Kind = Kind.SYMBOL
    skips: Words = ()


class Lexicon:
    """What a corpus says of each word. `answers` is by position, and `members` by answer."""

    def __init__(self, corpus: Corpus, earlier: Lexicon | None = None) -> None:
        """Answers keep the numbers that they had in an `earlier` lexicon."""
        self.corpus = corpus
        self._numbers: dict[Kind, dict[str, int]] = earlier._numbers if earlier else {}
        numbers = witnesses(corpus)
        count = int(numbers.max(initial=0)) + 1
        runs = numbers * min(FOLDS * _RUNS_IN_A_FOLD, count) // count
        self.folds: Ints = np.append(runs % FOLDS, 0)[corpus.sentence_at]
        self.answers: dict[Kind, Ints] = {}
        self.members: dict[Kind, list[Words]] = {}
        self._names, self._words = (
            corpus.tables.folded[0].values,
            corpus.tables.folded[1].take(corpus.words),
        )
        symbols = corpus.tables.symbols.values
        self._tag_of = _commonest(self._words, corpus.tags, len(self._names))
        # A word with a space in it cannot be written as a head word.
        self._listed = [
            n for n in np.unique(self._words).tolist() if len(self._names[n].split()) == 1
        ]
        self._by_word(Kind.WORD, {n: self._names[n] for n in self._listed})
        self._by_word(
            Kind.LEMMA,
            {n: lemmas(self._names[n], symbols[self._tag_of[n]])[0] for n in self._listed},
        )
        spellings = corpus.tables.words.values
        endings = [*map(_ending, spellings)]
        used = Counter(filter(None, (endings[n] for n in np.unique(corpus.words).tolist())))
        common = dict(used.most_common(_ENDINGS))
        self._by_spelling(Kind.ENDING, [each * (each in common) for each in endings])
        shapes = [(name, regex.compile(text).fullmatch) for name, text in SHAPES.items()]
        self._by_spelling(
            Kind.SHAPE,
            [next((name for name, fits in shapes if fits(each)), "") for each in spellings],
        )
        self._labels = np.zeros(len(corpus.words), np.intp)
        table = corpus.reference
        for row in table.outer_first.tolist():
            self._labels[table.start[row] : table.end[row]] = table.label[row]
        self._known = np.append(corpus.annotated, False)[corpus.sentence_at]
        self._listable = np.isin(np.arange(len(self._names)), self._listed)
        self._habits()
        self.run = self._run()

    def _numbered(self, kind: Kind, keys: list[str]) -> Ints:
        numbers = self._numbers.setdefault(kind, {"": OTHER})
        return np.array([numbers.setdefault(key, len(numbers) + 1) for key in keys], np.intp)

    def _by_word(self, kind: Kind, keys: dict[int, str]) -> None:
        answers = np.full(len(self._names), OTHER, np.intp)
        answers[[*keys]] = self._numbered(kind, [*keys.values()])
        self.answers[kind] = answers.take(self._words)
        self.members[kind] = [()] * (len(self._numbers[kind]) + 1)
        for number in keys:
            self.members[kind][answers[number]] += (self._names[number],)

    def _by_spelling(self, kind: Kind, keys: list[str]) -> None:
        self.answers[kind] = self._numbered(kind, keys).take(self.corpus.words)
        self.members[kind] = [(), *((key,) for key in self._numbers[kind])]

    def seen_with(self, words: Words, tags: Words) -> Words:
        """Those of the words that the corpus has with one of the tags."""
        corpus = self.corpus
        tagged = np.isin(corpus.tags, [*map(corpus.tables.symbols.number, tags)])
        seen = {self._names[n] for n in np.flatnonzero(np.bincount(self._words[tagged])).tolist()}
        return (*(word for word in words if word in seen),)

    def _by_habit(self, kind: Kind, size: int, classes: Callable[[Bools], Ints]) -> None:
        """`classes` sorts the words by what some positions show, or gives them 0.

        A word's answer comes from the other folds, as it would in new text.
        """
        answers = np.zeros(len(self._words), np.intp)
        for fold in range(FOLDS):
            own = self.folds == fold
            answers[own] = (classes(self._known & ~own) * self._listable).take(self._words[own])
        whole = classes(self._known) * self._listable
        self.answers[kind] = answers + OTHER
        members = (np.flatnonzero(whole == n).tolist() for n in range(1, size))
        self.members[kind] = [(), (), *((*(self._names[n] for n in each),) for each in members)]

    def _habits(self) -> None:
        known, size = self._known, len(self.corpus.tables.symbols)
        expected = _commonest(self.corpus.tags[known], self._labels[known], size)[self._tag_of]

        def classes(seen: Bools) -> Ints:
            usual = _commonest(self._words[seen], self._labels[seen], len(self._names))
            return np.where(usual != expected, usual, 0)

        self._by_habit(Kind.HABIT, size, classes)

    def _run(self) -> Words:
        """The tags that mostly continue the construct that covers most words, such as nouns."""
        corpus, table = self.corpus, self.corpus.reference
        if not len(table):
            return ()
        own = table.label == np.bincount(self._labels[self._labels > 0]).argmax()
        inner = covered(table.start[own] + 1, table.end[own], len(corpus.words))
        inner &= self._labels == table.label[own][0]
        often = np.bincount(corpus.tags, inner) > 0.4 * np.bincount(corpus.tags)
        return (
            *sorted(filter(None, (corpus.tables.symbols.values[n] for n in np.flatnonzero(often)))),
        )


def _ending(word: str) -> str:
    return word[-2:] if len(word) > 4 and word[-3:].isalpha() and word[-3:].islower() else ""


def _commonest(keys: Ints, values: Ints, size: int) -> Ints:
    """For each key below `size`, the value that it most often goes with, or 0."""
    pairs, counts = np.unique((keys.astype(np.int64) << 32) + values, return_counts=True)
    pairs = pairs[np.argsort(counts, kind="stable")]
    found = np.zeros(size, np.intp)
    found[pairs >> 32] = pairs & 0xFFFFFFFF
    return found


class Answers:
    """Each question's answer at every item of a layer."""

    def __init__(self, layer: Layer, lexicon: Lexicon) -> None:
        self._items, self._lexicon = layer.items, lexicon
        self._symbols = layer.corpus.tables.symbols
        self.folds = lexicon.folds.take(layer.items.start)
        self._columns: dict[tuple[Kind, Words, int, bool], Ints] = {}

    def questions(self, width: int) -> list[Question]:
        """Of those that serve alike, the first is taken, as the likeliest reason."""
        near, far, ends = (width, -1), (width + 1, -2), sorted({0, width - 1})
        found = [Question(offset, Kind.WORD) for offset in range(width)]
        found += [Question(offset) for offset in (*near, *far)]
        kinds = (Kind.SHAPE, Kind.ENDING, Kind.LEMMA, Kind.HABIT)
        found += [Question(offset, kind) for offset in ends for kind in kinds]
        found += [
            Question(offset, kind)
            for offset in near
            for kind in (Kind.WORD, Kind.LEMMA, Kind.SHAPE, Kind.HABIT)
        ]
        if run := self._lexicon.run:
            found += [Question(offset, skips=run) for offset in (*near, *far)]
        return found + [Question(offset, Kind.WORD) for offset in far]

    def column(self, question: Question, width: int) -> Ints:
        offset, kind, skips = question
        side = -1 if offset < 0 else int(offset >= width)
        far = offset < -1 or offset > width
        key = (kind, skips, side if far or skips else 0, far)
        if key not in self._columns:
            self._columns[key] = np.pad(self._unshifted(*key), _MARGIN)
        return self._columns[key][_MARGIN + offset : _MARGIN + offset + len(self._items)]

    def _unshifted(self, kind: Kind, skips: Words, side: int, far: bool) -> Ints:
        symbols = self._items.symbol
        edges = symbols == 0
        if kind is Kind.SYMBOL:
            column = symbols.astype(np.intp) + OTHER
        else:
            column = np.where(edges, NOWHERE, self._lexicon.answers[kind].take(self._items.head))
        if skips:
            stops = np.flatnonzero(~np.isin(symbols, [*map(self._symbols.number, skips)]))
            nearest = np.searchsorted(
                stops, np.arange(len(symbols)), "left" if side > 0 else "right"
            )
            column = column.take(stops.take(nearest - (side < 0), mode="clip"))
        if far:
            column[np.roll(edges, side)] = NOWHERE
        return column

    def narrowed(self, item: DraftItem, question: Question, answers: Ints, but: bool) -> DraftItem:
        """The item, tested for one of those answers, or with `but` for any other."""
        kind = question.kind
        if kind is Kind.SYMBOL:
            names = sorted(
                self._symbols.values[n - OTHER] if n > OTHER else SENTINEL for n in answers
            )
            if but:
                return item._replace(other_symbols=(*names,))
            return item._replace(symbols=(*names,), skips=question.skips)
        members = (*sorted(each for n in answers for each in self._lexicon.members[kind][n]),)
        if kind is Kind.HABIT and item.symbols:
            members = self._lexicon.seen_with(members, item.symbols) or members
        if kind is Kind.ENDING:
            return item._replace(endings=members)
        if kind is Kind.SHAPE:
            return item._replace(shapes=members)
        return item._replace(other_words=members) if but else item._replace(words=members)

    def can_name(self, kind: Kind, answers: Ints) -> bool:
        return kind is not Kind.HABIT or all(self._lexicon.members[kind][n] for n in answers)
