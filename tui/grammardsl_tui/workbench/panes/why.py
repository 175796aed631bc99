"""The cause of the chosen bracket: a strip under the output, and a view with the whole account."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.workspace.choice import Chosen
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.outputs import Marked
from grammardsl.workspace.state import Workspace
from grammardsl_tui.drawing.accounts import Pen
from grammardsl_tui.workbench.brackets import chosen_by, word_pieces, wrap_together
from grammardsl_tui.workbench.inks import Inks, inks_of, on_click, printable
from grammardsl_tui.workbench.panes.base import GoTo, Lines, Perform

EXPLAINED = Topic.RESULTS | Topic.SENTENCE | Topic.EXPLANATION
_STRIP_ROWS = 2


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
    ]

    def action_bracket(self, distance: int) -> None:
        self.workspace.explainer.step(distance)

    def action_stretch(self, start: int, end: int) -> None:
        self.workspace.explainer.stretch(start, end)


class WhyStrip(Lines, can_focus=False):
    """While a new cause is being worked out, the last one stays, so that nothing flickers."""

    FOLLOWS = EXPLAINED
    DEFAULT_CSS = "WhyStrip { height: 1; padding-left: 1; overflow: hidden hidden; }"

    def redraw(self) -> None:
        inks, leads_on = inks_of(self), False
        try:
            if (findings := self.workspace.explainer.findings()) is None:
                return
            text = Text(_invitation(self.workspace), inks.faint)
        except GrammarDslError as error:
            findings, text = [], Text(printable(str(error)), inks.bad)
        if findings:
            pen, first = pen_of(inks), findings[0]
            text = Text.assemble(pen.question(first), " ", pen.text(first.summary))
            leads_on = first.explanation.root.path is not None
        rows = list(text.wrap(self.app.console, self.columns, overflow="fold"))
        if len(rows) > _STRIP_ROWS:
            rows, offer = rows[:_STRIP_ROWS], _offer(inks, "⇧F5", "shows the rest", "view_why")
            last = rows[-1].wrap(self.app.console, max(self.columns - offer.cell_len - 2, 1))[0]
            last.rstrip()
            rows[-1] = Text.assemble(last, " …", offer)
        elif leads_on:
            offer = _offer(inks, "F5", "goes to the rule", "why")
            rows[-1].rstrip()
            if rows[-1].cell_len + offer.cell_len <= self.columns:
                rows[-1].append_text(offer)
        for row in rows if self.workspace.stale else ():
            row.stylize("dim")
        self.styles.height = max(len(rows), 1)
        self.show_lines(rows)

    def clicked(self, target: str, row: int) -> None:
        self.post_message(Perform(target if target == "why" else "view_why"))


def _offer(inks: Inks, key: str, effect: str, action: str) -> Text:
    parts = (key, inks.accent + inks.strong), (f" {effect}", inks.faint)
    return Text.assemble("  ", *parts, style=on_click(action))


class WhyView(Pointing):
    FOLLOWS = EXPLAINED
    DEFAULT_CLASSES = "framed"
    DEFAULT_CSS = "WhyView { height: 1fr; }"
    HINTS = (("←→", "error"), ("[ ]", "bracket"), ("enter", "to rule", "why"))
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right", "app.perform('next_fault')", "Next error"),
        Binding("left", "app.perform('previous_fault')", "Previous error"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._showing: object = None

    def redraw(self) -> None:
        explainer, choice = self.workspace.explainer, self.workspace.choice
        try:
            findings = explainer.findings()
        except GrammarDslError as error:
            self.show_lines(self.wrapped(Text(printable(str(error)))))
            return
        if findings is None:
            return
        self.caption(f"Why · {sentence_name(self.workspace)}")
        lines, pen = [], pen_of(inks_of(self))
        for finding in findings:
            for indent, line in pen.account(finding):
                lines += self.wrapped(line, indent)
            lines.append(Text())
        lines = lines or self.wrapped(Text(_invitation(self.workspace), "dim"))
        self.show_lines([*lines, *self._both_sides(explainer.chosen)])
        if (showing := (choice.typed or choice.position, explainer.chosen)) != self._showing:
            self._showing = showing
            self.scroll_home(animate=False)

    def _both_sides(self, chosen: Chosen | None) -> list[Text]:
        if (case := self.workspace.explainer.case) is None:
            return []
        inks, output, reference = inks_of(self), case.trace.output, case.trace.reference
        sides = [("output", output, case.marks(output))]
        if reference.annotated:
            marks = case.evaluation.marks(output, reference).reference
            sides.append(("reference", reference, marks))
        lines = []
        for side, sentence, verdicts in sides:
            marked = Marked(sentence, verdicts, [False] * len(verdicts))
            pieces = word_pieces(marked, inks, tags=True, side=side, chosen=chosen)
            for number, (row,) in enumerate(wrap_together([pieces], max(self.columns - 10, 8))):
                lines.append(Text.assemble((("" if number else side).ljust(10), inks.label), row))
        return lines


def sentence_name(workspace: Workspace) -> str:
    choice = workspace.choice
    name = "typed sentence" if choice.typed else f"sentence {choice.position + 1:,}"
    return name + " · stale" * workspace.stale


def _invitation(workspace: Workspace) -> str:
    if (case := workspace.explainer.case) is None:
        return ""
    state = "No errors here. " * case.trace.reference.annotated
    return f"{state}^B or alt+p pins it as a test. A click or alt+→ asks why."
