"""CSV and TSV: each row under the header is a document, whose text is one of its cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from grammardsl.base.decoding import raw_lines, with_newlines
from grammardsl.base.diagnostics import CorpusError, Diagnostic, counted, did_you_mean
from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_TEXT_CHARACTERS
from grammardsl.formats.prose import Prose
from grammardsl.formats.raw.plain_text import prose_of
from grammardsl.formats.reading import Source, quoted
from grammardsl.model.document import Document
from grammardsl.model.sentence import Place

_NO_SEPARATOR = "\x1f"
_SEPARATORS = ("\t", ",", ";", "|")
_MOST_TITLE_ROWS = 30
_LISTED = 20
_ID = expression(r"(?i)(?:doc(?:ument)?|text|record|row|note)?[ _.-]?id|u?uid|guid|pmid|identifier")
_ID_OF_SOMETHING = expression(r".*(?:[ _.-](?i:id)|[a-z]I[Dd])")
_BAD_QUOTE = (
    "a quoted cell in this row is never closed, or goes on after its closing quote. "
    'Inside quotes, write a quote as "".'
)


class Row(NamedTuple):
    """`cells` is None if the row's quotes are at fault. `written` cuts its first line blindly."""

    line: int
    cells: list[str] | None
    written: Sequence[str] = ()


class Layout(NamedTuple):
    """`names` are the cells of the header, which starts on that `line`. `body` is a sample."""

    separator: str
    line: int
    names: list[str]
    body: list[list[str]]

    @property
    def regularity(self) -> float:
        """The share of the rows that are as wide as the header."""
        return sum(len(row) == len(self.names) for row in self.body) / max(len(self.body), 1)


def layout_of(sample: Sequence[str], name: str | None = None) -> Layout | None:
    """The separator and header that suit the first lines best. The header has that `name`."""
    best, most = None, (False, 0.0, 0)
    lines = [line + "\n" for line in sample]
    for separator in (*_SEPARATORS, _NO_SEPARATOR):
        if separator != _NO_SEPARATOR and not any(separator in line for line in lines):
            continue
        rows = [(n, cells) for n, cells, _ in rows_of(lines, separator) if cells and _filled(cells)]
        for at, (line, cells) in enumerate(rows[:_MOST_TITLE_ROWS]):
            names = [cell.strip() for cell in cells]
            if name is not None and not _columns_named(name, names):
                continue
            found = Layout(separator, line, names, [cells for _, cells in rows[at + 1 :]])
            # A spreadsheet pads a title to the width of the table.
            filled = sum(map(bool, names))
            merit = (filled > 1, found.regularity * len(found.body), filled)
            if merit > most:
                best, most = found, merit
    return best


def read(source: Source) -> Iterator[Prose]:
    layout, column = _chosen(source)
    path, names, own_id = source.path, _field_names(layout.names), id_column(layout.names, column)
    others = [(at, name) for at, name in enumerate(names) if at not in (column, own_id)]
    for number, row, cells in body_of(source, layout, column):
        line = row.line
        if not (text := cells[column]).strip():
            source.notices.add(path, line, "left out {} with no text, starting here.", "row")
            continue
        if "\n" in (before := "".join(cells[:column])) or "\r" in before:
            line += with_newlines(before).count("\n")
        name = None if own_id is None else cells[own_id].strip() or None
        document = Document(name, text, {key: cells[at] for at, key in others})
        yield prose_of(document, Place(path, line, 0, number))


def body_of(source: Source, layout: Layout, column: int) -> Iterator[tuple[int, Row, list[str]]]:
    """Each row that reaches that column: its number, itself, and a cell for every name."""
    path, add, width = source.path, source.notices.add, len(layout.names)
    header = layout.names if any(layout.names) else None
    lines = raw_lines(source.blocks)
    above = sum(any(map(str.isalnum, line)) for line in islice(lines, layout.line - 1))
    add(path, 1, "left out {} above the table's header.", "line", above)
    rows = rows_of(lines, layout.separator, layout.line, width)
    number = -1
    for row in islice(rows, bool(header), None):
        line, cells, _ = row
        if cells is not None and not _filled(cells):
            continue
        if header and cells and _repeats(cells, header):
            add(path, line, "left out {} of the header, starting here.", "repeat")
            continue
        number += 1
        if cells is None or len(cells) <= column or _filled(cells[width:]):
            source.reject(Diagnostic(_fault(cells, layout), path, line))
            continue
        if len(cells) < width:
            add(path, line, "read {} with fewer cells than the header, starting here.", "row")
            cells += [""] * (width - len(cells))
        yield number, row, cells


def _chosen(source: Source) -> tuple[Layout, int]:
    """The table's layout and its text column. Given a number, the table has no header."""
    name = source.options.text_column
    number = int(name) if name and re.fullmatch("[1-9][0-9]{0,2}", name) else 0
    if name is not None and not number and (layout := layout_of(source.sample, name)):
        column, *more = _columns_named(name, layout.names)
        if more:
            cause = f"{len(more) + 1} columns are named {quoted(name)}. Rename all but one."
            raise CorpusError(Diagnostic(cause, source.path, layout.line))
        return layout, column
    if (layout := layout_of(source.sample)) is None:
        raise CorpusError(Diagnostic("this table has no rows.", source.path))
    names = layout.names
    if 0 < number <= len(names):
        sentence = "the text column is given by number, so this row is a document, not a header."
        source.notices.add(source.path, layout.line, sentence)
        return layout._replace(names=[""] * len(names)), number - 1
    listed = ", ".join(map(quoted, names[:_LISTED])) + ", …" * (len(names) > _LISTED)
    cause = "this is a table."
    if name is not None:
        cause = f"there is no column {quoted(name)}.{did_you_mean(name, names)}"
    cause += (
        f" Its columns are {listed}. Name the one that holds the text with --text-column, or "
        "text_column under [text]; with no header, give its number. --from text reads the file "
        "as prose."
    )
    raise CorpusError(Diagnostic(cause, source.path, layout.line))


def rows_of(lines: Iterable[str], separator: str, line: int = 1, width: int = 0) -> Iterator[Row]:
    """After a fault in quoting, reading goes on from the row's second line.

    Many programs write tabs and quote nothing, so there a quote that fits no cell is text.
    """
    csv.field_size_limit(max(csv.field_size_limit(), MAX_TEXT_CHARACTERS))
    stream, taken, again = iter(lines), list[str](), list[str]()

    def following() -> Iterator[str]:
        while text := again.pop() if again else next(stream, ""):
            taken.append(text)
            yield text

    while first := again.pop() if again else next(stream, ""):
        plain = first.rstrip("\r\n").split(separator)
        if '"' not in first:
            yield Row(line, plain)
            line += 1
            continue
        taken[:] = [first]
        padded = f'{separator} "' in first and f'{separator}"' not in first and separator != "\t"
        whole = chain([first], following())
        try:
            cells = next(
                csv.reader(whole, delimiter=separator, strict=True, skipinitialspace=padded)
            )
        except csv.Error:
            cells = None
        if separator == "\t" and len(plain) == (width or len(plain)):
            each_a_row = taken[1:] and all(t.count("\t") == len(plain) - 1 > 0 for t in taken)
            if each_a_row or cells is None:
                cells = plain
        if cells is None or cells is plain:
            again += reversed(taken[1:])
            del taken[1:]
        yield Row(line, cells, plain)
        line += len(taken)


def _filled(cells: Sequence[str]) -> bool:
    return any(map(str.strip, cells))


def _repeats(cells: Sequence[str], header: Sequence[str]) -> bool:
    """Joining files repeats their header, with its byte-order mark."""
    return header[-1] in cells[-1] and [c.strip('\ufeff" ') for c in cells] == header


def _fault(cells: Sequence[str] | None, layout: Layout) -> str:
    if cells is None:
        return _BAD_QUOTE
    return (
        f"this row has {counted(len(cells), 'cell')}, and the table has {len(layout.names)}. "
        f"A cell that holds {quoted(layout.separator)} or a line break needs quotes around it."
    )


def _columns_named(name: str, names: Sequence[str]) -> list[int]:
    exact = [at for at, each in enumerate(names) if each == name]
    loose = name.casefold().split()
    return exact or [at for at, each in enumerate(names) if each.casefold().split() == loose]


def id_column(names: Sequence[str], text: int) -> int | None:
    """A name such as `ticket_id` counts only in the first column: later ones refer to others."""
    found = [at for at, name in enumerate(names) if _ID.fullmatch(name)]
    found += [0] if _ID_OF_SOMETHING.fullmatch(names[0]) else []
    return next((at for at in found if at != text), None)


def _field_names(names: Sequence[str]) -> list[str]:
    """A column with no name of its own goes by its number."""
    return [
        f"{name} {at + 1}".strip() if not name or name in names[:at] else name
        for at, name in enumerate(names)
    ]
