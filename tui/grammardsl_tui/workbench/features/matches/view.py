"""The table that `extract` would print. Only the rows in sight are ever built."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import ClassVar

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.matches.judge import Judge
from grammardsl.workspace.matches.listing import MatchList, Offer, Order, Selection
from grammardsl.workspace.matches.table import Change
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.features.matches.columns import Columns, question
from grammardsl_tui.workbench.features.matches.marks import fields_text, ink_of
from grammardsl_tui.workbench.features.scores.table import NO_CORPUS
from grammardsl_tui.workbench.widgets.browser import ON_THE_CASE, Rows
from grammardsl_tui.workbench.widgets.inks import inks_of, printable
from grammardsl_tui.workbench.widgets.pane import Bar, GoTo, Pane, Perform
from grammardsl_tui.workbench.widgets.typing_order import OrderedInput


class MatchRows(Rows):
    DEFAULT_CLASSES = ""
    HINTS = (
        ("y", "right"),
        ("n", "wrong"),
        ("u", "undo"),
        ("←→", "filter"),
        ("enter", "sentence"),
        ("e", "rule"),
        ("/", "search"),
        ("s", "sort"),
    )
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "open", "Go to the row's sentence"),
        Binding("right", "turn(1)", "Next filter: all, edited, each label, those to judge"),
        Binding("left", "turn(-1)", "Previous filter"),
    ]

    def action_turn(self, distance: int) -> None:
        self.query_ancestor(MatchesView).matches.turn_filter(distance)

    def clicked(self, target: str, row: int) -> None:
        """The first click chooses a row, and the next opens it."""
        if row == self.row:
            self.action_open()
        self.action_step(row - self.row)


class Heading(Bar):
    def clicked(self, target: str, row: int) -> None:
        view = self.query_ancestor(MatchesView)
        if target and view.layout_of_columns:
            view.matches.sort([*view.layout_of_columns.widths][int(target)])


class WordsBox(OrderedInput):
    HINTS = (("enter", "rows"), ("esc", "editor", "editor"))

    def on_blur(self) -> None:
        self.display = bool(self.value)


class MatchesView(Pane):
    FOLLOWS = Topic.RESULTS | Topic.THEME
    DEFAULT_CLASSES = "framed"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("y", "judge(True)", "Accept the row, and bring up the next"),
        Binding("n", "judge(False)", "Reject the row, and bring up the next"),
        Binding("u", "undo", "Undo the last judgement"),
        Binding("e", "rule", "Go to the row's rule"),
        Binding("slash", "search", "Keep the rows that hold some words"),
        Binding("s", "sort", "Sort by the next column"),
        Binding("S", "reverse", "Reverse the order"),
    ]

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.matches = MatchList(workspace, self._draw)
        self.at_unmount.callback(self.matches.selection.close)
        self.judge = Judge(workspace, self.matches)
        self.rows = MatchRows(workspace, self._line, self._open, self._moved)
        self.layout_of_columns: Columns | None = None
        self._heading, self._details = Heading(workspace), Bar(workspace)
        self._box = WordsBox(placeholder="Words in the match, or field=value", compact=True)
        self._box.display = False

    @property
    def working(self) -> bool:
        matches = self.matches
        return (
            matches.selection.pending or matches.waiting
        ) and self.screen.focused is not self._box

    def compose(self) -> ComposeResult:
        yield from (self._heading, self.rows, self._details, self._box)

    def redraw(self) -> None:
        self.matches.follow()
        self._draw()

    def before_action(self, name: str) -> None:
        if name in ON_THE_CASE and not self.matches.choose_sentence():
            raise GrammarDslError("There is no row to work on.")

    def show_edited(self) -> None:
        self.matches.ask(replace(self.matches.query, edited=True, label=None, offer=None))

    def action_judge(self, accepted: bool) -> None:
        self._judging(partial(self.judge.judge, accepted))

    def action_undo(self) -> None:
        self._judging(self.judge.undo)

    def _judging(self, step: Callable[[], None]) -> None:
        try:
            step()
        except GrammarDslError as error:
            self.workspace.notice(str(error))
        self.matches.choose_sentence()
        self._draw()

    def action_rule(self) -> None:
        if place := self.matches.rule():
            self.post_message(GoTo(*place))
        elif self.matches.chosen:
            self.post_message(Perform("view_why"))

    def action_search(self) -> None:
        self._box.display = True
        self.screen.set_focus(self._box)

    def action_sort(self) -> None:
        self.matches.turn_order()

    def action_reverse(self) -> None:
        self.matches.sort(self.matches.query.order)

    def on_input_changed(self) -> None:
        self.matches.ask(replace(self.matches.query, words=self._box.value))

    def on_input_submitted(self) -> None:
        self.screen.set_focus(self.rows)

    def _line(self, row: int) -> Text:
        if not self.layout_of_columns or row >= len(self.matches):
            return Text()
        line = self.layout_of_columns.line(
            self.matches[row], inks_of(self), self.judge.verdict(row)
        )
        if self.workspace.stale:
            line.stylize("dim")
        return line

    def _open(self) -> None:
        if self.matches.choose_sentence():
            self.post_message(Perform("view_output"))

    def _moved(self) -> None:
        self.matches.move_to(self.rows.row)
        self.matches.choose_sentence()
        self._draw_details()

    def _draw(self) -> None:
        matches, shown, inks = self.matches, self.matches.shown, inks_of(self)
        self.set_class(self.workspace.stale, "stale")
        if shown is None:
            self.caption("Matches")
            waiting = "Matches appear once the grammar compiles." * self.workspace.stale
            self.rows.fill(0, 0, Text(printable(self._problems() or waiting), inks.faint))
            return
        table, query = shown.table, shown.query
        self.layout_of_columns = columns = Columns.fitting(table, self.content_region.width - 1)
        self._heading.show_lines([columns.heading(query, inks) if len(matches) else Text()])
        self.rows.fill(len(matches), matches.row, Text(self._why_empty(shown), inks.faint))
        facts = ["Matches", f"{len(table.now):,}"]
        if query.offer is Offer.MISSES:
            facts = ["Likely misses", "should a rule match this?"]
        elif query.offer:
            facts = ["To judge", "is this match right?"]
        elif query.edited or query.label or query.words.strip():
            facts.append(f"{len(matches):,} shown")
        if query.order != Order():
            facts.append(f"by {query.order.name or query.order.by}")
        filters = [
            Text(
                printable(offer.value if offer else label or ("edited" if edited else "all")),
                inks.chosen if (edited, label, offer) == query.filter else "",
            )
            for edited, label, offer in matches.filters()
        ]
        while len(filters) > 1 and Text(" · ").join(filters).cell_len > self.size.width - 4:
            filters.pop(0 if filters[-1].style else -1)
        self.caption(
            " · ".join(facts + ["stale"] * self.workspace.stale), Text(" · ").join(filters)
        )
        self._draw_details()

    def _problems(self) -> str:
        return " ".join(map(str, self.matches.selection.problems))

    def _why_empty(self, shown: Selection) -> str:
        if not len(shown.results.now.corpus):
            return "No sentences." if self.workspace.corpus_sources else NO_CORPUS
        if not len(shown.results.matches):
            wanted = ", ".join(shown.results.now.grammar.manifest.extracted)
            return printable("No rule has matched." + f" [extract] takes: {wanted}." * bool(wanted))
        if shown.query.offer and not shown.query.words.strip():
            none = "Nothing else looks like a match."
            return "Every match has a verdict." if shown.query.offer is Offer.MATCHES else none
        if shown.query.edited and not shown.query.words.strip():
            return f"No row was added, removed or changed {shown.results.since}."
        return "No row passes this filter."

    def _draw_details(self) -> None:
        """What the columns may have no room for."""
        entry, inks, line = self.matches.chosen, inks_of(self), Text()
        if entry and (shown := self.matches.shown) and shown.query.offer:
            like = shown.like.get(int(shown.numbers[self.matches.row]), "")
            line = question(entry, like, self.content_region.width - 1, inks)
        elif entry:
            row, change = entry.match.row, entry.change
            said = f"{change.name.lower()} " * (change is not Change.SAME)
            line = Text.assemble((printable(f"{said}{row.label} "), ink_of(change, inks)))
            line.append_text(fields_text(entry, inks))
            place = Text(printable(f"  {row.start}–{row.end}  {row.rule}"), inks.faint)
            room = max(self.content_region.width - 1 - place.cell_len, 20)
            line.truncate(room, overflow="ellipsis", pad=True)
            line.append_text(place)
        self._details.show_lines([Text(printable(self._problems()), inks.bad) or line])
