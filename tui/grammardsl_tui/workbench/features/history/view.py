"""The history: its entries on the left, and plots, the stages or a comparison on the right."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.geometry import Region

from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.history.entries import Entry
from grammardsl.workspace.history.progress import plots
from grammardsl.workspace.history.store import History
from grammardsl.workspace.state import Workspace
from grammardsl_tui.drawing.history import entry_lines, stage_lines
from grammardsl_tui.drawing.plots import plot_text
from grammardsl_tui.workbench.widgets.inks import inks_of
from grammardsl_tui.workbench.widgets.pane import Lines, list_bindings

_PAGES = ("Over time", "By size", "By speed", "Stages", "Comparison")


class HistoryView(Horizontal):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.detail = HistoryDetail(workspace)
        self.list = EntryList(workspace, self.detail)

    def compose(self) -> ComposeResult:
        yield self.list
        yield self.detail


class HistoryDetail(Lines):
    FOLLOWS = Topic(0)
    DEFAULT_CLASSES = "framed"
    entries: Sequence[Entry] = ()
    comparison: Sequence[Text] = (Text("Enter compares an entry with the grammar as it is."),)
    page = 0

    def turn_to(self, page: int) -> None:
        self.page = page % len(_PAGES)
        self.redraw()
        self.scroll_home(animate=False)

    def show_comparison(self, lines: Sequence[Text]) -> None:
        self.comparison = lines
        self.turn_to(-1)

    def redraw(self) -> None:
        title = _PAGES[self.page]
        self.caption(title, f"{self.page + 1}/{len(_PAGES)}")
        if title == "Comparison":
            lines = self.folded(*self.comparison)
        elif not (drawn := plots(self.entries)):
            lines = [Text("No save has scores yet.")]
        elif title == "Stages":
            lines = [*stage_lines(self.entries, self.columns)]
        else:
            lines = plot_text(drawn[self.page], self.columns, self.content_region.height)
        self.show_lines(lines)


class EntryList(Lines):
    """Newest first. `marked` is the entry to compare with, in place of the grammar as it is."""

    FOLLOWS = Topic.HISTORY | Topic.RESULTS
    _chosen: tuple[str, ...] = ()
    DEFAULT_CLASSES = "framed"
    HINTS = (("enter", "compare"), ("n", "name"), ("r", "restore"), ("m", "mark"), ("←→", "plots"))
    BINDINGS: ClassVar[list[BindingType]] = [
        *list_bindings(),
        Binding(
            "enter", "perform('compare_entry')", "Compare with the editor, or the marked entry"
        ),
        Binding("m,space", "mark", "Mark this entry, to compare another with it"),
        Binding("n", "perform('name_entry')", "Name this entry as a stage"),
        Binding("r", "perform('restore_entry')", "Restore this entry, as unsaved edits"),
        Binding("right", "turn(1)", "Next page: plots, stages and the comparison"),
        Binding("left", "turn(-1)", "Previous page"),
    ]

    def __init__(self, workspace: Workspace, detail: HistoryDetail) -> None:
        super().__init__(workspace)
        self.history = History(workspace.sources.location)
        self.marked: Entry | None = None
        self._detail = detail
        self._entries: list[Entry] = []
        self._rows: list[Text] = []
        self._cursor = 0

    @property
    def chosen(self) -> Entry | None:
        return self._entries[self._cursor] if self._entries else None

    def follow(self, change: Topic) -> None:
        if change & Topic.HISTORY or self._chosen != self.workspace.chosen_labels:
            super().follow(change)

    def redraw(self) -> None:
        if self.history.location != self.workspace.sources.location:
            self.history = History(self.workspace.sources.location)
        chosen = self._chosen = self.workspace.chosen_labels
        entries = [entry.confined_to(chosen) for entry in self.history.entries()]
        if self._cursor:  # stay on the same entry, unless following the newest
            self._cursor += len(entries) - len(self._entries)
        self._entries = entries[::-1]
        self._cursor = max(min(self._cursor, len(entries) - 1), 0)
        headings, *rows = entry_lines(entries, self.columns - 1)
        self._rows = [headings, *rows[::-1]] if rows else [Text("Each save is listed here.")]
        damaged = len(self.history.problems)
        self.caption(
            "History" + " · partial" * bool(chosen), f"{damaged} unreadable" if damaged else ""
        )
        self.show_count(len(self._rows))
        self._detail.entries = entries
        self._detail.redraw()

    def line(self, row: int) -> Text:
        marked = row and self.marked and self._entries[row - 1].number == self.marked.number
        line = Text.assemble("◆" if marked else " ", self._rows[row])
        if row == self._cursor + 1:
            line = Text(line.plain, inks_of(self).chosen)
        line.rstrip()
        line.truncate(self.columns, overflow="ellipsis", pad=True)
        return line

    def clicked(self, target: str, row: int) -> None:
        self.action_step(row - 1 - self._cursor)

    def action_step(self, distance: int, pages: bool = False) -> None:
        distance *= max(self.size.height - 1, 1) if pages else 1
        self._cursor = max(min(self._cursor + distance, len(self._entries) - 1), 0)
        self.scroll_to_region(Region(0, self._cursor, 1, 2), animate=False)
        self.refresh()

    def action_turn(self, step: int) -> None:
        self._detail.turn_to(self._detail.page + step)

    def action_mark(self) -> None:
        self.marked = None if self.marked == self.chosen else self.chosen
        self.refresh()
