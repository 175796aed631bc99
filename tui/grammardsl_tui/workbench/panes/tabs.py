"""Rows of tabs: one for the open files, and one for the views."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from rich.text import Text

from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.inks import inks_of, on_click, printable
from grammardsl_tui.workbench.panes.base import GoTo, Lines, Perform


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


class FileTabs(Lines, can_focus=False):
    FOLLOWS = Topic.FILES | Topic.PROBLEMS

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.current: Path | None = None

    def redraw(self) -> None:
        sources, inks = self.workspace.sources, inks_of(self)
        failing = {p.path for p in self.workspace.problems if p.severity == "error"}
        tabs, chosen = [], 0
        for position, buffer in enumerate(sources.tabs):
            path, ink = buffer.path, inks.plain
            name = f"{position + 1} {path.stem}" if path in sources.scans else path.name
            if path in sources.off:
                name += " (off)"
            if path in sources.off or path not in sources.scans:
                ink = inks.faint
            if path == self.current:
                chosen, ink = position, inks.label + inks.chosen
            if path in failing or buffer.in_conflict:
                name += " ≠" if buffer.in_conflict else " ✗"
                ink += inks.bad
            name += " ●" if buffer.unsaved else ""
            tabs.append(Text(f" {printable(name)} ", ink + on_click(str(position))))
        row = tab_row(tabs, chosen, self.columns - 3)
        self.show_lines([Text.assemble(row, (" + ", inks.accent + on_click("add_scan")))])

    def clicked(self, target: str, row: int) -> None:
        if target.isdigit():
            path = self.workspace.sources.tabs[int(target)].path
            again = path == self.current and path in self.workspace.sources.scans
            self.post_message(Perform("scan_menu") if again else GoTo(path))
        elif target:
            self.post_message(Perform(target))


class ViewTab(NamedTuple):
    title: str
    key: str
    relevant: Callable[[Workspace], bool]


class ViewTabs(Lines, can_focus=False):
    def __init__(self, workspace: Workspace, titles: dict[str, ViewTab]) -> None:
        super().__init__(workspace)
        self._titles = titles
        self.current = next(iter(titles))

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
        ink = inks.label + inks.chosen if name == self.current else inks.plain
        hint = (f" {key}" * with_key, inks.plain if name == self.current else inks.faint)
        tab = Text.assemble(margin, title, hint, margin, style=ink + on_click(name))
        return Text.assemble(("│" * apart, inks.faint), tab)

    def clicked(self, target: str, row: int) -> None:
        if target:
            self.post_message(Perform(f"view_{target}"))
