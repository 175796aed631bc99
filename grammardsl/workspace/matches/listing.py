"""Which matches the author sees, in what order, and which one is chosen."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import partial
from pathlib import Path

import numpy as np

from grammardsl.base.lazy import expression
from grammardsl.model.columns import Ints, numbered
from grammardsl.model.spelling import fold
from grammardsl.workspace.choice import Chosen
from grammardsl.workspace.derived import Derived
from grammardsl.workspace.matches import offers
from grammardsl.workspace.matches.found import Found, same_words
from grammardsl.workspace.matches.table import Change, Entry, MatchTable
from grammardsl.workspace.results import Results
from grammardsl.workspace.state import Workspace

_PAGE = 64
_NUMBER = expression(r"[-+]?\d+(\.\d+)?")


@dataclass(frozen=True)
class Order:
    """By the "place", "label", "text" or "rule", or by the "field" of that `name`."""

    by: str = "place"
    name: str = ""


class Offer(Enum):
    """The lists that are made for judging. Each has an order of its own."""

    MATCHES = "to judge"
    MISSES = "likely misses"


@dataclass(frozen=True)
class Query:
    """Each of the `words` must be in a row's label, its text or a field, written name=value."""

    edited: bool = False
    label: str | None = None
    words: str = ""
    order: Order = Order()
    descending: bool = False
    offer: Offer | None = None

    @property
    def filter(self) -> tuple[bool, str | None, Offer | None]:
        return self.edited, self.label, self.offer


@dataclass(frozen=True, eq=False)
class Selection:
    results: Results
    query: Query
    table: MatchTable
    numbers: Ints
    like: dict[int, str] = field(default_factory=dict)


def spelled(value: str | list[str]) -> str:
    return value if isinstance(value, str) else "; ".join(value)


def select(results: Results, query: Query) -> Selection:
    table, offered = results.matches, None
    if query.offer:
        offering = offers.to_judge if query.offer is Offer.MATCHES else offers.misses
        offered = offering(results.now, table)
        table = offered.table
    _ = table.field_names  # worked out here, off the screen's thread
    wanted = table.changes != Change.SAME if query.edited else np.ones(len(table), np.bool_)
    if query.label is not None:
        wanted &= np.array([each == query.label for each in table.labels], np.bool_)[table.label]
    if words := fold(query.words).split():
        texts, column = numbered(table.column(_searched))
        passes = [all(word in text for word in words) for text in map(fold, texts)]
        wanted &= np.array(passes, np.bool_)[column]
    numbers = offered.numbers[wanted[offered.numbers]] if offered else np.flatnonzero(wanted)
    like = offered.like if offered else {}
    if offered and query.order == Order():
        return Selection(results, query, table, numbers, like)
    ranks = _ranks(table, query.order, -1 if query.descending else 1)[numbers]
    return Selection(results, query, table, numbers[np.argsort(ranks, kind="stable")], like)


def _searched(found: Found) -> list[str]:
    return [
        " ".join([label, text, *(f"{name}={spelled(value)}" for name, value in fields.items())])
        for label, text, fields in zip(found.labels(), found.texts, found.all_fields, strict=True)
    ]


def _ranks(table: MatchTable, order: Order, sign: int) -> Ints:
    """Numbers sort by size and before words. Empty cells come last either way."""
    if order.by == "place":
        return sign * np.arange(len(table))
    if order.by == "rule":
        return sign * np.array(table.column(lambda found: found.rule_numbers().tolist()), np.int64)
    readers: dict[str, Callable[[Found], list[str]]] = {
        "label": Found.labels,
        "text": lambda found: found.texts,
        "field": lambda found: [spelled(own.get(order.name, "")) for own in found.all_fields],
    }
    values, column = numbered(table.column(readers[order.by]), "")
    keys = [(0, float(v), "") if _NUMBER.fullmatch(v) else (1, 0.0, fold(v)) for v in values]
    ranks = sign * np.argsort(sorted(range(len(keys)), key=keys.__getitem__))
    ranks[0] = len(ranks)
    return ranks.take(column)


class MatchList:
    """`shown` lags behind `query` and the results while it is worked out in the background."""

    def __init__(self, workspace: Workspace, changed: Callable[[], None]) -> None:
        self.query = Query()
        self.shown: Selection | None = None
        self.row = 0
        self._workspace, self._changed = workspace, changed
        self._pages: dict[int, list[Entry]] = {}
        self.selection: Derived[Selection] = Derived(workspace, self._arrived)

    def __len__(self) -> int:
        return len(self.shown.numbers) if self.shown else 0

    def __getitem__(self, row: int) -> Entry:
        page, offset = divmod(row, _PAGE)
        if self.shown and page not in self._pages:
            if len(self._pages) > _PAGE:
                self._pages.clear()
            numbers = self.shown.numbers[page * _PAGE : (page + 1) * _PAGE]
            self._pages[page] = self.shown.table.entries(numbers)
        return self._pages[page][offset]

    @property
    def chosen(self) -> Entry | None:
        return self[self.row] if len(self) else None

    def follow(self) -> None:
        """A list for judging holds still while only verdicts change, so no row slips away."""
        results = self._workspace.results
        if results and not (self._is_current(results) or self.waiting):
            self.selection.ask((results, self.query), partial(select, results, self.query))

    @property
    def waiting(self) -> bool:
        """Whether likely misses are wanted, and the results still lack the last judgements."""
        due = self.query.offer is Offer.MISSES and self._workspace.evaluating
        return due and not (self.shown and self.shown.query == self.query)

    def _is_current(self, results: Results) -> bool:
        if not (self.shown and self.query.offer and self.shown.query == self.query):
            return False
        was, now = self.shown.results.now, results.now
        alike = was.grammar.texts == now.grammar.texts and same_words(was.corpus, now.corpus)
        return alike and not self.selection.pending

    def return_to(self, selection: Selection, row: int) -> None:
        self.selection.forget()
        self.query, self.shown, self._pages = selection.query, selection, {}
        self.move_to(row)
        self.follow()

    def ask(self, query: Query) -> None:
        self.query = query
        self.follow()

    def filters(self) -> list[tuple[bool, str | None, Offer | None]]:
        """All, the edit's, each label of several, then the lists for judging."""
        labels = sorted(self.shown.results.matches.labels) if self.shown else []
        queries = [Query(), Query(edited=True), *(Query(label=x) for x in labels if labels[1:])]
        queries += (Query(offer=Offer.MISSES), Query(offer=Offer.MATCHES), self.query)
        return [*dict.fromkeys(query.filter for query in queries)]

    def turn_filter(self, distance: int) -> None:
        filters = self.filters()
        at = filters.index(self.query.filter)
        edited, label, offer = filters[(at + distance) % len(filters)]
        self.ask(replace(self.query, edited=edited, label=label, offer=offer))

    def turn_order(self) -> None:
        names = self.shown.results.matches.field_names if self.shown else []
        orders = [Order(), Order("label"), Order("text"), *(Order("field", n) for n in names)]
        orders.append(Order("rule"))
        at = orders.index(self.query.order) if self.query.order in orders else -1
        self.sort(orders[(at + 1) % len(orders)])

    def sort(self, order: Order) -> None:
        """Asking for the present order reverses it."""
        descending = order == self.query.order and not self.query.descending
        self.ask(replace(self.query, order=order, descending=descending))

    def move_to(self, row: int) -> None:
        self.row = max(min(row, len(self) - 1), 0)

    def choose_sentence(self) -> bool:
        """Make the chosen row the workspace's sentence and bracket, if its corpus is current."""
        shown, entry, results = self.shown, self.chosen, self._workspace.results
        if not (
            shown and entry and results and same_words(results.now.corpus, shown.table.now.corpus)
        ):
            return False
        match, table = entry.match, shown.table
        span: Chosen | None = Chosen(match.first, match.last, match.row.label)
        if entry.change is Change.REMOVED:
            alike = table.now.corpus is table.before.corpus
            span = Chosen(match.first, match.last) if alike else None
        elif shown.query.offer is Offer.MISSES:
            span = Chosen(match.first, match.last)
        self._workspace.choice.choose(int(table.sentences[shown.numbers[self.row]]), span)
        return True

    def rule(self) -> tuple[Path, int] | None:
        """The file and line that built the chosen row. A removed row's rule may be gone."""
        shown, entry = self.shown, self.chosen
        if not (shown and entry and entry.match.row.rule) or entry.change is Change.REMOVED:
            return None
        name, _, line = entry.match.row.rule.rpartition(":")
        return Path(os.path.normpath(shown.results.now.grammar.manifest.folder / name)), int(line)

    def _arrived(self) -> None:
        old, new = self.shown, self.selection.value
        if new and new is not old:
            same_query = old is not None and old.query == new.query and not new.query.offer
            row = self._row_after_edit(old, new) if old and same_query else 0
            self.shown, self._pages = new, {}
            self.move_to(row)
        self._changed()

    def _row_after_edit(self, old: Selection, new: Selection) -> int:
        """The cursor stays on its place in the text, if a match still starts there."""
        if not len(old.numbers):
            return 0
        place = old.table.places[old.numbers[self.row], :3]
        rows = np.flatnonzero((new.table.places[new.numbers, :3] == place).all(axis=1))
        return int(rows[np.abs(rows - self.row).argmin()]) if len(rows) else self.row
