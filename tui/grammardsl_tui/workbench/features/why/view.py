"""The cause of the chosen bracket: a strip under the output, and a view with the whole account."""

from __future__ import annotations

from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.workspace.choice import Chosen
from grammardsl.workspace.outputs import Marked
from grammardsl.workspace.state import Workspace
from grammardsl_tui.drawing.aligned import word_table
from grammardsl_tui.workbench.widgets.brackets import word_pieces, wrap_pieces
from grammardsl_tui.workbench.widgets.inks import Inks, inks_of, on_click, printable
from grammardsl_tui.workbench.widgets.linked import EXPLAINED, Pointing, pen_of, sentence_name
from grammardsl_tui.workbench.widgets.pane import Lines, Perform

_STRIP_ROWS = 2


class WhyStrip(Lines, can_focus=False):
    """While a new cause is being worked out, the last one stays, so that nothing flickers."""

    FOLLOWS = EXPLAINED

    def redraw(self) -> None:
        inks, effects = inks_of(self), []
        try:
            if (findings := self.workspace.explainer.findings()) is None:
                return
            text = Text(_invitation(self.workspace), inks.faint)
        except GrammarDslError as error:
            findings, text = [], Text(printable(str(error)), inks.bad)
        if findings:
            pen, first = pen_of(inks), findings[0]
            text = Text.assemble(pen.question(first), " ", pen.text(first.summary))
            root = first.explanation.root
            effects = [f"goes to the rule, again to {each.name}" for each in root.definitions[:1]]
            effects += ["goes to the rule"] * (root.path is not None)
        rows = list(text.wrap(self.app.console, self.columns, overflow="fold"))
        if len(rows) > _STRIP_ROWS:
            rows, offer = rows[:_STRIP_ROWS], _offer(inks, "⇧F5", "shows the rest", "view_why")
            last = rows[-1].wrap(self.app.console, max(self.columns - offer.cell_len - 2, 1))[0]
            last.rstrip()
            rows[-1] = Text.assemble(last, " …", offer)
        elif effects:
            rows[-1].rstrip()
            offers = (_offer(inks, "F5", printable(effect), "why") for effect in effects)
            room = self.columns - rows[-1].cell_len
            rows[-1].append_text(next((o for o in offers if o.cell_len <= room), Text()))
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
    HINTS = (("←→", "error"), ("[ ]", "bracket"), ("enter", "to rule", "why"), ("m", "features"))
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right", "app.perform('next_fault')", "Next error"),
        Binding("left", "app.perform('previous_fault')", "Previous error"),
    ]
    _showing: object = None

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
        self.show_lines(
            [*self._features(explainer.chosen), *lines, *self._both_sides(explainer.chosen)]
        )
        if (showing := (choice.typed or choice.position, explainer.chosen)) != self._showing:
            self._showing = showing
            self.scroll_home(animate=False)

    def _features(self, chosen: Chosen | None) -> list[Text]:
        """The chosen words and one on each side, since that is often the one that disagrees."""
        if not self.workspace.choice.features or (case := self.workspace.explainer.case) is None:
            return []
        sentence = case.trace.output
        words = (
            range(max(chosen.start - 1, 0), chosen.end + 1)
            if chosen
            else range(len(sentence.words))
        )
        return [*word_table(sentence, words, self.columns, printable, inks_of(self).label), Text()]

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
            for number, row in enumerate(wrap_pieces(pieces, max(self.columns - 10, 8))):
                lines.append(Text.assemble((("" if number else side).ljust(10), inks.label), row))
        return lines


def _invitation(workspace: Workspace) -> str:
    if (case := workspace.explainer.case) is None:
        return ""
    state = "No errors here. " * case.trace.reference.annotated
    return f"{state}^B or alt+p pins it as a test. A click or alt+→ asks why."
