"""Corpus files: one module for each format, and one way in and out for all of them."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from grammardsl.base.decoding import read_lines
from grammardsl.base.diagnostics import CorpusError, GrammarDslError, did_you_mean
from grammardsl.formats import (
    brackets,
    companions,
    conll,
    conllu,
    documents,
    jsonl,
    lancaster,
    markdown,
    pos,
    prolog,
    prose,
    ptb,
)
from grammardsl.formats.base_chunks import base_chunks
from grammardsl.formats.detection import detect
from grammardsl.formats.folders import corpus_files
from grammardsl.formats.losses import Losses
from grammardsl.formats.reading import ReadOptions, Source
from grammardsl.model.sentence import Sentence

__all__ = ["ReadOptions", "corpus_files", "read_sentences", "sentences_in", "write_sentences"]

_READERS: dict[str, Callable[[Source], Iterator[Sentence]]] = {
    "brackets": brackets.read,
    "conll": conll.read,
    "conllu": conllu.read,
    "ptb": ptb.read,
    "pos": pos.read,
    "lancaster": lancaster.read,
    "prolog": prolog.read,
    "jsonl": jsonl.read,
    "text": prose.read,
    "markdown": markdown.read,
}
READABLE = tuple(_READERS)
WRITABLE = ("brackets", "conll", "conllu", "ptb", "prolog", "terms", "jsonl")

_DOCUMENT_BREAKS = {
    "conll": conll.DOCUMENT_BREAK,
    "conllu": conllu.DOCUMENT_START,
    "jsonl": "",
    "terms": "",
}
_DETECT = ReadOptions()
_SAMPLE_LINES = 300
_SAMPLE_CHARACTERS = 30_000
_HELD_BACK_WORDS = 20_000


def read_sentences(
    sources: Sequence[str | Path],
    options: ReadOptions = _DETECT,
    on_reference: Callable[[Path], object] = lambda path: None,
) -> Iterator[Sentence]:
    """Stream the sentences of files, folders and "-". Every failure is a `CorpusError`.

    A file has a reference if any of its sentences is `annotated`. All of them then are, unless
    its first bracket comes after 20,000 words: the sentences before that one are not marked.
    `on_reference` is told of each such file. A file marked as partial is not one, and neither
    is a file whose only references come from its companion.
    """
    if options.format is not None:
        check_name(options.format, READABLE, "read")
    return chain.from_iterable(
        _read_file(path, options, on_reference) for path in corpus_files(sources)
    )


def sentences_in(text: str, format: str | None = None) -> list[Sentence]:
    """The sentences of a string, read as a file with that content would be."""
    lines = iter(unicodedata.normalize("NFC", text).split("\n"))
    if format is not None:
        check_name(format, READABLE, "read")
    format, source = open_source(Path("<text>"), lines, ReadOptions(format))
    return list(_READERS[format](source))


def open_source(path: Path, lines: Iterator[str], options: ReadOptions) -> tuple[str, Source]:
    """The format of a file with these lines, and what its reader needs."""
    start = _first_lines(lines)
    sample = [line[:_SAMPLE_CHARACTERS] for line in start]
    format = options.format or ("conll" if options.columns else detect(sample, path))
    return format, Source(path, chain(start, lines), sample, options)


def read_source(
    format: str, source: Source, on_reference: Callable[[Path], object]
) -> Iterator[Sentence]:
    """A file's own sentences, without its companion's corrections."""
    read = _READERS[format]
    commented = format in (*documents.COMMENTS, "lancaster")
    sentences = documents.read_documents(read, source) if commented else read(source)
    if format == "brackets" and brackets.is_partial(source.sample):
        return sentences
    return _sharing_reference(sentences, lambda: on_reference(source.path))


def write_sentences(
    sentences: Iterable[Sentence],
    format: str,
    on_loss: Callable[[str], None] | None = None,
    details: bool = True,
    mark_documents: bool = False,
) -> Iterator[str]:
    """The text of each sentence, ending in a newline.

    After the last, `on_loss` is called once if the format could not hold everything. Without
    `details`, heads, features and breaks between documents do not count as losses.
    `mark_documents` writes those breaks as comments where a sentence takes one line.
    """
    check_name(format, WRITABLE, "written")
    return _write(sentences, format, on_loss, details, document_break(format, mark_documents))


def document_break(format: str, mark_documents: bool) -> str | None:
    """What stands between two documents, or None if the break is lost."""
    return (_DOCUMENT_BREAKS | (documents.COMMENTS if mark_documents else {})).get(format)


def check_name(format: str, known: Sequence[str], verb: str) -> None:
    if format not in known:
        advice = did_you_mean(format, known) or f" Choose from {', '.join(known)}."
        raise CorpusError(f'"{format}" is not a format that can be {verb}.{advice}')


def _read_file(
    path: Path, options: ReadOptions, on_reference: Callable[[Path], object]
) -> Iterator[Sentence]:
    try:
        sentences = read_source(*open_source(path, read_lines(path), options), on_reference)
        known = companions.entries_for(path)
        if known:
            sentences = companions.corrected(sentences, known)
        yield from map(base_chunks, sentences) if options.base_chunks else sentences
    except GrammarDslError as error:
        if type(error) is not GrammarDslError:
            raise
        raise CorpusError(*error.diagnostics) from None


def _first_lines(lines: Iterator[str]) -> list[str]:
    sample: list[str] = []
    filled = size = 0
    for line in lines:
        sample.append(line)
        filled += bool(line.strip()) and not brackets.is_comment(line)
        size += len(line) + 1
        if filled >= _SAMPLE_LINES or size > _SAMPLE_CHARACTERS * (1 if filled else 100):
            break
    return sample


def _sharing_reference(
    sentences: Iterator[Sentence], found: Callable[[], object]
) -> Iterator[Sentence]:
    """In a file that has brackets, a sentence without any is a reference too."""
    held: list[Sentence] = []
    words = 0
    for sentence in sentences:
        if sentence.annotated:
            found()
            for each in chain(held, [sentence], sentences):
                yield each if each.annotated else replace(each, annotated=True)
            return
        held.append(sentence)
        words += len(sentence.words)
        if words > _HELD_BACK_WORDS:
            yield from held
            held.clear()
    yield from held


def _write(
    sentences: Iterable[Sentence],
    format: str,
    on_loss: Callable[[str], None] | None,
    details: bool,
    document_break: str | None,
) -> Iterator[str]:
    losses = Losses(details)
    write = writer(format, losses)
    document, previous = 0, None
    referenced: set[Path | None] = set()
    partial: set[Path | None] = set()
    for sentence in sentences:
        if not sentence.words:
            losses.add("dropped {}", "empty sentence")
            continue
        if sentence.annotated:
            referenced.add(sentence.place.path)
        elif sentence.place.path in referenced and sentence.place.path not in partial:
            partial.add(sentence.place.path)
            losses.add("dropped the marks that make {} a partial reference", "file")
        current = sentence.place.path, sentence.place.document
        before = ""
        if previous not in (None, current):
            document += 1
            if document_break is not None:
                before = document_break
            elif details:
                losses.add("dropped {} between documents, which --documents keeps", "break")
        previous = current
        yield f"{before}{write(sentence, document)}\n"
    if on_loss and (message := losses.message(format)):
        on_loss(message)


def writer(format: str, losses: Losses) -> Callable[[Sentence, int], str]:
    """A function of a sentence and its document's number."""
    if format == "jsonl":
        return jsonl.write
    if format == "terms":
        from grammardsl.formats.terms import format_terms

        return lambda sentence, _: format_terms(sentence)
    writers = {"brackets": brackets, "conll": conll, "conllu": conllu, "ptb": ptb, "prolog": prolog}
    write: Callable[[Sentence, Losses], str] = writers[format].write
    return lambda sentence, _: write(sentence, losses)
