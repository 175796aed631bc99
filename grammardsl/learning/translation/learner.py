"""Learns entries and word choices from pairs: align, propose, and keep what scores better."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from grammardsl.base.diagnostics import CorpusError
from grammardsl.base.progress import Report, quietly
from grammardsl.grammars.translating import TranslatedRow, TranslationRun, scores_of
from grammardsl.learning.translation.choices import learn_choices
from grammardsl.learning.translation.entries import (
    Candidates,
    gather,
    learn_any_name,
    learn_entries,
)
from grammardsl.learning.translation.pairs import Reference, aligned
from grammardsl.learning.translation.trials import Draft, Headword, Trials, again
from grammardsl.model.sampling import FOLDS, folds_of, named_witnesses
from grammardsl.scoring.translation import Scores
from grammardsl.translation.choices.examples import Line
from grammardsl.translation.dictionary.entries import Term
from grammardsl.translation.translator import Translator

_STEPS = 1000


class Estimate(NamedTuple):
    """Scores on the rows that were held out."""

    rows: int
    before: Scores
    after: Scores


@dataclass(frozen=True)
class Learned:
    """`seen` counts how often each of an entry's translations was aligned with its source."""

    seen: dict[Term, list[int]]
    choices: list[Line]
    estimate: Estimate | None
    translator: Translator


class _Learner:
    def __init__(self, run: TranslationRun) -> None:
        self.draft = Draft(run.translator.dictionary)
        self.translator = replace(run.translator, dictionary=self.draft)
        self.rows = run.scored
        self.documents = named_witnesses([each.row.document for each in self.rows])
        language = self.translator.language
        self.references = [Reference.of(each.row.reference or "", language) for each in self.rows]
        self.found: dict[Headword, Candidates] = {}

    def learn(self, numbers: Sequence[int], report: Report) -> Trials:
        """Revise the entries on those rows."""
        rows = [self.rows[number] for number in numbers]
        pairs = aligned(rows, [self.references[number] for number in numbers])
        self.found = gather(pairs, self.draft, self.translator.language)
        if self.draft.learned:
            rows = [again(self.translator, row) for row in rows]
        trials = Trials(self.translator, rows, self.documents[numbers].tolist())
        learn_any_name(self.draft, trials)
        learn_entries(self.found, self.draft, trials, report)
        return trials

    def estimate(self, held: Sequence[TranslatedRow], trials: Trials, report: Report) -> Estimate:
        """The choices that this needs are forgotten again, since the entries will change."""
        entries = dict(self.draft.learned)
        learn_choices(self.found, self.draft, trials, report)
        after = scores_of([again(trials.translator, row) for row in held])
        for head in list(self.draft.learned):
            self.draft.put(head, entries.get(head))
        return Estimate(len(held), scores_of(held), after)


def learn_translation(run: TranslationRun, report: Report = quietly) -> Learned:
    """Learn from most of a run's pairs, score the rest, and then learn from all."""
    if not run.scored:
        raise CorpusError(
            "There are no pairs to learn from. Give a table with a header, whose last two "
            "columns are a sentence and its translation."
        )

    def stage(start: float, end: float) -> Report:
        return lambda done, total: report(
            int(_STEPS * (start + (end - start) * done / total)), _STEPS
        )

    learner, estimate = _Learner(run), None
    is_held = folds_of(learner.documents, np.unique(learner.documents)) == FOLDS - 1
    if held := [row for row, out in zip(learner.rows, is_held, strict=True) if out]:
        trials = learner.learn(np.flatnonzero(~is_held).tolist(), stage(0, 0.3))
        estimate = learner.estimate(held, trials, stage(0.3, 0.45))
    trials = learner.learn(list(range(len(learner.rows))), stage(0.45, 0.8))
    choices = learn_choices(learner.found, learner.draft, trials, stage(0.8, 1))
    seen = {
        term: [
            len(learner.found[head].places.get(option, ())) if head in learner.found else 0
            for option in term.options
        ]
        for head, term in learner.draft.learned.items()
    }
    return Learned(seen, choices, estimate, trials.translator)
