"""The scans' own measures, worked out in the background once the scores are in."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from grammardsl.base.progress import checkpoint_for
from grammardsl.grammars.evaluating import Run, has_measures, measure
from grammardsl.scans.common.measures import Measure, ScanMeasures
from grammardsl.workspace.derived import Derived
from grammardsl.workspace.state import Workspace

_QUIET = 0.1


class Measured(NamedTuple):
    run: Run
    scans: tuple[ScanMeasures, ...]


class Measurer:
    """`now` measures the latest results, or earlier ones while newer figures are on their way."""

    def __init__(self, workspace: Workspace, arrived: Callable[[], None]) -> None:
        self._workspace = workspace
        self._both: Derived[tuple[Measured, Measured]] = Derived(workspace, arrived, _QUIET)
        self._asked: object = None

    @property
    def now(self) -> tuple[ScanMeasures, ...]:
        return self._both.value[0].scans if self._both.value else ()

    @property
    def pending(self) -> bool:
        return self._both.pending

    @property
    def problems(self) -> list[str]:
        return [problem.message for problem in self._both.problems]

    def change(self, scan: str, now: Measure) -> float:
        """How far a measure has moved from the comparison point."""
        before = self._both.value[1].scans if self._both.value else ()
        then = next((each.get(now.name, now.group) for each in before if each.scan == scan), None)
        if then is None or then.value is None or now.value is None:
            return 0
        return now.value - then.value

    def follow(self) -> None:
        """Start on the latest results, and stop work on any before them."""
        results = self._asked = self._workspace.results
        if results and has_measures(results.now.grammar):
            checkpoint = checkpoint_for(lambda: self._asked is not results)
            known = list(self._both.value or ())
            self._both.ask(results, partial(_both, results.now, results.before, known, checkpoint))
        else:
            self._both.forget()

    def close(self) -> None:
        self._asked = None
        self._both.close()


def _both(
    now: Run, before: Run, known: list[Measured], checkpoint: Callable[[], None]
) -> tuple[Measured, Measured]:
    def measured(run: Run) -> Measured:
        # The cascade gives the very same layers for scans that act alike.
        for each in known:
            same_labels = each.run.evaluation.labels == run.evaluation.labels
            if same_labels and each.run.layers[-1] is run.layers[-1]:
                return each
        known.append(Measured(run, measure(run.grammar, run.layers, checkpoint)))
        return known[-1]

    return measured(now), measured(before)
