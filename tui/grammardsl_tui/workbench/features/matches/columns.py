"""A match as a line of a table: its mark, document and label, its context, and its fields."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import PurePath

from rich.cells import cell_len
from rich.style import Style
from rich.text import Text

from grammardsl.extraction.rows import Row
from grammardsl.workspace.matches.listing import Order, Query, spelled
from grammardsl.workspace.matches.table import Change, Entry, MatchTable
from grammardsl_tui.workbench.features.matches.marks import SIGNS, fields_text, ink_of
from grammardsl_tui.workbench.widgets.inks import Inks, on_click, printable

_LEAST_CONTEXT = 34
_GAP = "  "
_ALL_FIELDS = Order("fields")


@dataclass(frozen=True)
class Columns:
    """Each column is named by the order that it sorts in."""

    widths: dict[Order, int]
    by_file: bool
    match_width: int

    @staticmethod
    def fitting(table: MatchTable, room: int) -> Columns:
        """Where room is short the rule goes, then the fields share one column."""
        rows = [entry.match.row for entry in table.sample]
        by_file = len({row.file for row in rows}) > 1

        def width(heading: str, cells: list[str], most: int) -> int:
            return min(max(map(cell_len, [f"{heading} ", *cells])), most)

        documents = [_document(row, by_file) for row in rows]
        widths = {Order(): width("doc", documents, 18 if room > 110 else 7)}
        if len(table.labels) > 1:
            widths[Order("label")] = width("label", table.labels, 14)
        widths[Order("text")] = 0

        def spare(more: dict[Order, int]) -> int:
            return room - 2 - sum(each + len(_GAP) for each in (widths | more).values()) + len(_GAP)

        fields = {
            Order("field", name): width(name, [spelled(r.fields.get(name, "")) for r in rows], 16)
            for name in table.field_names
        }
        widths |= fields if spare(fields) >= _LEAST_CONTEXT else {_ALL_FIELDS: room // 3}
        rule = {Order("rule"): width("rule", [row.rule for row in rows], 24)}
        ruled = any(row.rule for row in rows) or not rows
        widths |= rule if ruled and spare(rule) >= 2 * _LEAST_CONTEXT - 10 else {}
        widths[Order("text")] = max(spare({}), 8)
        sizes = sorted(cell_len(row.text) for row in rows) or [0]
        return Columns(widths, by_file, sizes[len(sizes) * 9 // 10] + 2)

    @property
    def _lead(self) -> int:
        """The room before a match, so that all start in one column."""
        return max((self.widths[Order("text")] - self.match_width) // 2, 0)

    def heading(self, query: Query, inks: Inks) -> Text:
        titles = {"place": "doc", "text": " " * self._lead + "match"}
        cells = []
        for number, order in enumerate(self.widths):
            title = printable(order.name) or titles.get(order.by, order.by)
            is_sorted = order == query.order and (query.descending or order != Order())
            arrow = ("↓" if query.descending else "↑") * is_sorted
            click = Style() if order == _ALL_FIELDS else on_click(str(number))
            cells.append(Text(title + arrow, (inks.accent if is_sorted else inks.faint) + click))
        return self._joined(Text(" "), cells)

    def line(self, entry: Entry, inks: Inks, verdict: bool | None = None) -> Text:
        sign = Text(SIGNS[entry.change], ink_of(entry.change, inks) + inks.strong)
        if verdict is not None:
            mark = ("✓", inks.good) if verdict else ("✗", inks.bad)
            sign = Text.assemble(sign if entry.change else "", mark)
        return self._joined(sign, [self._cell(order, entry, inks) for order in self.widths])

    def _joined(self, sign: Text, cells: list[Text]) -> Text:
        for cell, width in zip(cells, self.widths.values(), strict=True):
            cell.truncate(width, overflow="ellipsis", pad=True)
        return Text.assemble(sign, " " * (2 - sign.cell_len), Text(_GAP).join(cells))

    def _cell(self, order: Order, entry: Entry, inks: Inks) -> Text:
        row = entry.match.row
        if order.by == "text":
            return self._context(entry, inks)
        if order == _ALL_FIELDS:
            return fields_text(entry._replace(old=None), inks)
        if order.by == "field":
            value = row.fields.get(order.name, "")
            changed = entry.old is not None and entry.old.get(order.name, "") != value
            ink = inks.faint if entry.change is Change.REMOVED else inks.plain
            return Text(printable(spelled(value)), inks.warn + inks.strong if changed else ink)
        if order.by == "place":
            return Text(_tail(printable(_document(row, self.by_file)), self.widths[order]), "dim")
        if order.by == "label":
            return Text(printable(row.label), inks.label)
        return Text(printable(row.rule), inks.faint)

    def _context(self, entry: Entry, inks: Inks) -> Text:
        match = entry.match
        text = printable(" ".join(match.row.text.split()))
        lead = max(min(self._lead, self.widths[Order("text")] - cell_len(text) - 3), 0)
        left = _tail(printable(match.left), lead)
        around = inks.faint if entry.change is Change.REMOVED else inks.plain
        return Text.assemble(
            (" " * (lead - cell_len(left)) + left, around),
            (f"[{text}]", ink_of(entry.change, inks) + inks.strong),
            (printable(match.right), around),
        )


def question(entry: Entry, like: str, room: int, inks: Inks) -> Text:
    """A row with as much of its sentence as fits, to judge it by. A miss is `like` some match."""
    match = entry.match
    lead = Text(printable(f"{match.row.label}? "), inks.label + inks.strong)
    own = Text(printable(f"[{' '.join(match.row.text.split())}]"), inks.label + inks.strong)
    reason = Text(printable(f'  like "{like}"') * bool(like and room > 100), inks.faint)
    spare = max(room - lead.cell_len - own.cell_len - reason.cell_len, 0)
    left = _tail(printable(match.left), max(spare // 2, spare - cell_len(match.right)))
    line = Text.assemble(lead, left, own, printable(match.right))
    line.truncate(room - reason.cell_len, overflow="ellipsis", pad=True)
    return line + reason


def _document(row: Row, by_file: bool) -> str:
    if not by_file:
        return row.document_id
    return PurePath(row.file or "").stem + f":{row.document_id}" * (row.document_id != "0")


def _tail(text: str, width: int) -> str:
    if cell_len(text) <= width:
        return text
    text = text[-width:]
    while text and cell_len(text) >= width:
        text = text[1:]
    return "…" * bool(width) + text
