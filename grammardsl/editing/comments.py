"""Commenting lines out and back in, as each kind of file reads comments."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.formats.words import Splitting
from grammardsl.language.tables import parse_entries


def toggled(path: Path, lines: Sequence[str], top: int, bottom: int) -> list[str]:
    """Those rows, both included, as comments; or as they were, if all are comments already."""
    chosen = lines[top : bottom + 1]
    # In a list, "#" and "#1" are words.
    code = (".scan", ".defs", ".toml", ".dict", ".transfer")
    mark = r"\s*#" if path.suffix in code else r"\s*#\s"
    if all(re.match(mark, line) for line in chosen if line.strip()):
        return [re.sub("# ?", "", line, count=1) for line in chosen]
    changed = [f"# {line}" if line.strip() else line for line in chosen]
    after = [*lines[:top], *changed, *lines[bottom + 1 :]]
    if path.suffix in (".tsv", ".csv") and _columns(path, after) - _columns(path, lines):
        raise GrammarDslError(
            "A comment above a table's first row would name its columns. Move the row down first."
        )
    return changed


def _columns(path: Path, lines: Sequence[str]) -> set[str]:
    try:
        table = parse_entries("\n".join(lines), path, Splitting(), True, True)
    except GrammarDslError:
        return set()
    return {name for row in table.rows.values() for name, _ in row} - {"value"}
