"""Finding, for many stretches of words at once, the smallest bracket around each."""

from __future__ import annotations

import numpy as np

from grammardsl.model.columns import Ints, ints


def smallest_around(low: Ints, high: Ints, start: Ints, end: Ints) -> tuple[Ints, Ints]:
    """Pair each stretch `start:end` with the smallest bracket `low:high` that holds it, if any.

    Brackets may nest and never cross. Returns the indexes of the brackets and of the stretches.
    """
    if not len(low):
        return ints(), ints()
    order = np.lexsort((-high, low))
    high = high[order]
    at = np.searchsorted(low[order], start, side="right") - 1
    held = np.flatnonzero((at >= 0) & (np.maximum.accumulate(high)[at] >= end))
    at, end = at[held], end[held]
    short = np.arange(len(at))
    while len(short := short[high[at[short]] < end[short]]):
        at[short] -= 1
    return order[at], held


def apart(group: Ints, positions: Ints) -> Ints:
    """The positions with each group on a stretch of its own, so that groups never meet."""
    return (group.astype(np.int64) << 32) + positions
