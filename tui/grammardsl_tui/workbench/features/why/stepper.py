"""The chosen sentence, one match at a time, in brackets and as trees."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from grammardsl.analysis.findings import Snapshot, next_scan
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.workspace.outputs import Marked
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.widgets.brackets import word_pieces, wrap_pieces
from grammardsl_tui.workbench.widgets.inks import inks_of, on_click, printable
from grammardsl_tui.workbench.widgets.linked import EXPLAINED, pen_of, sentence_name
from grammardsl_tui.workbench.widgets.paging import Paging
from grammardsl_tui.workbench.widgets.pane import GoTo


class Stepper(Paging):
    """An edit keeps the step's number, so that the author can watch one match change."""

    FOLLOWS = EXPLAINED
    HINTS = (
        ("←→", "match"),
        ("[ ]", "scan"),
        ("enter", "to rule"),
        ("t", "tree"),
        (", .", "scroll"),
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right,space", "turn(1)", "Next match"),
        Binding("left", "turn(-1)", "Previous match"),
        Binding("right_square_bracket", "scan(1)", "The end of the next scan"),
        Binding("left_square_bracket", "scan(-1)", "The end of the previous scan"),
        Binding("home", "first", "The input"),
        Binding("end", "last", "The output"),
        Binding("enter", "rule", "Go to the rule"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._frames: Sequence[Snapshot] = ()
        self._pending = False
        self._centred_on: object = None

    @property
    def working(self) -> bool:
        return self._pending

    def action_scan(self, distance: int) -> None:
        self.go(next_scan(self._frames, self.at, distance))

    def action_last(self) -> None:
        self.go(len(self._frames))

    def action_rule(self) -> None:
        if self._frames and (frame := self._frames[self.at]).path:
            self.post_message(GoTo(frame.path, frame.move.line))

    def go(self, at: int) -> None:
        super().go(min(at, len(self._frames) - 1))

    def redraw(self) -> None:
        choice = self.workspace.choice
        try:
            frames = self.workspace.explainer.frames()
        except GrammarDslError as error:
            self._frames, self._pending = (), False
            self.show_lines(self.wrapped(Text(printable(str(error)))))
            return
        self._pending = frames is None
        if frames is None:
            return
        self._frames = frames
        if (sentence := choice.typed or choice.position) != self._sentence:
            self._sentence, self.at = sentence, 0
        if not frames:
            self.caption("Steps")
            self.show_lines([Text("Press ^T to type a sentence, then step through it.", "dim")])
            return
        self.at = min(self.at, len(frames) - 1)
        frame, inks = frames[self.at], inks_of(self)
        marked = Marked(frame.move.output, frame.marks, frame.fresh, frame.retagged)
        pieces = word_pieces(marked, inks, tags=frame.scan < 0)
        brackets = wrap_pieces(pieces, self.columns)
        tree, hidden = self._tree(frame)
        body = [*tree, Text(), *brackets] if self.trees else [*brackets, Text(), *tree]
        self.caption(
            f"Step {self.at} of {len(frames) - 1} · {sentence_name(self.workspace)}", hidden
        )
        self.show_lines([*self.wrapped(self._heading(frame)), *body])

    def _heading(self, frame: Snapshot) -> Text:
        """What this move did, after a dot for each of its scan's moves."""
        inks = inks_of(self)
        if frame.path is None:
            advice = "Press → for the first match." if self._frames[1:] else "No scan changes it."
            return Text.assemble(frame.move.message, (f" {advice}", inks.faint))
        dots = (
            Text("●" if at <= self.at else "○", inks.label + on_click(str(at)))
            for at, other in enumerate(self._frames)
            if other.scan == frame.scan
        )
        place = pen_of(inks).place(frame.path, frame.move.line)
        return Text.assemble(*dots, " ", place, " ", printable(frame.move.message))

    def _tree(self, frame: Snapshot) -> tuple[list[Text], str]:
        """The part of the drawing that is in sight, and a note of the sides that are not."""
        move, width = frame.move, self.columns
        touched = range(move.start, move.end)
        drawing = pen_of(inks_of(self)).tree(move.output, frame.marks, frame.fresh, touched)
        if (step := (self._sentence, self.at)) != self._centred_on:
            self._centred_on = step
            if touched:
                start, stop = drawing.columns[move.start].start, drawing.columns[move.end - 1].stop
                if start < self.left or stop > self.left + width:
                    self.left = min(start, (start + stop - width) // 2)
            else:
                self.left = 0
        hidden = self.window(drawing.width)
        rows = drawing.window(self.left, self.left + width)
        return [row for row in rows if row.plain.strip()], hidden
