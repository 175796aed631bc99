"""A vote's leaves and their weights, and the lines that store them."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from itertools import count, islice
from threading import Lock
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Trees = Sequence[Sequence[int]]
encode_leaf = json.JSONEncoder(separators=(",", ":")).encode


class Leaves(NamedTuple):
    """Each leaf's tree, and the codes of all their values in turn. Codes count from 1."""

    trees: NDArray[np.integer]
    values: NDArray[np.unsignedinteger]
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


class LazyWeights(Weights):
    """A text reaches only some of the leaves, so a leaf's row is made when it is first reached."""

    def __init__(self, leaves: int, width: int) -> None:
        # The table fills from the top, so the part that is never needed takes no memory.
        self._table, self._largest = np.zeros((leaves + 1, width), np.int16), 1
        self._places, self._filled = np.full(leaves + 1, -1, np.int32), 1
        self._places[0] = 0
        self._lock = Lock()

    def _cells(self, leaves: NDArray[np.intp]) -> Sequence[NDArray[Any]]:
        """How many weights each of these leaves has, then all their columns, then the weights."""
        raise NotImplementedError

    def _placed(self, rows: NDArray[np.intp]) -> NDArray[np.intp]:
        with self._lock:
            places = self._places.take(rows)
            if (unread := places < 0).any():
                wanted = rows[unread]
                new = np.sort(wanted)
                self._fill(new[np.append(True, new[1:] != new[:-1])])
                places[unread] = self._places.take(wanted)
        return places.astype(np.intp)

    def _fill(self, rows: NDArray[np.intp]) -> None:
        sizes, columns, weights = self._cells(rows - 1)
        places = np.arange(self._filled, self._filled + len(rows))
        self._table.put((places * self._table.shape[1]).repeat(sizes) + columns, weights)
        extremes = int(weights.max(initial=0)), -int(weights.min(initial=0))
        self._largest = max(self._largest, *extremes)
        self._places[rows] = places
        self._filled += len(rows)

    def whole(self) -> SparseWeights:
        count, width = len(self) - 1, self._table.shape[1]
        pieces = np.array_split(np.arange(count), 1 + count // 8192)
        sizes, columns, weights = map(np.concatenate, zip(*map(self._cells, pieces), strict=True))
        edges = np.append(0, sizes.cumsum()).astype(np.int32)
        return SparseWeights([edges, columns.astype(np.min_scalar_type(width)), weights], width)


class SparseWeights(LazyWeights):
    """`arrays` are where each leaf's cells start, and the cells' columns and weights."""

    def __init__(self, arrays: Sequence[NDArray[Any]], width: int) -> None:
        super().__init__(len(arrays[0]) - 1, width)
        self.arrays = arrays

    def _cells(self, leaves: NDArray[np.intp]) -> Sequence[NDArray[Any]]:
        edges, columns, weights = self.arrays
        ends = edges.take(leaves + 1)
        sizes = ends - edges.take(leaves)
        cells = (ends - sizes.cumsum()).repeat(sizes) + np.arange(sizes.sum())
        return sizes, columns.take(cells), weights.take(cells)


def leaf_lines(leaves: Leaves, weights: Weights, trees: Trees) -> Iterator[str]:
    """A line for each leaf: its tree, its values, and then columns and weights in turn."""
    table = weights.take(np.arange(len(weights)))
    rows, columns = table.nonzero()
    pairs = np.stack([columns, table[rows, columns]], axis=1).ravel().tolist()
    edges = (2 * np.searchsorted(rows, np.arange(1, len(table) + 1))).tolist()
    values = map(dict(zip(count(1), leaves.codes)).__getitem__, leaves.values.tolist())
    for tree, start, end in zip(leaves.trees.tolist(), edges, edges[1:], strict=False):
        yield encode_leaf([tree, [*islice(values, len(trees[tree]))], pairs[start:end]])
