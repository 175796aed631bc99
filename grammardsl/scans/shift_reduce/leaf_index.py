"""Finding the leaf that a state reaches in every tree of a vote at once.

A leaf's values hash to one 64-bit key. Sorted keys fall into short runs by their top bits, so a
few array operations replace a dictionary look-up for each tree, which is several times slower.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Leaf = tuple[int, Sequence[str]]
"""A tree's number, and a value for each of its features."""


class LeafIndex:
    def __init__(self, trees: Sequence[Sequence[int]], leaves: Sequence[Leaf]) -> None:
        depth = max(map(len, trees))
        self._features = np.array([[*tree, *[0] * (depth - len(tree))] for tree in trees])
        random = np.random.default_rng(0).integers(2**64, size=(len(trees), depth), dtype=np.uint64)
        lengths = np.array([*map(len, trees)])
        used = np.arange(depth) < lengths[:, None]
        self._factors = random * used
        values = [value for _, its in leaves for value in its]
        self._codes = {value: code for code, value in enumerate(dict.fromkeys(values), 1)}
        tree = np.array([number for number, _ in leaves], np.intp)
        codes = np.zeros((len(leaves), depth), np.uint64)
        codes[used[tree]] = np.fromiter(map(self._codes.__getitem__, values), np.uint64)
        keys = (codes * self._factors[tree]).sum(axis=1)
        order, bits = keys.argsort(), len(keys).bit_length() + 1
        self._shift = np.uint64(64 - bits)
        sizes = np.bincount((keys >> self._shift).astype(np.intp), minlength=2**bits)
        self._starts = (sizes.cumsum() - sizes).astype(np.int32)
        self._run = np.arange(sizes.max() + 1)
        self._keys = np.append(keys[order], np.zeros(len(self._run), np.uint64))
        self._rows = np.append(order + 1, np.zeros(len(self._run), np.intp))

    def rows(self, values: Sequence[str]) -> NDArray[np.intp]:
        """For each tree, the leaf's number from 1, or 0 if it has none for these values."""
        find, unseen = self._codes.get, len(self._codes) + 1
        codes = np.array([find(value, unseen) for value in values], np.uint64)
        keys = (codes.take(self._features) * self._factors).sum(axis=1)
        starts = self._starts.take((keys >> self._shift).astype(np.intp))
        at = starts + (self._keys.take(starts[:, None] + self._run) == keys[:, None]).argmax(axis=1)
        found: NDArray[np.intp] = self._rows.take(at) * (self._keys.take(at) == keys)
        return found
