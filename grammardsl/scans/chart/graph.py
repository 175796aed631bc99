"""A packed forest as a list of edges, and its trees in order of score."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import count
from typing import Any

import numpy as np

from grammardsl.scans.chart.kernels import ITEM, SAME, Array, climb, runnable, sweep
from grammardsl.scans.chart.model import Derivation
from grammardsl.scans.chart.tables import RuleArrays

NO_COUNTS = np.zeros(0)


@dataclass(frozen=True)
class Graph:
    """Edges are (node, left, right, rule), parents first. Nodes are (symbol, start, end).

    Node 0 is the root, and a missing child is -1.
    """

    edges: Array
    nodes: Array

    @cached_property
    def items(self) -> Array:
        """The nodes that are input items."""
        found: Array = self.edges[self.edges[:, 3] == ITEM, 0]
        return found

    def sweep(
        self, layout: Array, weights: Array, items: Array, counts: Array = NO_COUNTS
    ) -> tuple[float, Array, Array]:
        """The sentence's score, each edge's share of it, and each item's share for each class."""
        inside = np.zeros((len(self.nodes), items.shape[1]))
        outside, shares, leaves = np.zeros_like(inside), np.zeros(len(self.edges)), self.items
        inside[leaves] = items
        kernel = runnable(sweep, 4 * len(self.edges) * items.shape[1] ** 2)
        whole = kernel(self.edges, layout, weights, inside, outside, counts, shares)
        return whole, shares, outside[leaves] * items

    def ranked(self, scores: Array) -> Iterator[tuple[float, list[int]]]:
        """Each tree's score and edges (outer first, left to right), the best tree first.

        A tree is the best one but for some detours. Taking one from the heap finishes it in the
        best way, and offers the next best edge at each node on that way as a further detour.
        """
        totals, best = scores.copy(), np.append(np.full(len(self.nodes), -math.inf), 0.0)
        with np.errstate(invalid="ignore"):
            runnable(climb, len(totals))(self.edges, totals, best)
        owners = np.where(totals > -math.inf, self.edges[:, 0], -1)
        by_owner = owners.argsort(kind="stable")
        bounds = owners[by_owner].searchsorted(np.arange(len(self.nodes) + 1))
        costs = -totals[by_owner]

        @cache
        def choices(node: int) -> list[tuple[float, int]]:
            own = slice(bounds.item(node), bounds.item(node + 1))
            return sorted(zip(costs[own].tolist(), by_owner[own].tolist(), strict=True))

        order = count()
        # What is taken and what is waiting are linked lists, which detours share.
        heap: list[tuple[float, int, int, Any, Any]] = [(-best.item(0), 0, 0, None, (0, None))]
        while heap and choices(0):
            cost, _, rank, taken, waiting = heapq.heappop(heap)
            while waiting:
                options = choices(waiting[0])
                if rank + 1 < len(options):
                    detour = cost + options[rank + 1][0] - options[rank][0]
                    heapq.heappush(heap, (detour, next(order), rank + 1, taken, waiting))
                index = options[rank][1]
                taken, waiting, rank = (index, taken), waiting[1], 0
                for child in (self.edges.item(index, 2), self.edges.item(index, 1)):
                    if child >= 0:
                        waiting = (child, waiting)
            path = []
            while taken:
                index, taken = taken
                path.append(index)
            yield -cost, path[::-1]

    def tree(self, path: Sequence[int], tables: RuleArrays) -> Derivation:
        """The tree with these edges, in the grammar's own productions."""
        built: list[tuple[Derivation, ...]] = []
        edges = self.edges[path][::-1]
        places = self.nodes[edges[:, 0]].tolist()
        for (_, _, right, rule), (symbol, start, end) in zip(edges.tolist(), places, strict=True):
            if rule == ITEM:
                built.append((Derivation(symbol, start, end),))
            elif rule != SAME:
                children = built.pop() + (built.pop() if right >= 0 else ())
                production = tables.productions[rule]
                joint = production is None
                built.append(
                    children if joint else (Derivation(symbol, start, end, production, children),)
                )
        return built[0][0]

    def part(self, path: Sequence[int]) -> Graph:
        """The forest of these edges alone."""
        return renumbered(self.edges[path], lambda kept: self.nodes[kept])


def renumbered(edges: Array, describe: Callable[[Array], Array]) -> Graph:
    """A graph of edges whose nodes have any numbers. The root's is the lowest, or -1."""
    missing = edges[:, 1:3] < 0
    names, numbers = np.unique(np.maximum(edges[:, :3], edges[0, 0]), return_inverse=True)
    edges[:, :3] = numbers.reshape(-1, 3)
    edges[:, 1:3][missing] = -1
    return Graph(edges, describe(names))
