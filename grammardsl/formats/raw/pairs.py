"""A file of pairs: a table with a header, whose last two columns are a source and its target.

Each row is a document that keeps its target. It may hold several sentences.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grammardsl.base.decoding import clean
from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.formats.prose import Prose
from grammardsl.formats.raw import plain_text
from grammardsl.formats.raw.delimited import Layout, Row, body_of, id_column, layout_of
from grammardsl.formats.raw.shown import Shown
from grammardsl.formats.reading import Source, quoted
from grammardsl.model.document import Document
from grammardsl.model.sentence import Place

_SENTENCE = expression(r".*\s.*[.!?…]|(?:\S+\s+){5}.*")
_NUMBER = expression(r"[-+]?[\d.,]+%?")
_NO_SOURCE = expression(r"de(?:[-_]\w\w)?|german|deutsch|target|translation|doc(?:ument)?|id")
_NO_TARGET = expression(r"en(?:[-_]\w\w)?|english|source|doc(?:ument)?|id|notes?|comments?")
_SHAPE = "A file of pairs has a header, and its last two columns are the source and the target."


class Pair(NamedTuple):
    """A row. Either side may be empty."""

    place: Place
    document: Document


def read(source: Source) -> Iterator[Prose]:
    for place, document in pairs_in(source):
        if not (document.text or "").strip():
            source.notices.add(*place[:2], "left out {} with no source, starting here.", "row")
            continue
        if document.target is None:
            notice = "found no target in {}, starting here. Such a row is not scored."
            source.notices.add(*place[:2], notice, "row")
        yield Prose(document, place, show)


def show(text: str) -> Shown:
    """As plain text, but a row of nothing but marks still has words, so that it is scored."""
    shown = plain_text.show(text)
    return shown if shown.text.strip() else Shown(text)


def pairs_in(source: Source) -> Iterator[Pair]:
    layout = _layout(source)
    *earlier, _, _ = names = layout.names
    at = len(earlier)
    own_id = _document_column(earlier)
    needless = _quotes_needlessly(source.sample, layout)
    for number, row, cells in body_of(source, layout, at):
        if layout.separator == "\t":
            cells = _as_meant(row, cells, needless)
        name = None if own_id is None else cells[own_id].strip() or None
        fields = {names[n]: cells[n] for n in range(at) if n != own_id}
        target = clean(cells[at + 1]).strip() or None
        document = Document(name, cells[at], fields, target=target)
        yield Pair(Place(source.path, row.line, 0, number), document)


def _layout(source: Source) -> Layout:
    layout = layout_of(source.sample)
    names = layout.names if layout else []
    while layout and names and not names[-1]:
        if any("".join(row[len(names) - 1 :]).strip() for row in layout.body):
            break
        names = names[:-1]  # a spreadsheet's padding
    if layout is None or len(names) < 2:
        cause = f"this table has no two columns. {_SHAPE} --from text reads the file as prose."
        raise CorpusError(Diagnostic(cause, source.path, layout.line if layout else 0))
    if sentence := next(filter(_SENTENCE.fullmatch, names[-2:]), None):
        cause = f"{quoted(sentence)} is a sentence, and not the name of a column. {_SHAPE}"
        raise CorpusError(Diagnostic(cause, source.path, layout.line))
    for at in (len(names) - 2, len(names) - 1):
        cells = [row[at].strip() for row in layout.body if row[at:] and row[at].strip()]
        if cells[1:] and all(map(_NUMBER.fullmatch, cells)):
            cause = (
                f"the column {quoted(names[at])} holds only numbers. {_SHAPE} "
                "For any other table, name the column of the text with --text-column."
            )
            raise CorpusError(Diagnostic(cause, source.path, layout.line))
    first, second = (name.casefold() for name in names[-2:])
    if _NO_SOURCE.fullmatch(first) or _NO_TARGET.fullmatch(second):
        taken = f"took {quoted(names[-2])} for the source, and {quoted(names[-1])} for the target."
        source.notices.add(source.path, layout.line, f"{taken} {_SHAPE}")
    return layout._replace(names=names)


def _document_column(earlier: Sequence[str]) -> int | None:
    if not earlier:
        return None
    named = [at for at, name in enumerate(earlier) if name.casefold() in ("document", "doc")]
    return named[0] if named else id_column(earlier, -1) or 0


def _quotes_needlessly(sample: Sequence[str], layout: Layout) -> str | None:
    """What makes this file's writer quote a cell, besides need: anything (""), "," or nothing."""
    lines = sample[layout.line - 1 :]
    if lines[0].rstrip("\t").endswith('"'):
        return ""
    bare = (cell for line in lines if '"' not in line for cell in line.split("\t"))
    return None if any("," in cell for cell in bare) else ","


def _as_meant(row: Row, cells: list[str], needless: str | None) -> list[str]:
    """Most writers of TSV quote nothing, so the quotes around a whole cell may be its own."""
    if len(row.written) != len(cells) or any(map("".join(cells).__contains__, "\t\r\n")):
        return cells
    pairs = [*zip(row.written, cells, strict=True)]
    if any(written == cell and '"' in cell for written, cell in pairs):
        return [*row.written]
    return [
        cell if not cell or '"' in cell or (needless is not None and needless in cell) else written
        for written, cell in pairs
    ]
