"""A file as the editor has it, and as the library reads it.

The library's text has LF line ends and composed accents, and its columns count code points. The
editor's may have neither, and its columns count units of the encoding that was agreed.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from difflib import SequenceMatcher
from pathlib import Path

from lsprotocol import types as lsp

from grammardsl.base.decoding import clean, clean_lines

_LINE_END = re.compile(r"\r\n|\r|\n")
_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Document:
    """`version` is None for a file that is not open."""

    def __init__(
        self, path: Path, uri: str, raw: str, encoding: str, version: int | None = None
    ) -> None:
        self.path, self.uri, self.version = path, uri, version
        self._raw = _LINE_END.split(raw)
        self._line_end = found[0] if (found := _LINE_END.search(raw)) else "\n"
        self._codec, self._unit = _UNITS[encoding]
        self.text = clean_lines("\n".join(self._raw))
        self.lines = self.text.split("\n")[: len(self._raw)]
        self.edited_row: int | None = None
        """Where the author last typed."""

    @property
    def has_rules(self) -> bool:
        """Whether it is in the rule language."""
        return self.path.suffix in (".scan", ".defs")

    def follow(self, old: Document) -> None:
        pairs = enumerate(zip(old.lines, self.lines, strict=False))
        end = min(len(old.lines), len(self.lines) - 1)
        row = next((row for row, (was, now) in pairs if was != now), end)
        self.edited_row = old.edited_row if old.text == self.text else row

    def place(self, position: lsp.Position) -> tuple[int, int]:
        """The library's row and column."""
        if position.line >= len(self._raw):
            return len(self.lines) - 1, len(self.lines[-1])
        before = self._encoded(self._raw[position.line])[: position.character * self._unit]
        return position.line, len(clean(before.decode(self._codec, "ignore")))

    def position(self, row: int, column: int) -> lsp.Position:
        if row >= len(self._raw):
            row, column = len(self._raw) - 1, len(self.lines[-1])
        raw = self._raw[row]
        if raw != self.lines[row]:
            ends = range(len(raw) + 1)
            column = bisect_right(ends, column, key=lambda end: len(clean(raw[:end]))) - 1
        return lsp.Position(row, len(self._encoded(raw[:column])) // self._unit)

    def range(self, row: int, start: int, end: int) -> lsp.Range:
        return lsp.Range(self.position(row, start), self.position(row, end))

    def edit(self, row: int, start: int, end: int, text: str) -> lsp.TextEdit:
        """The library's text always ends its last line, and the editor's may not."""
        text = "\n" * (row >= len(self._raw)) + text
        return lsp.TextEdit(self.range(row, start, end), text.replace("\n", self._line_end))

    def edits_to(self, text: str) -> list[lsp.TextEdit]:
        """What turns it into that text, leaving alone the lines that are the same."""
        old, new = self.text.split("\n")[:-1], clean_lines(text).split("\n")[:-1]
        edits = []
        for kind, first, last, start, end in SequenceMatcher(None, old, new).get_opcodes():
            if kind != "equal":
                unended = self._line_end * (first >= len(self._raw))
                added = "".join(line + self._line_end for line in new[start:end])
                lines = lsp.Range(self.position(first, 0), self.position(last, 0))
                edits.append(lsp.TextEdit(lines, unended + added))
        return edits

    def _encoded(self, text: str) -> bytes:
        return text.encode(self._codec, "surrogatepass")
