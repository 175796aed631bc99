"""The row of tabs above the editor: the scans in their order, then the other open files."""

from __future__ import annotations

from pathlib import Path

from rich.text import Text

from grammardsl.workspace.dispatch import Topic
from grammardsl_tui.workbench.widgets.inks import inks_of, on_click, printable
from grammardsl_tui.workbench.widgets.pane import Bar, GoTo, Perform
from grammardsl_tui.workbench.widgets.tabs import tab_row


class FileTabs(Bar):
    FOLLOWS = Topic.FILES | Topic.PROBLEMS
    current: Path | None = None

    def redraw(self) -> None:
        sources, inks = self.workspace.sources, inks_of(self)
        failing = {p.path for p in self.workspace.problems if p.severity == "error"}
        tabs, chosen = [], 0
        for position, buffer in enumerate(sources.tabs):
            path, ink = buffer.path, inks.plain
            name = path.name
            if path in sources.scans:
                name = f"{sources.scans.index(path) + 1} {path.stem}"
            if path in sources.off:
                name += " (off)"
            if path in sources.off or path not in (*sources.scans, *sources.translating):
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
        else:
            super().clicked(target, row)
