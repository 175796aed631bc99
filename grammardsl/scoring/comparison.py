"""What changed between two evaluations of one corpus."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from grammardsl.model.columns import Ints
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import Evaluation


@dataclass(frozen=True, slots=True)
class Delta:
    """After minus before, as fractions."""

    before: Counts
    after: Counts

    @property
    def precision(self) -> float:
        return self.after.precision - self.before.precision

    @property
    def recall(self) -> float:
        return self.after.recall - self.before.recall

    @property
    def f1(self) -> float:
        return self.after.f1 - self.before.f1

    def to_json(self) -> dict[str, float]:
        return {
            "precision": round(self.precision, 6),
            "recall": round(self.recall, 6),
            "f1": round(self.f1, 6),
        }


@dataclass(frozen=True, eq=False)
class Comparison:
    """A sentence is fixed if it has fewer errors than it had, and broken if it has more.

    `changed` lists every sentence whose output differs, whether or not it has a reference.
    """

    overall: Delta
    constructs: dict[str, Delta]
    fixed: Ints
    broken: Ints
    changed: Ints


def compare(before: Evaluation, after: Evaluation) -> Comparison:
    return Comparison(
        Delta(before.overall, after.overall),
        deltas(before.constructs, after.constructs),
        np.flatnonzero(after.errors < before.errors),
        np.flatnonzero(after.errors > before.errors),
        np.flatnonzero(
            (after.fingerprints != before.fingerprints) | (after.errors != before.errors)
        ),
    )


def deltas(before: Mapping[str, Counts], after: Mapping[str, Counts]) -> dict[str, Delta]:
    return {
        label: Delta(before.get(label, Counts()), after.get(label, Counts()))
        for label in sorted({*before, *after})
    }
