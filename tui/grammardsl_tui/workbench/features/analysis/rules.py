"""Every rule with its hits, its share right and, on request, its time and its worth in F1."""

from __future__ import annotations

from collections.abc import Hashable
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from grammardsl.analysis.rule_statistics import RuleStatistics, rule_statistics, time_rules
from grammardsl.base.diagnostics import counted
from grammardsl.grammars.evaluating import Run
from grammardsl.workspace.ablation import Ablation
from grammardsl.workspace.derived import Derived
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.features.editor.rule_gutter import share_columns, share_ink
from grammardsl_tui.workbench.widgets.browser import Browser
from grammardsl_tui.workbench.widgets.inks import inks_of, printable
from grammardsl_tui.workbench.widgets.pane import GoTo

_ORDERS = (
    "in running order",
    "most wrong first",
    "most hits first",
    "least worth first",
    "slowest first",
)
_BY_WORTH, _BY_TIME = 3, 4


class RulesView(Browser[RuleStatistics]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("a", "perform('ablate')", "Ablate: measure the F1 lost without each rule"),
        Binding("e", "edit", "Edit the chosen rule"),
        Binding("s", "sort", "Sort the rules another way"),
        Binding("t", "time", "Time each rule"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(
            workspace, ("a", "ablate", "ablate"), ("e", "edit"), ("s", "sort"), ("t", "time")
        )
        self._all: Derived[tuple[Run, list[RuleStatistics]]] = Derived(workspace, self._arrived)
        self.at_unmount.callback(self._all.close)
        self._ablation = Ablation(workspace, self._progressed)
        self.at_unmount.callback(self._ablation.close)
        self._timing: Derived[dict[RuleStatistics, float]] = Derived(workspace, self._timed)
        self.at_unmount.callback(self._timing.close)
        self._times: dict[RuleStatistics, float] = {}
        self._order, self._share_columns = 0, share_columns(())
        self._wanted: tuple[Path, int] | None = None
        self._pointed: tuple[Path, int] | None = None
        self._measure_next = False

    @property
    def working(self) -> bool:
        return self._all.pending

    def redraw(self) -> None:
        if results := self.workspace.results:
            run = results.now
            scans = run.grammar.scans
            self._all.ask(run, lambda: (run, rule_statistics(scans, run.layers, run.evaluation)))
        self._caption_list()

    def point_at(self, path: Path, line: int) -> None:
        """Put the cursor on the rule at that line, or else on the nearest in that file."""
        self.redraw()
        if (path, line) != self._pointed:
            self._wanted = self._pointed = path, line
        if not self._all.pending:
            self._go_to_wanted()

    def toggle_ablation(self) -> None:
        self.redraw()
        if self._ablation.running:
            self._ablation.stop()
        elif self._all.pending:
            self._measure_next = True
        elif self._all.value:
            row = max(self.group_list.row - 2, 0)  # those in sight come first
            self._ablation.start(self._all.value[0], [*self.groups[row:], *self.groups[:row]])

    def draw(self, group: RuleStatistics) -> Text:
        inks, losses = inks_of(self), self._ablation.losses
        line = Text.assemble(
            f"{group.hits:>7,} ", (f"{group.share:>{self._share_columns}} ", share_ink(group, inks))
        )
        if self._times:
            line.append(f"{self._times[group] * 1000:>8,.1f} " if group in self._times else " " * 9)
        if group in losses:
            ink = inks.bad if losses[group] < 0 else inks.plain if losses[group] else inks.faint
            line.append(f"{losses[group] * 100:>7.3f} ", ink)
        elif losses or self._ablation.running:
            line.append(f"{'…' * self._ablation.running:>7} ", inks.faint)
        place = printable(f"{group.scan.name}:{group.statement.line}")
        return line.append(f" {place} ", inks.label).append(printable(group.text))

    def heading(self, group: RuleStatistics) -> str:
        wrong = f"{group.wrong:,} wrong"
        if group.judged < group.hits:
            wrong = f"{wrong} of {group.judged:,} judged" if group.judged else "none judged"
        return f"{group.place} · {wrong} · {group.text}"

    def identity(self, group: RuleStatistics) -> Hashable:
        return group.scan.name, group.text

    def action_edit(self) -> None:
        if self.group:
            self.post_message(GoTo(self.group.statement.path, self.group.statement.line))

    def action_sort(self) -> None:
        measured = {_BY_WORTH: self._ablation.losses, _BY_TIME: self._times}
        later = range(self._order + 1, len(_ORDERS))
        self._order = next((order for order in later if measured.get(order, True)), 0)
        self._list(keep=False)

    def action_time(self) -> None:
        if self._all.value and not self._all.pending:
            run, rules = self._all.value

            def outdated() -> bool:
                results = self.workspace.results
                return not self.is_attached or results is None or results.now is not run

            times = time_rules(rules, run.grammar.scans, run.layers, outdated)
            self._timing.ask(run, lambda: dict(times))
            self._caption_list()

    def _timed(self) -> None:
        if self._timing.value and not self._timing.problems:
            self._times, self._order = self._timing.value, _BY_TIME
        self._list(keep=False)

    def _arrived(self) -> None:
        self._ablation.forget()
        self._timing.forget()
        self._times = {}
        self._order *= self._order < _BY_WORTH
        self._list()
        self._go_to_wanted()
        if self._measure_next:
            self._measure_next = False
            self.action_perform("ablate")

    def _list(self, keep: bool = True) -> None:
        rules, losses = self._all.value[1] if self._all.value else [], self._ablation.losses

        def rank(rule: RuleStatistics) -> float:
            worth, time = losses.get(rule, 2), self._times.get(rule, 0)
            return (0, -rule.wrong, -rule.hits, worth, -time)[self._order]

        self._share_columns = share_columns(rules)
        ranked = sorted(rules, key=rank)
        self.show_groups(ranked, Text("The grammar has no rules.", inks_of(self).faint), keep)
        self._caption_list()

    def _go_to_wanted(self) -> None:
        if self._wanted:
            (path, line), self._wanted = self._wanted, None
            distances = [
                (max(rule.statement.line - line, line - rule.statement.last_line, 0), row)
                for row, rule in enumerate(self.groups)
                if rule.statement.path == path
            ]
            if distances:
                self.group_list.action_step(min(distances)[1] - self.group_list.row)
                self.action_back()

    def _progressed(self) -> None:
        self.group_list.refresh()
        self._caption_list()

    def _caption_list(self) -> None:
        ablation = self._ablation
        columns = f"  hits {'right':>{self._share_columns}}" + "       ms" * bool(self._times)
        columns += " F1 lost" * bool(ablation.losses or ablation.running)
        state = f"{counted(len(self.groups), 'rule')} {_ORDERS[self._order]}"
        if ablation.running:
            state = f"measured {len(ablation.losses):,} of {len(self.groups):,} · a stops"
        elif self._timing.pending:
            state = "timing each rule…"
        for problem in (*self._all.problems, *self._timing.problems, *ablation.job.problems):
            state = printable(problem.message)
        self.group_list.caption(columns + " · stale" * self.workspace.stale, Text(state))
