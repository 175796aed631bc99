"""How every pane shows a match's fields, and what an edit did to it."""

from __future__ import annotations

from rich.style import Style
from rich.text import Text

from grammardsl.workspace.matches.listing import spelled
from grammardsl.workspace.matches.table import Change, Entry, MatchTable
from grammardsl_tui.workbench.widgets.inks import Inks, on_click, printable

SIGNS = {Change.SAME: " ", Change.ADDED: "+", Change.REMOVED: "−", Change.CHANGED: "~"}
EDITS = (Change.ADDED, Change.REMOVED, Change.CHANGED)


def ink_of(change: Change, inks: Inks) -> Style:
    return (inks.label, inks.good, inks.bad, inks.warn)[change]


def fields_text(entry: Entry, inks: Inks) -> Text:
    """A field that the edit changed has its old value too."""
    fields, pieces = entry.match.row.fields, []
    for name in fields | (entry.old or {}):
        value = Text(printable(spelled(fields.get(name, "∅"))))
        if entry.old is not None and entry.old.get(name) != fields.get(name):
            old = printable(spelled(entry.old.get(name, "∅")))
            value = Text(f"{old} → {value.plain}", inks.warn)
        pieces.append(Text.assemble((printable(f"{name}="), inks.faint), value))
    return Text(" ").join(pieces)


def edit_counts(table: MatchTable, inks: Inks) -> Text:
    """For the top line. It is empty if no row differs."""
    counts, line = table.counts(), Text()
    for change in filter(counts.get, EDITS):
        ink = ink_of(change, inks) + on_click("edited_matches")
        line.append(f"{SIGNS[change]}{counts[change]:,}", ink).append(" ")
    return line


def label_lines(table: MatchTable, wanted: tuple[str, ...], inks: Inks, room: int) -> list[Text]:
    """The rows of each label, and how many the edit added, removed and changed."""
    words = [change.name.lower() if room > 44 else SIGNS[change] for change in EDITS]
    rows = [[Text(heading, inks.faint) for heading in ("", "rows", *words)]]
    for label in (None, *dict.fromkeys([*wanted, *sorted(table.labels)])):
        known = label is None or label in table.labels
        counts = table.counts(label) if known else dict.fromkeys(Change, 0)
        name = Text("all", inks.strong) if label is None else Text(printable(label), inks.label)
        total = Text(f"{sum(counts.values()) - counts[Change.REMOVED]:,}", inks.strong)
        edits = (Text(f"{SIGNS[c]}{counts[c]:,}" * bool(counts[c]), ink_of(c, inks)) for c in EDITS)
        rows.append([name, total, *edits])
    widths = [max(4, *(cell.cell_len for cell in column)) for column in zip(*rows, strict=True)]
    widths[0] = max(min(widths[0], room - sum(widths[1:]) - 2 * len(EDITS) - 2), 3)
    for row in rows:
        row[0].truncate(widths[0], overflow="ellipsis", pad=True)
        for cell, width in zip(row[1:], widths[1:], strict=True):
            cell.align("right", width)
    return [Text("  ").join(row) for row in rows]
