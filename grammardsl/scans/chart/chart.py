"""One sentence's CKY chart: filling it, and reading a packed forest off it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.scans.chart.graph import Graph, renumbered
from grammardsl.scans.chart.kernels import SAME, Array, descend, fill, runnable
from grammardsl.scans.chart.model import ChartToken, Constraint
from grammardsl.scans.chart.tables import RuleArrays

MAX_ENTRIES = 100_000_000


@lru_cache(maxsize=128)
def cells_of(length: int) -> tuple[Array, Array]:
    """The cell of each (start, end), and the (start, end) of each cell."""
    starts, ends = np.triu_indices(length + 1, 1)
    cells = np.zeros((length + 1, length + 1), np.int64)
    cells[starts, ends] = np.arange(len(starts))
    return cells, np.stack([starts, ends], axis=1)


def stands_for(tables: RuleArrays, constraint: Constraint, symbol: int) -> frozenset[str | None]:
    own = frozenset([tables.grammar.symbols[symbol].label])
    return constraint.labels.get(symbol, own)


def permitted(tables: RuleArrays, length: int, constraint: Constraint | None) -> Array:
    """Whether each cell may hold each symbol. A last column says whether it may hold any."""
    cells, spans = cells_of(length)
    if len(spans) * len(tables.groups) > MAX_ENTRIES:
        raise GrammarDslError(
            f"A chart of {length} items and {len(tables.groups):,} symbols is too large. "
            "Lower the scan's `limit`, or use fewer features."
        )
    allowed = np.ones((len(spans), len(tables.groups) + 1), bool)
    if constraint is None:
        return allowed
    labelled = [index for index, each in enumerate(tables.grammar.symbols) if each.label]
    brackets = [each for each in constraint.brackets if 0 <= each[1] < each[2] <= length]
    if constraint.labelled:
        by_label: dict[str | None, list[int]] = {}
        for symbol in labelled:
            for name in stands_for(tables, constraint, symbol):
                by_label.setdefault(name, []).append(symbol)
        named = [cells[start, end] for _, start, end in brackets]
        allowed[np.ix_(range(len(spans)) if constraint.exact else named, labelled)] = False
        for (label, _, _), cell in zip(brackets, named, strict=True):
            allowed[cell, by_label.get(label, [])] = True
    opens, closes = np.array([each[1:] for each in brackets], int).reshape(-1, 2).T
    starts, ends = spans[:, :1], spans[:, 1:]
    crossing = (
        (starts < opens) & (opens < ends) & (ends < closes)
        | (opens < starts) & (starts < closes) & (closes < ends)
    ).any(axis=1)
    if constraint.exact:
        allowed[crossing] = False
    else:
        allowed[np.ix_(crossing, labelled)] = False
    return allowed


class Chart:
    """Scores by cell and symbol. Each item multiplies them by `gain`, to keep them in range."""

    def __init__(
        self,
        tables: RuleArrays,
        weights: Array,
        tokens: Sequence[ChartToken],
        allowed: Array,
        way: float,
    ) -> None:
        self.tables, self.weights, self.allowed, self.way = tables, weights, allowed, way
        self.length = len(tokens)
        self.cells, self.spans = cells_of(self.length)
        self._steps = (self.length**3 // 6 + len(self.spans) * (tables.depth + 1)) * (
            len(tables.groups) + len(tables.rules) // 4
        )
        self.gain = 1.0
        for _ in range(4):
            self._fill(tokens)
            if way > 0 or not self._rescale():
                break
        self.starts = tables.rules[tables.in_chart :, 1]
        whole = self.total[self.cells[0, -1], self.starts] if tokens else 0.0
        self.roots = whole * weights[tables.in_chart :]
        self.score = float(self.roots.max(initial=0) if way < 0 else self.roots.sum())

    @property
    def log_score(self) -> float:
        return math.log(self.score) - self.length * math.log(self.gain) if self.score else -math.inf

    def _fill(self, tokens: Sequence[ChartToken]) -> None:
        tables = self.tables
        self.base = np.zeros((len(self.spans), len(tables.groups)))
        self.total = np.zeros(self.base.shape)
        for position, token in enumerate(tokens):
            self.base[self.cells[position, position + 1], list(token.symbols)] = self.gain
        runnable(fill, self._steps)(
            self.base, self.total, self.cells, self.allowed, tables.first,
            tables.rules[: tables.in_chart], tables.raised, self.weights, tables.depth, self.way,
        )  # fmt: skip

    def _rescale(self) -> bool:
        """Change the gain if scores came near the ends of a float's range."""
        peaks = self.total.max(axis=1, initial=0)
        if ((peaks == 0) | (peaks > 1e-200) & (peaks < 1e200)).all():
            return False
        held = (peaks > 0) & np.isfinite(peaks)
        widths = (self.spans[:, 1] - self.spans[:, 0])[held]
        self.gain /= math.exp(np.log(peaks[held]).sum() / widths.sum())
        return True

    def _descend(self, seeds: Array, floor: float, room: int) -> tuple[Array, int, Array]:
        tables = self.tables
        outside = np.zeros(self.base.shape)
        outside[seeds[:, 0].astype(int), seeds[:, 1].astype(int)] = seeds[:, 2]
        edges, counts = np.empty((room + 1, 4), np.int64), np.zeros(len(tables.rules))
        found = runnable(descend, self._steps)(
            self.base, self.total, outside, self.cells, self.allowed, tables.first,
            tables.rules[: tables.in_chart], tables.raised, self.weights, tables.depth, self.way,
            floor, counts, edges,
        )  # fmt: skip
        return edges, found, counts

    def _root_seeds(self) -> Array:
        cell = np.full(len(self.starts), self.cells[0, -1])
        return np.stack([cell, self.starts, self.weights[self.tables.in_chart :] / self.score], 1)

    def expected_counts(self) -> Array:
        """How often each rule is used, on average over the parses."""
        counts = self._descend(self._root_seeds(), 0.0, 0)[2]
        counts[self.tables.in_chart :] = self.roots / self.score
        return counts

    def graph(self, floor: float) -> Graph:
        """The full parses, less the edges whose share of the score is at most `floor`."""
        kept = np.flatnonzero((self.roots / self.score > floor) | (self.roots == self.roots.max()))
        return self._graph(self._root_seeds()[kept], kept + self.tables.in_chart, floor)

    def piece(self, cell: int, symbol: int, floor: float) -> Graph:
        seeds = np.array([[cell, symbol, 1 / self.total[cell, symbol]]])
        return self._graph(seeds, np.array([SAME]), floor)

    def _graph(self, seeds: Array, rules: Array, floor: float) -> Graph:
        edges, found, _ = self._descend(seeds, floor, 100_000)
        if found >= len(edges):
            edges, found, _ = self._descend(seeds, floor, found)
        symbols, layers = len(self.tables.groups), self.tables.depth + 2
        tops = ((seeds[:, 0] + 1) * layers - 1) * symbols + seeds[:, 1]
        roots = np.stack([tops * 0 - 1, tops, tops * 0 - 1, rules], axis=1).astype(np.int64)
        edges = np.concatenate([roots, edges[:found]])
        return renumbered(
            edges,
            lambda names: np.column_stack(
                [names % symbols, self.spans[names // symbols // layers]]
            ),
        )
