"""Fitting tabs into a row, and the row of the views."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rich.text import Text

from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.widgets.inks import inks_of, on_click
from grammardsl_tui.workbench.widgets.pane import Bar


def tab_row(tabs: Sequence[Text], chosen: int, width: int) -> Text:
    """As many tabs as fit around the chosen one, with an arrow wherever more lie."""
    first, last = 0, len(tabs)

    def overflows(start: int, end: int) -> bool:
        return sum(tab.cell_len for tab in tabs[start:end]) + (start > 0) + (end < last) > width

    while first < chosen and overflows(first, min(chosen + 2, last)):
        first += 1
    row = Text("‹" if first else "").append_text(Text().join(tabs[first:]))
    if row.cell_len > width:
        row.truncate(max(width - 1, 1), pad=True)
        row.append("›")
    return row


class ViewTab(NamedTuple):
    title: str
    key: str
    relevant: Callable[[Workspace], bool]


class ViewTabs(Bar):
    def __init__(self, workspace: Workspace, titles: dict[str, ViewTab]) -> None:
        super().__init__(workspace)
        self._titles = titles
        self.current = next(name for name, tab in titles.items() if tab.relevant(workspace))

    def redraw(self) -> None:
        shown = [
            name
            for name, tab in self._titles.items()
            if name == self.current or tab.relevant(self.workspace)
        ]
        # Close up, then drop the keys of the last tabs, before hiding any tab.
        layouts = [(" ", len(shown)), *(("", keyed) for keyed in range(len(shown), -1, -1))]
        for margin, keyed in layouts:
            tabs = [
                self._tab(name, margin, with_key=at < keyed, apart=at > 0)
                for at, name in enumerate(shown)
            ]
            if sum(tab.cell_len for tab in tabs) <= self.size.width:
                break
        self.show_lines([tab_row(tabs, shown.index(self.current), self.size.width)])

    def _tab(self, name: str, margin: str, with_key: bool, apart: bool) -> Text:
        inks, (title, key, _) = inks_of(self), self._titles[name]
        # Where Esc leads to Matches or Translation, Output has no key of its own.
        elsewhere = self.workspace.is_for_extraction or self.workspace.translates
        with_key = with_key and not (name == "output" and elsewhere)
        ink = inks.label + inks.chosen if name == self.current else inks.plain
        hint = (f" {key}" * with_key, inks.plain if name == self.current else inks.faint)
        tab = Text.assemble(margin, title, hint, margin, style=ink + on_click(f"view_{name}"))
        return Text.assemble(("│" * apart, inks.faint), tab)
