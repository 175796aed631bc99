"""A chart grammar as arrays: binary and unary rules, and their weights with or without classes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import CycleError, TopologicalSorter

import numpy as np

from grammardsl.scans.chart.kernels import Array
from grammardsl.scans.chart.model import ChartGrammar
from grammardsl.scans.chart.weights import LEVELS, LOWEST, STEP, Weights

NEW_RULE = 0.01
"""The probability of a rule that was added to a mnemonic after training."""
LEAST_RULE = 1e-30
"""The lowest probability but 0. Products of a few far lower ones would leave a float's range."""
_ROOT = "(start)"


@dataclass(frozen=True)
class RuleArrays:
    """Long productions are cut into binary rules, whose joints follow the grammar's symbols.

    The last symbol is the root. Its rules, one for each start symbol, follow the chart's rules.
    """

    grammar: ChartGrammar
    groups: tuple[str, ...]
    """Each symbol's mnemonic."""
    rules: Array
    first: Array
    in_chart: int
    """How many rules are not the root's."""
    productions: tuple[int | None, ...]
    slots: Array
    """Each rule's place in `keys`."""
    keys: tuple[str, ...]
    families: Array
    """For each key, a number that it shares with the keys that it competes with."""
    shares: Array
    depth: int

    @cached_property
    def raised(self) -> Array:
        """The parents of the chart's unary rules."""
        parents = set(self.rules[self.first[-1] : self.in_chart, 0].tolist())
        return np.array(sorted(parents), np.int64)

    def plain(self, weights: Weights) -> Array:
        """Each key's probability."""
        known = np.array([weights.rules.get(key, -1.0) for key in self.keys])
        trained = np.bincount(self.families, known >= 0)[self.families] > 0
        default = np.where(trained, NEW_RULE, self.normalised(self.shares))
        return np.where(known >= 0, np.maximum(known, LEAST_RULE) * (known > 0), default)

    def normalised(self, counts: Array) -> Array:
        totals = np.bincount(self.families, counts)[self.families]
        result: Array = counts / np.where(totals > 0, totals, 1)
        return result

    def layout(self, classes: Mapping[str, int]) -> Array:
        """For each key: where its table starts, and its parent's and children's class counts."""
        sizes = np.array([*(classes.get(group, 1) for group in self.groups), 1])
        layout = np.ones((len(self.keys), 4), np.int64)
        np.maximum.at(layout[:, 1:], self.slots, sizes[self.rules])
        lengths = layout[:, 1:].prod(axis=1)
        layout[:, 0] = np.cumsum(lengths) - lengths
        return layout


def tabulate(grammar: ChartGrammar) -> RuleArrays:
    groups = [symbol.group for symbol in grammar.symbols]
    rows: list[tuple[int, int, int, str, float, int | None]] = []
    for index, production in enumerate(grammar.productions):
        left, *rest = production.children
        for place, child in enumerate(rest[:-1], 2):
            groups.append(f"{production.key} (first {place})")
            rows.append((len(groups) - 1, left, child, groups[-1], 1.0, None))
            left = len(groups) - 1
        right = rest[-1] if rest else -1
        rows.append((production.parent, left, right, production.key, production.weight, index))
    rows.sort(key=lambda row: (row[2] < 0, row[1]))
    in_chart = len(rows)
    lefts = [row[1] for row in rows if row[2] >= 0]
    depth = _unary_depth([row[:2] for row in rows if row[2] < 0], grammar.unary_limit)
    for start in dict.fromkeys(grammar.starts):
        rows.append((len(groups), start, -1, f"{_ROOT} {groups[start]}", 1.0, None))
    groups.append(_ROOT)
    by_key = {row[3]: row for row in rows}
    slots = {key: slot for slot, key in enumerate(by_key)}
    numbers = {group: number for number, group in enumerate(groups)}
    return RuleArrays(
        grammar,
        tuple(groups),
        np.array([row[:3] for row in rows], np.int64).reshape(-1, 3),
        np.searchsorted(lefts, np.arange(len(groups) + 1)),
        in_chart,
        tuple(row[5] for row in rows),
        np.array([slots[row[3]] for row in rows], np.int64),
        tuple(by_key),
        np.array([numbers[groups[row[0]]] for row in by_key.values()], np.int64),
        np.array([row[4] for row in by_key.values()], float),
        depth,
    )


def _unary_depth(pairs: list[tuple[int, int]], limit: int) -> int:
    """The longest chain of unary rules, or the limit if they form a cycle."""
    children: dict[int, list[int]] = {}
    for parent, child in pairs:
        children.setdefault(parent, []).append(child)
    heights: Counter[int] = Counter()
    try:
        for symbol in TopologicalSorter(children).static_order():
            heights[symbol] = max(
                (heights[each] + 1 for each in children.get(symbol, ())), default=0
            )
    except CycleError:
        return limit
    return max(heights.values(), default=0)


def pack(values: Array) -> str:
    """One character for each value, true to within a tenth."""
    steps = np.rint(np.log(np.maximum(values, LOWEST)) / STEP)
    top = int(steps.max())
    characters = (np.minimum(top - steps, LEVELS) + 33).astype(np.uint8).tobytes()
    return f"{top}:{characters.decode()}"


def unpack(packed: str) -> Array:
    top, _, characters = packed.partition(":")
    values: Array = np.exp(STEP * (int(top) + 33.0 - np.frombuffer(characters.encode(), np.uint8)))
    return values
