"""The one place where users' files are decoded.

However a file was saved, its clean text is the same: unpacked, without byte-order marks, with
"\\n" after every line and with accents composed (NFC). Its raw text is only unpacked and decoded,
less the mark at its start. Places count in that.
"""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import sys
import unicodedata
import zlib
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import cast

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, did_you_mean
from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_JSON_LINE_BYTES, MAX_LINE_BYTES, MAX_TEXT_CHARACTERS

STANDARD_INPUT = Path("<stdin>")
"""Stands for standard input wherever a path is expected, and names it in messages."""

_BLOCK_BYTES = 1 << 16
_WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SIGNATURES = (
    (b"PK\x03\x04", "a zip archive or an office document"),
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "a rich text document"),
    (b"\xfd7zXZ", "an xz archive"),
    (b"BZh91AY", "a bzip2 archive"),
)
_CONTROL_BYTES = bytes([*range(0x09), *range(0x0E, 0x1A)])
_BLANKS = bytes.maketrans(_CONTROL_BYTES, b" " * len(_CONTROL_BYTES))
_RAW_LINE = expression(r"[^\r\n]*+(?:\r{0,2}\n|\r)|[^\r\n]+")
_JSON_START = re.compile(rb'(?:\xef\xbb\xbf)?[\s\[]{0,99}(?:\{\s*|\[\s*)"')
_JOINED_MARKS = expression("^\ufeff+", re.MULTILINE)
_USUAL_UTF8 = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# Western words have an accent here and there. Other code pages spell whole words in high bytes.
_NOT_WESTERN = re.compile(rb"[\x81\x8d\x8f\x90\x9d]|[\xc0-\xff]{5}|[\x80-\xff]{8}")


class _UndecodableError(Exception):
    """The cause, and how many lines past the text already delivered it lies (None: no line)."""

    def __init__(self, cause: str, lines_ahead: int | None = None) -> None:
        self.cause = cause
        self.lines_ahead = lines_ahead


def read_text(path: Path) -> str:
    """A whole file's clean text. Unless it is empty, it ends in a newline."""
    return clean_lines(read_raw(path))


def read_raw(path: Path) -> str:
    """A whole file's raw text."""
    return whole_text(raw_blocks(path), path)


def whole_text(blocks: Iterable[str], path: Path) -> str:
    held, size = [], 0
    for block in blocks:
        held.append(block)
        size += len(block)
        if size > MAX_TEXT_CHARACTERS:
            cause = f"is longer than the limit of {MAX_TEXT_CHARACTERS:,} characters."
            raise GrammarDslError(Diagnostic(cause, path))
    return "".join(held)


def read_lines(path: Path) -> Iterator[str]:
    """The lines of `read_text`, without their newlines, from a file of any size."""
    return lines_of(raw_blocks(path))


def lines_of(blocks: Iterable[str]) -> Iterator[str]:
    """The clean lines of raw text, which comes in whole lines."""
    return chain.from_iterable(clean_lines(block).split("\n")[:-1] for block in blocks)


def raw_lines(blocks: Iterable[str]) -> Iterator[str]:
    """The same lines as they stand, each with its own line end."""
    return chain.from_iterable(map(_RAW_LINE.findall, blocks))


def clean_lines(raw: str) -> str:
    text = clean(raw)
    return text + "\n" if text[-1:] not in "\n" else text


def clean(raw: str) -> str:
    text = with_newlines(raw)
    if text.isascii():
        return text
    # One odd character would send the whole of a long text down the slow path.
    return "\n".join([unicodedata.normalize("NFC", line) for line in text.split("\n")])


def with_newlines(raw: str) -> str:
    """Joining files leaves their byte-order marks at the start of a line, so those go too."""
    if "\r" in raw:
        raw = raw.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return _JOINED_MARKS.sub("", raw) if "\ufeff" in raw else raw


def line_ends_in(raw: str) -> int:
    """NumPy counts ten times as quickly as a string does, but is not worth importing for that."""
    text = with_newlines(raw)
    if len(text) < _BLOCK_BYTES // 4 or not text.isascii() or "numpy" not in sys.modules:
        return text.count("\n")
    import numpy as np

    return int(np.count_nonzero(np.frombuffer(text.encode(), np.uint8) == ord("\n")))


def raw_blocks(path: Path, blank_controls: bool = False) -> Iterator[str]:
    """Raw text in pieces, each of which is whole lines.

    Control characters are taken for a sign of a binary file, unless they are to become blanks.
    """
    line = 1
    try:
        data = _narrowed(_byte_blocks(path))
        if blank_controls:
            data = (each.translate(_BLANKS) for each in data)
        for block in _decoded(_whole_lines(data)):
            yield block.removeprefix("\ufeff") if line == 1 else block
            line += line_ends_in(block)
    except _UndecodableError as error:
        line = 0 if error.lines_ahead is None else line + error.lines_ahead
        raise GrammarDslError(Diagnostic(error.cause, path, line)) from None


def _byte_blocks(path: Path) -> Iterator[bytes]:
    """The file's bytes, unpacked if it is gzip."""
    try:
        with ExitStack() as stack:
            if path != STANDARD_INPUT:
                stream: io.BufferedIOBase = stack.enter_context(path.open("rb"))
            elif sys.stdin is None:
                raise _UndecodableError("is closed.")
            elif hasattr(sys.stdin, "buffer"):
                stream = cast(io.BufferedIOBase, sys.stdin.buffer)
            else:
                stream = io.BytesIO(sys.stdin.read().encode())
            if not isinstance(stream, io.BufferedReader):
                stream = io.BufferedReader(cast(io.RawIOBase, stream))
                stack.callback(stream.detach)
            if stream.peek(2).startswith(b"\x1f\x8b"):
                stream = stack.enter_context(gzip.GzipFile(fileobj=stream))
            yield stream.read(256)  # enough to tell the encoding, however a pipe delivers it
            while block := stream.read1(_BLOCK_BYTES):
                yield block
    except FileNotFoundError:
        raise _UndecodableError(missing_file(path)) from None
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise _UndecodableError("is a gzip file that is damaged or cut short.") from None
    except OSError as error:
        if os.path.isdir(path):
            raise _UndecodableError("is a folder, where a file is needed.") from None
        cause = (error.strerror or str(error)).lower()
        raise _UndecodableError(f"cannot be read: {cause}.") from None
    except ValueError:
        raise _UndecodableError("is not a possible name for a file.") from None


def is_absent(path: Path) -> bool:
    """Whether the file is known not to exist. One in a locked folder may well be there."""
    try:
        os.stat(path)
    except (OSError, ValueError) as error:
        return not isinstance(error, PermissionError)
    return False


def missing_file(path: Path) -> str:
    """The message for a path that was not found, with the neighbour that was perhaps meant."""
    if not os.path.exists(path) and not is_absent(path):
        return "cannot be read: permission denied."
    try:
        neighbours = os.listdir(path.parent)
    except (OSError, ValueError):
        neighbours = []
    return "does not exist." + did_you_mean(path.name, neighbours[:2000])


def _narrowed(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """The same bytes, but UTF-16 and UTF-32 as UTF-8."""
    start = next(blocks, b"")
    for signature, kind in _SIGNATURES:
        if start.startswith(signature):
            raise _UndecodableError(f"is {kind}, not plain text. Unpack it or save it as text.")
    encoding = wide_encoding(start)
    if encoding is None:
        yield from chain([start], blocks)
        return
    try:
        for text in codecs.iterdecode(chain([start], blocks), encoding):
            yield text.encode()
    except UnicodeDecodeError:
        cause = f"starts as {encoding[:6].upper()}, but is damaged, cut short or not text."
        raise _UndecodableError(cause) from None


def wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _WIDE_MARKS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) <= max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _whole_lines(blocks: Iterator[bytes]) -> Iterator[bytes]:
    """The same bytes, cut after newlines, so that no character or accent is split."""
    rest = bytearray()
    for block in blocks:
        if len(block.translate(None, _CONTROL_BYTES)) != len(block):
            raise _UndecodableError("is a binary file, not text.")
        new, filled = max(len(rest) - 1, 0), len(block.rstrip(b"\r"))
        rest += block
        last = len(rest) - len(block) + filled if filled else 0
        if end := max(rest.rfind(b"\n", new), rest.rfind(b"\r", new, last)) + 1:
            yield bytes(rest[:end])
            del rest[:end]
        limit = MAX_JSON_LINE_BYTES if _JSON_START.match(rest, 0, 200) else MAX_LINE_BYTES
        if len(rest) > limit:
            cause = f"this line is longer than the limit of {limit:,} bytes."
            raise _UndecodableError(cause, 0)
    rest = rest.rstrip(b"\x1a")  # DOS ends a file with Ctrl+Z
    if rest and rest != codecs.BOM_UTF8:
        yield bytes(rest)


def _lines_before(block: bytes, offset: int) -> int:
    return with_newlines(block[:offset].decode("latin-1")).count("\n")


def _decoded(blocks: Iterator[bytes]) -> Iterator[str]:
    """UTF-8, or Windows-1252 if the first line that goes beyond ASCII is not UTF-8."""
    encoding = None
    for block in blocks:
        if block.isascii():
            yield block.decode("ascii")
            continue
        if encoding is None:
            first = next(line for line in block.splitlines() if not line.isascii())
            is_utf8 = first.decode(errors="ignore").encode() == first
            encoding = "utf-8" if is_utf8 or first.startswith(codecs.BOM_UTF8) else "cp1252"
        yield _as_utf8(block) if encoding == "utf-8" else _as_windows_1252(block)


def _as_utf8(block: bytes) -> str:
    try:
        return block.decode()
    except UnicodeDecodeError as error:
        cause = (
            f"the byte 0x{block[error.start]:02X} is not UTF-8, though the text before it is. "
            "Retype that character, and save the file as UTF-8."
        )
        raise _UndecodableError(cause, _lines_before(block, error.start)) from None


def _as_windows_1252(block: bytes) -> str:
    if found := _NOT_WESTERN.search(block):
        cause = "the text is not UTF-8, UTF-16 or Windows-1252. Save the file as UTF-8."
    elif found := _USUAL_UTF8.search(block):
        cause = "the file mixes UTF-8 with another encoding. Save all of it as UTF-8."
    else:
        return block.decode("cp1252")
    raise _UndecodableError(cause, _lines_before(block, found.start()))
