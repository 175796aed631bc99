"""Unknown words and differences from the reference, commonest first."""

from __future__ import annotations

from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from grammardsl.analysis.translation_errors import KINDS
from grammardsl.base.diagnostics import counted
from grammardsl.workspace.derived import Derived
from grammardsl.workspace.state import Workspace
from grammardsl.workspace.translation.faults import FaultGroup, fault_groups
from grammardsl_tui.workbench.widgets.browser import Browser
from grammardsl_tui.workbench.widgets.inks import inks_of, printable

_QUIET = 0.2


class DifferencesView(Browser[FaultGroup]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("k", "next_kind", "List the next kind of error only")
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, ("k", "kind"), ("F5", "to entry", "why"))
        self._all: Derived[list[FaultGroup]] = Derived(workspace, self._list, _QUIET)
        self.at_unmount.callback(self._all.close)
        self._kind = ""

    @property
    def working(self) -> bool:
        return self._all.pending

    def redraw(self) -> None:
        if (results := self.workspace.results) and results.translated:
            run = results.translated.now
            self._all.ask(run, partial(fault_groups, run))

    def draw(self, group: FaultGroup) -> Text:
        inks, fault = inks_of(self), group.fault
        return Text.assemble(
            f"{len(fault.rows):>{len(f'{len(self.groups[0].fault.rows):,}')},} ",
            (f"{fault.kind:<9}", inks.warn if fault.kind in ("unknown", "missing") else inks.bad),
            printable(" → ".join(filter(None, (fault.ours, fault.wanted)))),
        )

    def heading(self, group: FaultGroup) -> str:
        fault = group.fault
        return f"{fault.kind}: {' → '.join(filter(None, (fault.ours, fault.wanted)))}"

    def action_next_kind(self) -> None:
        ring = ["", *KINDS, ""]
        self._kind = ring[ring.index(self._kind) + 1]
        self._list(keep=False)

    def _list(self, keep: bool = True) -> None:
        groups = [each for each in self._all.value or () if self._kind in ("", each.fault.kind)]
        note = "There are no such errors." if self._all.value else "There are no errors."
        self.show_groups(groups, Text(note, inks_of(self).faint), keep)
        errors = counted(sum(len(each.fault.rows) for each in groups), "error")
        title = " · ".join(
            filter(None, [f"{errors} in {counted(len(groups), 'group')}", self._kind])
        )
        problem = "".join(printable(problem.message) for problem in self._all.problems)
        self.group_list.caption(problem or title, "output → reference")
