"""CSV that is safe to open in a spreadsheet."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Iterator

_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def csv_text(rows: Iterable[Iterable[str | float]]) -> str:
    """CSV whose cells no spreadsheet runs as formulas. Its byte order mark says "UTF-8"."""
    return "".join(csv_pieces([rows]))


def csv_pieces(
    blocks: Iterable[Iterable[Iterable[str | float]]], delimiter: str = ","
) -> Iterator[str]:
    """The same, a block of rows at a time."""
    yield "\ufeff"
    for rows in blocks:
        text = io.StringIO()
        writer = csv.writer(text, delimiter=delimiter, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerows(map(_inert, row) for row in rows)
        yield text.getvalue()


def _inert(cell: str | float) -> str | float:
    if not isinstance(cell, str):
        return cell
    return "'" * (cell.lstrip().startswith(_FORMULA_STARTS) or cell[:1].isspace()) + cell
