"""Lists with columns, and lists in exact letter case."""

from __future__ import annotations

import csv
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarError, counted
from grammardsl.formats.words import Splitting
from grammardsl.language.word_lists import WordList, ways_to_cut
from grammardsl.model.sentence import Features


@lru_cache(maxsize=64)
def parse_entries(
    text: str, path: Path, splitting: Splitting, exact: bool, columns: bool
) -> WordList:
    """Of two rows for the same words, the first counts. Raises GrammarError."""
    rows: dict[tuple[str, ...], Features] = {}
    for entry, features in _rows(text, path) if columns else _lines(text):
        for way in ways_to_cut(entry, splitting, exact):
            rows.setdefault(way, features)
    by_length: dict[int, set[tuple[str, ...]]] = defaultdict(set)
    for way in rows:
        by_length[len(way)].add(way)
    words = frozenset(way[0] for way in by_length.pop(1, ()))
    return WordList(words, {size: frozenset(ways) for size, ways in by_length.items()}, rows=rows)


def _lines(text: str) -> Iterator[tuple[str, Features]]:
    for words in map(str.split, text.split("\n")):
        if entry := words[: words.index("#")] if "#" in words[:-1] else words:
            yield " ".join(entry), ()


def _rows(text: str, path: Path) -> Iterator[tuple[str, Features]]:
    """A comment above the first row names the columns, if it has more than one cell."""
    names, started = ["value"], False
    for number, line in enumerate(text.split("\n"), 1):
        is_comment = line.startswith(("# ", "#\t"))
        cells = [cell.strip() for cell in _cells(line[2:] if is_comment else line, path, number)]
        while cells and not cells[-1]:
            cells.pop()
        if is_comment:
            header = (
                not started
                and cells[1:]
                and all(cell.replace("-", "_").isidentifier() for cell in cells[1:])
            )
            names = cells[1:] if header else names
        elif cells:
            if not cells[0] or len(cells) > len(names) + 1:
                raise GrammarError(Diagnostic(_fault(cells, names, path), path, number))
            started = True
            yield (
                cells[0],
                (*sorted(pair for pair in zip(names, cells[1:], strict=False) if pair[1]),),
            )


def _cells(line: str, path: Path, number: int) -> list[str]:
    if path.suffix != ".csv":
        return line.split("\t")
    try:
        return next(csv.reader([line], strict=True), [])
    except csv.Error as error:
        raise GrammarError(
            Diagnostic(f"this is not a row of CSV: {error}.", path, number)
        ) from None


def _fault(cells: list[str], names: list[str], path: Path) -> str:
    if not cells[0]:
        return "the first cell of a row is its words, and this one is empty."
    example = ("," if path.suffix == ".csv" else "<tab>").join(["# words", *names, "another"])
    return (
        f"this row has {counted(len(cells), 'cell')}, and the table has {len(names) + 1} columns. "
        f"Name them all on the first line: {example}"
    )
