"""Joining two edits of one text, line by line, when neither touches what the other changed."""

from __future__ import annotations

from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple


class _Change(NamedTuple):
    """`lines` take the place of the base's `[start:end]`."""

    start: int
    end: int
    lines: tuple[str, ...]


def merge(base: str, mine: str, theirs: str) -> str | None:
    """`base` with the changes of both, or None if that would take a guess."""
    lines = base.split("\n")
    changes = sorted(_changes(lines, mine) | _changes(lines, theirs))
    if any(_clash(first, second) for first, second in pairwise(changes)):
        return None
    for start, end, new in reversed(changes):
        lines[start:end] = new
    return "\n".join(lines)


def _changes(base: list[str], text: str) -> set[_Change]:
    lines = text.split("\n")
    return {
        _Change(start, end, tuple(lines[first:last]))
        for kind, start, end, first, last in SequenceMatcher(None, base, lines).get_opcodes()
        if kind != "equal"
    }


def _clash(first: _Change, second: _Change) -> bool:
    """Neighbouring lines may both be rewritten, but lines added at the seam have no sure order."""
    if first.end == second.start:
        return any(len(change.lines) > change.end - change.start for change in (first, second))
    return first.end > second.start
