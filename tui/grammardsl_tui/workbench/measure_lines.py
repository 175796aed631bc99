"""The scans' own measures, as lines for the pane of scores."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from rich.text import Text

from grammardsl.scans.measures import Measure, ScanMeasures
from grammardsl.workspace.measurer import Measurer
from grammardsl_tui.workbench.inks import Inks, printable

_CHANGE_WIDTH = 5


def measure_lines(measurer: Measurer, inks: Inks, width: int) -> list[Text]:
    """Figures that an edit has outdated stay in place, dimmed, until the new ones come."""
    lines = [line for each in measurer.now for line in _table(measurer, each, inks, width)]
    if measurer.pending:
        lines = lines or [Text("measuring…")]
        for line in lines:
            line.stylize("dim")
    return lines + [Text(printable(problem), inks.warn) for problem in measurer.problems]


def _table(measurer: Measurer, found: ScanMeasures, inks: Inks, width: int) -> Iterator[Text]:
    rows = found.rows
    sizes = [max(len(m.shown) for m in found.measures if m.group == g) for g in found.groups]
    room = width - sum(size + 1 + _CHANGE_WIDTH for size in sizes)
    room = max(min(room, max(len(title) for title, _ in rows) + 1), 6)
    line = _fitted(Text(printable(found.scan), inks.strong), room)
    for group, size in zip(found.groups, sizes, strict=True):
        line.append_text(
            _fitted(Text(f" {printable(group)}", inks.faint), size + 1 + _CHANGE_WIDTH)
        )
    yield line
    for title, cells in rows:
        line = _fitted(Text(printable(title)), room)
        for cell, size in zip(cells, sizes, strict=True):
            line.append((cell.shown if cell else "").rjust(size + 1), "bold")
            change = _change(cell, measurer.change(found.scan, cell), inks) if cell else Text()
            line.append_text(_fitted(change, _CHANGE_WIDTH))
        yield line


def _change(measure: Measure, by: float, inks: Inks) -> Text:
    if not by:
        return Text()
    points = measure.unit == "fraction"
    size = inks.delta(by).plain[1:] if points else replace(measure, value=abs(by)).shown
    ink = inks.good if (by < 0) == measure.lower_is_better else inks.bad
    return Text(("▲" if by > 0 else "▼") + size, inks.plain if measure.unit == "count" else ink)


def _fitted(text: Text, width: int) -> Text:
    text.truncate(width, overflow="ellipsis", pad=True)
    return Text().append_text(text)
