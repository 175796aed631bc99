"""What Steps and Parses share: they page through drawings of one sentence, with the same keys."""

from __future__ import annotations

from typing import ClassVar

from textual.binding import Binding, BindingType

from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.widgets.linked import Linked


class Paging(Linked):
    """`at` is the page, `left` the first column of the trees, and `trees` puts them in front."""

    DEFAULT_CLASSES = "framed"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("t", "trees", "Trees or brackets first"),
        Binding("full_stop,shift+right", "pan(1)", "Scroll the trees right"),
        Binding("comma,shift+left", "pan(-1)", "Scroll the trees left"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.at = self.left = 0
        self.trees = False
        self._sentence: object = None

    def go(self, at: int) -> None:
        self.at = max(at, 0)
        self.redraw()

    def window(self, width: int) -> str:
        """Keep `left` within a drawing of that width, and name the sides that are out of sight."""
        self.left = max(0, min(self.left, width - self.columns))
        sides = ["‹ more"] * (self.left > 0) + ["more ›"] * (self.left + self.columns < width)
        return "  ".join(sides)

    def action_turn(self, distance: int) -> None:
        self.go(self.at + distance)

    def action_first(self) -> None:
        self.go(0)

    def action_trees(self) -> None:
        self.trees = not self.trees
        self.redraw()

    def action_pan(self, direction: int) -> None:
        self.left += direction * self.columns // 2
        self.redraw()

    def on_mouse_scroll_left(self) -> None:
        self.action_pan(-1)

    def on_mouse_scroll_right(self) -> None:
        self.action_pan(1)

    def clicked(self, target: str, row: int) -> None:
        if target.isdigit():
            self.go(int(target))
        else:
            super().clicked(target, row)
