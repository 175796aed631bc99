"""Panes that draw the chosen sentence, in which brackets and places in files can be chosen."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.state import Workspace
from grammardsl_tui.drawing.accounts import Pen
from grammardsl_tui.workbench.widgets.brackets import chosen_by
from grammardsl_tui.workbench.widgets.inks import Inks, on_click, printable
from grammardsl_tui.workbench.widgets.pane import GoTo, Lines

EXPLAINED = Topic.RESULTS | Topic.SENTENCE | Topic.EXPLANATION


def pen_of(inks: Inks) -> Pen:
    verdicts = {"correct": inks.good, "spurious": inks.bad, "missed": inks.warn}
    others = dict.fromkeys(("helper", "unscored"), inks.label)
    return Pen(verdicts | others, printable, partial(_link, inks))


def _link(inks: Inks, path: Path, line: int) -> Text:
    name = path.name + f":{line}" * bool(line)
    return Text(printable(name), inks.accent + on_click(f"line:{line}:{path}"))


class Linked(Lines):
    """A pane whose brackets, words and file:line links can be clicked."""

    def clicked(self, target: str, row: int) -> None:
        if target.startswith("line:"):
            _, line, path = target.split(":", 2)
            self.post_message(GoTo(Path(path), int(line)))
        elif chosen := chosen_by(target):
            if chosen.label is None:
                self.workspace.explainer.touch(chosen)
            else:
                self.workspace.choice.point(chosen)

    def wrapped(self, text: Text, indent: int = 0) -> list[Text]:
        rows = text.wrap(self.app.console, max(self.columns - indent, 8), overflow="fold")
        return [Text(" " * indent).append_text(row) for row in rows]


class Pointing(Linked):
    """A pane in which keys choose the bracket or the span to ask about."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "app.perform('why')", "Go to the rule"),
        Binding("right_square_bracket", "bracket(1)", "Next bracket"),
        Binding("left_square_bracket", "bracket(-1)", "Previous bracket"),
        Binding("shift+right,greater_than_sign", "stretch(0, 1)", "Move the span's end right"),
        Binding("shift+left,less_than_sign", "stretch(0, -1)", "Move the span's end left"),
        Binding("full_stop", "stretch(1, 0)", "Move the span's start right"),
        Binding("comma", "stretch(-1, 0)", "Move the span's start left"),
        Binding("m", "features", "Show or hide lemmas and features"),
    ]

    def action_features(self) -> None:
        self.workspace.choice.features ^= True
        self.redraw()
        self.scroll_home(animate=False)

    def action_bracket(self, distance: int) -> None:
        self.workspace.explainer.step(distance)

    def action_stretch(self, start: int, end: int) -> None:
        self.workspace.explainer.stretch(start, end)


def sentence_name(workspace: Workspace) -> str:
    choice = workspace.choice
    name = "typed sentence" if choice.typed else f"sentence {choice.position + 1:,}"
    return name + " · stale" * workspace.stale
