"""What changed between two evaluations of one text, however each has cut it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from grammardsl.model.columns import Ints
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import Evaluation
from grammardsl.scoring.recutting import Recutting, recutting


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
    """Sentences are those of `after`."""
    if recut := recutting(before.corpus, after.corpus):
        return _across(recut, before, after)
    return Comparison(
        Delta(before.overall, after.overall),
        deltas(before.constructs, after.constructs),
        np.flatnonzero(after.errors < before.errors),
        np.flatnonzero(after.errors > before.errors),
        np.flatnonzero(
            (after.fingerprints != before.fingerprints) | (after.errors != before.errors)
        ),
    )


def paired_counts(before: Evaluation, after: Evaluation) -> tuple[Ints, Ints]:
    """The counts of both for each sentence of `after`, or 0 where either has no reference."""
    if recut := recutting(before.corpus, after.corpus):
        scored = recut.scored[:, None]
        return recut.sentence_counts(before) * scored, after.sentence_counts * scored
    return before.sentence_counts, after.sentence_counts


def _across(recut: Recutting, before: Evaluation, after: Evaluation) -> Comparison:
    """A sentence that lost its reference to the new cut is not fixed, and moves no score."""
    scored, homes = recut.scored, after.corpus.sentence_at
    wanted, built = recut.scored_rows(before)
    was = before.constructs_among(scored[wanted], scored[built])
    now = after.constructs_among(
        scored[homes[after.corpus.reference.start]], scored[homes[after.layer.constructs.start]]
    )
    earlier, later = (counts @ (1, 1, -2) for counts in paired_counts(before, after))
    return Comparison(
        Delta(sum(was.values(), Counts()), sum(now.values(), Counts())),
        deltas(was, now),
        np.flatnonzero(later < earlier),
        np.flatnonzero(later > earlier),
        np.flatnonzero(recut.differing(before.layer, after.layer) | (later != earlier)),
    )


def deltas(before: Mapping[str, Counts], after: Mapping[str, Counts]) -> dict[str, Delta]:
    return {
        label: Delta(before.get(label, Counts()), after.get(label, Counts()))
        for label in sorted({*before, *after})
    }
