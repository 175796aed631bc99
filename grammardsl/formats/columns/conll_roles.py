"""What a column is for, judged by its name in a header or by what it holds."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import TypeAlias

from grammardsl.base.lazy import expression
from grammardsl.formats.columns.conll_labels import CHUNK, EMPTY, Scheme, scheme_of
from grammardsl.formats.columns.conll_table import NOTHING, are_tags, mostly
from grammardsl.model.tagsets import meaning

Columns: TypeAlias = Sequence[Sequence[str]]

NAMES = {
    **dict.fromkeys(("word", "words", "token", "tokens", "form"), "word"),
    **dict.fromkeys(("tag", "tags", "pos"), "tag"),
    **dict.fromkeys(("chunk", "chunks", "iob", "bio"), "chunk"),
    **dict.fromkeys((NOTHING, "-", "", "ignore"), NOTHING),
}
SENTENCE_ID = expression(r"(?i)sent(?:ence)?[ _.-]*(?:#|id|idx|index|no|nr|num|number)?|s_?id")
DOCUMENT_ID = expression(r"(?i)(?:doc(?:ument)?|file)[ _.-]*(?:#|id|idx|no|name)?")
LABEL_NAME = expression(r"(?i)(?:ner?|label|entity|entities|chunk|bio|iob)s?(?:[ _-]?tags?)?")
TAG_NAME = expression(r"(?i)[ux]?pos(?:[ _-]?tags?)?|tags?")
_WORD_NAME = expression(r"(?i)text|orth|surface|wordform|(?:word|token)[ _-]?(?:text|form)")
_NUMBER = expression(r"\d+(?:[-.:,]\d+)?")


def word_in_header(row: Sequence[str], below: Columns) -> int | None:
    """Which name in a row such as `word pos chunk` is the word's. In `word POS`, POS is a tag."""
    if any(map(CHUNK.fullmatch, row)) or (row[1:] == ["POS"] and row[0].islower()):
        return None
    named = any(TAG_NAME.fullmatch(name) or LABEL_NAME.fullmatch(name) for name in row)
    labelled = any(map(scheme_of, below))
    found = [n for n, name in enumerate(row) if NAMES.get(name.lower()) == "word"]
    if found and (named or any(map(SENTENCE_ID.fullmatch, row))):
        return found[0]
    found += [n for n, name in enumerate(row) if _WORD_NAME.fullmatch(name)]
    return found[0] if found and named and (labelled or any(map(are_tags, below))) else None


def label_columns(columns: Columns) -> dict[int, Scheme]:
    found = {n: scheme for n, cells in enumerate(columns) if (scheme := scheme_of(cells))}
    if 0 in found:  # "I" and "E-mail" are words
        marks = {cell[0] for cell in columns[0] if CHUNK.fullmatch(cell)}
        bare = len(columns[0]) > 2 and set(columns[0]) <= set("BIO") and len(found) == 1
        if not (len(marks) > 1 or bare or (len(found) == 1 and columns[0].count("O") > 1)):
            del found[0]
    if len(found) == len(columns):
        del found[0]
    return found


def word_column(columns: Columns, labels: Sequence[int]) -> int:
    """The first that is not for labels, numbers, ids or tags."""
    free = [n for n in range(len(columns)) if n not in labels] or [0]
    numbered = len(columns) > 2 and free[:2] == [0, 1] and is_counter(columns[0])
    if numbered and not are_numbers(columns[1]) and not is_id(columns[1]):
        return 0 if mostly([cell == "CD" for cell in columns[1]]) else 1
    for n in free:
        cells = columns[n]
        ids = is_id(cells) and (any(map(str.isdigit, "".join(cells))) or len(cells) > 4)
        ids = ids or (is_id(cells) and any(map(are_numbers, columns[n + 1 : n + 2])))
        if not (ids or are_numbers(cells) or set(cells) <= EMPTY or are_tags(cells)):
            worded = n == free[0] or any(
                cell != cell.upper() or not cell.isascii() for cell in cells
            )
            if worded and (len(cells) > 1 or n == free[0]):
                return n
    return free[0]


def tag_column(columns: Columns, word: int, among: Sequence[int]) -> int | None:
    """The first of these that holds no lemmas, offsets or other numbers."""
    if len(among) == 1 and all(cell.isdecimal() and len(cell) < 20 for cell in columns[among[0]]):
        rising = [int(a) < int(b) for a, b in pairwise(columns[among[0]])]
        return None if sum(rising) >= 0.7 * len(rising) > 0 else among[0]  # as word clusters are
    among = [n for n in among if not are_numbers(columns[n])]
    others = [n for n in among if not are_lemmas(columns[n], columns[word])]
    filled = [n for n in others if not set(columns[n]) <= EMPTY - {"-"}]
    filled = [n for n in filled if not _are_names_of_documents(columns[n])] or filled
    return next(iter(filled or others or [n for n in among if look_like_tags(columns[n])]), None)


def _are_names_of_documents(cells: Sequence[str]) -> bool:
    return is_id(cells) and not look_like_tags(cells)


def look_like_tags(cells: Sequence[str]) -> bool:
    return mostly([re.match(r"[A-Z]{2}|[^a-z]+$", cell) is not None for cell in cells])


def are_lemmas(cells: Sequence[str], words: Sequence[str]) -> bool:
    pairs = [*zip(cells, words, strict=True)]
    pairs = [pair for pair in pairs if pair[1][:1].isalnum()] or pairs
    return mostly([a[:2].lower() == b[:2].lower() for a, b in pairs])


def are_numbers(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell not in EMPTY]
    return bool(filled) and all(map(_NUMBER.fullmatch, filled))


def are_label_numbers(cells: Sequence[str]) -> bool:
    small = all(cell.isdecimal() and len(cell) < 4 for cell in cells)
    return small and 3 * cells.count("0") >= len(cells) > 1


def are_offsets(cells: Sequence[str]) -> bool:
    """Whether the numbers rise, but for where a sentence starts again."""
    if not all(_NUMBER.fullmatch(cell) and len(cell) < 40 for cell in cells):
        return False
    starts = [int(re.split(r"\D", cell)[0]) for cell in cells]
    rising = [a < b for a, b in pairwise(starts)]
    return sum(rising) >= 0.7 * len(rising)


def are_no_tags(cells: Sequence[str]) -> bool:
    """Whether they are words that seldom recur, as in a table of names and cities."""
    known = any(meaning(cell) or meaning(cell.upper()) for cell in set(cells) if cell.isalpha())
    worded = mostly([re.fullmatch(r"[^\W\d_]{3,}(?: \w+)*", cell) is not None for cell in cells])
    varied = 2 * len(set(cells)) > len(cells) > 1 or mostly([*map(str.istitle, cells)])
    return worded and varied and not known and not look_like_tags(cells)


def is_counter(cells: Sequence[str]) -> bool:
    """Whether a column counts the words of each sentence."""
    if not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
        return False
    steps = [int(b) == int(a) + 1 or b == cells[0] for a, b in pairwise(cells)]
    rises = len(set(cells)) > 1 or tuple(cells) == ("1", "1")
    return cells[0] in ("0", "1") and rises and sum(steps) >= 0.8 * len(steps) and (cells[1] != "0")


def is_id(cells: Sequence[str]) -> bool:
    """Whether each value holds for a run of rows, and never comes back."""
    runs = [value for value, _ in groupby(filter(None, cells))]
    return len(cells) > 2 and 0 < 2 * len(runs) <= len(cells) and len(set(runs)) == len(runs)


def is_running_text(cells: Sequence[str]) -> bool:
    return not is_id(cells) and mostly([len(cell.split()) > 2 for cell in cells])
