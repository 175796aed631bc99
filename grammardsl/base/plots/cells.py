"""A plot as rows of characters: Braille dots for lines, and a shape for each series' points."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from grammardsl.base.plots.plot import Plot

SHAPES = "●▲■◆▼"
_DOTS = ((0x01, 0x08), (0x02, 0x10), (0x04, 0x20), (0x40, 0x80))


class CellRun(NamedTuple):
    """Text that belongs to the series of that index, or with None to the frame."""

    text: str
    series: int | None = None


def draw_cells(plot: Plot, width: int, height: int) -> list[list[CellRun]]:
    """`height` rows (at least 6) of `width` cells: the title and key, the plot, and its x axis."""
    rows = max(height - 3, 3)
    across, up = plot.axes(max(width // 16, 2), max(rows // 3, 2))
    margin = max(len(up.label(tick)) for tick in up.ticks)
    columns = max(width - margin - 1, 8)

    def dot(x: float, y: float) -> tuple[int, int]:
        return round(across.share(x) * (2 * columns - 1)), round((1 - up.share(y)) * (4 * rows - 1))

    grid = [[CellRun(" ")] * columns for _ in range(rows)]
    dots = [[dot(*point) for point in series.points] for series in plot.series]
    for index, series in enumerate(plot.series):
        for (x0, y0), (x1, y1) in pairwise(dots[index] if series.joined else ()):
            steps = max(abs(x1 - x0), abs(y1 - y0), 1)
            for step in range(steps + 1):
                x, y = round(x0 + (x1 - x0) * step / steps), round(y0 + (y1 - y0) * step / steps)
                old = ord(grid[y // 4][x // 2].text) | 0x2800
                old = 0x2800 if grid[y // 4][x // 2].series is None else old
                grid[y // 4][x // 2] = CellRun(chr(old | _DOTS[y % 4][x % 2]), index)
    heading = [CellRun(f"{plot.y_label} by {plot.x_label}")]
    for index, series in enumerate(plot.series):
        shape = SHAPES[index % len(SHAPES)]
        every = len(dots[index]) * 3 // columns + 1 if series.joined else 1
        for x, y in dots[index][::-every]:
            grid[y // 4][x // 2] = CellRun(shape, index)
        if len(plot.series) > 1:
            heading.append(CellRun(f"  {shape} {series.name}", index))
    if sum(len(piece.text) for piece in heading) > width:  # the key needs initials to fit
        heading[1:] = [CellRun(piece.text[:5].upper(), piece.series) for piece in heading[1:]]
    labels = {dot(across.ticks[0], tick)[1] // 4: up.label(tick) for tick in up.ticks}
    body = [
        [CellRun(labels.get(row, "").rjust(margin) + ("┤" if row in labels else "│")), *cells]
        for row, cells in enumerate(grid)
    ]
    rule, figures = ["─"] * columns, ""
    for tick in across.ticks:
        column, label = dot(tick, up.ticks[0])[0] // 2, across.label(tick)
        rule[column] = "┬"
        start = min(margin + 1 + column - len(label) // 2, margin + 1 + columns - len(label))
        if start > len(figures):
            figures = figures.ljust(start) + label
    return [heading, *body, [CellRun(" " * margin + "└" + "".join(rule))], [CellRun(figures)]]
