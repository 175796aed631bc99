"""What can be said of a grammar when only some of its matches have been judged.

Nobody has looked for what it misses, so there is no recall and no F1.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from grammardsl.base.diagnostics import counted
from grammardsl.extraction.rows import Extractor
from grammardsl.grammars.grammar import Grammar
from grammardsl.model.columns import Bools
from grammardsl.model.judged import NO_MATCH
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import UNSCORED, Evaluation
from grammardsl.scoring.lots import Draw, Estimate

NO_F1 = "Only some matches were judged, so the F1 is unknown."


class JudgedRow(NamedTuple):
    """The `counts` are of the judged spans, and the `estimate` is for all the `matches`."""

    matches: int
    counts: Counts
    estimate: Estimate | None

    @property
    def missed(self) -> int:
        return self.counts.reference - self.counts.correct

    @property
    def cells(self) -> list[str]:
        """Under `HEADINGS`."""
        totals = (self.matches, self.counts.candidate, self.counts.correct, self.missed)
        return [*(f"{n:,}" for n in totals), self.estimate.points if self.estimate else ""]

    def to_json(self) -> dict[str, object]:
        return {
            "matches": self.matches,
            "judged": self.counts.candidate,
            "right": self.counts.correct,
            "missed": self.missed,
            "estimate": self.estimate and self.estimate.to_json(),
        }


HEADINGS = ("matches", "judged", "right", "missed", "P (95%)")


@dataclass(frozen=True)
class JudgedScores:
    """`mended` counts the rejected matches that the grammar no longer builds.

    `whole` are the counts on those `sentences` that have a whole reference.
    """

    overall: JudgedRow
    constructs: dict[str, JudgedRow]
    mended: int
    sentences: int
    whole: Counts

    def notes(self) -> Iterator[str]:
        estimate, whole = self.overall.estimate, self.whole
        if not estimate and self.overall.matches:
            yield 'P needs more verdicts from the top of "to judge", in the Matches view.'
        elif estimate and estimate.low < estimate.high:
            yield f"P is estimated from a random {estimate.sample:,} of the judged."
            if self.mended:
                gone = counted(self.mended, "rejected match", "rejected matches")
                yield f"It may flatter: the rules were since changed to drop {gone}."
        if whole.reference and whole.candidate:
            shares = f"P {whole.precision * 100:.1f}, R {whole.recall * 100:.1f}"
            sentences = counted(self.sentences, "sentence")
            yield f"On {sentences} with a whole reference: {shares}, F1 {whole.f1 * 100:.1f}."
        else:
            yield "Recall and F1 are unknown."

    def to_json(self) -> dict[str, object]:
        return {
            "overall": self.overall.to_json(),
            "constructs": {label: row.to_json() for label, row in self.constructs.items()},
            "mended": self.mended,
            "whole_sentences": {"sentences": self.sentences, **self.whole.to_json()}
            if self.sentences
            else None,
        }


def judged_scores(grammar: Grammar, evaluation: Evaluation | None) -> JudgedScores | None:
    """None unless some sentence is only partly judged. The matches are those of `extract`."""
    if evaluation is None or not evaluation.corpus.judged:
        return None
    corpus, layer = evaluation.corpus, evaluation.layer
    rows = Extractor(grammar.scans, grammar.manifest.extracted).chosen(layer)
    table = layer.constructs.take(rows)
    draw, judged = Draw.of(corpus, table), evaluation.scored_as[rows] != UNSCORED
    labels: dict[str, Bools] = {label: np.zeros_like(judged) for label in evaluation.constructs}
    for number in np.unique(table.label).tolist():
        ours = corpus.tables.symbols.values[number]
        label = next(iter(evaluation.targets(ours)), ours)
        if evaluation.is_scored(label):
            labels[label] = (table.label == number) | labels.get(label, False)

    def row(among: Bools, counts: Counts) -> JudgedRow:
        estimate = draw.estimate(judged, evaluation.correct[rows], among)
        return JudgedRow(int(among.sum()), counts, estimate)

    return JudgedScores(
        row(np.any([np.zeros_like(judged), *labels.values()], axis=0), evaluation.overall),
        {k: row(labels[k], evaluation.constructs.get(k, Counts())) for k in sorted(labels)},
        _mended(evaluation),
        int(corpus.complete.sum()),
        Counts(*evaluation.sentence_counts[corpus.complete].sum(axis=0).tolist()),
    )


def judged_json(scores: JudgedScores | None) -> dict[str, object]:
    return {"judged": scores.to_json()} if scores else {}


def _mended(evaluation: Evaluation) -> int:
    whole, corpus = evaluation.whole or evaluation, evaluation.corpus
    wrong = whole.layer.constructs.take((whole.scored_as != UNSCORED) & ~whole.correct)
    built = set(zip(wrong.start.tolist(), wrong.end.tolist(), strict=True))
    was_match = corpus.rejected.features != corpus.tables.features.numbers.get(NO_MATCH, -1)
    rejected = corpus.rejected.take(was_match)
    spans = zip(rejected.start.tolist(), rejected.end.tolist(), strict=True)
    return sum(span not in built for span in spans)
