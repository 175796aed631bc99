"""Reads a glossary: a CSV or TSV table of terms and their translations.

A glossary seldom says a term's class, so a row stands for every entry that it could be. A
translation with a capital is a noun and a name; any other is a verb, an adjective and an adverb.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.formats.raw.delimited import Row, rows_of
from grammardsl.model.lemmas import lemmas
from grammardsl.translation.dictionary.entries import (
    DictionaryFile,
    Entry,
    LineError,
    Term,
    has_class,
    term_of,
)
from grammardsl.translation.languages import Language
from grammardsl.translation.tree import Cause

SUFFIXES = (".csv", ".tsv")
_SOURCE = re.compile(r"(?i)(?:en(?:[-_]\w\w)?|eng|englis[c]?h|source|src|term|quelle)\b.*")
_TARGET = re.compile(
    r"(?i)(?:de(?:[-_]\w\w)?|deu|ger|german|deutsch|target|tgt|translation|ziel|übersetzung)\b.*"
)
_MOST_TITLE_ROWS = 10


@lru_cache(maxsize=16)
def read_glossary(path: Path, text: str, language: Language) -> DictionaryFile:
    lines = text.replace("\ufeff", "").splitlines(keepends=True)
    rows = _table(lines, path)
    start, columns = _header(rows)
    width = len(rows[start - 1].cells or ()) if start else 2
    entries: list[Entry] = []
    errors: list[Diagnostic] = []
    warnings: list[Diagnostic] = []
    for number, cells, _ in rows[start:]:
        try:
            if start and cells == rows[start - 1].cells:
                continue
            source, target = _pair(cells, columns, width)
            if not source or not target:
                message = (
                    f"this row has no {'translation' if source else 'term'}, so it is skipped."
                )
                warnings.append(Diagnostic(message, path, number, 1, severity="warning"))
                continue
            cause = Cause("entry", path, number, f"{source} = {target}")
            entries += (Entry(term, cause) for term in _terms(source, target, language))
        except LineError as error:
            errors.append(error.placed(path, number, lines[number - 1]))
    if warnings and not entries and not errors:
        message = "no row has both a term and its translation. A glossary needs two columns."
        errors.append(Diagnostic(message, path, warnings[0].line, 1))
    sides = [entry.cause.text.partition(" = ") for entry in entries]
    if not start and sum(_is_accented(a) - _is_accented(b) for a, _, b in sides) > 0:
        message = (
            "the first column does not look English. If it is, or if the columns are the other "
            'way round, name them in a first row, as "English,German" or "German,English".'
        )
        errors.append(Diagnostic(message, path, rows[0].line, 1))
    # A singular that was worked out from a plural gives way to one that has its own row.
    entries.sort(
        key=lambda entry: entry.cause.text.startswith(entry.term.source.split(" (")[0] + " ")
    )
    return DictionaryFile(tuple(entries), (), tuple(errors), tuple(warnings))


def _is_accented(text: str) -> bool:
    return any(letter.isalpha() and not letter.isascii() for letter in text)


def _table(lines: list[str], path: Path) -> list[Row]:
    """Its filled rows, cut by the separator that suits most of them."""
    lines = ["\n" if re.match(r'"?(#\s|#$|sep=.\s*$)', line) else line for line in lines]
    tables = []
    for separator in "\t;," if path.suffix.lower() == ".tsv" else ",;\t":
        rows = [
            Row(number, cells and [" ".join(cell.split()) for cell in cells])
            for number, cells, _ in rows_of(lines, separator)
        ]
        tables.append([row for row in rows if row.cells is None or any(row.cells)])

    def merit(rows: list[Row]) -> tuple[bool, int, int]:
        widths = [len(row.cells or ()) for row in rows]
        return _header(rows)[0] > 0, sum(width > 1 for width in widths), widths.count(2)

    return max(tables, key=merit)


def _header(rows: list[Row]) -> tuple[int, tuple[int, int]]:
    """The first row of terms, and the columns of the source and the target."""
    for at, (_, cells, _) in enumerate(rows[:_MOST_TITLE_ROWS]):
        named = [
            [column for column, cell in enumerate(cells or ()) if name.fullmatch(cell)]
            for name in (_SOURCE, _TARGET)
        ]
        only_titles = all(sum(map(bool, row.cells or ())) < 2 for row in rows[:at])
        if all(named) and only_titles:
            return at + 1, (named[0][0], named[1][0])
    filled = [row.cells for row in rows if row.cells]
    first = min((next(at for at, cell in enumerate(row) if cell) for row in filled), default=0)
    return 0, (first, first + 1)


def _pair(cells: list[str] | None, columns: tuple[int, int], width: int) -> tuple[str, str]:
    if cells is None:
        raise LineError('a quoted cell is never closed. Inside quotes, write a quote as "".', '"')
    if extra := [cell for cell in cells[max(width, max(columns) + 1) :] if cell]:
        raise LineError(
            "this row has too many cells. Put a term that holds a comma in quotes, or name the "
            'columns in a first row, as "English,German,Note".',
            extra[0],
        )
    source, target = (cells[at] if at < len(cells) else "" for at in columns)
    return source, target


@lru_cache(maxsize=1 << 15)
def _terms(source: str, target: str, language: Language) -> tuple[Term, ...]:
    if has_class(source):
        found = [term_of(source, target, language)]
    else:
        found = list(_readings(source, target, language))
    return tuple(term._replace(in_glossary=True) for term in found)


def _readings(source: str, target: str, language: Language) -> Iterator[Term]:
    words = tuple(source.lower().replace("’", "'").split())
    name = Term("name", source, words, (target,))
    if target.islower():
        yield from [name] * (not source.islower())
        for side in (f"to {source.lower()}", f"{source} (adj)", f"{source} (adv)"):
            with suppress(LineError):
                yield term_of(side, target, language)
        return
    try:
        noun = term_of(source, target, language)
    except LineError:
        yield name
        return
    read = language.entry(noun.options[0], "noun")
    is_cited = (read.get("gender") or read.get("plural")) and source.islower()
    yield name._replace(options=(read.word,) if is_cited and not read.parts else noun.options)
    singular = lemmas(words[-1], "NNS")[0]
    if singular != words[-1] and not read.get("plural") and len(noun.options) == 1:
        lemma = language.lemmas([read.word])[0][0]
        if lemma.lower() != read.word.lower():
            *before, _ = source.split()
            cited = f"{target.replace(read.word, lemma)}, {read.word}"
            if read.get("gender"):  # a plural's article says nothing of the gender
                cited = cited.split(maxsplit=1)[1]
            with suppress(LineError):
                yield term_of(" ".join([*before, singular]), cited, language)
        with suppress(LineError):
            noun = term_of(source, f"{target}, {read.word}", language)
    yield noun
