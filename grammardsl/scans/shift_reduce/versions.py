"""The first line of each of the parser's files, which says what it is and in which format."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarError

_START = "# grammardsl shift-reduce "


def header(kind: str) -> str:
    return f"{_START}{kind}, version 1"


def body(text: str, path: Path, kind: str) -> Iterator[tuple[int, str]]:
    """The numbered lines that are neither blank nor comments. No header means version 1."""
    lines = text.split("\n")
    if lines[0].startswith(_START) and lines[0].strip() != header(kind):
        cause = (
            f'this file should start with "{header(kind)}". Check its name, or update grammardsl.'
        )
        raise GrammarError(Diagnostic(cause, path, 1))
    for number, line in enumerate(lines, 1):
        if (line := line.strip()) and line[0] != "#":
            yield number, line
