"""The chosen sentence beside its reference: at a glance, or after each scan."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content

from grammardsl.analysis.misfits import described
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.editing.typed_sentences import read_tagged, read_text
from grammardsl.workspace.choice import Chosen
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.outputs import Marked, MarkedOutput, MarkedOutputs, outputs_of
from grammardsl.workspace.results import Results
from grammardsl.workspace.state import Workspace
from grammardsl_tui.drawing.aligned import Block
from grammardsl_tui.workbench.features.matches.plain import sentence_page, typed_page
from grammardsl_tui.workbench.features.sentences.glance import Glance, rows_to_show
from grammardsl_tui.workbench.features.why.view import WhyStrip
from grammardsl_tui.workbench.widgets.brackets import (
    rows_showing,
    word_pieces,
    wrap_pieces,
    wrap_together,
)
from grammardsl_tui.workbench.widgets.inks import inks_of, on_click, printable
from grammardsl_tui.workbench.widgets.linked import Pointing
from grammardsl_tui.workbench.widgets.pane import Pane
from grammardsl_tui.workbench.widgets.typing_order import OrderedInput


class OutputView(Pane):
    def compose(self) -> ComposeResult:
        yield SentenceBox(self.workspace)
        yield ScanOutput(self.workspace)
        yield WhyStrip(self.workspace)


class SentenceBox(OrderedInput):
    """While it is open, its sentence stands in for the corpus's."""

    DEFAULT_CLASSES = "framed"
    HINTS = (("enter", "output"), ("^T", "back to the corpus", "type"), ("esc", "editor", "editor"))

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(placeholder="save/VB the/DT file/NN", select_on_focus=False)
        self.workspace = workspace
        self.display = False
        self._unreadable = False
        self._read: str | None = None

    def open(self) -> None:
        self.display = True
        self.screen.set_focus(self)
        self._read = None
        self.on_input_changed()

    def on_input_submitted(self) -> None:
        if not self._unreadable:  # leaving would close the box, and its message with it
            self.screen.set_focus(self.siblings[0])

    def on_blur(self) -> None:
        self.display = self.workspace.choice.typed is not None

    def on_input_changed(self) -> None:
        # Keys that arrive together leave one event each, and all of them see the same text.
        if not self.display or self.value == self._read:
            return
        self._read = self.value
        self.border_title = "Type word/TAG pairs; brackets, if any, are the reference"
        self.border_subtitle, self._unreadable = "", False
        results = self.workspace.results
        extracting = results and results.is_for_extraction
        if results and (
            results.translated or (extracting and not results.now.corpus.tagged_by_reference)
        ):
            self.border_title, self.placeholder = "Type or paste a sentence", ""
            sentences = read_text(self.value, results.now.grammar.manifest.splitting)
            if len(sentences) > 1:
                self.border_subtitle = f"the last of {len(sentences)} sentences"
            self.workspace.choice.type(sentences[-1] if sentences else None)
            return
        try:
            sentence = read_tagged(self.value)
        except GrammarDslError as error:
            self._unreadable = True
            self.border_subtitle = Content(printable(error.diagnostics[0].message))
            return
        if sentence and not all(sentence.tags):
            word = sentence.words[sentence.tags.index("")]
            self.border_subtitle = Content(printable(f'"{word}" has no tag yet'))
        self.workspace.choice.type(sentence)


class ScanOutput(Pointing):
    FOLLOWS = Topic.RESULTS | Topic.SENTENCE | Topic.PREVIEW
    AFTER_SCORES = True
    DEFAULT_CLASSES = "framed"
    HINTS = (
        ("←→", "sentence"),
        ("[ ]", "bracket"),
        ("enter", "to rule", "why"),
        ("s", "scans", "each_scan"),
        ("m", "features", "features"),
        ("t", "tags"),
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right", "step(1)", "Next sentence"),
        Binding("left", "step(-1)", "Previous sentence"),
        Binding("t", "tags", "Show or hide tags"),
        Binding("s", "scans", "Each scan's output, or the compact view"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.by_scan = False
        self._tagged = {False: True, True: False}
        """Whether tags are shown, for each value of `by_scan`."""
        self._as_written = True
        """Whether an extraction grammar's sentence is plain text."""
        self._glance: object = None
        self._blocks: list[Block] = []
        self._drawn: list[Callable[[], Text]] = []
        self.editing: Path | None = None
        self._showing: object = None
        self._error_at: object = None
        self._to_error: object = None
        self._opened: object = None
        self._pointed: Chosen | None = None

    def action_step(self, distance: int) -> None:
        self.workspace.choice.step(distance)

    def action_tags(self) -> None:
        if self.workspace.is_for_extraction and not self.by_scan:
            self._as_written ^= True
        else:
            self._tagged[self.by_scan] ^= True
        self.redraw()

    def action_scans(self) -> None:
        self.by_scan = not self.by_scan
        self._showing = self._pointed = None
        self.redraw()

    def action_features(self) -> None:
        self.workspace.choice.features ^= True
        self._showing = None
        self.redraw()

    def show_lines(self, lines: list[Text]) -> None:
        if self._glance:
            self._glance, self._drawn = None, []
            self.show_count(len(self._lines))
        super().show_lines(lines)

    def line(self, row: int) -> Text:
        if not self._glance:
            return super().line(row)
        line = self._drawn[row]()
        if self.has_class("stale"):
            line.stylize("dim")
        return line

    def show_error(self) -> None:
        """Scroll to the sentence's first error, whichever scan is being edited."""
        self._showing, self._to_error = None, self.workspace.choice.position
        self.follow(Topic.SENTENCE)

    def redraw(self) -> None:
        workspace = self.workspace
        results, typed = workspace.results, workspace.choice.typed
        for box in self.query_ancestor(OutputView).query(SentenceBox):
            holds_it = typed is not None and not workspace.translates
            box.display = holds_it or box is self.screen.focused
        chosen, preview = typed or workspace.choice.position, workspace.preview
        plain = workspace.is_for_extraction and self._as_written
        plain = plain and not (self.by_scan or workspace.choice.features)
        ahead = preview.steps if preview and preview.chosen == chosen and not plain else None
        stale = workspace.stale and not ahead
        self.set_class(stale, "stale")
        if results is None or (typed is None and not len(results.now.corpus)):
            self.caption("Output")
            hint = "Press ^T to type a sentence and see it go through the scans."
            self.show_lines([Text(hint if results else "", "dim")])
            return
        try:
            steps = ahead or outputs_of(results, chosen)
        except GrammarDslError as error:
            self.caption("Output")
            self.show_lines([Text(printable(str(error)))])
            return
        for strip in self.screen.query(WhyStrip):  # the box leaves no row for a mere invitation
            strip.display = typed is None or workspace.explainer.chosen is not None
        self._draw_border(results, steps, bool(ahead))
        if plain:
            self._show_plain(results, steps, stale)
        elif self.by_scan:
            self._show_scans(steps, chosen, stale)
        else:
            self._show_glance(steps, chosen, stale)

    def _show_plain(self, results: Results, steps: MarkedOutputs, stale: bool) -> None:
        position, chosen = self.workspace.choice.position, self.workspace.explainer.chosen
        if typed := self.workspace.choice.typed:
            text, matches = typed_page(results, typed, chosen, inks_of(self))
        else:
            text, matches = sentence_page(results, position, steps.outcome, chosen, inks_of(self))
        lines = [*self.folded(text), Text(), *self.folded(*matches), *self._notes(steps)]
        for line in lines if stale else ():
            line.stylize("dim")
        self.show_lines(lines)
        if self._showing != position:
            self._showing = position
            self.call_after_refresh(self._start_at, 0)

    def _show_glance(self, steps: MarkedOutputs, sentence: object, stale: bool) -> None:
        choice, chosen, outcome = (
            self.workspace.choice,
            self.workspace.explainer.chosen,
            steps.outcome,
        )
        glance = Glance(outcome, inks_of(self), chosen, self._tagged[False], choice.features)
        # The strip below changes height with what is chosen, and the layout must not.
        room = self.query_ancestor(OutputView).size.height - 4
        height, notes, recut = self.size.height, self._notes(steps), self._recut(steps)
        if (drawing := (glance, self.columns, room, height, stale, notes, recut)) != self._glance:
            self._glance, self._blocks = drawing, glance.blocks(self.columns, room)
            self._drawn, tops = [line.copy for line in notes], [0]
            for number, block in enumerate(self._blocks):
                self._drawn += [Text] * bool(number)
                tops += [len(self._drawn)] * bool(number)
                self._drawn += (row.draw for row in block.rows)
            self._drawn += (line.copy for line in recut)
            # Blank rows let the last screenful start at a block too.
            last_top = next((top for top in tops if top >= len(self._drawn) - height), 0)
            self._drawn += [Text] * (last_top + height - len(self._drawn) if last_top else 0)
            self.show_count(len(self._drawn))
        if self._to_error != sentence:
            self._to_error = None
        change = None if choice.span or self._to_error == sentence else outcome.first_change
        aim = [row + len(notes) for row in rows_to_show(self._blocks, chosen, change)]
        showing = sentence, self.size, choice.span, change and change[:3]
        if showing != self._showing:  # other edits leave the scrolling to the author
            self._showing, fresh = showing, (sentence, self.columns) != self._opened
            self._opened = sentence, self.columns
            self.call_after_refresh(self._open_on, *aim, 0 if fresh else self.scroll_offset.y)

    def _open_on(self, first: int, row: int, last: int, top: int) -> None:
        height = self.size.height
        if not top <= first <= last < top + height:
            top = max(first, row + 1 - height)
        self._start_at(top)

    def _notes(self, steps: MarkedOutputs) -> list[Text]:
        inks, lines = inks_of(self), []
        for span in steps.misfits:
            said = printable(f"○ {described(span)}").split()
            lines += wrap_pieces([Text(word, inks.warn) for word in said], self.columns)
        if self.workspace.choice.features and not any(steps.outcome.output.sentence.features):
            lines.append(Text("These words have no lemmas or features.", inks.faint))
        return lines

    def _recut(self, steps: MarkedOutputs) -> list[Text]:
        """Words that were cut otherwise before the edit cannot be lined up with these."""
        if not steps.before or steps.before.output.sentence.words == steps.source.words:
            return []
        inks = inks_of(self)
        pieces = [Text("before the edit", inks.accent), *word_pieces(steps.before.output, inks)]
        return [Text(), *wrap_pieces(pieces, self.columns)]

    def _show_scans(self, steps: MarkedOutputs, chosen: object, stale: bool) -> None:
        workspace = self.workspace
        lines, by_scan = self._lines_of(steps)
        wanted, blocks = by_scan.get(self.editing, range(0)), by_scan.values()
        pointed = workspace.choice.span
        if stale:
            for line in lines:
                line.stylize("dim")
        headings, height = [0, *(block.start for block in blocks)], self.size.height
        # Blank rows let the last screenful start at a heading too.
        last_top = next((row for row in headings if row >= len(lines) - height), 0)
        self.show_lines(lines + [Text()] * (last_top + height - len(lines) if last_top else 0))
        showing = (chosen, self.editing, self.size.width)
        if pointed and (pointed, showing) != (self._pointed, self._showing):
            self._showing = showing
            self.call_after_refresh(self._bring_into_sight, rows_showing(lines, pointed))
        elif showing != self._showing:  # an edit leaves the scrolling to the author
            # Until the author moves on, the error stays the aim, even if the pane is resized.
            if self._showing is None:
                self._error_at = showing[:2]
            elif self._error_at != showing[:2]:
                self._error_at = None
            to_error, self._showing = self._error_at, showing if self.editing else None
            first_error = workspace.explainer.chosen
            rows = rows_showing(lines, first_error) if first_error else []
            if to_error and rows and not any(row in wanted for row in rows):
                wanted = next((block for block in blocks if rows[0] in block), wanted)
            room = height - 1  # the strip below may yet take a row
            top = next(row for row in headings if row >= min(wanted.start, wanted.stop - room))
            row = next((row for row in rows if row in wanted), top)
            top = max(top, row + 1 - room)
            self.call_after_refresh(self._start_at, top)
        self._pointed = pointed

    def _start_at(self, top: int) -> None:
        # At the start the scrollbar may not be there yet, to allow the move or to follow it.
        self.scroll_to(y=top, animate=False, immediate=True, force=True)
        self.vertical_scrollbar.position = self.scroll_y

    def _bring_into_sight(self, rows: Sequence[int]) -> None:
        top, height = self.scroll_offset.y, self.size.height
        if rows and not any(top <= row < top + height - 1 for row in rows):
            self.scroll_to(y=max(rows[0] - height // 2, 0), animate=False, immediate=True)

    def _draw_border(self, results: Results, steps: MarkedOutputs, ahead: bool) -> None:
        choice, inks = self.workspace.choice, inks_of(self)
        facts = ["Typed sentence" if choice.typed else f"Sentence {choice.position + 1:,}"]
        if ahead:
            facts.append("ahead of the totals")
        elif not (choice.typed or results.translated) and (
            verdict := results.verdict(choice.position)
        ):
            facts.append(f"{verdict.value} {results.since}")
        if choice.typed is None and steps.source.annotated and not ahead:
            counts = results.now.evaluation.sentence(choice.position)
            right = counts.correct
            whole = f"P {right}/{counts.candidate}  R {right}/{counts.reference}"
            facts.append(whole if steps.source.rejected is None else counts.tally)
        title = " · ".join(facts + ["stale"] * (self.workspace.stale and not ahead))
        if steps.source.annotated:
            legend = {"✓ correct": inks.good, "✗ spurious": inks.bad, "○ missed": inks.warn}
        else:
            legend = {"+ new": inks.good, "− gone": inks.bad}
        self.caption(title, Text("  ").join(Text(*entry) for entry in legend.items()))

    def _lines_of(self, steps: MarkedOutputs) -> tuple[list[Text], dict[Path | None, range]]:
        """The lines, and which of them belong to each scan."""
        inks, scans = inks_of(self), self.workspace.sources.scans
        chosen = self.workspace.explainer.chosen
        source = Marked(steps.source.bare(), (), ())
        words = word_pieces(
            source,
            inks,
            True,
            "output",
            chosen and chosen._replace(side="output"),
            self.workspace.choice.features,
        )
        lines = wrap_pieces(words, self.columns) + self._notes(steps)
        other = "reference" if steps.source.annotated else "before"
        by_scan: dict[Path | None, range] = {}
        idle: list[Text] = []
        for step in steps.scans:
            start = len(lines)
            number = f"{scans.index(step.path) + 1} " if step.path in scans else ""
            ink = inks.label + (inks.chosen if step.path == self.editing else inks.plain)
            ink += on_click(f"line:0:{step.path}")
            title = Text().append(printable(number + step.name), ink)
            nothing = Text(" built nothing", inks.faint)
            if step.idle and not step.at_fault and step.path != self.editing:
                # Idle scans in a row share a line, as far as it has room.
                if idle and Text(", ").join([*idle, title + nothing]).cell_len <= self.columns:
                    start -= 1
                else:
                    idle = []
                idle.append(title)
                lines[start:] = [Text(", ", inks.faint).join(idle) + nothing]
            else:
                idle = []
                lines += [
                    self._rule(title + nothing if step.idle else title, other),
                    *self._rows(step),
                ]
            by_scan[step.path] = range(start, len(lines))
        if steps.before:
            title = Text("before the edit", inks.accent)
            lines += [self._rule(title, steps.before.name or other), *self._rows(steps.before)]
        return lines, by_scan

    @property
    def _half(self) -> int:
        return (self.columns - 3) // 2

    def _rule(self, title: Text, other: str) -> Text:
        faint = inks_of(self).faint
        line = Text().append_text(title).append(" ")
        line.truncate(self._half + 1, overflow="ellipsis")
        line.append("─" * (self._half + 1 - line.cell_len) + "┼", faint)
        return line.append((f" {other} " if other else "").ljust(self._half + 1, "─"), faint)

    def _rows(self, step: MarkedOutput) -> list[Text]:
        inks, lines = inks_of(self), []
        chosen = self.workspace.explainer.chosen
        tags, output = self._tagged[True], step.output
        features = self.workspace.choice.features and bool(output.sentence.spans)
        sides = [
            word_pieces(output, inks, tags, "output", chosen, features),
            word_pieces(step.other, inks, tags, "reference", chosen),
        ]
        for left, right in wrap_together(sides, self._half):
            left.truncate(self._half, pad=True)
            lines.append(Text.assemble(left, (" │ ", inks.faint), right))
        return lines
