"""A vote's leaves and their weights, and the lines that store them."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Trees = Sequence[Sequence[int]]
encode_leaf = json.JSONEncoder(separators=(",", ":")).encode


class Leaves(NamedTuple):
    """Each leaf's tree, and the codes of all their values in turn. Codes count from 1."""

    trees: NDArray[np.intp]
    values: NDArray[np.uint64]
    codes: dict[str, int]


class _Codes(dict[str, int]):
    def __missing__(self, value: str) -> int:
        self[value] = len(self) + 1
        return self[value]


def leaves_of(trees: Sequence[int], values: Sequence[str]) -> Leaves:
    codes = _Codes()
    coded = np.fromiter(map(codes.__getitem__, values), np.uint64, len(values))
    return Leaves(np.array(trees, np.intp), coded, dict(codes))


class Weights:
    """Row 0 is all zeros, and stands for a leaf that the examples never showed."""

    def __init__(self, table: NDArray[np.int16]) -> None:
        self._table = table
        self._largest = max(1, int(table.max(initial=0)), -int(table.min(initial=0)))

    def __len__(self) -> int:
        return len(self._table)

    def _placed(self, rows: NDArray[np.intp]) -> NDArray[np.intp]:
        """Where the table has these rows."""
        return rows

    def take(self, rows: NDArray[np.intp]) -> NDArray[np.int16]:
        return self._table.take(self._placed(rows), axis=0)

    def totals(self, rows: NDArray[np.intp]) -> NDArray[np.int32]:
        """For each column of `rows`, the sum of the weights of its leaves."""
        table, rows = self._table, self._placed(rows)
        totals = np.zeros((rows.shape[1], table.shape[1]), np.int32)
        # Sums in 16 bits are quicker: of as many trees as cannot overflow and stay in the cache.
        step = max(1, min((2**15 - 1) // self._largest, 4096 // rows.shape[1]))
        for start in range(0, len(rows), step):
            totals += table.take(rows[start : start + step], axis=0).sum(axis=0, dtype=np.int16)
        return totals


def leaf_lines(leaves: Leaves, weights: Weights, trees: Trees) -> Iterator[str]:
    """A line for each leaf: its tree, its values, and then columns and weights in turn."""
    table = weights.take(np.arange(len(weights)))
    rows, columns = table.nonzero()
    pairs = np.stack([columns, table[rows, columns]], axis=1).ravel().tolist()
    edges = (2 * np.searchsorted(rows, np.arange(1, len(table) + 1))).tolist()
    values = map(dict(zip(count(1), leaves.codes)).__getitem__, leaves.values.tolist())
    for tree, start, end in zip(leaves.trees.tolist(), edges, edges[1:], strict=False):
        yield encode_leaf([tree, [*islice(values, len(trees[tree]))], pairs[start:end]])
