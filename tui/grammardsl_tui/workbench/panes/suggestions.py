"""Suggested edits, best first, beside the diff and examples of the chosen one."""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.timer import Timer

from grammardsl.diagnostics import counted
from grammardsl.workspace import Change, Workspace
from grammardsl_tui.proposals import NOTHING, cells, details, title
from grammardsl_tui.workbench.inks import inks_of, printable
from grammardsl_tui.workbench.panes.base import Lines, Pane, Perform
from grammardsl_tui.workbench.panes.browser import Rows

if TYPE_CHECKING:
    from grammardsl.learning.suggestions import Suggestion

_TYPING_PAUSE = 1.5


class _Proposals(Rows):
    HINTS = (("enter", "accept"), ("^Z", "undo"), ("esc", "stop"))

    def clicked(self, target: str, row: int) -> None:
        """A click only chooses, because opening a row edits the grammar."""
        self.action_step(row - self.row)

    def key_right(self) -> None:
        self.screen.focus_next()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "open"


class _Details(Lines):
    FOLLOWS = Change(0)
    DEFAULT_CLASSES = "framed"
    paragraphs: tuple[Text, ...] = ()

    def redraw(self) -> None:
        console = self.app.console
        self.show_lines([line for p in self.paragraphs for line in p.wrap(console, self.columns)])


class SuggestionsView(Pane):
    FOLLOWS = Change.RESULTS | Change.FILES
    DEFAULT_CSS = """
    SuggestionsView { height: 1fr; layout: horizontal; }
    SuggestionsView > Lines { width: 1fr; height: 1fr; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "ask('accept_suggestion')", show=False),
        Binding("ctrl+z", "ask('undo_suggestion')", show=False),
    ]

    def __init__(self, workspace: Workspace) -> None:
        from grammardsl.workspace.suggester import Suggester

        super().__init__(workspace)
        self.search = Suggester(workspace, self._list)
        self.subject = "the grammar"
        self.following = False
        """Whether the search starts again after an edit."""
        self.rows = _Proposals(workspace, self._line, lambda: None, self._moved)
        self._details = _Details(workspace)
        self._listed: list[Suggestion] = []
        self._pause: Timer | None = None

    @property
    def chosen(self) -> Suggestion | None:
        return self._listed[self.rows.row] if self._listed else None

    def compose(self) -> ComposeResult:
        yield self.rows
        yield self._details

    def on_unmount(self) -> None:
        self.search.close()

    def action_ask(self, name: str) -> None:
        self.post_message(Perform(name))

    def stop(self) -> None:
        self.following = False
        self.search.stop()

    def redraw(self) -> None:
        if self._pause:
            self._pause.stop()
        if self.search.outdated:
            self._pause = self.set_timer(_TYPING_PAUSE, self.resume)
        self._list()

    def resume(self) -> None:
        ready = not (self.workspace.stale or self.workspace.evaluating)
        if ready and self.following and self.search.outdated and self.region.area:
            self.search.start(self.search.focus)

    def _list(self) -> None:
        search = self.search
        # The cursor stays on the best, until the author moves it.
        kept = self.chosen if self.rows.row else None
        self._listed = search.found
        note = NOTHING if self.following else "Press F8 to search for edits."
        if search.outdated:
            note = "The grammar changed. " + (
                "Waiting to measure again." if self.following else note
            )
        note = "Searching…" if search.running else search.problem or note
        row = self._listed.index(kept) if kept in self._listed else 0
        self.rows.fill(len(self._listed), row, Text(printable(note), "dim"))
        state = "searching…" if search.running else counted(len(self._listed), "edit")
        self.rows.caption(f"For {self.subject}", f"ΔF1 ▲fixed ▼broken · {state}")
        if search.problem and self._listed:
            self.rows.caption(search.problem)
        self._describe()

    def _line(self, row: int) -> Text:
        suggestion, inks = self._listed[row], inks_of(self)
        change, fixed, broken = cells(suggestion)
        return Text.assemble(
            (f"{change} ", inks.strong),
            (f"▲{fixed} ", inks.good),
            (f"▼{broken} ", inks.faint if broken == "0" else inks.bad),
            printable(title(suggestion)),
        )

    def _moved(self) -> None:
        self._details.scroll_home(animate=False)
        self._describe()

    def _describe(self) -> None:
        chosen, inks = self.chosen, inks_of(self)
        lines = list(details(chosen, inks.good, inks.bad)) if chosen else []
        # Room is short, so the frame names the file and only the changed lines are shown.
        self._details.paragraphs = tuple(
            Text(printable(line), ink) for line, ink in lines[2:] if line[:1] not in " @"
        )
        place = outcome = ""
        if chosen:
            change = chosen.edit.changes[-1]
            place = f"{change.path.name}: {chosen.edit.kind}"
            outcome = f"F1 would be {chosen.comparison.overall.after.f1 * 100:.2f}"
        self._details.caption(place, outcome)
        self._details.redraw()
