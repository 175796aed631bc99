"""The chosen sentence, one match at a time, in brackets and as trees."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from grammardsl.analysis.findings import Frame, next_scan
from grammardsl.diagnostics import GrammarDslError
from grammardsl.workspace import Workspace
from grammardsl.workspace.steps import Marked
from grammardsl_tui.workbench.brackets import word_pieces, wrap_together
from grammardsl_tui.workbench.inks import inks_of, on_click, printable
from grammardsl_tui.workbench.panes.base import GoTo
from grammardsl_tui.workbench.panes.why import EXPLAINED, Pointing, pen_of, sentence_name


class Stepper(Pointing):
    """An edit keeps the step's number, so that the author can watch one match change."""

    FOLLOWS = EXPLAINED
    DEFAULT_CLASSES = "framed"
    DEFAULT_CSS = "Stepper { height: 1fr; }"
    HINTS = (("←→", "match"), ("[ ]", "scan"), ("t", "tree"), (", .", "scroll"), ("enter", "line"))
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "match(-1)", show=False),
        Binding("right,space", "match(1)", show=False),
        Binding("left_square_bracket", "scan(-1)", show=False),
        Binding("right_square_bracket", "scan(1)", show=False),
        Binding("home", "edge(False)", show=False),
        Binding("end", "edge(True)", show=False),
        Binding("comma,shift+left", "pan(-1)", show=False),
        Binding("full_stop,shift+right", "pan(1)", show=False),
        Binding("t", "swap", show=False),
        Binding("enter", "line", show=False),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._frames: Sequence[Frame] = ()
        self._at = self._left = 0
        self._tree_first = False
        self._sentence: object = None
        self._in_sight: object = None

    def action_match(self, distance: int) -> None:
        self._go(self._at + distance)

    def action_scan(self, distance: int) -> None:
        self._go(next_scan(self._frames, self._at, distance))

    def action_edge(self, last: bool) -> None:
        self._go(len(self._frames) * last)

    def action_pan(self, direction: int) -> None:
        self._left += direction * self.columns // 2
        self.redraw()

    def action_swap(self) -> None:
        self._tree_first = not self._tree_first
        self.redraw()

    def action_line(self) -> None:
        if self._frames and (frame := self._frames[self._at]).path:
            self.post_message(GoTo(frame.path, frame.move.line))

    def on_mouse_scroll_left(self) -> None:
        self.action_pan(-1)

    def on_mouse_scroll_right(self) -> None:
        self.action_pan(1)

    def clicked(self, target: str, row: int) -> None:
        if target.isdigit():
            self._go(int(target))
        else:
            super().clicked(target, row)

    def _go(self, at: int) -> None:
        self._at = max(0, min(at, len(self._frames) - 1))
        self.redraw()

    def redraw(self) -> None:
        choice = self.workspace.choice
        try:
            frames = self.workspace.explainer.frames()
        except GrammarDslError as error:
            self._frames = ()
            self.show_lines(self.wrapped(Text(printable(str(error)))))
            return
        if frames is None:
            return
        self._frames = frames
        if (sentence := choice.typed or choice.position) != self._sentence:
            self._sentence, self._at = sentence, 0
        if not frames:
            self.caption("Steps")
            self.show_lines([Text("Press ^T to type a sentence, then step through it.", "dim")])
            return
        self._at = min(self._at, len(frames) - 1)
        frame, inks = frames[self._at], inks_of(self)
        marked = Marked(frame.move.output, frame.marks, frame.fresh, frame.retagged)
        pieces = word_pieces(marked, inks, tags=frame.scan < 0)
        brackets = [row for (row,) in wrap_together([pieces], self.columns)]
        tree, hidden = self._tree(frame)
        body = [*tree, Text(), *brackets] if self._tree_first else [*brackets, Text(), *tree]
        self.caption(
            f"Step {self._at} of {len(frames) - 1} · {sentence_name(self.workspace)}", hidden
        )
        self.show_lines([*self.wrapped(self._heading(frame)), *body])

    def _heading(self, frame: Frame) -> Text:
        """What this move did, after a dot for each of its scan's moves."""
        inks = inks_of(self)
        if frame.path is None:
            advice = "Press → for the first match." if self._frames[1:] else "No scan changes it."
            return Text.assemble(frame.move.message, (f" {advice}", inks.faint))
        dots = (
            Text("●" if at <= self._at else "○", inks.label + on_click(str(at)))
            for at, other in enumerate(self._frames)
            if other.scan == frame.scan
        )
        place = pen_of(inks).place(frame.path, frame.move.line)
        return Text.assemble(*dots, " ", place, " ", printable(frame.move.message))

    def _tree(self, frame: Frame) -> tuple[list[Text], str]:
        """The part of the drawing that is in sight, and a note of the sides that are not."""
        move, width = frame.move, self.columns
        touched = range(move.start, move.end)
        drawing = pen_of(inks_of(self)).tree(move.output, frame.marks, frame.fresh, touched)
        if (step := (self._sentence, self._at)) != self._in_sight:
            self._in_sight = step
            if touched:
                start, stop = drawing.columns[move.start].start, drawing.columns[move.end - 1].stop
                if start < self._left or stop > self._left + width:
                    self._left = min(start, (start + stop - width) // 2)
            else:
                self._left = 0
        self._left = max(0, min(self._left, drawing.width - width))
        sides = ["‹ more"] * (self._left > 0) + ["more ›"] * (self._left + width < drawing.width)
        rows = drawing.window(self._left, self._left + width)
        return [row for row in rows if row.plain.strip()], "  ".join(sides)
