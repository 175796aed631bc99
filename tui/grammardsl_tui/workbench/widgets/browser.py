"""A list of groups beside the concordance of the chosen one. Errors, rules and search are such."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import ClassVar, Generic, Protocol, TypeVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.geometry import Region

from grammardsl.analysis.concordance import Occurrences
from grammardsl.base.diagnostics import GrammarDslError, counted
from grammardsl.workspace.choice import Chosen
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.state import Workspace
from grammardsl_tui.drawing.concordance import concordance_line
from grammardsl_tui.workbench.widgets.inks import inks_of, printable
from grammardsl_tui.workbench.widgets.pane import Lines, Pane, Perform, list_bindings


class Group(Protocol):
    @property
    def cases(self) -> Occurrences: ...


G = TypeVar("G", bound=Group)

ON_THE_CASE = frozenset(
    {"why", "next_fault", "previous_fault", "view_why", "view_steps", "view_parses"}
    | {"reference", "pin_sentence", "teach"}
)
"""The actions that work on the chosen sentence. From a browser, that is the highlighted case."""


class Rows(Lines):
    """A list with a cursor. Its owner draws the rows, and is told of moves and of Enter."""

    FOLLOWS = Topic(0)
    DEFAULT_CLASSES = "framed"
    HINTS: tuple[tuple[str, ...], ...] = ()
    BINDINGS: ClassVar[list[BindingType]] = [
        *list_bindings(),
        Binding("enter,right", "open", "Open the chosen row"),
    ]

    def __init__(
        self,
        workspace: Workspace,
        draw: Callable[[int], Text],
        opened: Callable[[], None],
        moved: Callable[[], None] = lambda: None,
    ) -> None:
        super().__init__(workspace)
        self.row = self.count = 0
        self._draw, self._opened, self._moved = draw, opened, moved
        self.note = Text("Waiting for the grammar's results.", "dim")
        self._note_lines: list[Text] = []

    def fill(self, count: int, row: int, note: Text | None = None) -> None:
        """`note` is shown if there are no rows."""
        self.count, self.row, self.note = count, max(min(row, count - 1), 0), note or Text()
        self.redraw()

    def redraw(self) -> None:
        self._note_lines = self.folded(self.note)
        self.show_count(self.count or len(self._note_lines))
        self.call_after_refresh(self._reveal)

    def line(self, row: int) -> Text:
        if row >= self.count:
            return self._note_lines[row] if row < len(self._note_lines) else Text()
        line, inks = self._draw(row), inks_of(self)
        line.truncate(self.columns, overflow="ellipsis", pad=True)
        if row == self.row:
            return Text(line.plain, inks.chosen + inks.label if self.has_focus else inks.strong)
        return line

    def clicked(self, target: str, row: int) -> None:
        self.action_step(row - self.row)
        self.action_open()

    def action_step(self, distance: int, pages: bool = False) -> None:
        distance *= max(self.size.height - 1, 1) if pages else 1
        self.row = max(min(self.row + distance, self.count - 1), 0)
        self._reveal()
        self.refresh()
        self._moved()

    def action_open(self) -> None:
        if self.count:
            self._opened()

    def _reveal(self) -> None:
        self.scroll_to_region(Region(0, self.row, 1, 1), animate=False, immediate=True)


class Browser(Pane, Generic[G]):
    """On a narrow screen the two lists take turns. A subclass says how a group is drawn."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left,backspace", "back", "Back from the cases")
    ]

    def __init__(self, workspace: Workspace, *hints: tuple[str, ...]) -> None:
        super().__init__(workspace)
        self.groups: Sequence[G] = ()
        self.group_list = Rows(workspace, self._group_line, self._open_group, self._show_cases)
        self.case_list = Rows(workspace, self._case_line, self._open_case)
        self.group_list.add_class("groups").HINTS = (("enter", "cases"), *hints)
        self.case_list.add_class("cases").HINTS = (("enter", "sentence"), ("←", "back"))
        self._cases: Occurrences | None = None
        self.case_list.note = Text()

    def draw(self, group: G) -> Text:
        raise NotImplementedError

    def heading(self, group: G) -> str:
        raise NotImplementedError

    def identity(self, group: G) -> Hashable:
        """What stays the same in a group when an edit changes its cases."""
        return self.heading(group)

    def in_reference(self, group: G) -> bool:
        return False

    @property
    def group(self) -> G | None:
        return self.groups[self.group_list.row] if self.groups else None

    @property
    def keyboard(self) -> Rows:
        """The list that the author was last in."""
        return self.case_list if self.has_class("opened") else self.group_list

    def compose(self) -> ComposeResult:
        yield Horizontal(self.group_list, self.case_list)

    def show_groups(self, groups: Sequence[G], note: Text, keep: bool = True) -> None:
        """With `keep`, the cursor stays on its group, if that is still near the same place."""
        row, case = self.group_list.row * keep, 0
        if keep and (old := self.group) is not None:
            wanted = self.identity(old)
            near = sorted(range(max(row - 300, 0), row + 300), key=lambda n: abs(n - row))
            same = (n for n in near if n < len(groups) and self.identity(groups[n]) == wanted)
            if (found := next(same, None)) is not None:
                row, case = found, self.case_list.row
        self.groups = groups
        self.group_list.fill(len(groups), row, note)
        self._show_cases(case)
        if not groups and self.case_list.has_focus:
            self.action_back()
        elif not groups:
            self.remove_class("opened")

    def before_action(self, name: str) -> None:
        if name in ON_THE_CASE and self.group is not None and not self._choose_case():
            raise GrammarDslError("The highlighted row has no sentence to work on.")

    def action_back(self) -> None:
        self.remove_class("opened")
        self.screen.set_focus(self.group_list)

    def on_descendant_focus(self) -> None:
        if self.case_list.has_focus or self.group_list.has_focus:
            self.set_class(self.case_list.has_focus, "opened")

    def _group_line(self, row: int) -> Text:
        return self.draw(self.groups[row])

    def _case_line(self, row: int) -> Text:
        if self._cases is None:
            return Text()
        ink = inks_of(self).accent + inks_of(self).strong
        return concordance_line(self._cases, row, self.case_list.columns, printable, ink)

    def _show_cases(self, row: int = 0) -> None:
        group = self.group
        self._cases = None if group is None else group.cases
        count = len(self._cases or ())
        self.case_list.fill(count, row, Text("" if group is None else "There are none."))
        title, total = ("", "") if group is None else (self.heading(group), counted(count, "case"))
        self.case_list.caption(title, total)

    def _open_group(self) -> None:
        self.add_class("opened")
        self.screen.set_focus(self.case_list)

    def _open_case(self) -> None:
        if self._choose_case():
            self.post_message(
                Perform("view_translation" if self.workspace.translates else "view_output")
            )

    def _choose_case(self) -> bool:
        """Make the highlighted case the chosen sentence and bracket, if there is one."""
        results, group = self.workspace.results, self.group
        if group is None or results is None or group.cases.corpus is not results.now.corpus:
            return False
        if not len(group.cases):
            return False
        line = group.cases.line(self.case_list.row)
        sentence, start, end = line.case
        chosen = Chosen(
            start, end, line.label, "reference" if self.in_reference(group) else "output"
        )
        self.workspace.choice.choose(sentence, chosen)
        return True
