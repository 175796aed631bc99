"""Extracted rows as a table for people, printed as they come."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from rich.cells import cell_len

from grammardsl.extraction.rows import Row
from grammardsl.extraction.writing import cell
from grammardsl_tui.drawing.terminal import harmless

_HEADINGS = ("file", "document", "start", "end", "label", "text", "fields", "rule")
_NUMBERS = ("start", "end")
_WIDEST = 48
"""A longer cell is printed whole, and pushes only its own line out."""


def row_table(blocks: Iterable[Sequence[Row]], with_files: bool) -> Iterator[str]:
    """A column only ever grows, as later rows cannot be waited for."""
    skipped = 0 if with_files else 1
    headings = _HEADINGS[skipped:]
    widths = [*map(len, headings)]
    for number, rows in enumerate(blocks):
        columns = [*zip(*map(_cells, rows), strict=True)][skipped:]
        padded = []
        for at, (heading, own) in enumerate(zip(headings, columns, strict=True)):
            texts = [heading] * (not number) + [*map(_on_one_line, own)]
            sizes = [len(text) if text.isascii() else cell_len(text) for text in texts]
            width = widths[at] = max(widths[at], min(max(sizes), _WIDEST))
            if not number:
                texts.insert(1, "─" * width)
                sizes.insert(1, width)
            pad = str.rjust if heading in _NUMBERS else str.ljust
            padded.append([pad(t, width + len(t) - n) for t, n in zip(texts, sizes, strict=True)])
        yield "".join([f"{'  '.join(line).rstrip()}\n" for line in zip(*padded, strict=True)])


def _cells(row: Row) -> tuple[str, ...]:
    fields = ", ".join([f"{name}={cell(value)}" for name, value in row.fields.items()])
    place = row.file or "", row.document_id, str(row.start), str(row.end)
    return *place, row.label, row.text, fields, row.rule


def _on_one_line(text: str) -> str:
    return text if text.isprintable() else harmless(" ".join(text.split()))
