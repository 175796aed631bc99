"""The errors in groups, commonest first."""

from __future__ import annotations

from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from grammardsl.analysis.errors import KINDS, ErrorGroup, error_groups
from grammardsl.base.diagnostics import counted
from grammardsl.workspace.derived import Derived
from grammardsl.workspace.state import Workspace
from grammardsl_tui.drawing.concordance import fitted
from grammardsl_tui.workbench.widgets.browser import Browser
from grammardsl_tui.workbench.widgets.inks import inks_of, printable


class ErrorsView(Browser[ErrorGroup]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("c", "next_construct", "List the next construct's errors only"),
        Binding("k", "next_kind", "List the next kind of error only"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, ("c", "construct"), ("k", "kind"))
        self._all: Derived[list[ErrorGroup]] = Derived(workspace, self._list)
        self.at_unmount.callback(self._all.close)
        self._label: str | None = None
        self._kind: str | None = None
        self._label_width = 0

    @property
    def working(self) -> bool:
        return self._all.pending

    def redraw(self) -> None:
        if results := self.workspace.results:
            self._all.ask(results.now, lambda: error_groups(results.now.evaluation))
        self._caption_list()

    def draw(self, group: ErrorGroup) -> Text:
        # A wrong field's two values say more than their shapes, and there is no room for both.
        inks, patterned = inks_of(self), group.has_pattern and group.kind != "wrong field"
        return Text.assemble(
            f"{group.count:>{len(f'{self.groups[0].count:,}')},} ",
            (fitted(printable(group.label), self._label_width), inks.label),
            (f" {group.kind:<11} ", inks.warn if group.kind == "missed" else inks.bad),
            printable(f"{group.pattern}  ") if patterned else "",
            (printable(group.example), inks.faint if patterned else inks.plain),
        )

    def heading(self, group: ErrorGroup) -> str:
        return group.advice or group.title

    def in_reference(self, group: ErrorGroup) -> bool:
        return not group.in_output

    def action_next_construct(self) -> None:
        self._label = _after(self._label, sorted({group.label for group in self._all.value or ()}))
        self._list(keep=False)

    def action_next_kind(self) -> None:
        self._kind = _after(self._kind, [*KINDS])
        self._list(keep=False)

    def _list(self, keep: bool = True) -> None:
        groups = [
            group
            for group in self._all.value or ()
            if self._label in (None, group.label) and self._kind in (None, group.kind)
        ]
        self._label_width = min(max(map(len, {group.label for group in groups}), default=0), 12)
        results = self.workspace.results
        note = "There are no such errors." if self._all.value else "There are no errors."
        if not (results and results.now.corpus.has_reference):
            note = "The corpus has no reference, so nothing counts as an error."
        elif results.judged and not self._all.value:
            note = f"No errors: {results.now.evaluation.overall.tally}."
        self.show_groups(groups, Text(note, inks_of(self).faint), keep)
        self._caption_list()

    def _caption_list(self) -> None:
        errors = counted(sum(group.count for group in self.groups), "error")
        parts = [f"{errors} in {counted(len(self.groups), 'group')}", self._label, self._kind]
        if (results := self.workspace.results) and results.judged:
            parts.append("of the judged")
        title = " · ".join(filter(None, [*parts, "stale" * self.workspace.stale]))
        problem = "".join(printable(problem.message) for problem in self._all.problems)
        self.group_list.caption(problem or title, "built → wanted")


def _after(current: str | None, options: list[str]) -> str | None:
    """The next option, with None for "all" between the last and the first."""
    ring = [None, *options, None]
    return ring[ring.index(current) + 1] if current in ring else None
