"""What changed between two evaluations of one text, however each has cut it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from grammardsl.model.columns import Ints, ints
from grammardsl.model.layer import Layer
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import Evaluation, score_layer
from grammardsl.scoring.fields import field_deltas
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

    Each field of the reference that we do not get right is an error too, found or not.

    `changed` lists every sentence whose output differs, whether or not it has a reference.
    """

    overall: Delta
    constructs: dict[str, Delta]
    fixed: Ints
    broken: Ints
    changed: Ints
    fields: dict[str, float] = field(default_factory=dict)
    """The change in each field's accuracy."""


def compare(before: Evaluation, after: Evaluation) -> Comparison:
    """Sentences are those of `after`."""
    if recut := recutting(before.corpus, after.corpus):
        return _across(recut, before, after)
    worse = after.errors - before.errors + _right_fields(before) - _right_fields(after)
    changed = (after.fingerprints != before.fingerprints) | (after.errors != before.errors)
    changed[[sentence for sentence, _ in _values(before) ^ _values(after)]] = True
    return Comparison(
        Delta(before.overall, after.overall),
        deltas(before.constructs, after.constructs),
        np.flatnonzero(worse < 0),
        np.flatnonzero(worse > 0),
        np.flatnonzero(changed),
        field_deltas(before.fields, after.fields),
    )


def carry_over(before: Evaluation, after: Evaluation, changed: Ints, part: Layer) -> None:
    """Spare `after` the work that `compare` asks for, on all but the `changed` sentences.

    `part` is its layer on those. Both must have one corpus and one label map.
    """
    if after.whole or before.whole or len(after.corpus.misfits):
        return  # an excerpt can neither tell which labels are left out, nor hold every misfit
    fresh = score_layer(part, after.labels, like=after.corpus) if len(changed) else None
    for name in ("sentence_counts", "fingerprints"):
        column = getattr(before, name).copy()
        if fresh:
            column[changed] = getattr(fresh.whole or fresh, name)
        vars(after)[name] = column


def _right_fields(evaluation: Evaluation, recut: Recutting | None = None) -> Ints:
    """How many each sentence has. With `recut`, each sentence of the later cut."""
    right = [each for each in evaluation.field_values if each.correct]
    homes, corpus = ints(each.sentence for each in right), evaluation.corpus
    if recut:
        homes = recut.sentence_at[corpus.sentinels[homes] + 1 + ints(v.start for v in right)]
    return np.bincount(homes, minlength=len(recut.after if recut else corpus))


def _values(evaluation: Evaluation) -> set[tuple[int, str]]:
    return {(v.sentence, repr(v)) for v in evaluation.field_values if v.ours is not None}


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
    later += (_right_fields(before, recut) - _right_fields(after)) * scored
    return Comparison(
        Delta(sum(was.values(), Counts()), sum(now.values(), Counts())),
        deltas(was, now),
        np.flatnonzero(later < earlier),
        np.flatnonzero(later > earlier),
        np.flatnonzero(recut.differing(before.layer, after.layer) | (later != earlier)),
        field_deltas(before.fields, after.fields),
    )


def deltas(before: Mapping[str, Counts], after: Mapping[str, Counts]) -> dict[str, Delta]:
    return {
        label: Delta(before.get(label, Counts()), after.get(label, Counts()))
        for label in sorted({*before, *after})
    }
