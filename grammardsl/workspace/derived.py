"""Values worked out from the results in the background, for the views that are open."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from difflib import SequenceMatcher
from functools import partial
from typing import Generic, TypeVar

from grammardsl.analysis.rule_statistics import RuleStatistics
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.base.progress import Cancelled
from grammardsl.workspace.background import LatestJob
from grammardsl.workspace.state import Workspace

T = TypeVar("T")


class Derived(Generic[T]):
    """The answer to the latest question. `value` is the last good one, even with `problems`."""

    def __init__(self, workspace: Workspace, arrived: Callable[[], None], quiet: float = 0) -> None:
        self.value: T | None = None
        self.problems: tuple[Diagnostic, ...] = ()
        self.pending = False
        self._workspace, self._arrived = workspace, arrived
        self._question: Hashable = None
        self._jobs = LatestJob("analysis", quiet)

    def ask(self, question: Hashable, work: Callable[[], T]) -> None:
        """Start `work`, unless this is the question that was asked last."""
        if question != self._question:
            self._question, self.pending = question, True
            self._jobs.submit(partial(self._run, question, work))

    def forget(self) -> None:
        """Drop the answer, and any that is on its way."""
        self._question, self.value, self.problems, self.pending = None, None, (), False

    def close(self) -> None:
        self._question = None
        self._jobs.close()

    def _run(self, question: Hashable, work: Callable[[], T], _replaced: object) -> None:
        value, problems = None, tuple[Diagnostic, ...]()
        try:
            value = work()
        except Cancelled:
            return
        except GrammarDslError as error:
            problems = error.diagnostics
        except Exception as error:  # a fault of ours must not cost the author the session
            problems = (Diagnostic(f"grammardsl failed here, which is a bug: {error!r}"),)
        self._workspace.post(partial(self._accept, question, value, problems))

    def _accept(self, question: Hashable, value: T | None, found: tuple[Diagnostic, ...]) -> None:
        if question == self._question:
            self.value, self.problems, self.pending = self.value if found else value, found, False
            self._arrived()


def moved_lines(old: list[str], new: list[str]) -> dict[int, int]:
    """Where each line of the old text is in the new one, edited or not. Deleted ones are absent."""
    shorter = min(len(old), len(new))
    top = next((n for n in range(shorter) if old[n] != new[n]), shorter)
    tail = next((n for n in range(shorter - top) if old[~n] != new[~n]), shorter - top)
    moved = {n: n for n in range(top)} | {len(old) + ~n: len(new) + ~n for n in range(tail)}
    middle = SequenceMatcher(None, old[top : len(old) - tail], new[top : len(new) - tail])
    for _, a, a_end, b, b_end in middle.get_opcodes():
        moved.update(zip(range(top + a, top + a_end), range(top + b, top + b_end), strict=False))
    return moved


def placed_rules(
    rules: Sequence[RuleStatistics], measured: list[str], lines: list[str]
) -> dict[int, tuple[RuleStatistics, bool]]:
    """Each rule by the row on which it now starts, and whether it has been edited since."""
    moved, rows = moved_lines(measured, lines) if rules else {}, {}
    for rule in rules:
        first, last = rule.statement.line - 1, rule.statement.last_line
        if (row := moved.get(first)) is not None and lines[row].strip()[:1] not in "#":
            rows[row] = rule, lines[row : row + last - first] != measured[first:last]
    return rows
