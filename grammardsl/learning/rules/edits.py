"""Edits to a grammar's text. They touch whole lines or a few characters, and nothing else."""

from __future__ import annotations

import difflib
import os
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from grammardsl.grammars.grammar import Grammar
from grammardsl.language.statements import Statement


class Change(NamedTuple):
    """Lines to replace. They are found by their text, so that other edits may come first."""

    path: Path
    line: int
    old: tuple[str, ...]
    new: tuple[str, ...]


@dataclass(frozen=True)
class Edit:
    """`size` counts the tests that it adds. Of two edits with one effect, the smaller is better.

    `title` leads with what sets the edit apart, since a narrow list shows only its start.
    """

    kind: str
    title: str
    changes: tuple[Change, ...]
    size: int = 1
    names_words: bool = False
    confirmed: float | None = None
    """For a class of words, the share of its gain that other documents vouch for."""

    def applied(self, texts: Mapping[Path, str]) -> dict[Path, str] | None:
        """The new text of each file that it changes, or None if its lines have gone."""
        files: dict[Path, list[str]] = {}
        for path, line, old, new in self.changes:
            lines = files.setdefault(path, texts.get(path, "").split("\n"))
            places = [n for n in range(len(lines) + 1) if tuple(lines[n : n + len(old)]) == old]
            if not places:
                return None
            place = min(places, key=lambda n: abs(n + 1 - line))
            lines[place : place + len(old)] = new
        return {path: "\n".join(lines) for path, lines in files.items()}


def diff(old: Mapping[Path, str], new: Mapping[Path, str], folder: Path) -> str:
    """A unified diff of the files in `new`, with one line of context."""
    lines: list[str] = []
    for path, text in new.items():
        name = Path(os.path.relpath(path, folder)).as_posix()
        before = old.get(path, "").splitlines()
        lines += difflib.unified_diff(before, text.splitlines(), name, name, n=1, lineterm="")
    return "".join(f"{line}\n" for line in lines)


def written(grammar: Grammar, statement: Statement) -> tuple[str, ...]:
    """The statement's lines as the author wrote them, comments included."""
    lines = grammar.texts[statement.path].split("\n")
    return tuple(lines[statement.line - 1 : statement.last_line])


def replacing(grammar: Grammar, statement: Statement, at: int, length: int, text: str) -> Change:
    """Put `text` in place of some characters on one line of a statement."""
    old = written(grammar, statement)
    row = statement.text.count("\n", 0, at)
    column = at - statement.text.rfind("\n", 0, at) - 1
    line = old[row][:column] + text + old[row][column + length :]
    return Change(statement.path, statement.line, old, (*old[:row], line, *old[row + 1 :]))


def rewriting(grammar: Grammar, statement: Statement, text: str) -> Change:
    """Put `text`, which may have more lines, in place of a statement. Its comments stay."""
    old = written(grammar, statement)
    code = statement.text.split("\n")
    comments = [line[len(own.rstrip()) :] for line, own in zip(old, code, strict=True)]
    lines = zip_longest(text.split("\n"), comments, fillvalue="")
    new = tuple(line.rstrip() + comment for line, comment in lines)
    return Change(statement.path, statement.line, old, new)


def inserting(grammar: Grammar, before: Statement, lines: tuple[str, ...]) -> Change:
    """Put lines above a statement, and above the comments that introduce it."""
    text = grammar.texts[before.path].split("\n")
    first = before.line - 1
    for row in range(first - 1, 0, -1):
        if text[row].strip() and not text[row].startswith("#"):
            break
        # A comment that starts on the first line is about the whole file.
        if text[row].startswith("#") and not text[row - 1].startswith("#"):
            first = row
    old = tuple(text[first : before.last_line])
    gap = ("",) if first < before.line - 1 else ()
    # An indented statement would continue the new one, unless a blank line parts them.
    gap = ("",) if before.text[0].isspace() else gap
    return Change(before.path, first + 1, old, (*lines, *gap, *old))


def appending(grammar: Grammar, path: Path, lines: tuple[str, ...]) -> Change:
    text = grammar.texts[path].split("\n")
    return Change(path, len(text) + bool(text[-1]), (), lines)


def removing(grammar: Grammar, statement: Statement) -> Change:
    """Take a statement out. A comment at the end of one of its lines stays."""
    old = written(grammar, statement)
    code = statement.text.split("\n")
    comments = (line[len(own) :].strip() for line, own in zip(old, code, strict=True))
    return Change(statement.path, statement.line, old, tuple(filter(None, comments)))
