"""The list of sentences. Only the rows in sight are ever built."""

from __future__ import annotations

from typing import ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.content import Content
from textual.geometry import Region

from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.results import Filter
from grammardsl_tui.workbench.features.matches.plain import sentence_line
from grammardsl_tui.workbench.features.translation.scores import word_for
from grammardsl_tui.workbench.widgets.inks import inks_of, printable
from grammardsl_tui.workbench.widgets.pane import Lines, list_bindings


class SentenceList(Lines):
    FOLLOWS = Topic.RESULTS | Topic.SENTENCE
    AFTER_SCORES = True
    DEFAULT_CLASSES = "framed"
    HINTS = (("↑↓", "sentence"), ("←→", "filter"), ("enter", "output"))
    BINDINGS: ClassVar[list[BindingType]] = [
        *list_bindings(),
        Binding("enter", "open", "Go to the sentence's output"),
        Binding("right", "turn(1)", "Next filter"),
        Binding("left", "turn(-1)", "Previous filter"),
        *(Binding(f.value[0], f"filter('{f.value}')", f"Filter: {f.value}") for f in Filter),
    ]

    def redraw(self) -> None:
        choice, stale = self.workspace.choice, self.workspace.stale
        self.set_class(stale, "stale")
        self.border_title = f"Sentences · {len(choice.rows):,}" + " · stale" * stale
        # Only our own words go into this markup.
        names = {which: word_for(which, self.workspace.results) for which in Filter}
        self.border_subtitle = Content(" ").join(
            Content.styled(names[which], "bold reverse")
            if which is choice.filter
            else Content.from_markup(f"[@click=filter('{which.value}')]{names[which]}[/]")
            for which in self._filters()
        )
        self.show_count(max(len(choice.rows), 1))
        if choice.row is not None:
            self.call_after_refresh(self._reveal)

    def line(self, row: int) -> Text:
        results, choice, inks = self.workspace.results, self.workspace.choice, inks_of(self)
        if results is None or row >= len(choice.rows):
            empty = "" if choice.filter is Filter.ALL else "No sentence passes this filter."
            return Text(empty, inks.faint)
        position, corpus = int(choice.rows[row]), results.now.corpus
        errors = int(results.now.evaluation.faults[position])
        signs = {
            Filter.FIXED: ("▲", inks.good),
            Filter.BROKEN: ("▼", inks.bad),
            Filter.CHANGED: ("~", inks.accent),
            None: (" ", inks.plain),
        }
        # Where only some sentences have a reference, a right one must differ from the others.
        right = corpus.complete[position] and not corpus.annotated.all()
        clean = ("✓   " if right else "    ", inks.good)
        mark = (f"✗{min(errors, 99):<2} ", inks.bad) if errors else clean
        if results.translated:
            pair = results.translated.rows[position]
            figure = "" if pair.row.reference is None else f"{pair.chrf * 100:3.0f}"
            mark = f"{figure} ", inks.faint
        line = Text.assemble(
            (f"{position + 1:>{len(str(len(corpus)))}} ", inks.faint),
            signs[results.verdict(position)],
            mark,
        )
        if results.is_for_extraction:
            line.append_text(sentence_line(results, position, inks, self.columns - line.cell_len))
        else:
            line.append(printable(corpus[position].text(0, self.columns)))
        line.truncate(self.columns, overflow="ellipsis", pad=True)
        if position == choice.position and choice.typed is None:
            return Text(line.plain, inks.chosen + (inks.label if self.has_focus else inks.plain))
        return line

    def clicked(self, target: str, row: int) -> None:
        choice = self.workspace.choice
        if row < len(choice.rows):
            choice.choose(int(choice.rows[row]))

    def action_step(self, distance: int, pages: bool = False) -> None:
        self.workspace.choice.step(distance * (max(self.size.height - 1, 1) if pages else 1))

    async def action_open(self) -> None:
        view = "translation" if self.workspace.translates else "output"
        await self.app.run_action(f"perform('view_{view}')")

    def action_filter(self, name: str) -> None:
        self.workspace.choice.show(Filter(name))

    def action_turn(self, distance: int) -> None:
        filters, choice = self._filters(), self.workspace.choice
        choice.show(filters[(filters.index(choice.filter) + distance) % len(filters)])

    def _filters(self) -> list[Filter]:
        results = self.workspace.results
        useful = (Filter.ALL, Filter.CHANGED, self.workspace.choice.filter)
        scored = results is not None and results.now.corpus.has_reference
        if results and results.translated:
            scored = results.translated.now.scores is not None
        return [which for which in Filter if scored or which in useful]

    def _reveal(self) -> None:
        if (row := self.workspace.choice.row) is not None:
            self.scroll_to_region(Region(0, row, 1, 1), animate=False, immediate=True)
