"""From constructs over words back to places in whole documents, for the writers of offsets."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import numpy as np

from grammardsl.formats.losses import Losses
from grammardsl.model.aligning import Mark
from grammardsl.model.document import Document
from grammardsl.model.layer import Layer
from grammardsl.model.spelling import squeezed
from grammardsl.model.texts import whole_documents

_OWN_KEYS = ("start", "end", "label", "text", "features")
OTHER_LINE_ENDS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}


class Placed(NamedTuple):
    """A document, or as much of it as one block holds. With no `marks`, it is no reference.

    A text that is `made` of the words starts at 0 in every block.
    """

    key: tuple[Path | None, int]
    document: Document
    marks: Sequence[Mark] | None
    made: bool = False


def placed(layer: Layer, losses: Losses) -> list[Placed]:
    """Each document of a block. `losses.details` says that the layer is the corpus's reference."""
    corpus, found = layer.corpus, []
    places = corpus.word_places
    if losses.details:
        tagged = (layer.tags != 0) & (layer.tags != corpus.tables.symbols.numbers.get("", 0))
        losses.add("dropped the tags of {}", "word", int(np.count_nonzero(tagged)))
        losses.add("dropped the features of {}", "word", int(np.count_nonzero(layer.features)))
    for number, indexes in enumerate(corpus.documents):
        path, _, _, own = corpus.places[indexes.start].tolist()
        source = corpus.sources.get((path, own), Document())
        document, marks = replace(corpus.document(number), id=source.id), []
        for index in indexes:
            words = places[slice(*corpus.bounds(index))].tolist()
            sentence = corpus[index] if losses.details else layer.sentence(index)
            for span in sentence.spans:
                start, end = words[span.start][0], words[span.end - 1][1]
                marks.append(Mark(span.label, start, end, span.features))
                lost = losses.details and span.head_position != span.end - 1
                losses.add("dropped the head of {}", "construct", lost)
            for span in sentence.misfits:
                assert span.origin
                start = words[span.start][0] + span.origin.rule
                end = _end_of(span.origin.term or "", document, start)
                marks.append(Mark(span.label, start, end, span.features))
        annotated = corpus.annotated[indexes.start : indexes.stop]
        known = not losses.details or annotated.any()
        partly = losses.details and known and not annotated.all()
        losses.add("made all of {} a reference, where only part was", "document", int(partly))
        key = corpus.tables.paths.values[path], own
        found.append(Placed(key, document, marks if known else None, source.text is None))
    return found


def _end_of(own: str, document: Document, start: int) -> int:
    """Where a misfit ends. One from a companion has its letters, but not the text's spaces."""
    text, at = document.text or "", start - document.start
    if text.startswith(own, at):
        return start + len(own)
    letters = len(squeezed(own))
    while letters > 0 and at < len(text):
        letters, at = letters - len(squeezed(text[at])), at + 1
    return at + document.start


def whole(pieces: Iterable[Placed]) -> Iterator[Placed]:
    """Each document in one piece, with its spans in text order, outer before inner."""
    for key, group in groupby(pieces, lambda piece: piece.key):
        stretches: list[Document] = []
        marks: list[Mark] = []
        known, reached = False, 0
        for piece in group:
            shift, own = reached if piece.made else 0, piece.document
            stretches.append(replace(own, start=own.start + shift))
            reached = stretches[-1].start + len(own.text or "") + 1
            marks += (
                m._replace(start=m.start + shift, end=m.end + shift) for m in piece.marks or ()
            )
            known = known or piece.marks is not None
        stretches.insert(0, replace(stretches[0], text="", start=0))
        document = whole_documents((key, each) for each in stretches)[key]
        marks.sort(key=lambda mark: (mark.start, -mark.end))
        yield Placed(key, document, marks if known else None)


def json_line(each: Placed, losses: Losses, file: Path | None = None) -> str:
    """A document as Prodigy has it. Its fields, and a span's features, are further keys."""
    own, text = each.document, each.document.text or ""
    record: dict[str, object] = {"text": text} if own.id is None else {"id": own.id, "text": text}
    if each.marks is not None:
        record["spans"] = [_span(mark, text) for mark in each.marks]
    clashes = record.keys() & own.fields.keys()
    losses.add('dropped {} named "id", "text" or "spans"', "field", len(clashes))
    record |= {key: value for key, value in own.fields.items() if key not in clashes}
    if file:
        record.setdefault("file", str(file))
    return json.dumps(record, ensure_ascii=False).translate(OTHER_LINE_ENDS) + "\n"


def _span(mark: Mark, text: str) -> dict[str, object]:
    label, start, end, features = mark
    span: dict[str, object] = {"start": start, "end": end, "label": label, "text": text[start:end]}
    apart = any(name in _OWN_KEYS for name, _ in features)
    return span | ({"features": dict(features)} if apart else dict(features))
