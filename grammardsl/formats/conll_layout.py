"""Which column of a CoNLL file holds what, and how its lines are parted into cells."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.formats.reading import Source

DOCSTART = "-DOCSTART-"
NOTHING = "_"
CHUNK = re.compile(r"O|[BIESLU]-.+")
COMMENT = re.compile(r"#\s*(?:new(?:doc|par)\b|[\w.]+ = )")
_QUOTED_CELL = re.compile(r'(?<![^\t])"([^"\t]*+(?:""[^"\t]*+)++)"(?![^\t])')
_QUOTED_ROW = re.compile(r'"(?:[^"\t]|"")*+"(?:\t"(?:[^"\t]|"")*+")*+')
_NAMES = {
    **dict.fromkeys(("word", "words", "token", "tokens", "form"), "word"),
    **dict.fromkeys(("tag", "tags", "pos"), "tag"),
    **dict.fromkeys(("chunk", "chunks", "iob", "bio"), "chunk"),
    **dict.fromkeys((NOTHING, "-", "", "ignore"), NOTHING),
}


@dataclass(frozen=True, slots=True)
class Layout:
    """What each column holds, and whether tabs part them, so that words may hold spaces."""

    names: tuple[str, ...]
    tabbed: bool
    header: int = 0
    """The line that names the columns, if one does."""

    def cells(self, line: str) -> list[str]:
        width, tabbed = len(self.names), self.tabbed
        line = _unquoted(line) if tabbed and '"' in line else line
        cells = line.split()
        if cells and (len(cells) != width or (tabbed and " " in line)):
            return _refit(line, cells, width, tabbed)
        return cells


def recognises(sample: Sequence[str]) -> bool:
    rows, tabbed = _sample_rows(sample)
    regular = _regular(rows)
    if not rows:
        return any(line.startswith(DOCSTART) for line in sample)
    if len(regular[0]) < 2 or len(regular) < len(rows) / 2:
        return False
    if (chunk := _chunk_column(regular)) is not None:
        # `Send/VB E-mail/NN` has no chunk tag.
        return not _mostly([re.search(r"/|[])]$", row[chunk]) is not None for row in regular])
    if _mostly([any(map(_is_tagged_or_bracketed, row)) for row in regular]):
        return False
    tags = [row[1] == row[1].upper() for row in regular]
    return len(regular) >= 0.8 * len(rows) and (tabbed or (len(regular[0]) <= 3 and _mostly(tags)))


def _refit(line: str, fields: list[str], width: int, tabbed: bool) -> list[str]:
    """A line's fields, where a space inside a word may have cut it in two."""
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


def layout_of(source: Source) -> Layout:
    rows, tabbed = _sample_rows(source.sample)
    header = _header(rows[0]) if rows else None
    lines = (number for number, line in enumerate(source.sample, 1) if _is_row(_unquoted(line)))
    if source.options.columns:
        return Layout(_named(source.options.columns), tabbed, next(lines) if header else 0)
    if header:
        return Layout(header, tabbed, next(lines))
    rows = _regular(rows) or [["", "", "O"]]
    names = [NOTHING] * len(rows[0])
    word = 1 if len(names) > 2 and _is_numbered(rows) else 0
    names[word] = "word"
    chunk = _chunk_column(rows, word + 1)
    if chunk is not None:
        names[chunk] = "chunk"
    elif len(names) > word + 2:
        cause = (
            f"none of the {len(names)} columns holds chunk tags such as B-NP, so what they hold "
            "is unclear. Name them, as in --columns word,tag,_"
        )
        raise CorpusError(Diagnostic(cause, source.path))
    if word + 1 < len(names) and chunk != word + 1:
        names[_tag_column(rows, range(word + 1, chunk or len(names)))] = "tag"
    return Layout(tuple(names), tabbed)


def _named(columns: Sequence[str]) -> tuple[str, ...]:
    if isinstance(columns, str):
        columns = columns.split(",")
    names = tuple(_NAMES.get(name.strip().lower(), name.strip()) for name in columns)
    if "word" not in names:
        raise CorpusError('one of the columns must be named "word", as in word,tag,chunk.')
    for name, count in Counter(names).items():
        if count > 1 and name != NOTHING:
            raise CorpusError(f'{count} columns are named "{name}". Name the spare ones "_".')
    return names


def _header(row: list[str]) -> tuple[str, ...] | None:
    """The names in a first row such as `word pos chunk`. In `word POS`, POS is a tag."""
    names = [_NAMES.get(name.lower()) for name in row]
    if "word" not in names or not {"tag", "chunk"} & set(names):
        return None
    if any(map(CHUNK.fullmatch, row)) or (row[1:] == ["POS"] and row[0].islower()):
        return None
    return _named(row)


def _is_row(line: str) -> bool:
    return bool(line.strip()) and line.split()[0] != DOCSTART and not COMMENT.match(line)


def _sample_rows(sample: Sequence[str]) -> tuple[list[list[str]], bool]:
    lines = [line.strip() for line in map(_unquoted, sample) if _is_row(line)]
    tabbed = bool(lines) and _mostly(["\t" in line for line in lines])
    by_space = [line.split() for line in lines]
    if not tabbed:
        return by_space, False
    by_tab = list(map(_cells, lines))
    mixed = _mostly([a != b for a, b in zip(by_tab, by_space, strict=True)])
    if mixed and len(_regular(by_space)) == len(lines) and _chunk_column(by_tab[:1]) is None:
        return by_space, False
    return by_tab, True


def _regular(rows: list[list[str]]) -> list[list[str]]:
    """The rows of the commonest width. In a tie the wider win, as a fault is mostly a gap."""
    groups = [list(group) for _, group in groupby(sorted(rows, key=len, reverse=True), len)]
    return max(groups, key=len, default=[])


def _chunk_column(rows: list[list[str]], first: int = 1) -> int | None:
    """The first column of chunk tags: CoNLL-2003's chunks, and conlleval's reference."""
    columns = [
        column
        for column in range(first, len(rows[0]))
        if _mostly([CHUNK.fullmatch(row[column]) is not None for row in rows])
    ]
    if columns[1:] and columns[0] == first and not any(row[first][1:2] == "-" for row in rows):
        return columns[1]  # "O" is also a tag, for pronouns in tweets
    return columns[0] if columns else None


def _tag_column(rows: list[list[str]], columns: range) -> int:
    """The first of these columns that does not look like a lemma."""
    word = columns.start - 1
    for column in columns:
        if not _mostly([row[column][:2].lower() == row[word][:2].lower() for row in rows]):
            return column
    return columns.start


def _is_numbered(rows: list[list[str]]) -> bool:
    """Whether the first column counts the words of each sentence."""
    numbers = [row[0] for row in rows]
    return (
        numbers[:2] in (["0", "1"], ["1", "2"], ["1", "1"])
        and all(map(str.isdigit, numbers))
        and not _mostly([row[1] == "CD" for row in rows])
    )


def _is_tagged_or_bracketed(field: str) -> bool:
    return re.search(r"^[\[({]\S*\w|\w[\])}]$|./[^a-z\d]+$|._[A-Z]", field) is not None


def _mostly(facts: list[bool]) -> bool:
    return 2 * sum(facts) >= len(facts)
