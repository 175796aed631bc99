"""A grammar's rows, from files, texts or a corpus."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, groupby
from pathlib import Path
from typing import Protocol, cast

from grammardsl.base.diagnostics import Diagnostic, GrammarError, did_you_mean, wrong_type
from grammardsl.extraction.rows import Extractor, Row
from grammardsl.extraction.stream import block_rows, joined
from grammardsl.formats import stretches
from grammardsl.formats.corpora import Reading
from grammardsl.formats.parts import Part, parts_of, read_block
from grammardsl.formats.prose import Prose
from grammardsl.formats.reading import ReadOptions
from grammardsl.grammars.batch.blocks import blocks_of
from grammardsl.grammars.manifest import Manifest
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.scans.common.protocol import Scan

Extractable = str | os.PathLike[str] | Corpus

_WANTED = "extract takes a text, a pathlib.Path or a Corpus, or an iterable of those"
_LONGEST_PATH = 260


class _Grammar(Protocol):
    @property
    def manifest(self) -> Manifest: ...

    @property
    def scans(self) -> Sequence[Scan]: ...

    @property
    def texts(self) -> Mapping[Path, str]: ...

    @property
    def needs_documents(self) -> bool: ...

    def run(self, corpus: Corpus) -> Layer: ...


def extractor_for(grammar: _Grammar, labels: Sequence[str] | None = None) -> Extractor:
    """For those labels, or with None the grammar's own choice. Each must be one that it builds."""
    chosen = grammar.manifest.extracted if labels is None else labels
    built = sorted({label for scan in grammar.scans for label in scan.labels})
    for label in chosen:
        if label not in built:
            advice = did_you_mean(label, built) or f" It builds: {', '.join(built) or 'nothing'}."
            message = f'The grammar builds no "{label}" to extract.{advice}'
            raise GrammarError(_in_manifest(grammar, message) if labels is None else message)
    return Extractor(grammar.scans, tuple(chosen), grammar.manifest.folder)


def _in_manifest(grammar: _Grammar, message: str) -> Diagnostic:
    path = grammar.manifest.path
    text = grammar.texts.get(path, "") if path else ""
    found = re.search(r"(?ms)^[ \t]*\[?[ \t]*extract\b.*?\blabels[ \t]*=", text)
    return Diagnostic(message, path, text.count("\n", 0, found.end() if found else 0) + 1, 1)


def extract(
    grammar: _Grammar,
    source: Extractable | Iterable[Extractable],
    labels: Iterable[str] | None,
    markdown: bool,
    options: ReadOptions | None,
) -> Iterator[Row]:
    """What `Grammar.extract` does. Its arguments are checked before the first row is asked for."""
    if isinstance(source, bytes) or not isinstance(source, Iterable | os.PathLike):
        raise wrong_type(_WANTED, source)
    if hasattr(source, "columns") or hasattr(source, "read") or isinstance(source, dict):
        raise wrong_type(f"{_WANTED}, such as one column of a table", source)
    if not isinstance(options, ReadOptions | None):
        raise wrong_type("extract takes a grammardsl.ReadOptions as its options", options)
    if isinstance(source, str) and len(source) < _LONGEST_PATH and os.path.isfile(source):
        message = f"extract takes a string as text. To read the file, pass Path({source!r})."
        warnings.warn(message, stacklevel=3)
    chosen = None if labels is None else [labels] if isinstance(labels, str) else [*labels]
    extractor = extractor_for(grammar, chosen)
    reading = (options or ReadOptions()).for_grammar(grammar.manifest)
    of_text = replace(reading, format="markdown" if markdown else "text")
    sources = [source] if isinstance(source, str | os.PathLike | Corpus) else source

    def blocks() -> Iterator[list[Row]]:
        for are_texts, group in groupby(enumerate(sources), lambda each: isinstance(each[1], str)):
            if are_texts:
                for corpus in _corpora_of(cast(Iterable[tuple[int, str]], group), of_text):
                    yield extractor.rows(grammar.run(corpus))
                continue
            for _, each in group:
                if isinstance(each, Corpus):
                    yield extractor.rows(grammar.run(each)) if len(each) else []
                elif isinstance(each, os.PathLike):
                    read = _corpora_at(Path(each), reading, grammar.needs_documents)
                    yield from joined(block_rows(extractor, grammar.run(own)) for own in read)
                else:
                    raise wrong_type(_WANTED, each)

    return chain.from_iterable(blocks())


def _corpora_at(path: Path, options: ReadOptions, whole_documents: bool) -> Iterator[Corpus]:
    reading = Reading(options)
    for block in blocks_of(reading.files([path]), reading, whole_documents):
        corpus = block.corpus
        for problem in block.troubles.skipped:
            options.reject(problem)
        if len(corpus):
            yield corpus
        if block.troubles.fault:
            raise block.troubles.fault
        reading.notices.include(block.troubles.notices)
    reading.finish()


def _corpora_of(texts: Iterable[tuple[int, str]], options: ReadOptions) -> Iterator[Corpus]:
    """Each text is a document of that number, in no file. Short ones share a block."""
    reading, held, size = Reading(options), list[Part](), 0

    def read() -> Iterator[Corpus]:
        if corpora := [*filter(len, read_block(held, options, reading.notices))]:
            yield Corpus.join(corpora)

    for number, text in texts:
        for part in parts_of(*reading.open(Path("<text>"), [text])):
            assert isinstance(part, Prose)
            held.append(replace(part, place=part.place._replace(path=None, document=number)))
        size += len(text)
        if size >= stretches.BLOCK_CHARACTERS:
            yield from read()
            held, size = [], 0
    yield from read()
    reading.finish()
