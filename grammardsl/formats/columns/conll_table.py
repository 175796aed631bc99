"""How the lines of a column file are parted into cells, and a sample of its rows."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

from grammardsl.base.lazy import expression
from grammardsl.formats.columns.conll_labels import CHUNK, scheme_of
from grammardsl.model.tagsets import meaning

DOCSTART = "-DOCSTART-"
NOTHING = "_"
COMMENT = expression(r"#\s*(?:new(?:doc|par)\b|[\w.]+ = )|#(?:begin|end) document\b")
REMARK = expression(r"#+(?:\s|$)|#\S*\s+\S+ \S+ \S+ \S")
"""A comment too, if it stands before a sentence and does not fit the columns."""
ELEMENT = expression(r"<(/?)([A-Za-z?!][\w:.?-]*)(?: [^\t]*)?/?>")
DECLARED = expression(r"#\s*global\.columns\s*=(.*)")
_STRUCTURE = expression(r"<(?:s|p|doc|text|corpus|sentence)(?: [^\t<]*)?>")
_QUOTED_CELL = expression(r'(?<![^\t])"([^"\t,;]*+(?:(?:""|[,;])[^"\t,;]*+)++)"(?![^\t])')
_QUOTED_ROW = expression(r'"(?:[^"\t]|"")*+"(?:\t"(?:[^"\t]|"")*+")*+')


@dataclass(frozen=True, slots=True)
class Parting:
    """With no `gap`, white space parts the cells, and if `tabbed` a word may hold spaces.

    A `joined` row is one token, such as `Oslo|NNP|I-LOC`. If `inline`, a line is a sentence of
    those. In a `vertical` file, XML lines give the structure.
    """

    tabbed: bool = False
    gap: str = ""
    joined: bool = False
    inline: bool = False
    vertical: bool = False

    def cells(self, line: str, width: int) -> list[str]:
        if self.joined:
            return line.strip().rsplit(self.gap, width - 1) if line.strip() else []
        if self.gap:
            cells = _separated(line, self.gap)
            return cells[:width] if not any(cells[width:]) else cells
        tabbed = self.tabbed
        line = _unquoted(line) if tabbed and '"' in line else line
        cells = line.split()
        if cells and (len(cells) != width or (tabbed and " " in line)):
            return _refit(line, cells, width, tabbed)
        return cells


@dataclass(frozen=True)
class Table:
    """The rows among a file's first lines, and the number of each one's line."""

    parting: Parting
    rows: list[list[str]]
    lines: list[int]
    has_gaps: bool
    """Whether blank lines stand between the rows."""


def table_of(sample: Sequence[str]) -> Table:
    vertical = any(_STRUCTURE.fullmatch(line.strip()) for line in sample)
    numbered = [*_row_lines(sample, vertical)]
    numbers, lines = [n for n, _ in numbered], [line for _, line in numbered]
    has_gaps = any(not sample[a].strip() for a, b in pairwise(numbers) if b > a + 1)
    parting, rows = _spaced(lines)
    if not vertical and lines and (other := _parted_otherwise(lines, parting, rows, has_gaps)):
        parting, rows = other
        if parting.inline:
            numbers = [n for n, line in numbered for _ in line.split()]
        numbers = [n for n, row in zip(numbers, rows, strict=True) if row]
        has_gaps, rows = has_gaps or not all(rows), [*filter(None, rows)]
    return Table(replace(parting, vertical=vertical), rows, numbers, has_gaps)


def _row_lines(sample: Sequence[str], vertical: bool) -> Iterator[tuple[int, str]]:
    remarks, inside, found = [], False, False
    for number, line in enumerate(sample, 1):
        plain = _unquoted(line).strip()
        if not plain or plain.split()[0] == DOCSTART or (vertical and ELEMENT.fullmatch(plain)):
            inside = False
        elif not inside and REMARK.match(plain) and not COMMENT.match(plain):
            remarks.append((number, line))
        elif not COMMENT.match(line):
            inside = found = True
            yield number, line
    if not found:
        yield from remarks


def _spaced(lines: list[str]) -> tuple[Parting, list[list[str]]]:
    lines = [*map(_unquoted, lines)]
    tabbed = bool(lines) and mostly(["\t" in line.strip() for line in lines])
    by_space = [line.split() for line in lines]
    if not tabbed:
        return Parting(), by_space
    by_tab = list(map(_cells, lines))
    mixed = mostly([a != b for a, b in zip(by_tab, by_space, strict=True)])
    if mixed and len(regular(by_space)) == len(lines) and not has_labels(by_tab[:1]):
        return Parting(), by_space
    width = len(regular(by_tab)[0])
    pairs = zip(lines, by_tab, strict=True)
    return Parting(True), [_with_blank_word(line, width) or row for line, row in pairs]


def _parted_otherwise(
    lines: list[str], spaced: Parting, rows: list[list[str]], has_gaps: bool
) -> tuple[Parting, list[list[str]]] | None:
    if spaced.tabbed:
        exact = [_separated(line, "\t") for line in lines]
        holes = len(regular(rows)) < len(rows) == len(regular(exact))
        return (Parting(True, "\t"), exact) if holes and len(exact[0]) > 2 else None
    if are_classic(rows) and not all(re.fullmatch(r"\w+[,;]", row[1]) for row in rows):
        return None
    tokens = [token for row in rows for token in row]
    single = len(tokens) == len(rows)
    width = min(token.count("|") for token in tokens) + 1
    if width > 1 and len(tokens) > 1:
        cells = [token.rsplit("|", width - 1) for token in tokens]
        if has_labels(cells) or any(are_tags([row[n] for row in cells]) for n in range(1, width)):
            return Parting(False, "|", True, not single), cells
    if single and len(rows) > 2 and (has_gaps or tokens[-1][0] in ".!?"):
        for gap in "_/":
            cells = [token.rsplit(gap, 1) for token in tokens]
            joined = all(len(row) == 2 and all(row) for row in cells)
            if joined and "[" not in "".join(tokens) and are_tags([row[1] for row in cells]):
                return Parting(False, gap, True), cells
    labelled = len(regular(rows)) > len(rows) / 2 and has_labels(regular(rows))
    if labelled and (len(lines) < 3 or not all(re.search("[,;]", line) for line in lines)):
        return None
    for gap in ";,|":
        if sum(gap in line for line in lines) >= 0.8 * len(lines) > 1:
            cells = [_separated(line, gap) for line in lines]
            alike = regular(filled := [*filter(None, cells)])
            if alike and len(alike[0]) > 1 and len(alike) >= 0.7 * len(filled):
                return Parting(False, gap), cells
    return None


def _separated(line: str, gap: str) -> list[str]:
    """The cells as a spreadsheet writes them. A lone quote is a word."""
    cells = line.split(gap)
    if '"' in line:
        try:
            cells = next(
                csv.reader([line.strip(" ")], delimiter=gap, strict=True, skipinitialspace=True)
            )
        except csv.Error:
            cells = line.split(gap)
    return [cell.strip() or cell[:1] for cell in cells] if "".join(cells).strip() else []


def _with_blank_word(line: str, width: int) -> list[str] | None:
    """The cells of a row with tabs, one of which is only white space."""
    cells = line.split("\t")
    if len(cells) == width and all(cells) and sum(map(str.isspace, cells[:-1])) == 1:
        return [cell.strip(" ") or " " for cell in cells]
    return None


def are_classic(rows: list[list[str]]) -> bool:
    """Whether rows have the shape of word, tag and chunk tag, as the writer gives them."""
    return all(len(row) == 3 and CHUNK.fullmatch(row[2]) for row in rows)


def has_labels(rows: list[list[str]]) -> bool:
    return any(map(scheme_of, [*zip(*rows, strict=False)][1:]))


def are_tags(cells: Sequence[str]) -> bool:
    """Whether most are tags of a known tagset."""
    return mostly([bool(meaning(cell)) and cell == cell.upper() for cell in cells])


def _refit(line: str, fields: list[str], width: int, tabbed: bool) -> list[str]:
    """A line's fields, where a space inside a word may have cut it in two."""
    if tabbed and (blank := _with_blank_word(line, width)):
        return blank
    if not tabbed and line[:2] == "  " and len(fields) == width - 1 and scheme_of(fields[-1:]):
        return [" ", *fields]
    if tabbed and "\t" in line:
        cells = _cells(line)
    else:
        cells = [cell for cell in line.replace("\t", " ").split(" ") if cell]
    if len(cells) == width and len(fields) != width:
        return cells
    return cells if tabbed and line.count("\t") == width - 1 and len(cells) > 1 else fields


def _unquoted(line: str) -> str:
    """A spreadsheet quotes a cell that holds a quote, and sometimes every cell."""
    if _QUOTED_ROW.fullmatch(line):
        return "\t".join(cell[1:-1].replace('""', '"') for cell in line.split("\t"))
    return _QUOTED_CELL.sub(lambda cell: cell[1].replace('""', '"'), line)


def _cells(line: str) -> list[str]:
    return [cell.strip(" ") for cell in line.split("\t") if cell.strip(" ")]


def regular(rows: list[list[str]]) -> list[list[str]]:
    """The rows of the commonest width. In a tie the wider win, as a fault is mostly a gap."""
    groups = [list(group) for _, group in groupby(sorted(rows, key=len, reverse=True), len)]
    return max(groups, key=len, default=[])


def mostly(facts: list[bool]) -> bool:
    return 2 * sum(facts) >= len(facts)
