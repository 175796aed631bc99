"""Rows as JSON lines, as a spreadsheet, or as marks for brat."""

from __future__ import annotations

import json
import pickle
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.spreadsheets import csv_pieces
from grammardsl.extraction.rows import Extractor, Row
from grammardsl.formats.standoff.brat import NOTES
from grammardsl.formats.standoff.placing import OTHER_LINE_ENDS, Placed
from grammardsl.model.aligning import Mark
from grammardsl.model.document import Document
from grammardsl.model.fields import Fields
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import Features

_BEFORE_FIELDS = Row._fields[: Row._fields.index("fields")]


def cell(value: str | list[str]) -> str:
    return value if isinstance(value, str) else "; ".join(value)


def json_lines(blocks: Iterable[Sequence[Row]]) -> Iterator[str]:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    for rows in blocks:
        text = "".join([f"{encode(row._asdict())}\n" for row in rows])
        for code, escape in OTHER_LINE_ENDS.items():
            text = text.replace(chr(code), escape)
        yield text


def spreadsheet(blocks: Iterable[Sequence[Row]], delimiter: str = ",") -> Iterator[str]:
    """A column for each field. The last row may bring a new one, so rows wait in a scratch file."""
    names: dict[str, object] = {}
    count = 0
    try:
        with tempfile.TemporaryFile() as spool:
            for rows in blocks:
                for row in rows:
                    names.update(row.fields)
                pickle.dump(rows, spool)
                count += 1
            spool.seek(0)

            def cells() -> Iterator[list[list[str | float]]]:
                yield [[*_BEFORE_FIELDS, *(_heading(name, names) for name in names), "rule"]]
                for _ in range(count):
                    yield [_cells(row, names) for row in pickle.load(spool)]

            yield from csv_pieces(cells(), delimiter)
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise GrammarDslError(
            f"The rows cannot be kept in a temporary file: {cause}. Set TMPDIR, or use --to jsonl."
        ) from None


def _heading(name: str, names: Iterable[str]) -> str:
    if name not in (*_BEFORE_FIELDS, "rule"):
        return name
    while name in names:
        name = f"fields.{name}"
    return name


def _cells(row: Row, names: Iterable[str]) -> list[str | float]:
    fields = (cell(row.fields.get(name, "")) for name in names)
    return [row.file or "", *row[1:6], *fields, row.rule]


def placed(extractor: Extractor, layer: Layer) -> list[Placed]:
    """Each document of a block, with its rows as marks."""
    corpus, found = layer.corpus, list[Placed]()
    if not len(corpus):
        return found
    chosen = extractor.chosen(layer)
    ends = corpus.sentinels[[indexes.stop for indexes in corpus.documents]]
    owners = np.searchsorted(ends, layer.constructs.start[chosen]).tolist()
    marks: list[list[Mark]] = [[] for _ in corpus.documents]
    for owner, row in zip(owners, extractor.rows(layer, chosen), strict=True):
        marks[owner].append(Mark(row.label, row.start, row.end, _attributes(row.fields)))
    for number, indexes in enumerate(corpus.documents):
        path, _, _, own = corpus.places[indexes.start].tolist()
        source = corpus.sources.get((path, own), Document())
        document = replace(corpus.document(number), id=source.id, fields={})
        key = corpus.tables.paths.values[path], own
        found.append(Placed(key, document, marks[number], source.text is None))
    return found


def _attributes(fields: Fields) -> Features:
    """An attribute of brat's is one word, so the other fields share the span's note, as JSON."""
    words = {
        name: value
        for name, value in fields.items()
        if isinstance(value, str) and value.split() == [value] and name != NOTES
    }
    rest = {name: value for name, value in fields.items() if name not in words}
    note = [(NOTES, json.dumps(rest, ensure_ascii=False))] if rest else []
    return (*words.items(), *note)
