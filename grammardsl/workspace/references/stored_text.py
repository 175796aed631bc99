"""A file as lines that can be replaced, while every other line keeps its bytes."""

from __future__ import annotations

import gzip
import unicodedata
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from grammardsl.base.decoding import wide_encoding
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.base.lazy import expression

_LINE_END = expression(r"(\r\r\n|\r\n|\r|\n)")
_MARK = "\ufeff"


@dataclass(frozen=True)
class StoredText:
    """`ends` has each line's ending, `mark` the byte-order mark, and `tail` DOS's Ctrl+Z."""

    lines: list[str]
    ends: list[str]
    encoding: str
    mark: str
    tail: str
    zipped: bool

    @staticmethod
    def of(content: bytes, path: Path) -> StoredText:
        zipped = content.startswith(b"\x1f\x8b")
        try:
            content = gzip.decompress(content) if zipped else content
            encoding = wide_encoding(content[:256]) or "utf-8"
            if encoding == "utf-8" and content.decode(errors="ignore").encode() != content:
                encoding = "cp1252"
            text = content.decode(encoding)
        except (OSError, EOFError, zlib.error, UnicodeDecodeError):
            raise GrammarDslError(Diagnostic("is damaged, or is not text.", path)) from None
        mark, body = _MARK * text.startswith(_MARK), text.rstrip("\x1a")
        parts = _LINE_END.split(body[len(mark) :])
        return StoredText(parts[::2], [*parts[1::2], ""], encoding, mark, text[len(body) :], zipped)

    def clean_lines(self) -> list[str]:
        """The lines as readers get them."""
        return [
            line if line.isascii() else unicodedata.normalize("NFC", line.lstrip(_MARK))
            for line in self.lines
        ]

    @property
    def raw(self) -> str:
        """The text in which places count."""
        return "".join(map(str.__add__, self.lines, self.ends))

    def spliced(self, start: int, end: int, lines: Sequence[str]) -> StoredText:
        """With these lines in place of `self.lines[start:end]`."""
        old = self.ends[start:end]
        usual = next(filter(None, (*old, *self.ends)), "\n")
        ends = old if len(old) == len(lines) else [usual] * len(lines)
        if old and ends:
            ends[-1] = old[-1]
        return replace(
            self,
            lines=[*self.lines[:start], *lines, *self.lines[end:]],
            ends=[*self.ends[:start], *ends, *self.ends[end:]],
        )

    def content(self, path: Path) -> bytes:
        text = self.mark + self.raw + self.tail
        try:
            content = text.encode(self.encoding)
        except UnicodeEncodeError as error:
            cause = f'is in {self.encoding}, which has no "{text[error.start]}". Save it as UTF-8.'
            raise GrammarDslError(Diagnostic(cause, path)) from None
        return gzip.compress(content, 6, mtime=0) if self.zipped else content
