"""The scans' own measures, as lines for the pane of scores."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from rich.text import Text

from grammardsl.scans.common.measures import Measure, ScanMeasures
from grammardsl.workspace.measurer import Measurer
from grammardsl_tui.workbench.widgets.inks import Inks, printable

_CHANGE_WIDTH = 5


def measure_lines(measurer: Measurer, inks: Inks, width: int) -> list[Text]:
    """Figures that an edit has outdated stay in place, dimmed, until the new ones come."""
    tables = (table for each in measurer.now for table in each.tables)
    lines = [line for each in tables for line in _table(measurer, each, inks, width)]
    if measurer.pending:
        lines = lines or [Text("measuring…")]
        for line in lines:
            line.stylize("dim")
    return lines + [Text(printable(problem), inks.warn) for problem in measurer.problems]


def _table(measurer: Measurer, found: ScanMeasures, inks: Inks, width: int) -> Iterator[Text]:
    rows, groups = found.rows, found.groups
    sizes = [
        1 + max(len(g), *(len(m.shown) for m in found.measures if m.group == g)) for g in groups
    ]
    titles = max(len(title) for title, _ in rows)
    # Where room is short, only the first group's changes are shown.
    roomy = titles + sum(sizes) + _CHANGE_WIDTH * len(groups) <= width
    gaps = [_CHANGE_WIDTH * (roomy or not at) for at in range(len(groups))]
    room = max(min(width - sum(sizes) - sum(gaps), titles), 6)
    line = _fitted(Text(printable(found.heading), inks.strong), room)
    for group, size, gap in zip(groups, sizes, gaps, strict=True):
        line.append(printable(group).rjust(size) + " " * gap, inks.faint)
    yield line
    for title, cells in rows:
        line = _fitted(Text(printable(title)), room)
        for cell, size, gap in zip(cells, sizes, gaps, strict=True):
            line.append((cell.shown if cell else "").rjust(size), "bold")
            change = _change(cell, measurer.change(found.scan, cell), inks) if cell else Text()
            line.append_text(_fitted(change, gap) if gap else Text())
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
