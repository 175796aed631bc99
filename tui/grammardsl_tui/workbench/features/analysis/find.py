"""Search: a pattern, the counts of what it matches, and their concordance, live as one types."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import takewhile
from pathlib import Path
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.content import Content

from grammardsl.analysis.search import (
    CountBy,
    SearchResult,
    Tally,
    find,
    find_further,
    reference_layer,
)
from grammardsl.base.diagnostics import counted
from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.grammar import Grammar, tagged
from grammardsl.model.layer import Layer
from grammardsl.scans.common.protocol import Trait
from grammardsl.workspace.derived import Derived
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.widgets.browser import Browser
from grammardsl_tui.workbench.widgets.inks import inks_of, printable
from grammardsl_tui.workbench.widgets.typing_order import OrderedInput

_PAUSE = 0.08
_EXAMPLE = '<DT> <JJ>* "file", a rule, or a name that the grammar defines'


@dataclass(frozen=True)
class Query:
    """`over` is 0 for the words, a scan's number from 1 for its output, or -1 for the reference."""

    run: Run
    pattern: str
    over: int
    inside: bool
    by: CountBy
    editing: Path | None


@dataclass(frozen=True)
class Answer:
    query: Query
    found: SearchResult
    counts: list[Tally]
    over: int
    """Where it was found, which is not among the words if the pattern names a label."""
    by: CountBy


@lru_cache(maxsize=1)
def _tagged(layer: Layer, grammar: Grammar) -> Layer:
    return tagged(layer, grammar)


def _answer(query: Query) -> Answer | None:
    if not query.pattern.strip():
        return None
    run = query.run
    # Raw text has no tags until the grammar's leading taggers have run.
    taggers = len([*takewhile(lambda scan: Trait.GIVES_TAGS in scan.traits, run.grammar.scans)])
    scans = sorted(run.grammar.scans, key=lambda scan: scan.path != query.editing)

    def search(over: int) -> SearchResult:
        layer = run.layers[over] if over > 0 else _tagged(run.layers[taggers], run.grammar)
        layer = reference_layer(layer) if over < 0 else layer
        return find(query.pattern, layer, scans, run.grammar.manifest.folder, query.inside)

    over, found = query.over, search(query.over)
    if not over:
        over, found = find_further(found, run.grammar.scans, search) or (over, found)
    by = query.by if query.by == "tags" or query.by in found.features else "words"
    return Answer(query, found, found.counts(by), over, by)


class PatternBox(OrderedInput):
    DEFAULT_CLASSES = "framed"
    HINTS = (("↑↓", "where to search"), ("enter", "results"), ("esc", "editor", "editor"))
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "turn(-1)", "Search the previous layer"),
        Binding("down", "turn(1)", "Search the next layer: words, scans, reference"),
        Binding("enter", "submit", "Go to the results"),
    ]

    def action_turn(self, distance: int) -> None:
        self.query_ancestor(FindView).turn(distance)


class FindView(Browser[SearchResult | Tally]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("t", "count_by", "Count by the next of words, tags, lemma and each feature"),
        Binding("i", "inside", "Look inside constructs too, or stop"),
        Binding("x", "perform('export_counts')", "Export the counts as CSV…"),
        Binding("slash", "type", "Back to the pattern"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        keys = (
            ("/", "pattern"),
            ("t", "count by"),
            ("i", "inside"),
            ("x", "export", "export_counts"),
        )
        super().__init__(workspace, *keys)
        self.box = PatternBox(placeholder=_EXAMPLE, select_on_focus=False)
        self.editing: Path | None = None
        self.answer: Derived[Answer | None] = Derived(workspace, self._arrived, _PAUSE)
        self.at_unmount.callback(self.answer.close)
        self._over, self._inside = 0, False
        self._by: CountBy = "words"
        self._shown: Answer | None = None

    @property
    def working(self) -> bool:
        return self.answer.pending and self.screen.focused is not self.box

    def compose(self) -> ComposeResult:
        yield self.box
        yield from super().compose()

    def on_input_changed(self) -> None:
        self.redraw()

    def on_input_submitted(self) -> None:
        self.action_back()

    def redraw(self) -> None:
        if results := self.workspace.results:
            run, scans = results.now, results.now.grammar.scans
            self._over = min(self._over, len(scans))
            kept = self._shown if self._shown and self._shown.query.over == self._over else None
            self._title(kept.over if kept else self._over)
            query = Query(run, self.box.value, self._over, self._inside, self._by, self.editing)
            self.answer.ask(query, partial(_answer, query))

    def _title(self, over: int) -> None:
        if results := self.workspace.results:
            scans = results.now.grammar.scans
            places = ["the words", *(f"the output of {s.name}" for s in scans), "the reference"]
            title = f"Find in {places[min(over, len(scans))]}"
            title += " (chosen for you)" * (over != self._over)
            title += ", inside constructs too" * self._inside
            self.box.border_title = Content(printable(title) + " · stale" * self.workspace.stale)

    def turn(self, distance: int) -> None:
        """Go round the words, each scan's output and the reference."""
        if results := self.workspace.results:
            first = -results.now.corpus.has_reference
            self._over = (self._over + distance - first) % (len(results.now.layers) - first) + first
            self.redraw()

    def draw(self, group: SearchResult | Tally) -> Text:
        inks, width = inks_of(self), len(f"{len(self.groups[0].cases):,}")
        if isinstance(group, SearchResult):
            return Text(f"{len(group.cases):,} all", inks.accent)
        return Text.assemble((f"{group.count:>{width},} ", inks.label), printable(group.text))

    def heading(self, group: SearchResult | Tally) -> str:
        return "All matches" if isinstance(group, SearchResult) else group.text

    def in_reference(self, group: SearchResult | Tally) -> bool:
        return bool(self._shown and self._shown.over < 0)

    def action_count_by(self) -> None:
        ring = ["words", "tags", *(self._shown.found.features if self._shown else ()), "words"]
        self._by = ring[ring.index(self._by) + 1] if self._by in ring else "tags"
        self.redraw()

    def action_inside(self) -> None:
        self._inside = not self._inside
        self.redraw()

    def action_type(self) -> None:
        self.screen.set_focus(self.box)

    def _arrived(self) -> None:
        """A pattern that is half typed leaves the last matches in place."""
        inks, answer, note = inks_of(self), self.answer.value, Text()
        if self.answer.problems:
            problem = self.answer.problems[0]
            self.box.border_subtitle = Text(printable(f"✗ {problem}"), inks.bad)
            # The frame has one line, and the rest of a long message must be readable too.
            if len(str(problem)) > self.box.size.width - 6 or not self.groups:
                self.show_groups([], note)
                self.case_list.fill(0, 0, Text(printable(problem.message), inks.bad))
            return
        status, groups = "", list[SearchResult | Tally]()
        if answer and answer.counts:
            groups = [answer.found, *answer.counts]
            matches = counted(len(answer.found.cases), "match", "matches")
            status = f"{matches} in {counted(answer.found.sentences, 'sentence')}"
        self.box.border_subtitle = status
        same = bool(answer and self._shown and answer.query.pattern == self._shown.query.pattern)
        self._shown = answer
        self._title(answer.over if answer else self._over)
        self.show_groups(groups, note, keep=same)
        self.group_list.caption(
            printable(f"By {answer.by if answer else self._by}"),
            f"{len(groups) - 1:,} different" if groups else "",
        )
        if answer and not groups:
            advice = answer.found.advice + " Press Enter, then i." * answer.found.only_inside
            self.case_list.fill(0, 0, Text(printable(f"No match. {advice}"), inks.warn))
