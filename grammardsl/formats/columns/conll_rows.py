"""Column files that are read row by row, because blank lines alone do not give their shape.

These are token tables with sentence ids, verticals, joined tokens, and columns of brackets.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from html import unescape

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_SENTENCE_WORDS
from grammardsl.formats.columns.conll_labels import BRACKETS, spans_of
from grammardsl.formats.columns.conll_layout import Layout
from grammardsl.formats.columns.conll_table import COMMENT, DOCSTART, ELEMENT, NOTHING, REMARK
from grammardsl.formats.columns.conllu import NEW_DOCUMENT, NOT_A_WORD, features_in
from grammardsl.formats.reading import TOO_LONG, MalformedError, SentenceBuilder, Source, quoted
from grammardsl.formats.trees.ptb import unspelled
from grammardsl.model.sentence import Features, Place, Sentence, Span

REMARKS = 'Passed over {} with "#" before a sentence, as comments.'
_DOCUMENTS = ("doc", "text")
_BREAKS = (*_DOCUMENTS, "s", "sentence", "p", "corpus")
_WRAPPERS = ("TOP", "ROOT", "S1", "VROOT")
_ENTITY = expression(r"&(?:lt|gt|amp|quot|apos);")
_Row = tuple[int, list[str]]


def read(source: Source, layout: Layout) -> Iterator[Sentence]:
    rows: list[_Row] = []
    document, pending, seen = 0, False, False
    for row in _rows(source, layout):
        if not isinstance(row, bool):
            if not rows:
                document, pending, seen = document + (pending and seen), False, True
            if len(rows) <= MAX_SENTENCE_WORDS:
                rows.append(row)
            continue
        if rows:
            yield from _sentence(rows, layout, source, document)
        rows, pending = [], pending or row
    if rows:
        yield from _sentence(rows, layout, source, document)


def _rows(source: Source, layout: Layout) -> Iterator[_Row | bool]:
    """The rows, and between sentences whether a document starts there."""
    parting, names = layout.parting, layout.names
    cells_of = lru_cache(maxsize=1 << 16)(layout.cells)
    needed = 1 + max(n for n, name in enumerate(names) if name != NOTHING)
    header = cells_of(source.sample[layout.header - 1]) if layout.header else None
    stops = parting.vertical and not any(re.match(r"\s*<s(entence)?[ >]", x) for x in source.sample)
    keys, first, inside = dict[int, str](), None, False
    for number, line in source.numbered_lines():
        if number <= layout.header:
            continue
        if parting.vertical and (element := ELEMENT.fullmatch(line.strip())):
            if element[2] in _BREAKS:
                inside = False
                yield element[2] in _DOCUMENTS
            elif not element[1] and element[2][0].isalpha() and element[2] != "g":
                notice = f"Passed over {{}} named <{element[2]}>, but not the words inside."
                source.notices.add(source.path, number, notice, "element")
            continue
        if COMMENT.match(line) and (not inside or line.startswith("#end document")):
            inside = False
            yield line.startswith("#begin document") or bool(NEW_DOCUMENT.match(line))
            continue
        if parting.inline:
            yield from ((number, cells_of(token)) for token in line.split())
            yield False
            continue
        row = cells_of(line)
        if layout.ragged and len(row) >= needed:
            row = (row + [NOTHING] * len(names))[: len(names)]
        if not row and header and set(layout.keys) - {layout.document}:
            continue  # the ids say where a sentence ends
        if not row or row == header or DOCSTART in row:
            inside = False
            yield DOCSTART in row and row[0] != DOCSTART
            continue
        if not inside and REMARK.match(line) and layout.misfit(row):
            source.notices.add(source.path, number, REMARKS, "line")
            continue
        if len(row) == len(names):
            for key in layout.keys:
                if row[key] and row[key] != keys.get(key):
                    keys[key] = row[key]
                    yield key == layout.document
            if layout.counter is not None:
                if NOT_A_WORD.fullmatch(row[layout.counter]):
                    continue
                if row[layout.counter] == (first := first or row[layout.counter]):
                    yield False
        inside = True
        yield number, row
        if stops and {"SENT", "$.", "."} & {*row[1:]}:
            yield False


def _sentence(rows: list[_Row], layout: Layout, source: Source, document: int) -> list[Sentence]:
    """The sentence, or none if it is malformed and may be skipped."""
    place = Place(source.path, rows[0][0], rows[-1][0], document)
    try:
        if len(rows) > MAX_SENTENCE_WORDS:
            raise MalformedError(TOO_LONG)
        for line, row in rows:
            if cause := layout.misfit(row):
                raise MalformedError(cause, line)
        return [replace(_built(rows, layout), place=place)]
    except MalformedError as error:
        source.reject(Diagnostic(error.cause, source.path, error.offset or place.line))
        return []


def _built(rows: list[_Row], layout: Layout) -> Sentence:
    columns = dict(zip(layout.names, zip(*(row for _, row in rows), strict=True), strict=True))
    columns.pop(NOTHING, None)
    if layout.parting.vertical:
        columns = {
            k: tuple(_ENTITY.sub(lambda m: unescape(m[0]), cell) for cell in v)
            for k, v in columns.items()
        }
    words, labels = columns.pop("word"), columns.pop("chunk", ())
    tags = tuple("" if tag == NOTHING else tag for tag in columns.pop("tag", ("",) * len(words)))
    if layout.scheme.kind == "brackets":
        words, spans = tuple(map(unspelled, words)), _bracketed(rows, labels)
    else:
        spans = spans_of([layout.scheme.tag(cell) or "O" for cell in labels])
    names = tuple(columns)
    features = tuple(_features(names, cells) for cells in zip(*columns.values(), strict=True))
    return Sentence(words, tags, spans, features if any(features) else (), bool(labels))


@lru_cache(maxsize=1 << 14)
def _features(names: tuple[str, ...], cells: tuple[str, ...]) -> Features:
    found = {n: cell for n, cell in zip(names, cells, strict=True) if cell not in ("", NOTHING)}
    if "feats" in found and (listed := features_in(found["feats"])):
        del found["feats"]
        found.update(listed)
    return tuple(sorted(found.items()))


def _bracketed(rows: list[_Row], cells: tuple[str, ...]) -> tuple[Span, ...]:
    """The constructs of a column such as `(S(NP*`, `*)`, `(VP*))`."""
    builder = SentenceBuilder()
    for (line, _), cell in zip(rows, cells, strict=True):
        if not (found := BRACKETS.fullmatch(cell)):
            raise MalformedError(f"{quoted(cell)} is no piece of a tree, such as (NP* or *).", line)
        for label in found[1].split("(")[1:]:
            builder.open(label, line)
        builder.add_word(cell, "")
        for _ in found[2]:
            if not builder.depth:
                raise MalformedError(f"{quoted(cell)} closes a bracket that is not open.", line)
            builder.close()
    spans = builder.finish(Place()).spans
    return spans[1:] if spans and spans[0].label in _WRAPPERS else spans
