"""Is the gain real? A paired bootstrap interval for a change in F1.

Whole documents are drawn with replacement, and both grammars are scored on each draw. Documents
with the same counts are interchangeable, so a draw is one multinomial over the distinct rows.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from grammardsl.model.columns import Ints

RESAMPLES = 1000
_BATCH = 250
_FEWEST_WITNESSES = 3


@dataclass(frozen=True, slots=True)
class Interval:
    """The middle 95% of the resampled changes in F1, as fractions.

    `witnesses` counts the documents that moved the way that the score did.
    """

    low: float
    high: float
    witnesses: int

    @property
    def verdict(self) -> Literal["gain", "loss", "unclear", "same"]:
        if self.low == self.high == 0:
            return "same"
        if self.witnesses < _FEWEST_WITNESSES:
            return "unclear"
        return "gain" if self.low > 0 else "loss" if self.high < 0 else "unclear"

    @property
    def meaning(self) -> str:
        words = {"gain": "real gain", "loss": "real loss", "unclear": "may be chance"}
        return words.get(self.verdict, "no change")

    @property
    def points(self) -> str:
        places = 1 if min(abs(self.low), abs(self.high)) >= 0.01 else 2
        return f"{self.low * 100:+.{places}f} to {self.high * 100:+.{places}f}"

    def __str__(self) -> str:
        return f"95% interval {self.points}: {self.meaning}"

    def to_json(self) -> dict[str, object]:
        ends = {"low": round(self.low, 6), "high": round(self.high, 6)}
        return {"measure": "f1", "confidence": 0.95, **ends, "verdict": self.verdict}


def paired_interval(before: Ints, after: Ints, documents: Ints, seed: int = 0) -> Interval:
    """For each sentence: both rows of reference, candidate and correct, and its document."""
    if np.array_equal(before, after):
        return Interval(0.0, 0.0, 0)
    table = np.hstack([_by_document(before, documents), _by_document(after, documents)])
    rows, weights = np.unique(table, axis=0, return_counts=True)
    generator = np.random.default_rng(seed)
    sums = np.concatenate(
        [
            generator.multinomial(len(table), weights / len(table), _BATCH) @ rows
            for _ in range(RESAMPLES // _BATCH)
        ]
    )
    f1: NDArray[np.float64] = 2 * sums[:, 0::2] / np.maximum(sums[:, 1::2], 1)
    low, high = np.quantile(f1[:, 1] - f1[:, 0], [0.025, 0.975]).tolist()
    # A document's pull on F1: twice its correct constructs, less F1 times all that it counts.
    level = 2 * table[:, 0::2].sum() / max(table[:, 1::2].sum(), 1)
    pull = (table[:, 2:] - table[:, :2]) @ (2, -level)
    return Interval(low, high, int((pull * (low + high) > 0).sum()))


def new_sample_interval(counts: Ints, documents: Ints, size: int) -> tuple[float, float]:
    """The middle 95% of the F1 that `size` new documents would give, if they are like these.

    Each draw first redraws these documents, for what they leave unknown, and then takes the new
    ones from that.
    """
    rows, weights = np.unique(_by_document(counts, documents), axis=0, return_counts=True)
    generator = np.random.default_rng(0)
    sums = generator.multinomial(size, generator.dirichlet(weights, RESAMPLES)) @ rows
    sums = sums[sums[:, 1] > 0]
    if not len(sums):
        return 0.0, 1.0
    low, high = np.quantile(2 * sums[:, 0] / sums[:, 1], [0.025, 0.975]).tolist()
    return low, high


def _by_document(counts: Ints, documents: Ints) -> Ints:
    """The two terms of F1 for each document: correct, and reference plus candidate."""
    columns = [np.bincount(documents, each) for each in (counts[:, 2], counts[:, :2].sum(axis=1))]
    table: Ints = np.stack(columns, axis=1).astype(np.int64)[np.unique(documents)]
    return table
