"""What a learned grammar is likely to score on new text, from documents that it never saw."""

from __future__ import annotations

from dataclasses import dataclass
from math import ceil

import numpy as np

from grammardsl.base.diagnostics import counted
from grammardsl.model.columns import Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.sampling import has_documents, held_out, witnesses
from grammardsl.scoring.bootstrap import new_sample_interval
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import Evaluation

_FEWEST_FOR_AN_INTERVAL = 3
_TEST_SHARE = 0.1


@dataclass(frozen=True)
class Estimate:
    """`units` counts the documents, or the stretches of sentences that stand in for them.

    `interval` is where a test on a tenth as much new text is likely to fall. It is wider than the
    figure's own uncertainty, since such a test is a small sample too.
    """

    counts: Counts
    sentences: int
    units: int
    whole_documents: bool
    interval: tuple[float, float] | None

    @staticmethod
    def of(evaluation: Evaluation) -> Estimate:
        """From the held-out part of an evaluation of the whole corpus."""
        corpus = evaluation.corpus
        held = held_out(corpus) & corpus.annotated
        rows, groups = evaluation.sentence_counts[held], witnesses(corpus)[held]
        return Estimate.of_rows(rows, groups, corpus)

    @staticmethod
    def of_rows(rows: Ints, groups: Ints, corpus: Corpus) -> Estimate:
        """From the counts of held-out sentences, and the document of each."""
        units, interval = len(np.unique(groups)), None
        if units >= _FEWEST_FOR_AN_INTERVAL:
            total = len(np.unique(witnesses(corpus)[corpus.annotated]))
            interval = new_sample_interval(rows, groups, ceil(_TEST_SHARE * total))
        counts = Counts(*rows.sum(axis=0).tolist())
        return Estimate(counts, len(rows), units, has_documents(corpus), interval)

    def __str__(self) -> str:
        if not self.counts.reference:
            return "The corpus is too small to hold any out, so there is no figure for new text."
        spread = "That is too little for an interval."
        if self.interval:
            low, high = (f"{100 * end:.1f}" for end in self.interval)
            spread = f"95% interval for a test on a tenth as much new text: {low} to {high}."
        where = counted(self.units, "document")
        if not self.whole_documents:
            where = f"{counted(self.sentences, 'sentence')} of the same text"
        return (
            f"Held out: F1 {100 * self.counts.f1:.1f}, on "
            f"{counted(self.counts.reference, 'construct')} in {where}.\n{spread}"
        )

    def to_json(self) -> dict[str, object]:
        ends = self.interval
        return {
            "constructs": self.counts.reference,
            "sentences": self.sentences,
            "documents": self.units if self.whole_documents else None,
            "interval": ends and {"low": round(ends[0], 4), "high": round(ends[1], 4)},
        }
