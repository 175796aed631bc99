"""A grammar's rows, from files, texts or a corpus."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import chain, groupby
from pathlib import Path
from typing import cast

from grammardsl.base.diagnostics import Diagnostic, GrammarError, did_you_mean, wrong_type
from grammardsl.extraction.rows import Extractor, Row
from grammardsl.extraction.stream import block_rows, joined
from grammardsl.formats import stretches
from grammardsl.formats.corpora import Reading
from grammardsl.formats.folders import corpus_files
from grammardsl.formats.parts import Part, parts_of, read_block
from grammardsl.formats.prose import Prose
from grammardsl.formats.reading import ReadOptions
from grammardsl.grammars.batch.parsing import Batch
from grammardsl.grammars.grammar import Extractable, Grammar
from grammardsl.model.corpus import Corpus

_WANTED = "extract takes a text, a pathlib.Path or a Corpus, or an iterable of those"
_LONGEST_PATH = 260


def extractor_for(grammar: Grammar, labels: Sequence[str] | None = None) -> Extractor:
    """For those labels, or with None the grammar's own choice. Each must be one that it builds."""
    chosen = grammar.manifest.extracted if labels is None else labels
    built = sorted({label for scan in grammar.scans for label in scan.labels})
    for label in chosen:
        if label not in built:
            advice = did_you_mean(label, built) or f" It builds: {', '.join(built) or 'nothing'}."
            message = f'The grammar builds no "{label}" to extract.{advice}'
            raise GrammarError(_in_manifest(grammar, message) if labels is None else message)
    return Extractor(grammar.scans, tuple(chosen), grammar.manifest.folder)


def _in_manifest(grammar: Grammar, message: str) -> Diagnostic:
    path = grammar.manifest.path
    text = grammar.texts.get(path, "") if path else ""
    found = re.search(r"(?ms)^[ \t]*\[?[ \t]*extract\b.*?\blabels[ \t]*=", text)
    return Diagnostic(message, path, text.count("\n", 0, found.end() if found else 0) + 1, 1)


def rows_of(batch: Batch, extractor: Extractor) -> Generator[list[Row], None, None]:
    """The rows of a run over files, a block at a time."""
    with closing(batch.results(partial(block_rows, extractor))) as results:
        yield from joined(results)


def extract(
    grammar: Grammar,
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
                    files = corpus_files([Path(each)], reading.on_notice)
                    yield from rows_of(Batch(grammar, files, reading), extractor)
                else:
                    raise wrong_type(_WANTED, each)

    return chain.from_iterable(blocks())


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
