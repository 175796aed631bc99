"""The one way out: a layer is written a block at a time, and an `Output` joins the blocks."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from grammardsl.base.decoding import STANDARD_INPUT
from grammardsl.formats import documents, jsonl
from grammardsl.formats.columns import conll, conllu, conllu_writing
from grammardsl.formats.known import WRITABLE, check_name
from grammardsl.formats.losses import Losses
from grammardsl.formats.spelling_out import bracketed
from grammardsl.formats.standoff import brat, placing
from grammardsl.formats.trees import prolog, ptb
from grammardsl.model.corpus import Corpus
from grammardsl.model.document import Document
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import Sentence

_BREAKS = {"conll": "-DOCSTART- -X- O\n\n", "conllu": "# newdoc\n", "jsonl": "", "terms": ""}
_NOT_FILES = (None, STANDARD_INPUT, Path("<text>"))
_NAMELESS = Document()


class Written(NamedTuple):
    """The text of a document, or of as much of it as one block holds."""

    key: tuple[Path | None, int]
    text: str
    id: str | None = None
    has_fields: bool = False
    placed: placing.Placed | None = None
    """In place of the text, where a format needs the whole document."""


def write_block(layer: Layer, format: str, losses: Losses) -> list[Written]:
    """`losses.details` says that the layer is a reference, and not a grammar's output."""
    corpus = layer.corpus
    if not len(corpus):
        return []
    if format == "spans":
        return [Written(each.key, "", placed=each) for each in placing.placed(layer, losses)]
    if format == "brackets":
        texts = bracketed(layer, losses)
    elif format == "conll":
        texts = conll.write(layer, losses)
    else:
        write = _sentence_writer(layer, format, losses)
        texts = ["".join([f"{write(index)}\n" for index in each]) for each in corpus.documents]
    if format != "terms":
        _count_records(corpus, format, losses)
    if losses.details:
        losses.add("dropped {} that the words do not fit", "span", len(corpus.misfits))
    elif format not in ("conllu", "jsonl", "terms"):  # those that a grammar gave are its own affair
        losses.add("dropped the features of {}", "word", int(np.count_nonzero(corpus.features)))
    written = []
    for each, text in zip(corpus.documents, texts, strict=True):
        path, _, _, number = corpus.places[each.start].tolist()
        own = corpus.sources.get((path, number), _NAMELESS)
        key = corpus.tables.paths.values[path], number
        written.append(Written(key, text, own.id, bool(own.fields)))
    return written


def _sentence_writer(layer: Layer, format: str, losses: Losses) -> Callable[[int], str]:
    corpus = layer.corpus
    if format == "terms":
        from grammardsl.formats.trees.terms import format_terms

        return lambda index: format_terms(layer.sentence(index))
    if format == "jsonl":
        return lambda index: jsonl.write(
            layer.sentence(index), _further_keys(corpus, index, not losses.details)
        )
    if format != "conllu":
        write = {"ptb": ptb.write, "prolog": prolog.write}[format]
        return lambda index: write(layer.sentence(index), losses)

    def conllu_sentence(index: int) -> str:
        record, sentence = corpus.records[index], layer.sentence(index)
        if record and record.format == format:
            return conllu_writing.rewrite(sentence, record.kept, losses, losses.details)
        return conllu_writing.write(sentence, losses, _spaced(corpus, index))

    return conllu_sentence


def _further_keys(corpus: Corpus, index: int, traced: bool) -> dict[str, object]:
    number, line, _, document = corpus.places[index].tolist()
    own, path = (
        corpus.sources.get((number, document), _NAMELESS),
        corpus.tables.paths.values[number],
    )
    keys: dict[str, object] = {} if own.id is None else {"document_id": own.id}
    if own.fields:
        keys["fields"] = own.fields
    if (record := corpus.records[index]) and record.format == "jsonl":
        keys |= json.loads(record.kept)
    if traced and path not in _NOT_FILES and not keys.keys() & {"file", "line"}:
        keys |= {"file": str(path), "line": line}
    return keys


def _spaced(corpus: Corpus, index: int) -> list[bool]:
    """Whether white space follows each word, if the sentence was cut from a text."""
    path, _, _, number = corpus.places[index].tolist()
    own = corpus.sources.get((path, number), _NAMELESS)
    if own.text is None or corpus.extents is None:
        return []
    extents = (corpus.extents[slice(*corpus.bounds(index))] - own.start).tolist()
    gaps = (own.text[before[1] : after[0]] for before, after in pairwise(extents))
    return [*(any(map(str.isspace, gap)) for gap in gaps), True]


def _count_records(corpus: Corpus, format: str, losses: Losses) -> None:
    for index in np.flatnonzero(corpus.records.rows >= 0).tolist():
        record = corpus.records[index]
        if record is None or record.format in (format, "json"):
            continue
        if record.format != "conllu":
            losses.add("dropped the further keys of {}", "sentence")
        elif conllu_writing.holds_more(record.kept):
            losses.add("dropped the comments, dependencies and other columns of {}", "sentence")


@dataclass
class Output:
    """Joins written blocks, with the format's breaks between documents."""

    format: str
    losses: Losses
    mark_documents: bool = False
    _number: int = -1
    _key: tuple[Path | None, int] | None = None

    def texts(self, pieces: Iterable[Written]) -> Iterator[str]:
        """All of the output, given what every block wrote."""
        if self.format == "spans":
            for each in placing.whole(piece.placed for piece in pieces if piece.placed):
                traced = not self.losses.details and each.key[0] not in _NOT_FILES
                yield placing.json_line(each, self.losses, each.key[0] if traced else None)
            return
        for written in pieces:
            if written.key != self._key:
                self._key, self._number = written.key, self._number + 1
                if opening := self._opening(written):
                    yield opening
            yield (
                jsonl.in_document(written.text, self._number)
                if self.format == "jsonl"
                else written.text
            )

    def _opening(self, written: Written) -> str:
        format, losses = self.format, self.losses
        if format not in ("jsonl", "terms"):
            losses.add("dropped the fields of {}", "document", written.has_fields)
            losses.add("dropped the id of {}", "document", bool(written.id) and format != "conllu")
        if format == "conllu":
            comments = written.text.partition("\n1\t")[0].split("\n")
            if any(conllu.NEW_DOCUMENT.match(line.strip()) for line in comments):
                return ""
            if written.id:
                return f"# newdoc id = {' '.join(written.id.split())}\n"
        if not self._number:
            return ""
        mark = (_BREAKS | (documents.COMMENTS if self.mark_documents else {})).get(format)
        if mark is None and losses.details:
            losses.add("dropped {} between documents, which --documents keeps", "break")
        return mark or ""


def convert(
    blocks: Iterable[Corpus],
    format: str,
    on_loss: Callable[[str], None] | None = None,
    mark_documents: bool = False,
) -> Iterator[str]:
    """A corpus with its reference. At the end, `on_loss` is told what the format could not hold."""
    check_name(format, WRITABLE, "written")
    output = Output(format, Losses(), mark_documents)
    layers = _references(blocks, output.losses, counts_partial=format != "spans")
    yield from output.texts(w for each in layers for w in write_block(each, format, output.losses))
    if on_loss and (message := output.losses.message(format)):
        on_loss(message)


def convert_to_brat(
    blocks: Iterable[Corpus], on_loss: Callable[[str], None] | None = None
) -> Iterator[tuple[str, str]]:
    """The same as a folder: the name and content of each file."""
    losses = Losses()
    pieces = (p for layer in _references(blocks, losses) for p in placing.placed(layer, losses))
    yield from brat.files(placing.whole(pieces), losses)
    if on_loss and (message := losses.message("brat")):
        on_loss(message)


def _references(
    blocks: Iterable[Corpus], losses: Losses, counts_partial: bool = True
) -> Iterator[Layer]:
    referenced: set[Path | None] = set()
    partial: set[Path | None] = set()
    for corpus in blocks:
        yield Layer.of_reference(corpus)
        paths = corpus.tables.paths.values
        referenced |= {paths[n] for n in np.unique(corpus.places[corpus.annotated, 0]).tolist()}
        partial |= referenced & {
            paths[n] for n in np.unique(corpus.places[~corpus.annotated, 0]).tolist()
        }
    if counts_partial:
        losses.add(
            "dropped the marks that make {} a partial reference", "file", len(partial - {None})
        )


def write_sentences(
    sentences: Iterable[Sentence],
    format: str,
    on_loss: Callable[[str], None] | None = None,
    mark_documents: bool = False,
) -> Iterator[str]:
    """The same for a few sentences. One with no words is left out."""
    corpus = Corpus.from_sentences(sentence for sentence in sentences if sentence.words)
    return convert([corpus], format, on_loss, mark_documents)
