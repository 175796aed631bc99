"""The cause of the chosen bracket: a strip under the output, and a view with the whole account."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from grammardsl.diagnostics import GrammarDslError
from grammardsl.workspace import Change, Workspace
from grammardsl.workspace.choice import Chosen
from grammardsl.workspace.steps import Marked
from grammardsl_tui.accounts import Pen
from grammardsl_tui.workbench.brackets import chosen_by, word_pieces, wrap_together
from grammardsl_tui.workbench.inks import Inks, inks_of, on_click, printable
from grammardsl_tui.workbench.panes.base import GoTo, Lines, Perform

EXPLAINED = Change.RESULTS | Change.SENTENCE | Change.EXPLANATION
_STRIP_ROWS = 2


def pen_of(inks: Inks) -> Pen:
    verdicts = {"correct": inks.good, "spurious": inks.bad, "missed": inks.warn}
    others = dict.fromkeys(("helper", "unscored"), inks.label)
    return Pen(verdicts | others, printable, partial(_link, inks))


def _link(inks: Inks, path: Path, line: int) -> Text:
    name = path.name + f":{line}" * bool(line)
    return Text(printable(name), inks.accent + on_click(f"line:{line}:{path}"))


class Pointing(Lines):
    """A pane whose brackets and words can be chosen, and whose file:line links can be followed."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "app.perform('why')", show=False),
        Binding("left_square_bracket", "bracket(-1)", show=False),
        Binding("right_square_bracket", "bracket(1)", show=False),
        Binding("shift+left", "stretch(0, -1)", show=False),
        Binding("shift+right", "stretch(0, 1)", show=False),
        Binding("comma", "stretch(-1, 0)", show=False),
        Binding("full_stop", "stretch(1, 0)", show=False),
    ]

    def action_bracket(self, distance: int) -> None:
        self.workspace.explainer.step(distance)

    def action_stretch(self, start: int, end: int) -> None:
        self.workspace.explainer.stretch(start, end)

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
            last = rows[_STRIP_ROWS - 1]
            last.rstrip()
            last.truncate(self.columns - 2)
            last.append(" …")
        rows = rows[:_STRIP_ROWS]
        if leads_on and rows[-1].cell_len + len(" F5 go") <= self.columns:
            rows[-1].append(" ").append("F5", inks.accent + inks.strong).append(" go", inks.faint)
        for row in rows if self.workspace.stale else ():
            row.stylize("dim")
        self.styles.height = max(len(rows), 1)
        self.show_lines(rows)

    def clicked(self, target: str, row: int) -> None:
        self.post_message(Perform("view_why"))


class WhyView(Pointing):
    FOLLOWS = EXPLAINED
    DEFAULT_CLASSES = "framed"
    DEFAULT_CSS = "WhyView { height: 1fr; }"
    HINTS = (("←→", "error"), ("[ ]", "bracket"), ("enter", "to the line", "why"))
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("left", "app.perform('previous_fault')", show=False),
        Binding("right", "app.perform('next_fault')", show=False),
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
    return f"{state}Click a bracket or a word, or press Alt+→, to ask why."
