"""Finding the leaf that a state reaches in every tree of a vote at once.

A leaf's values hash to one 64-bit key. Sorted keys fall into short runs by their top bits, so a
few array operations replace a dictionary look-up for each tree, which is several times slower.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from grammardsl.scans.shift_reduce.leaves import Leaves, Trees


class LeafIndex:
    """`arrays` are those of an earlier index of the same leaves."""

    def __init__(self, trees: Trees, leaves: Leaves, arrays: Sequence[NDArray[Any]] = ()) -> None:
        depth = max(map(len, trees))
        self._features = np.array([[*tree, *[0] * (depth - len(tree))] for tree in trees])
        self._codes = leaves.codes
        bits = len(leaves.trees).bit_length() + 1
        self._shift = np.uint64(64 - bits)
        self.arrays = arrays or self._built(trees, leaves, bits)
        factors, self._starts, self._run, self._keys, self._rows = self.arrays
        self._factors = factors.reshape(self._features.shape)

    def _built(self, trees: Trees, leaves: Leaves, bits: int) -> Sequence[NDArray[Any]]:
        shape, lengths = self._features.shape, np.array([*map(len, trees)])
        used = np.arange(shape[1]) < lengths[:, None]
        factors = np.random.default_rng(0).integers(2**64, size=shape, dtype=np.uint64) * used
        terms = factors.take(leaves.trees, axis=0)[used.take(leaves.trees, axis=0)]
        sizes = lengths[leaves.trees]
        keys = np.add.reduceat(terms * leaves.values, sizes.cumsum() - sizes)
        order = keys.argsort()
        sizes = np.bincount((keys >> self._shift).astype(np.intp), minlength=2**bits)
        starts, run = (sizes.cumsum() - sizes).astype(np.int32), np.arange(sizes.max() + 1)
        keys = np.append(keys[order], np.full(len(run), 2**64 - 1, np.uint64))
        return factors, starts, run, keys, np.append(order + 1, np.zeros(len(run), np.intp))

    def rows(self, values: Sequence[str]) -> NDArray[np.intp]:
        """For each tree, the leaf's number from 1, or 0 if it has none for these values."""
        find, unseen = self._codes.get, len(self._codes) + 1
        codes = np.array([find(value, unseen) for value in values], np.uint64)
        keys = (codes.take(self._features) * self._factors).sum(axis=1)
        starts = self._starts.take((keys >> self._shift).astype(np.intp))
        at = starts + (self._keys.take(starts[:, None] + self._run) == keys[:, None]).argmax(axis=1)
        found: NDArray[np.intp] = self._rows.take(at) * (self._keys.take(at) == keys)
        return found

    def rows_of_all(self, codes: NDArray[np.uint64]) -> NDArray[np.intp]:
        """The same for many states, each of which is a column of `codes` and of the result."""
        keys = np.einsum("tds,td->ts", codes.take(self._features, axis=0), self._factors).ravel()
        at = self._starts.take((keys >> self._shift).view(np.int64)).astype(np.intp)
        met = self._keys.take(at)
        behind = np.flatnonzero(met < keys)
        while len(behind):
            at[behind] = further = at.take(behind) + 1
            met[behind] = there = self._keys.take(further)
            behind = behind[there < keys.take(behind)]
        found: NDArray[np.intp] = self._rows.take(at) * (met == keys)
        return found.reshape(len(self._features), -1)
