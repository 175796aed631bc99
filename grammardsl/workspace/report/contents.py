"""What a report holds. Its size does not grow with the corpus."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from grammardsl.analysis.errors import ErrorGroup, error_groups, kind_totals
from grammardsl.analysis.judged_scores import judged_json, judged_scores
from grammardsl.analysis.translation_errors import Fault, faults_of
from grammardsl.base.plots.plot import Curve, Plot
from grammardsl.grammars.evaluating import evaluate, scores_of
from grammardsl.grammars.grammar import Grammar
from grammardsl.grammars.translating import TranslatedRow, TranslationRun, as_written
from grammardsl.model.columns import Ints
from grammardsl.model.corpus import Corpus
from grammardsl.scans.common.abilities import rules_of
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import Evaluation
from grammardsl.workspace.history.entries import Entry
from grammardsl.workspace.history.progress import stage_table
from grammardsl.workspace.history.store import History

GROUPS_SHOWN = 25
CASES_SHOWN = 6
_WRONG_SHOWN = 60
_OTHERS_SHOWN = 20
_BAND = 5


@dataclass(frozen=True, eq=False)
class ReportContents:
    """`wrong` and `others` are the positions of the sentences shown, with errors and without."""

    grammar: Grammar
    evaluation: Evaluation
    blind: Counts | None
    groups: list[ErrorGroup]
    entries: Sequence[Entry]
    wrong: list[int]
    others: list[int]
    translation: TranslationRun | None = None

    @property
    def faults(self) -> list[Fault]:
        return faults_of(self.translation)[:GROUPS_SHOWN] if self.translation else []

    @property
    def translated_rows(self) -> list[TranslatedRow]:
        rows = self.translation.rows if self.translation else ()
        return [rows[at] for at in _spread(np.arange(len(rows)), _WRONG_SHOWN)]

    @property
    def rules(self) -> int:
        return sum(len(rules_of(scan)) for scan in self.grammar.scans)

    def length_plot(self) -> Plot:
        """Scores pooled over bands of sentence length. The longest 2% share the last band."""
        corpus = self.evaluation.corpus
        lengths = (np.diff(corpus.sentinels) - 1)[corpus.annotated]
        rows = self.evaluation.sentence_counts[corpus.annotated]
        bands = (np.minimum(lengths, np.quantile(lengths, 0.98)) - 1) // _BAND
        pooled = [
            (float(lengths[bands == band].mean()), Counts(*rows[bands == band].sum(0).tolist()))
            for band in np.unique(bands)
        ]
        series = [
            Curve(name, [(x, getattr(n, name) * 100) for x, n in pooled if n.reference])
            for name in ("precision", "recall")
        ]
        return Plot("Scores by sentence length", "words in the sentence", "%", series, True)

    def to_json(self) -> dict[str, object]:
        evaluation, run = self.evaluation, self.translation
        return {
            "grammar": self.grammar.name,
            "rules": self.rules,
            **evaluation.to_json(),
            **judged_json(judged_scores(self.grammar, evaluation)),
            **({"translation": run.to_json()} if run and run.scores else {}),
            "has_reference": evaluation.corpus.has_reference,
            "blind": {"overall": self.blind.to_json()} if self.blind else None,
            "kinds": kind_totals(self.groups),
            "groups": [group.to_json(CASES_SHOWN) for group in self.groups[:GROUPS_SHOWN]],
            "stages": [row.to_json() for row in stage_table(self.entries)],
            "entries": [entry.to_json() for entry in self.entries],
            "examples": [
                {
                    "sentence": position + 1,
                    "errors": int(evaluation.faults[position]),
                    "output": str(evaluation.layer.sentence(position)),
                    "reference": str(evaluation.corpus[position]),
                }
                for position in (*self.wrong, *self.others)
            ],
        }


def report_on(grammar: Grammar, corpus: Corpus, blind: Corpus | None = None) -> ReportContents:
    evaluation, chosen = evaluate(grammar, as_written(corpus)), grammar.manifest.labels.chosen
    wrong = _spread(np.flatnonzero(evaluation.faults), _WRONG_SHOWN)
    room = _WRONG_SHOWN + _OTHERS_SHOWN - len(wrong)
    return ReportContents(
        grammar,
        evaluation,
        scores_of(grammar, blind).overall
        if blind and blind.has_reference and not blind.judged
        else None,
        error_groups(evaluation),
        [entry.confined_to(chosen) for entry in History(grammar.manifest.location).entries()],
        wrong,
        _spread(np.flatnonzero(evaluation.faults == 0), room),
        TranslationRun.of(grammar.translator, evaluation.layer) if grammar.translator else None,
    )


def _spread(positions: Ints, most: int) -> list[int]:
    """Evenly spaced, so that they are typical of the corpus and not of its first document."""
    count = min(len(positions), most)
    return [int(positions[n * len(positions) // count]) for n in range(count)]
