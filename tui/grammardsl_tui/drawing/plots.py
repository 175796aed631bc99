"""A plot as coloured lines of text."""

from __future__ import annotations

from rich.text import Text

from grammardsl.base.plots.cells import draw_cells
from grammardsl.base.plots.plot import Plot

_INKS = ("cyan", "magenta", "green", "yellow", "red")


def plot_text(plot: Plot, width: int, height: int) -> list[Text]:
    return [
        Text.assemble(*((text, "" if n is None else _INKS[n % len(_INKS)]) for text, n in row))
        for row in draw_cells(plot, width, height)
    ]
