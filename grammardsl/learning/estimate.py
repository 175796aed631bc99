"""What a learned grammar is likely to score on new text, from documents that it never saw."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from grammardsl.base.diagnostics import counted
from grammardsl.model.columns import Ints
from grammardsl.model.sampling import has_documents, held_out, witnesses
from grammardsl.scoring.bootstrap import Interval, paired_interval
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import Evaluation

_FEWEST_FOR_AN_INTERVAL = 3


@dataclass(frozen=True)
class Estimate:
    """`units` counts the documents, or the stretches of sentences that stand in for them."""

    counts: Counts
    sentences: int
    units: int
    whole_documents: bool
    interval: Interval | None

    @staticmethod
    def of(evaluation: Evaluation) -> Estimate:
        """From the held-out part of an evaluation of the whole corpus."""
        corpus = evaluation.corpus
        held = held_out(corpus) & corpus.annotated
        rows, groups = evaluation.sentence_counts[held], witnesses(corpus)[held]
        return Estimate.of_rows(rows, groups, has_documents(corpus))

    @staticmethod
    def of_rows(rows: Ints, groups: Ints, whole_documents: bool) -> Estimate:
        """From the counts of held-out sentences, and the document of each."""
        units, interval = len(np.unique(groups)), None
        if units >= _FEWEST_FOR_AN_INTERVAL:
            interval = paired_interval(np.zeros_like(rows), rows, groups)
        counts = Counts(*rows.sum(axis=0).tolist())
        return Estimate(counts, len(rows), units, whole_documents, interval)

    def __str__(self) -> str:
        if not self.counts.reference:
            return "The corpus is too small to hold any out, so there is no figure for new text."
        spread = "too little for an interval"
        if self.interval:
            spread = f"95% interval {100 * self.interval.low:.1f} to {100 * self.interval.high:.1f}"
        where = counted(self.units, "document")
        if not self.whole_documents:
            where = f"{counted(self.sentences, 'sentence')} of the same text"
        return (
            f"Held out: F1 {100 * self.counts.f1:.1f} ({spread}), on "
            f"{counted(self.counts.reference, 'construct')} in {where}."
        )

    def to_json(self) -> dict[str, object]:
        ends = self.interval
        return {
            "constructs": self.counts.reference,
            "sentences": self.sentences,
            "documents": self.units if self.whole_documents else None,
            "interval": ends and {"low": round(ends.low, 4), "high": round(ends.high, 4)},
        }
