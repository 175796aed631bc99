"""A concordance line, laid out in terminal cells so that wide characters line up too."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from rich.cells import cell_len, set_cell_size
from rich.style import StyleType
from rich.text import Text

if TYPE_CHECKING:
    from grammardsl.analysis.concordance import Occurrences


def concordance_line(
    cases: Occurrences, index: int, width: int, clean: Callable[[str], str], ink: StyleType
) -> Text:
    """The sentence's number, then its words, with every case starting in the same column."""
    line = cases.line(index)
    number = f"{line.case.sentence + 1:>{len(str(len(cases.corpus)))}} "
    mark = "" if line.wrong is None else "✗ " if line.wrong else "  "
    room = max((width - len(number + mark)) * 2 // 5, 1)
    room = max(room // 3, 1) if line.field else room
    words = f"[{clean(line.words)}]"
    text = Text.assemble(
        (number, "dim"),
        (mark, "red"),
        _ending(clean(line.left), room),
        " ",
        (words, ink),
        (f" {clean(line.field.contrast)}" if line.field else "", "italic"),
        " ",
        clean(line.right),
    )
    text.truncate(width, overflow="ellipsis")
    return text


def fitted(text: str, width: int) -> str:
    """Exactly that many cells."""
    if cell_len(text) > width:
        return set_cell_size(text, max(width - 1, 0)) + "…"
    return set_cell_size(text, width)


def _ending(text: str, width: int) -> str:
    if cell_len(text) > width:
        text = text[-2 * width :]
        while cell_len(text) >= width:
            text = text[1:]
        text = f"…{text}"
    return " " * (width - cell_len(text)) + text
