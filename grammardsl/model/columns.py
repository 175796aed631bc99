"""The building blocks of a corpus held as columns of integers."""

from __future__ import annotations

import threading
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import count, filterfalse
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Bools: TypeAlias = NDArray[np.bool_]
V = TypeVar("V", bound=Hashable)

_growing = threading.Lock()


class Table(Generic[V]):
    """Numbers values in the order that they are first met. It only ever grows."""

    def __init__(self, *first: V) -> None:
        self.values: list[V] = list(first)
        self.numbers: dict[V, int] = dict(zip(first, count()))
        self._lines = (-1, "")

    def __len__(self) -> int:
        return len(self.values)

    def number(self, value: V) -> int:
        if value not in self.numbers:
            with _growing:
                if value not in self.numbers:
                    self.values.append(value)
                    self.numbers[value] = len(self.values) - 1
        return self.numbers[value]

    def lines(self) -> str:
        """The values as text, each between two newlines."""
        if self._lines[0] != len(self):
            self._lines = len(self), "\n".join(["", *map(str, self.values), ""])
        return self._lines[1]

    def column(self, values: Sequence[V]) -> Ints:
        numbers = self.numbers
        with _growing:
            fresh = [*filterfalse(numbers.__contains__, dict.fromkeys(values))]
            self.values += fresh
            numbers.update(zip(fresh, count(len(self.values) - len(fresh))))
            if len(fresh) == len(values):
                return np.arange(len(self) - len(fresh), len(self), dtype=np.int32)
        return np.fromiter(map(numbers.__getitem__, values), np.int32, len(values))


def ints(values: Iterable[int] = ()) -> Ints:
    return np.fromiter(values, np.int32)


def ranges(starts: Ints, lengths: Ints) -> Ints:
    """`range(start, start + length)` for each pair, end to end."""
    ends = np.cumsum(lengths)
    total = int(ends[-1]) if len(ends) else 0
    steps = np.arange(total)
    steps += np.repeat(starts - (ends - lengths), lengths)
    return steps


def ascending(numbers: Ints) -> Ints:
    """The distinct numbers in order. `np.unique` takes longer, and imports masked arrays."""
    ordered = np.sort(numbers)
    return np.delete(ordered, np.flatnonzero(ordered[1:] == ordered[:-1]))


def contains(ordered: Ints, wanted: Ints) -> Bools:
    """Which of `wanted` occur in a sorted array."""
    if not len(ordered):
        return np.zeros(len(wanted), np.bool_)
    found: Bools = ordered.take(np.searchsorted(ordered, wanted), mode="clip") == wanted
    return found


@dataclass(frozen=True, eq=False)
class Constructs:
    """A table of constructs over corpus positions. Each comes after all that it contains."""

    label: Ints
    start: Ints
    end: Ints
    head: Ints
    features: Ints
    origin: Ints

    def __len__(self) -> int:
        return len(self.label)

    def take(self, rows: Ints | Bools | slice) -> Constructs:
        return Constructs(*(getattr(self, column.name)[rows] for column in fields(self)))

    @staticmethod
    def join(tables: Sequence[Constructs]) -> Constructs:
        if len(tables) == 1:
            return tables[0]
        return Constructs(
            *(
                np.concatenate([ints(), *(getattr(table, column.name) for table in tables)])
                for column in fields(Constructs)
            )
        )

    @cached_property
    def outer_first(self) -> Ints:
        """The rows in reading order."""
        backwards = (self.start[::-1].astype(np.int64) << 32) - self.end[::-1]
        return (len(self) - 1 - np.argsort(backwards, kind="stable")).astype(np.int32)

    @cached_property
    def ordered_starts(self) -> Ints:
        return self.start[self.outer_first]

    def rows_between(self, start: int, end: int) -> Ints:
        """The rows of the constructs that start in that stretch, in reading order."""
        low, high = self.ordered_starts.searchsorted(ints((start, end)))
        return self.outer_first[low:high]

    @property
    def outermost(self) -> Constructs:
        """Those that lie inside no other."""
        flat = (self.end[:-1] <= self.start[1:]).all() or (self.start[:-1] >= self.end[1:]).all()
        return self if flat else self.take(self.depth == 0)

    @cached_property
    def parent(self) -> Ints:
        """The row of the construct that each one lies directly inside, or -1."""
        keys = (self.depth.astype(np.int64) << 32) + self.start
        order = np.argsort(keys)
        above = np.searchsorted(keys.take(order), keys - (1 << 32), side="right") - 1
        return np.where(self.depth > 0, order.take(above), -1)

    @cached_property
    def depth(self) -> Ints:
        """How many constructs each one lies inside."""
        closed = np.searchsorted(np.sort(self.end), self.ordered_starts, side="right")
        depth = np.empty(len(self), np.int32)
        depth[self.outer_first] = np.arange(len(self)) - closed
        return depth


@dataclass(frozen=True, eq=False)
class Items:
    """Lists of items, end to end, with a sentinel before, between and after them.

    A sentinel has symbol 0. An item ends where the next one starts.
    """

    symbol: Ints
    start: Ints
    head: Ints
    features: Ints
    is_word: Bools

    def __len__(self) -> int:
        return len(self.symbol)

    def take(self, rows: Ints | slice) -> Items:
        return Items(*(_rows(getattr(self, column.name), rows) for column in fields(self)))


def _rows(column: NDArray[Any], rows: Ints | slice) -> NDArray[Any]:
    return column[rows] if isinstance(rows, slice) else column.take(rows)


def numbered(values: Sequence[V], *first: V) -> tuple[list[V], Ints]:
    """The distinct values, after `first`, and each value's number among them. It takes one pass."""
    numbers: dict[V, int] = defaultdict(count(len(first)).__next__, zip(first, count()))
    column = np.fromiter(map(numbers.__getitem__, values), np.int32, len(values))
    return [*numbers], column
