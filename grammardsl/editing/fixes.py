"""The edit that a message's "Did you mean …?" asks for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.model.tag_patterns import escape_tag

_MEANT = expression(r' Did you mean (?:"(.+?)"|([\d.]+))\?')
_WORD = expression(r"[\w$.'-]+")
_FILE_NAME = expression(r'(?<=["/])[^"/]+(?=")')
_NUMBER = expression(r"=\s*([\d.]+)")


class Fix(NamedTuple):
    """`text` is to replace `lines[row][start:end]`."""

    row: int
    start: int
    end: int
    text: str


def fix_for(problem: Diagnostic, lines: Sequence[str]) -> Fix | None:
    """`lines` are those of the problem's file. With any doubt of what to replace, there is none."""
    meant = _MEANT.search(problem.message)
    if not meant or not 0 < problem.line <= len(lines):
        return None
    row, start = problem.line - 1, max(problem.column - 1, 0)
    line, said = lines[row], problem.message[: meant.start()]
    if meant[2]:
        number = _NUMBER.search(line, start)
        return Fix(row, *number.span(1), meant[2]) if number else None

    def likeness(span: tuple[int, int]) -> float:
        return SequenceMatcher(None, line[slice(*span)].casefold(), meant[1].casefold()).ratio()

    def is_named(text: str) -> bool:
        return text != meant[1] and bool(re.search(rf"(?<!\w){re.escape(text)}(?!\w)", said))

    # A message may point at the slip itself, or only at the key or the test that holds it.
    words = (*_WORD.finditer(line, start), *_FILE_NAME.finditer(line))
    spans = [(start, start + problem.length), *(word.span() for word in words)]
    named = [span for span in spans if line[slice(*span)] and is_named(line[slice(*span)])]
    if not named:
        return None
    is_tag = re.search(r"<[^\s<>]*$", line[: (best := max(named, key=likeness))[0]])
    return Fix(row, *best, escape_tag(meant[1]) if is_tag else meant[1])
