"""The records of a JSON file, one at a time: from lines, from an array, or laid out freely."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_TEXT_CHARACTERS
from grammardsl.formats.reading import Source
from grammardsl.formats.stretches import LINE_END

_SPACE = expression(r"[\s\ufeff]*")
_DECODER = json.JSONDecoder()
_ESCAPED_HALF = expression(r"\\u[dD][89a-fA-F]")
_HALF = expression("[\ud800-\udfff]")


class Value(NamedTuple):
    value: Any
    line: int
    last_line: int


def values(source: Source) -> Iterator[Value]:
    """An array that starts with a string is itself a record, as spaCy's pairs are."""
    text = _Text(source)
    while first := text.next_character():
        if first != "[" or text.next_character(1) == '"':
            yield from text.value(alone=True)
            continue
        text.move(1)
        while text.next_character() != "]":
            yield from text.value(alone=False)
            if text.next_character() == ",":
                text.move(1)
            elif text.next_character() != "]":
                cause = 'this is not valid JSON: "," or "]" must follow a record. Is it cut short?'
                raise CorpusError(Diagnostic(cause, source.path, text.line))
        text.move(1)


class _Text:
    """What is still to be read. It is raw, as offsets count in that, and ends where a line does."""

    def __init__(self, source: Source) -> None:
        self.line = source.line
        self._source, self._blocks = source, iter(source.blocks)
        self._text, self._at = "", 0

    def _more(self) -> bool:
        """Double what is held, so that a long record is not parsed too often."""
        held, size = [self._text[self._at :]], 0
        for block in self._blocks:
            held.append(block)
            if (size := size + len(block)) > len(held[0]):
                break
        self._text, self._at = "".join(held), 0
        return size > 0

    def _lines(self, size: int) -> int:
        return len(LINE_END.findall(self._text, self._at, self._at + size))

    def move(self, size: int) -> None:
        self.line += self._lines(size)
        self._at += size

    def next_character(self, past: int = 0) -> str:
        """The first that is no white space, or "". With nothing to look `past`, move up to it."""
        while True:
            space = _SPACE.match(self._text, self._at + past)
            assert space
            found, size = self._text[space.end() : space.end() + 1], space.end() - self._at
            if found or not self._more():
                self.move(0 if past else size)
                return found

    def value(self, alone: bool) -> Iterator[Value]:
        """The next record. Reading can go on past a malformed one only if it stands `alone`."""
        while True:
            line, start = self.line, self._at
            try:
                value, end = _DECODER.raw_decode(self._text, start)
            except json.JSONDecodeError as error:
                size, wants_more = error.pos - start, not self._text[error.pos :].strip()
                if wants_more and size < MAX_TEXT_CHARACTERS and self._more():
                    continue
                cause = f"this is not valid JSON ({error.msg.lower().removesuffix(' at')})."
                if wants_more and size >= MAX_TEXT_CHARACTERS:
                    cause = f"this record is over the limit of {MAX_TEXT_CHARACTERS:,} characters."
                if not alone or self._text.startswith(("{\n", "{\r"), self._at):
                    at = line + self._lines(size)
                    raise CorpusError(Diagnostic(cause, self._source.path, at)) from None
            except (RecursionError, ValueError):
                cause = "this JSON is too deeply nested or has too long a number."
                if not alone:
                    raise CorpusError(Diagnostic(cause, self._source.path, line)) from None
            else:
                escaped = _ESCAPED_HALF.search(self._text, start, end)
                self.move(end - start)
                if escaped and _HALF.search(json.dumps(value, ensure_ascii=False)):
                    cause = "this record holds half of a character."
                    self._source.reject(Diagnostic(cause, self._source.path, line))
                else:
                    yield Value(value, line, self.line)
                return
            self._source.reject(Diagnostic(cause, self._source.path, line))
            ending = LINE_END.search(self._text, self._at)
            self.move((ending.end() if ending else len(self._text)) - self._at)
            return
