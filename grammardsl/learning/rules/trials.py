"""Measuring an edit exactly: the edited grammar is loaded, and run over the whole corpus."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from grammardsl.analysis.enclosing import apart
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.progress import Cancelled
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.grammar import Grammar, load
from grammardsl.learning.rules.edits import Edit
from grammardsl.model.columns import Bools, Constructs, Ints
from grammardsl.model.corpus import Corpus
from grammardsl.scans.rules.scan import InTurnScan, RuleScan
from grammardsl.scoring.evaluation import UNSCORED, Evaluation

_SURE_GAIN = 16
"""An edit that gains this much in the search should gain something in the held-out part too."""


def require_reference(corpus: Corpus, consequence: str) -> None:
    if not corpus.has_reference or not len(corpus.reference):
        raise GrammarDslError(
            f"The corpus has no reference brackets, so {consequence}. To make some, press Ctrl+R "
            "in the workbench and correct a few sentences."
        )


def holds(searched: float, held: float) -> bool:
    """Whether gains on the two parts of the corpus speak for an edit."""
    return searched > 0 and held >= (searched >= _SURE_GAIN)


@dataclass(frozen=True, eq=False)
class Standing(Run):
    """A grammar and its results. `held` marks the sentences that the search may not look at."""

    cascade: Cascade
    held: Bools
    cancelled: Callable[[], bool]

    @staticmethod
    def reached(
        grammar: Grammar, cascade: Cascade, held: Bools, cancelled: Callable[[], bool] = bool
    ) -> Standing:
        run = Run.of(grammar, cascade, cancelled)
        return Standing(grammar, run.corpus, run.layers, run.evaluation, cascade, held, cancelled)

    @cached_property
    def editable(self) -> dict[int, RuleScan]:
        """The scans whose text the search can rewrite, by their places in the grammar."""
        return {n: scan for n, scan in enumerate(self.grammar.scans) if isinstance(scan, RuleScan)}

    @cached_property
    def in_turn(self) -> dict[int, InTurnScan]:
        """Those of them that say `match each`."""
        return {n: scan for n, scan in self.editable.items() if isinstance(scan, InTurnScan)}

    def checkpoint(self) -> None:
        if self.cancelled():
            raise Cancelled

    def with_texts(self, texts: Mapping[Path, str]) -> Standing:
        """The standing after some files change. Raises GrammarDslError."""
        self.checkpoint()
        grammar = load(self.grammar.manifest.location, {**self.grammar.texts, **texts})
        grammar = grammar.scoring(self.grammar.manifest.labels.scored)
        self.grammar.layers(self.cascade)  # so that the cascade reruns what differs from this
        return Standing.reached(grammar, self.cascade, self.held, self.cancelled)

    def after(self, edit: Edit) -> Standing | None:
        """None if the edit does not apply, or leaves a grammar that does not load."""
        try:
            texts = edit.applied(self.grammar.texts)
            return self.with_texts(texts) if texts else None
        except GrammarDslError:
            return None

    def gains(self, other: Standing) -> tuple[int, int]:
        """How many fewer wrong brackets `other` has: in the searched part, and the held-out."""
        fewer = self.evaluation.errors - other.evaluation.errors
        return int(fewer[~self.held].sum()), int(fewer[self.held].sum())

    @cached_property
    def searched(self) -> Bools:
        """The positions that the search may look at."""
        seen: Bools = np.append(~self.held & self.corpus.annotated, False)[self.corpus.sentence_at]
        return seen

    @cached_property
    def spurious(self) -> Ints:
        """The rows of the output's wrong constructs."""
        return np.flatnonzero((self.evaluation.scored_as != UNSCORED) & ~self.evaluation.correct)

    @cached_property
    def missed(self) -> Ints:
        """The rows of the reference's constructs that the output lacks."""
        return np.flatnonzero(self.evaluation.missed)

    @cached_property
    def faults(self) -> Ints:
        """A number for each spurious or missed construct, the same in every standing."""
        tables = (
            self.layers[-1].constructs.take(self.spurious),
            self.corpus.reference.take(self.missed),
        )
        wrong = Constructs.join(tables)
        return apart((wrong.label.astype(np.int64) << 12) + wrong.end - wrong.start, wrong.start)

    @cached_property
    def troubled(self) -> Bools:
        return troubled(self.evaluation)


def troubled(evaluation: Evaluation) -> Bools:
    """The positions that lie in a spurious or missed construct."""
    spurious = (evaluation.scored_as != UNSCORED) & ~evaluation.correct
    built, wanted = evaluation.layer.constructs, evaluation.corpus.reference
    start = np.concatenate([built.start[spurious], wanted.start[evaluation.missed]])
    end = np.concatenate([built.end[spurious], wanted.end[evaluation.missed]])
    return covered(start, end, len(evaluation.corpus.words))


def parents(table: Constructs) -> Ints:
    """The row of the construct directly around each one, or -1."""
    order, parent = table.outer_first, np.full(len(table), -1)
    depth = table.depth[order]
    for level in range(int(depth.max(initial=0))):
        outer, inner = np.flatnonzero(depth == level), np.flatnonzero(depth == level + 1)
        parent[order[inner]] = order[outer[np.searchsorted(outer, inner) - 1]]
    return parent


def covered(start: Ints, end: Ints, size: int) -> Bools:
    """The positions that lie in one of those stretches."""
    steps = np.bincount(start, minlength=size + 1) - np.bincount(end, minlength=size + 1)
    inside: Bools = np.cumsum(steps)[:size] > 0
    return inside
