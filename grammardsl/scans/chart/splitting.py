"""Learning hidden sub-classes: halve every class, run inside-outside, and halve again.

The method is Petrov and Klein's, but a mnemonic stops splitting when its classes would have too
few examples, where they merge the least useful splits. Models differ only in their random start.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from grammardsl.scans.chart.graph import Graph
from grammardsl.scans.chart.hidden import shape, spelling
from grammardsl.scans.chart.kernels import Array
from grammardsl.scans.chart.model import ChartToken
from grammardsl.scans.chart.tables import RuleArrays, pack
from grammardsl.scans.chart.weights import MAX_CLASSES, Weights

PASSES = 20
"""After each split."""
USES = 8
"""A mnemonic needs this many uses for each pair of its classes."""
NOISE = 0.3
RULE_SMOOTHING = 0.05
"""How far a class's rules are drawn towards those of all its mnemonic's classes."""
WORD_SMOOTHING = 0.1
SHAPE_WEIGHT = 1.0
"""How many sightings of a word its shape is worth."""
RARE = 2
"""A word that is seen less often is known only by its shape."""


@dataclass(frozen=True)
class Sample:
    graph: Graph
    tokens: Sequence[ChartToken]
    level: float
    """A rough log probability."""


class _Words:
    """Every item of the samples as an entry: a mnemonic with a word or a rare word's shape."""

    def __init__(self, tables: RuleArrays, samples: Sequence[Sample]) -> None:
        items = [
            (tables.groups[symbol], sample.tokens[start].word)
            for sample in samples
            for symbol, start, _ in sample.graph.nodes[sample.graph.items].tolist()
        ]
        seen = Counter((group, spelling(word)) for group, word in items)
        numbers: dict[tuple[str, str], int] = {}
        shapes: dict[int, int] = {}
        entries = []
        for group, word in items:
            entry = fallback = numbers.setdefault((group, shape(word)), len(numbers))
            if seen[group, spelling(word)] >= RARE:
                entry = numbers.setdefault((group, spelling(word)), len(numbers))
            shapes.setdefault(fallback, fallback)
            shapes.setdefault(entry, fallback)
            entries.append(entry)
        self.names, self.entries = list(numbers), np.array(entries, int)
        self.shapes = np.array([shapes[entry] for entry in range(len(numbers))], int)
        self.groups, self.group_of = np.unique([name for name, _ in numbers], return_inverse=True)

    def estimate(self, shares: Array, live: Array) -> Array:
        """P(class | entry) / P(class), which is P(entry | class) but for a factor."""
        counts = _sum_rows(self.entries, shares, len(self.names))
        prior = _rows_to_one(
            _sum_rows(self.group_of, counts, len(self.groups))[self.group_of] + 1e-6 * live
        )
        by_shape = _rows_to_one(counts + 2 * prior)
        is_shape = (self.shapes == np.arange(len(counts)))[:, None]
        by_word = _rows_to_one(counts + SHAPE_WEIGHT * by_shape[self.shapes])
        ratios = np.where(is_shape, by_shape, by_word) / np.where(live, prior, 1)
        smoothed: Array = ((1 - WORD_SMOOTHING) * ratios + WORD_SMOOTHING) * live
        return smoothed


class Splitter:
    def __init__(
        self, tables: RuleArrays, samples: Sequence[Sample], plain: Array, counts: Array
    ) -> None:
        self._tables, self._samples, self._plain = tables, samples, plain
        self._words = _Words(tables, samples)
        uses: dict[str, float] = dict.fromkeys(tables.groups, 0.0)
        one_rule = np.unique(tables.slots, return_index=True)[1]
        for (_, *children), count in zip(tables.rules[one_rule].tolist(), counts, strict=True):
            for child in children:
                if child >= 0:
                    uses[tables.groups[child]] += count
        for rule in range(tables.in_chart, len(tables.rules)):
            uses[tables.groups[tables.rules[rule, 0]]] = 0
        most = min(tables.grammar.classes, MAX_CLASSES)
        self._classes = {
            group: min(most, 2 ** int(math.log2(max(count / USES, 1)) / 2))
            for group, count in uses.items()
        }

    @staticmethod
    def passes(classes: int) -> int:
        return PASSES * (min(classes, MAX_CLASSES) - 1).bit_length()

    def train(self, models: int, tick: Callable[[], None]) -> Weights:
        classes = {group: count for group, count in self._classes.items() if count > 1}
        if not classes:
            return Weights()
        results = [self._model(np.random.default_rng(seed), tick) for seed in range(models)]
        layout = self._tables.layout(classes).tolist()
        tables = {
            key: tuple(pack(rules[at : at + math.prod(sizes)]) for rules, _ in results)
            for key, (at, *sizes) in zip(self._tables.keys, layout, strict=True)
        }
        words = {
            name: tuple(pack(ratios[entry, : classes[name[0]]]) for _, ratios in results)
            for entry, name in enumerate(self._words.names)
            if name[0] in classes
        }
        return Weights({}, classes, tables, dict(sorted(words.items())))

    def _model(self, random: np.random.Generator, tick: Callable[[], None]) -> tuple[Array, Array]:
        tables, words = self._tables, self._words
        layout, rules, ratios = tables.layout({}), self._plain, np.ones((len(words.names), 1))
        levels = np.array([sample.level for sample in self._samples])
        sizes, most = np.ones((len(words.names), 1), int), 1
        while most < max(self._classes.values()):
            most *= 2
            classes = {group: min(count, most) for group, count in self._classes.items()}
            before, layout = layout, tables.layout(classes)
            rows, peers = self._rows(layout)
            rules = _split(rules, before, layout)
            rules *= random.uniform(1 - NOISE, 1 + NOISE, len(rules))
            rules /= np.bincount(rows, rules)[rows]
            columns = np.arange(max(classes.values()))
            ratios = np.take_along_axis(ratios, columns % sizes, axis=1)
            sizes = np.array([classes[group] for group in words.groups])[words.group_of, None]
            live = columns < sizes
            ratios *= live
            lengths = layout[:, 1:].prod(axis=1)
            # A rule that no sample uses must stay possible.
            floor = 0.01 * np.repeat(self._plain / layout[:, 2:].prod(axis=1), lengths)
            for _ in range(PASSES):
                counts, shares = self._expect(layout[tables.slots], rules, ratios, levels)
                rules = counts * rules + floor
                rules /= np.bincount(rows, rules)[rows]
                means = (np.bincount(peers, rules) / np.bincount(peers))[peers]
                rules += RULE_SMOOTHING * (means - rules)
                ratios = words.estimate(shares, live)
                tick()
        return rules, ratios

    def _rows(self, layout: Array) -> tuple[Array, Array]:
        """For each weight: its parent's class, and its rule with its children's classes."""
        lengths = layout[:, 1:].prod(axis=1)
        places = np.arange(lengths.sum())
        parent = (places - np.repeat(layout[:, 0], lengths)) % np.repeat(layout[:, 1], lengths)
        rows = np.repeat(self._tables.families, lengths) * MAX_CLASSES + parent
        return rows, np.cumsum(parent == 0) - 1

    def _expect(
        self, layout: Array, rules: Array, ratios: Array, levels: Array
    ) -> tuple[Array, Array]:
        counts, items, at = np.zeros(len(rules)), ratios[self._words.entries], 0
        for index, sample in enumerate(self._samples):
            own = items[at : at + len(sample.graph.items)]
            own *= math.exp(-levels[index] / len(sample.tokens))
            whole, _, own[:] = sample.graph.sweep(layout, rules, own, counts)
            levels[index] += math.log(whole) if whole else 0
            at += len(own)
        return counts, items


def _split(rules: Array, before: Array, after: Array) -> Array:
    """Each new class starts as a copy of an old one."""
    parts = []
    for (at, a, b, c), (_, x, y, z) in zip(before.tolist(), after.tolist(), strict=True):
        table = rules[at : at + a * b * c].reshape(b, c, a)
        copies = table[np.ix_(np.arange(y) % b, np.arange(z) % c, np.arange(x) % a)]
        parts.append(copies.ravel() * (b * c / (y * z)))
    return np.concatenate(parts)


def _sum_rows(groups: Array, rows: Array, size: int) -> Array:
    return np.stack([np.bincount(groups, column, size) for column in rows.T], axis=1)


def _rows_to_one(rows: Array) -> Array:
    result: Array = rows / rows.sum(axis=1, keepdims=True)
    return result
