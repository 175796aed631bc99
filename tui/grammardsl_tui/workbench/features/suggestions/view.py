"""Suggested edits, best first, above the diff and examples of the chosen one."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.timer import Timer

from grammardsl.base.diagnostics import counted
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.state import Workspace
from grammardsl_tui.drawing.proposals import (
    NOTHING,
    NOTHING_JUDGED,
    cells,
    change_heading,
    details,
    new_score,
    reach,
    reach_heading,
    title,
)
from grammardsl_tui.workbench.widgets.browser import Rows
from grammardsl_tui.workbench.widgets.inks import inks_of, printable
from grammardsl_tui.workbench.widgets.pane import Lines, Pane

if TYPE_CHECKING:
    from grammardsl.learning.rules.suggestions import Suggestion

_TYPING_PAUSE = 1.5


def _helped(suggestion: Suggestion) -> str:
    return f"({suggestion.evidence.helped:,})"


class _Proposals(Rows):
    HINTS = (
        ("enter", "accept"),
        ("^Z", "undo"),
        ("space", "alternative"),
        ("→", "details"),
        ("esc", "stop"),
    )

    def clicked(self, target: str, row: int) -> None:
        """A click only chooses, because opening a row edits the grammar."""
        self.action_step(row - self.row)

    def key_right(self) -> None:
        self.screen.focus_next()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action != "open"


class _Details(Lines):
    FOLLOWS = Topic(0)
    DEFAULT_CLASSES = "framed details"
    HINTS = (("enter", "accept"), ("space", "alternative"), ("←", "back"))
    paragraphs: tuple[Text, ...] = ()

    def key_left(self) -> None:
        self.screen.focus_previous()

    def redraw(self) -> None:
        self.show_lines(self.folded(*self.paragraphs))


class SuggestionsView(Pane):
    FOLLOWS = Topic.RESULTS | Topic.FILES
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "perform('accept_suggestion')", "Accept this edit"),
        Binding("ctrl+z", "perform('undo_suggestion')", "Take the last edit back"),
        Binding("space", "other_way", "Show another way to mend the same errors"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        from grammardsl.workspace.suggester import Suggester

        super().__init__(workspace)
        self.search = Suggester(workspace, self._list)
        self.at_unmount.callback(self.search.close)
        self.subject = "the grammar"
        self.following = False
        """Whether the search starts again after an edit."""
        self.rows = _Proposals(workspace, self._line, lambda: None, self._moved)
        self._details = _Details(workspace)
        self.accepted: list[dict[Path, tuple[str, str]]] = []
        """For each accepted edit, its files' texts before and after."""
        self._listed: list[list[Suggestion]] = []
        self._widths: list[int] = []
        self._way = 0
        """Which of the chosen row's ways is shown."""
        self._pause: Timer | None = None

    @property
    def chosen(self) -> Suggestion | None:
        return self._listed[self.rows.row][self._way] if self._listed else None

    def compose(self) -> ComposeResult:
        yield self.rows
        yield self._details

    def action_other_way(self) -> None:
        if self._listed:
            self._way = (self._way + 1) % len(self._listed[self.rows.row])
            self.rows.refresh()
            self._describe()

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
        from grammardsl.learning.rules.suggestions import ranked

        search = self.search
        # The cursor stays on the best, until the author moves it.
        kept = self.chosen if self.rows.row or self._way else None
        self._listed = ranked(search.found)
        columns = zip(*map(cells, search.found), strict=True)
        self._widths = [max(map(len, column)) for column in columns]
        self._widths += [max((len(_helped(each)) for each in search.found), default=0)]
        note = NOTHING if self.following else "Press F8 to search for edits."
        if not search.found and search.mended:
            note = "No error is left here. ^S saves, and F8 searches the whole grammar."
        elif self.following and (results := self.workspace.results) and results.now.corpus.judged:
            note = NOTHING_JUDGED
        if search.outdated:
            note = "The grammar changed. " + (
                "Waiting to measure again." if self.following else note
            )
        note = "Searching…" if search.running else search.problem or note
        places = ((n, ways.index(kept)) for n, ways in enumerate(self._listed) if kept in ways)
        row, self._way = next(places, (0, 0))
        self.rows.fill(len(self._listed), row, Text(printable(note), "dim"))
        state = "searching…" if search.running else counted(len(self._listed), "edit")
        for each in search.found[:1]:
            state = f"{change_heading(each)} ▲fixed ▼broken ({reach_heading(each)}) · {state}"
        self.rows.caption(f"For {self.subject}", state)
        if search.problem and self._listed:
            self.rows.caption(search.problem)
        self._describe()

    def _line(self, row: int) -> Text:
        ways, inks = self._listed[row], inks_of(self)
        way = self._way if row == self.rows.row else 0
        change, fixed, broken = cells(ways[way])
        widths = self._widths
        line = Text.assemble(
            (f"{change:{widths[0]}} ", inks.strong),
            (f"▲{fixed:{widths[1]}} ", inks.good),
            (f"▼{broken:{widths[2]}} ", inks.faint if broken == "0" else inks.bad),
            (f"{_helped(ways[way]):{widths[3]}} ", inks.faint),
            printable(title(ways[way])),
        )
        if len(ways) > 1:
            count = f" {way + 1}/{len(ways)}"
            line.truncate(self.rows.columns - len(count), overflow="ellipsis", pad=True)
            line.append(count, inks.faint)
        return line

    def _moved(self) -> None:
        self._way = 0
        self._details.scroll_home(animate=False)
        self._describe()

    def _describe(self) -> None:
        chosen, inks = self.chosen, inks_of(self)
        lines = list(details(chosen, inks.good, inks.bad, brief=True)) if chosen else []
        self._details.paragraphs = tuple(Text(printable(line), ink) for line, ink in lines)
        place = outcome = ""
        if chosen:
            place = reach(chosen).capitalize()
            outcome = f"Gives {new_score(chosen)}"
        self._details.caption(place, outcome)
        self._details.redraw()
