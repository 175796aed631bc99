"""Finding the conditions under which an action pays.

Given the gain of an action at every item, a beam search adds one condition at a time (a tag or a
word, at some offset) to a tag sequence. Each condition of the best result is then widened to every
other value that pays as well, which is how word classes arise.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from grammardsl.learning.rules.drafts import Draft, DraftItem
from grammardsl.learning.rules.probes import Effect
from grammardsl.model.columns import Bools, Ints
from grammardsl.model.layer import Layer

Gains: TypeAlias = NDArray[np.float64]
_Feature: TypeAlias = tuple[int, bool]
"""An offset, and whether it is the word there (or else the tag or label)."""
_Conditions: TypeAlias = dict[_Feature, list[int]]
_REACH, _BEAM, _DEPTH = 2, 3, 3
_COST_OF_A_CONDITION = 1.0
_COMMON_WORD = 20
_NOWHERE = 0


class Mined(NamedTuple):
    """A draft, the items at which it matches, and its estimated gain in the search."""

    draft: Draft
    rows: Ints
    gain: float


class Neighbours:
    """The tags and words around every item of a layer."""

    def __init__(self, layer: Layer) -> None:
        self.tables, self.symbols = layer.corpus.tables, layer.items.symbol
        self.words = self.tables.folded[1].take(layer.corpus.words.take(layer.items.head))
        # A word with a space in it cannot be written as a head word.
        spaced = np.array([len(word.split()) != 1 for word in self.tables.folded[0].values])
        self.words[spaced.take(self.words)] = 0
        # A rare word beside a construct is a way to remember a sentence, not a reason.
        common = min(_COMMON_WORD, layer.corpus.tokens // 2000)
        self._rare = np.bincount(self.words + 1) < common
        self._having: dict[int, Ints] = {}

    def starts(self, sequence: tuple[int, ...]) -> Ints:
        """The items at which that sequence of symbols starts."""
        if sequence[0] not in self._having:
            self._having[sequence[0]] = np.flatnonzero(self.symbols == sequence[0])
        rows = self._having[sequence[0]]
        for offset, symbol in enumerate(sequence[1:], 1):
            rows = rows[self.symbols.take(rows + offset) == symbol]
        return rows

    def values(self, rows: Ints, feature: _Feature, width: int) -> Ints:
        """Each value plus one, or _NOWHERE if nothing there can be tested."""
        offset, is_word = feature
        values: Ints = (self.words if is_word else self.symbols).take(
            rows + offset, mode="clip"
        ) + 1
        if is_word:
            values[values == 1] = _NOWHERE
            if not 0 <= offset < width:
                values[self._rare.take(values)] = _NOWHERE
        if offset < -1 or offset > width:
            between = rows + offset + (1 if offset < 0 else -1)
            values[self.symbols.take(between, mode="clip") == 0] = _NOWHERE
        return values


@dataclass
class Miner:
    """`gains` are 0 outside the searched part. Every rule found takes in some `focus` item."""

    around: Neighbours
    action: Effect
    gains: Gains
    focus: Bools
    least_cases: int

    def sequences(self) -> list[tuple[float, tuple[int, ...]]]:
        """The tag sequences on which the action pays somewhere, each with all that it may gain."""
        rows = np.flatnonzero((self.gains > 0) & self.focus)
        table = self.around.symbols.take(rows[:, None] + np.arange(self.action.width))
        distinct, inverse, cases = np.unique(table, axis=0, return_inverse=True, return_counts=True)
        totals = np.bincount(inverse.ravel(), self.gains[rows])
        found = zip(totals.tolist(), map(tuple, distinct.tolist()), cases.tolist(), strict=True)
        return [(total, sequence) for total, sequence, count in found if count >= self.least_cases]

    def rules(self, sequence: tuple[int, ...], most: int) -> Iterator[Mined]:
        """The best rule for a tag sequence, then the best for what it leaves, and so on."""
        rows = self.around.starts(sequence)
        given = {(offset, False): [symbol + 1] for offset, symbol in enumerate(sequence)}
        for _ in range(most):
            conditions = self._search(rows, given)
            if conditions is None:
                return
            conditions = self._widened(conditions)
            matched = self._matching(conditions)
            yield Mined(self._draft(conditions), matched, float(self.gains[matched].sum()))
            rows = np.setdiff1d(rows, matched, assume_unique=True)

    def _search(self, rows: Ints, given: _Conditions) -> _Conditions | None:
        width = self.action.width
        # Of conditions that pay alike, the first of these is taken, as the likeliest reason.
        features = [(offset, True) for offset in range(width)]
        features += [(offset, False) for offset in (width, -1, width + _REACH - 1, -_REACH)]
        features += [(-1, True), (width, True)]
        gains = self.gains[rows]
        paying = gains > 0
        wanted = paying & self.focus[rows]
        if not wanted.any():
            return None
        # Values are renumbered so that only those that pay somewhere are counted.
        columns, names = [], []
        for feature in features:
            values = self.around.values(rows, feature, width)
            names.append(np.union1d(values[wanted], [_NOWHERE]))
            numbers = np.zeros(int(values.max()) + 1, np.intp)
            numbers[names[-1]] = np.arange(len(names[-1]))
            columns.append(numbers.take(values))
        offsets = np.cumsum([0, *map(len, names)])
        codes = np.stack(columns, axis=1) + offsets[:-1]
        best = (float(gains.sum()) if paying.sum() >= self.least_cases else 0.0, tuple[int, ...]())
        beam = [(best[1], np.arange(len(rows)))]
        for depth in range(1, _DEPTH + 1):
            options = []
            for chosen, inside in beam:
                total = _sums(codes[inside], gains[inside], offsets[-1])
                good = inside[paying[inside]]
                mass = _sums(codes[good], gains[good], offsets[-1])
                usable = _sums(codes[good], np.ones(len(good)), offsets[-1]) >= self.least_cases
                usable &= _sums(codes[good], wanted[good].astype(np.float64), offsets[-1]) > 0
                usable[[*offsets[:-1], *chosen]] = False
                score = np.where(usable, total - depth * _COST_OF_A_CONDITION, -np.inf)
                if score.max() > best[0]:
                    best = float(score.max()), (*chosen, int(score.argmax()))
                # What is worth narrowing has much to gain, and is not swamped by what it loses.
                promise = mass * (mass / (2 * mass - total + 1e-9)) ** 0.5
                promise[~usable | (mass - (depth + 1) * _COST_OF_A_CONDITION <= best[0])] = 0
                for code in np.argsort(-promise, kind="stable")[:_BEAM].tolist():
                    if promise[code] > 0:
                        options.append((-promise[code], (*chosen, code), inside))
            distinct = {frozenset(o[1]): o for o in sorted(options, key=lambda o: o[:2])}
            beam = [
                (chosen, inside[(codes[inside] == chosen[-1]).any(axis=1)])
                for _, chosen, inside in list(distinct.values())[:_BEAM]
            ]
        if best[0] <= 0:
            return None
        places = np.searchsorted(offsets, best[1], side="right") - 1
        pairs = zip(places.tolist(), best[1], strict=True)
        return given | {features[n]: [int(names[n][code - offsets[n]])] for n, code in pairs}

    def _widened(self, conditions: _Conditions) -> _Conditions:
        for feature in sorted(conditions, key=lambda each: (not each[1], each[0])):
            others = {other: values for other, values in conditions.items() if other != feature}
            rows = self._matching(others)
            values, gains = self.around.values(rows, feature, self.action.width), self.gains[rows]
            size = max(int(values.max()), 1) + 1
            totals, cases = np.bincount(values, gains, size), np.bincount(values, gains > 0, size)
            harm = np.bincount(values, np.minimum(gains, 0), size)
            pays = (cases >= 2) & (totals > _COST_OF_A_CONDITION - harm / 2)
            inner_edge = 0 <= feature[0] < self.action.width
            pays[: 1 + inner_edge] = False
            conditions = others | {
                feature: sorted({*conditions[feature], *np.flatnonzero(pays).tolist()})
            }
        return conditions

    def _matching(self, conditions: _Conditions) -> Ints:
        width = self.action.width
        if (0, False) in conditions:
            rows = np.concatenate([self.around.starts((n - 1,)) for n in conditions[0, False]])
        else:
            rows = np.flatnonzero(self.around.symbols)
        for feature in sorted(conditions, key=lambda each: not each[1]):
            rows = rows[np.isin(self.around.values(rows, feature, width), conditions[feature])]
        for offset in range(1, width):
            rows = rows[self.around.symbols.take(rows + offset) != 0]
        return np.sort(rows)

    def _draft(self, conditions: _Conditions) -> Draft:
        tables = self.around.tables

        def names(offset: int, is_word: bool) -> tuple[str, ...]:
            table = tables.folded[0] if is_word else tables.symbols
            return tuple(sorted(table.values[n - 1] for n in conditions.get((offset, is_word), ())))

        offsets = sorted({offset for offset, _ in conditions})
        slots = (
            (offset, DraftItem(names(offset, False), names(offset, True))) for offset in offsets
        )
        return Draft(self.action, tuple(slots))


def _sums(codes: Ints, weights: Gains, size: int) -> Gains:
    """For each code, the weights of the rows that have it."""
    return np.bincount(codes.ravel(), np.repeat(weights, codes.shape[1]), size).astype(np.float64)
