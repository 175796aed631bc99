"""A file's first rows as columns, and whether they are those of a table of words."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from grammardsl.formats.columns import conll_roles as roles
from grammardsl.formats.columns.conll_labels import CHUNK
from grammardsl.formats.columns.conll_table import (
    DECLARED,
    DOCSTART,
    are_tags,
    mostly,
    regular,
    table_of,
)
from grammardsl.formats.reading import quoted

_WIDE = 11
"""From this width on, the shared tasks add a column for each predicate of a sentence."""


class Sample:
    """A file's first rows as columns, apart from the header."""

    def __init__(self, sample: Sequence[str]) -> None:
        self.table = table = table_of(sample)
        self.titles: list[str] = []
        self.header = self.skipped = 0
        rows = table.rows
        if declared := next(filter(None, map(DECLARED.match, sample[:5])), None):
            self.titles = declared[1].split()
            rows = [row for row in rows if len(row) == len(self.titles)]
        self.declared = bool(declared)
        for n, row in enumerate([] if declared else rows[:4]):
            below = [each for each in rows[n + 1 :] if len(each) == len(row)]
            if roles.word_in_header(row, [*zip(*below, strict=True)]) is not None:
                self.titles, self.header, self.skipped = row, table.lines[n], n
                rows = below
                break
            if len([*filter(None, row)]) == len(regular(rows)[0]) and not (
                table.lines[n + 1 : n + 2] > [table.lines[n] + 1]
                and not any(map(CHUNK.fullmatch, row))
            ):
                break
        narrowest = min(map(len, rows), default=0)
        starred = bool(rows) and any(re.fullmatch(r"(?:\(\w+)+\*", cell) for cell in rows[0])
        self.ragged = not self.titles and (narrowest >= _WIDE or starred)
        self.rows = [row[:narrowest] for row in rows] if self.ragged else regular(rows)
        self.share = len(self.rows) / max(len(table.rows) - bool(self.header) - self.skipped, 1)
        self.columns: roles.Columns = [*zip(*self.rows, strict=True)]
        self.labels = roles.label_columns(self.columns) if self.rows else {}

    def called(self, column: int) -> str:
        title = self.titles[column] if column < len(self.titles) else ""
        return f"{column + 1} ({quoted(title)})" if title else str(column + 1)


@lru_cache(maxsize=1)
def sample_of(lines: tuple[str, ...]) -> Sample:
    """Every block of a file asks for the same one."""
    return Sample(lines)


def is_webanno(sample: Sequence[str]) -> bool:
    return any(line.lstrip('"').startswith("#FORMAT=WebAnno TSV 3") for line in sample[:3])


def recognises(sample: Sequence[str]) -> bool:
    if is_webanno(sample):
        return True
    seen = sample_of((*sample,))
    parting, rows, columns = seen.table.parting, seen.rows, seen.columns
    if seen.declared or not seen.table.rows:
        return seen.declared or any(line.startswith(DOCSTART) for line in sample)
    if not rows or seen.share < 0.5:
        return bool(seen.header) and not parting.gap and len(seen.table.rows) == 1
    words_alone = len(columns) == 1 and seen.share == 1 and "<s>" in sample
    marked_up = any(re.search(r"<\w.*>", row[0]) for row in rows)
    if parting.vertical and (parting.tabbed or words_alone) and not marked_up:
        return True
    if len(columns) < 2:
        return False
    texts = [n for n, cells in enumerate(columns) if roles.is_running_text(cells)]
    if texts and (not seen.labels or roles.word_column(columns, [*seen.labels]) in texts):
        return bool(seen.labels) and parting.tabbed and not seen.header and len(rows) < 3
    if parting.joined or seen.header:
        return True
    if seen.labels:
        # `Send/VB E-mail/NN` has no chunk tag, and neither has "Plan B".
        first, scheme = next(iter(seen.labels.items()))
        if scheme.kind == "brackets":
            return any(map(are_tags, columns))
        doubtful = not parting.tabbed and not any(map(CHUNK.fullmatch, columns[first]))
        if doubtful and (
            seen.share < 0.8
            or (len(rows) < 4 and set(columns[first]) <= set("BIES"))
            or len(rows) < 2
        ):
            return False
        return not mostly([re.search(r"/|[])]$", cell) is not None for cell in columns[first]])
    phrases = any(mostly([" " in cell for cell in cells]) for cells in columns)
    if phrases and len(rows) > 2 and not any(map(are_tags, columns)):
        return False
    if len(rows) > 2 and seen.share == 1 and len(columns) == 2 and not parting.gap:
        tag_first = all(are_tags([cell]) for cell in columns[0]) and len(set(columns[0])) > 2
        if tag_first:
            return True
    if parting.gap not in ("", "\t"):
        return len(rows) > 2 and any(are_tags(c) and len(set(c)) > 2 for c in columns[1:])
    if roles.is_counter(columns[0]) and seen.share == 1 and any(map(are_tags, columns[2:])):
        return True
    if mostly([any(map(_is_tagged_or_bracketed, row)) for row in rows]):
        return False
    if len(rows) == 1 and not parting.tabbed and re.fullmatch(r"[\d.,:/-]*\d%?", columns[1][0]):
        return False  # "Take 1,200 mg"
    tags = [cell == cell.upper() for cell in columns[1]]
    return seen.share >= 0.8 and (parting.tabbed or (len(columns) <= 3 and mostly(tags)))


def _is_tagged_or_bracketed(field: str) -> bool:
    return re.search(r"^[\[({]\S*\w|\w[\])}]$|./[^a-z\d]+$|._[A-Z]", field) is not None
