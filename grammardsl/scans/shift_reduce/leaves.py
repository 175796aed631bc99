"""A vote's leaves and their weights, and the lines that store them.

A line is `[tree,[values…],[column,weight,…]]`. Most of a file is weights, and a text reaches only
some of the leaves, so a leaf's weights are read when it is first reached.
"""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from itertools import count, islice, repeat
from pathlib import Path
from threading import Lock
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from grammardsl.scans.shift_reduce.stored import FAULTS, damaged

Trees = Sequence[Sequence[int]]
_PIECE = 4096
"""So many lines are decoded together."""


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


def read_leaves(lines: Sequence[str], trees: Trees) -> Leaves:
    """Raises one of `FAULTS`."""
    codes, numbers, values = _Codes(), [], [np.zeros(0, np.uint64)]
    for start in range(0, len(lines), _PIECE):
        # Without its weights a line ends in a comma, and `0]` closes it again.
        heads = [line[: line.rindex("[")] for line in lines[start : start + _PIECE]]
        records = json.loads(f"[{'0],'.join(heads)}0]]")
        numbers += [record[0] for record in records]
        flat = [value for record in records for value in record[1]]
        values.append(np.fromiter(map(codes.__getitem__, flat), np.uint64, len(flat)))
    leaves = Leaves(np.array(numbers, np.intp), np.concatenate(values), dict(codes))
    wanted = np.array([*map(len, trees)])[leaves.trees].sum()
    if len(numbers) != len(lines) or wanted != len(leaves.values):
        raise ValueError("the leaves do not fit their trees")
    return leaves


class Weights:
    """Row 0 is all zeros, and stands for a leaf that the examples never showed."""

    def __init__(self, table: NDArray[np.int16]) -> None:
        self._table = table
        self._largest = max(1, int(table.max(initial=0)), -int(table.min(initial=0)))

    def table(self, rows: NDArray[np.intp] | None = None) -> NDArray[np.int16]:
        """A table in which at least these rows, or else all, are right."""
        return self._table

    def totals(self, rows: NDArray[np.intp]) -> NDArray[np.int32]:
        """For each column of `rows`, the sum of the weights of its leaves."""
        table = self.table(rows)
        totals = np.zeros((rows.shape[1], table.shape[1]), np.int32)
        # Sums in 16 bits are quicker: of as many trees as cannot overflow and stay in the cache.
        step = max(1, min(np.iinfo(np.int16).max // self._largest, 4096 // rows.shape[1]))
        for start in range(0, len(rows), step):
            totals += table.take(rows[start : start + step], axis=0).sum(axis=0, dtype=np.int16)
        return totals


class StoredWeights(Weights):
    """Raises GrammarError on reaching a leaf whose weights are damaged."""

    def __init__(self, lines: Sequence[str], width: int, path: Path) -> None:
        self._table, self._largest = np.zeros((len(lines) + 1, width), np.int16), 1
        self._lines, self._path = lines, path
        self._unread = np.arange(len(self._table)) > 0
        self._lock = Lock()

    def table(self, rows: NDArray[np.intp] | None = None) -> NDArray[np.int16]:
        with self._lock:
            new = self._unread.nonzero()[0] if rows is None else rows[self._unread.take(rows)]
            if len(new):
                new.sort()
                new = new[np.append(True, new[1:] != new[:-1])]
                try:
                    self._read(new)
                except FAULTS:
                    raise damaged(self._path) from None
                self._unread[new] = False
        return self._table

    def _read(self, rows: NDArray[np.intp]) -> None:
        lines = map(self._lines.__getitem__, (rows - 1).tolist())
        lists = [line[line.rindex("[") + 1 : line.rindex("]", 0, -1)] for line in lines]
        sizes = np.fromiter(map(str.count, lists, repeat(",")), np.intp, len(lists))
        sizes = (sizes + 1) // 2
        pairs = _numbers(",".join(filter(None, lists)))
        if len(pairs) != 2 * sizes.sum() or (largest := int(abs(pairs).max(initial=0))) >= 2**15:
            raise ValueError("these are not columns and weights")
        self._largest = max(self._largest, largest)
        self._table[rows.repeat(sizes), pairs[::2]] = pairs[1::2]


def _numbers(text: str) -> NDArray[np.int64]:
    """Whole numbers between commas. Raises one of `FAULTS`."""
    if not text.strip():
        return np.zeros(0, np.int64)
    return np.loadtxt([text], np.int64, comments=None, delimiter=",", ndmin=1)


def leaf_lines(leaves: Leaves, weights: Weights, trees: Trees) -> Iterator[str]:
    table = weights.table()
    rows, columns = table.nonzero()
    pairs = np.stack([columns, table[rows, columns]], axis=1).ravel().tolist()
    edges = (2 * np.searchsorted(rows, np.arange(1, len(table) + 1))).tolist()
    values = map(dict(zip(count(1), leaves.codes)).__getitem__, leaves.values.tolist())
    encode = json.JSONEncoder(separators=(",", ":")).encode
    for tree, start, end in zip(leaves.trees.tolist(), edges, edges[1:], strict=False):
        yield encode([tree, [*islice(values, len(trees[tree]))], pairs[start:end]])
