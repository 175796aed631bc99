"""Measuring in the background what each rule is worth. Figures arrive one by one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial

from grammardsl.analysis.judged_scores import NO_F1
from grammardsl.analysis.rule_statistics import RuleStatistics, ablate
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.grammars.evaluating import Run
from grammardsl.workspace.derived import Derived
from grammardsl.workspace.state import Workspace


class Ablation:
    """`losses` holds the F1 lost without each rule measured so far, for the results in force."""

    def __init__(self, workspace: Workspace, progressed: Callable[[], None]) -> None:
        self.losses: dict[RuleStatistics, float] = {}
        self._workspace, self._progressed = workspace, progressed
        self._ticket: object = None
        self.job: Derived[None] = Derived(workspace, self.stop)

    @property
    def running(self) -> bool:
        return self._ticket is not None

    def start(self, run: Run, rules: Sequence[RuleStatistics]) -> None:
        """Measure the rules in that order, going on from where an earlier try was stopped."""
        if run.corpus.judged:
            raise GrammarDslError(NO_F1)
        if not run.corpus.has_reference:
            raise GrammarDslError("The corpus has no reference, so there is no F1 to lose.")
        ticket = self._ticket = object()
        left, losses = [rule for rule in rules if rule not in self.losses], self.losses

        def unwanted() -> bool:
            results = self._workspace.results
            return self._ticket is not ticket or results is None or results.now is not run

        def record(rule: RuleStatistics, loss: float) -> None:
            losses[rule] = loss
            if self._ticket is ticket:
                self._progressed()

        def measure() -> None:
            for measured in ablate(left, run.grammar.scans, run.layers, run.evaluation, unwanted):
                self._workspace.post(partial(record, *measured))

        self.job.ask(ticket, measure)
        self._progressed()

    def stop(self) -> None:
        self._ticket = None
        self._progressed()

    def forget(self) -> None:
        """The figures are of one grammar, so an edit ends the measuring and drops them."""
        self._ticket, self.losses = None, {}

    def close(self) -> None:
        self.forget()
        self.job.close()
