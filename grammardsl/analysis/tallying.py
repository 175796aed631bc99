"""Grouping many short sequences of integers at once, by a 64-bit hash of each."""

from __future__ import annotations

import numpy as np

from grammardsl.model.columns import Ints, ints, ranges


def commonest_first(codes: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """Group equal sequences. They lie end to end in `codes`, and none is empty.

    Returns the sequences' indexes, group after group, and each group's size. Groups of one size,
    and the members of a group, keep the order in which they were met.
    """
    if not len(sizes):
        return ints(), ints()
    places = ranges(np.ones_like(sizes), sizes).astype(np.uint64)
    mixed = codes.astype(np.uint64) + places * np.uint64(0x9E3779B97F4A7C15)
    for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(multiplier)
    hashes = np.add.reduceat(mixed ^ (mixed >> np.uint64(31)), np.cumsum(sizes) - sizes)
    members = np.argsort(hashes, kind="stable")
    hashes = hashes[members]
    firsts = np.flatnonzero(np.append(True, hashes[1:] != hashes[:-1]))
    counts = np.diff(np.append(firsts, len(hashes)))
    order = np.lexsort((members[firsts], -counts))
    return members[ranges(firsts[order], counts[order])], counts[order]
