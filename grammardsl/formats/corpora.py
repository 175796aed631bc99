"""Reading files: as a stream of blocks, as a whole corpus, or as sentences."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain
from os import PathLike
from pathlib import Path

import numpy as np

from grammardsl.base.decoding import lines_of, raw_blocks
from grammardsl.base.diagnostics import CorpusError, Diagnostic, GrammarDslError, wrong_type
from grammardsl.formats import brackets, companions, corrections
from grammardsl.formats.detecting.detection import detect
from grammardsl.formats.detecting.structure_detection import has_entities_for_tags, suffix_of
from grammardsl.formats.folders import corpus_files
from grammardsl.formats.judgements import with_judgements
from grammardsl.formats.known import PAIRS, READABLE, check_name
from grammardsl.formats.notices import Notices
from grammardsl.formats.parts import Part, blocks_of, parts_of, read_block
from grammardsl.formats.reading import ReadOptions, Source
from grammardsl.formats.standoff.recognising import json_format
from grammardsl.formats.trees.base_chunks import base_chunks
from grammardsl.formats.words import Splitting
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Sentence

_DETECT = ReadOptions()
_ENTITIES_FOR_TAGS = (
    "what follows each slash is read as a tag, so this is no reference. If those are labels of "
    "entities, put each word and its label on a line of their own."
)
_TABLES = ("csv", "tsv")
_SAMPLE_LINES = 300
_SAMPLE_CHARACTERS = 30_000


@dataclass
class Reading:
    """One pass over some files, and what has been learned of them so far.

    A file is one of the `references` if any of its sentences is annotated. All of them then are,
    from that block on. A file marked as partial is not one, and neither is a file whose only
    references come from its companion.
    """

    options: ReadOptions = _DETECT
    notices: Notices = field(default_factory=Notices)
    references: set[Path] = field(default_factory=set)
    formats: dict[str, None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.options.format is not None:
            check_name(self.options.format, READABLE, "read")

    def files(self, sources: Sequence[str | Path]) -> list[Path]:
        """The files to read. What a folder holds besides becomes a notice."""
        return corpus_files(sources, lambda said: self.notices.add(said.path, 0, said.message))

    def open(self, path: Path, blocks: Iterable[str] | None = None) -> tuple[str, Source]:
        """The format of a file, and what its reader needs. `blocks` stand in for its raw text."""
        stream, options = iter(raw_blocks(path) if blocks is None else blocks), self.options
        sample, seen = _sample(stream)
        format = options.format or ("conll" if options.columns else None)
        pairs = options.pairs and options.text_column is None
        if pairs and not format and sample and suffix_of(path).lstrip(".") in _TABLES:
            format = PAIRS  # pairs of single words would pass for CoNLL
        format = format or detect(sample, path, options.text_column)
        if pairs and format in _TABLES:
            format = PAIRS
        if format == "jsonl":
            format = json_format(sample, options)
        if format == "brackets" and not options.format and has_entities_for_tags(sample):
            self.notices.add(path, 1, _ENTITIES_FOR_TAGS)
        self.formats[format] = None
        return format, Source(path, chain(seen, stream), sample, options, self.notices)

    def own_blocks(self, format: str, source: Source) -> Iterator[Corpus]:
        """A file's own sentences, without its companion's corrections."""
        shares = not (format == "brackets" and brackets.is_partial(source.sample))
        shares &= format != "json"  # each record says whether it is a reference
        for block in blocks_of(parts_of(format, source)):
            for corpus in filter(len, read_block(block, source.options, self.notices)):
                if shares and corpus.has_reference:
                    self.references.add(source.path)
                whole = shares and source.path in self.references
                yield replace(corpus, annotated=corpus.annotated | whole)

    def parts(self, files: Iterable[Path]) -> Iterator[Part]:
        """The files' words and tags, with as much as can be left for others to read."""
        for path in files:
            with _corpus_errors():
                if companions.companion_of(path):
                    yield from self.blocks([path])
                else:
                    yield from parts_of(*self.open(path))

    def file_blocks(self, format: str, source: Source) -> Iterator[Corpus]:
        """A file's sentences with their reference."""
        blocks = self.own_blocks(format, source)
        if known := companions.entries_for(source.path):
            unit = (self.options.splitting or Splitting()).unit
            blocks = corrections.corrected(blocks, known, unit, self.notices)
        return map(_flattened, blocks) if self.options.base_chunks else blocks

    def blocks(self, files: Iterable[Path]) -> Iterator[Corpus]:
        """The same for some files. Every failure is a `CorpusError`."""
        for path in files:
            with _corpus_errors():
                yield from self.file_blocks(*self.open(path))

    def finish(self) -> tuple[Diagnostic, ...]:
        """The notices, of which `on_notice` is told."""
        found = self.notices.diagnostics()
        if self.options.on_notice:
            for notice in found:
                self.options.on_notice(notice)
        return found


def read_corpus(*sources: str | Path, options: ReadOptions | None = None) -> Corpus:
    """Read files, folders or `-` (standard input). Raises CorpusError."""
    for source in sources:
        if not isinstance(source, str | PathLike):
            raise wrong_type("read_corpus takes paths, one to an argument, then options=", source)
    if not isinstance(options, ReadOptions | None):
        raise wrong_type("read_corpus takes a grammardsl.ReadOptions as its options", options)
    reading = Reading(options or _DETECT)
    blocks = reading.blocks(reading.files(sources))
    if (first := next(blocks, None)) is None:
        notices = reading.finish()
        named = ", ".join(map(str, sources)) or "the corpus"
        why = f" Note: {notices[0].message}" if notices and not reading.options.on_notice else ""
        raise CorpusError(f"{named}: there is no sentence.{why}")
    corpus = Corpus.join(chain([first], blocks))
    # A reader that streams cannot know that a long file's first bracket is still to come.
    shared = np.isin(corpus.places[:, 0], [*map(corpus.tables.paths.number, reading.references)])
    return replace(
        with_judgements(replace(corpus, annotated=corpus.annotated | shared), reading.notices),
        retag=reading.options.retag,
        formats=(*reading.formats,),
        notices=reading.finish(),
    )


def read_sentences(
    sources: Sequence[str | Path], options: ReadOptions = _DETECT
) -> Iterator[Sentence]:
    """Stream the sentences of files, folders and "-"."""
    reading = Reading(options)
    files = reading.files(sources)

    def sentences() -> Iterator[Sentence]:
        yield from sentences_of(reading.blocks(files))
        reading.finish()

    return sentences()


def sentences_in(
    text: str, format: str | None = None, splitting: Splitting | None = None
) -> list[Sentence]:
    """The sentences of a string, read as a file with that content would be.

    The `offsets` of raw text index the string as it is given.
    """
    reading = Reading(ReadOptions(format, splitting=splitting))
    blocks = reading.own_blocks(*reading.open(Path("<text>"), [text]))
    placed = (
        b if b.offsets is None or b.extents is None else replace(b, offsets=b.extents)
        for b in blocks
    )
    return [*sentences_of(placed)]


def sentences_of(blocks: Iterable[Corpus]) -> Iterator[Sentence]:
    """As a file gives them: a construct has a `head` only if that is not its last word."""
    for sentence in chain.from_iterable(blocks):
        spans = (s._replace(head=None) if s.head == s.end - 1 else s for s in sentence.spans)
        yield replace(sentence, spans=(*spans,)) if sentence.spans else sentence


def _flattened(corpus: Corpus) -> Corpus:
    sentences = [*map(base_chunks, corpus)]
    return replace(corpus, reference=corpus.tables.constructs(sentences, corpus.sentinels[:-1] + 1))


@contextmanager
def _corpus_errors() -> Iterator[None]:
    try:
        yield
    except GrammarDslError as error:
        if type(error) is not GrammarDslError:
            raise
        raise CorpusError(*error.diagnostics) from None


def _sample(blocks: Iterator[str]) -> tuple[list[str], list[str]]:
    """A file's first lines, and the blocks that were taken to get them."""
    sample: list[str] = []
    seen: list[str] = []
    filled = size = 0
    for block in blocks:
        seen.append(block)
        for line in lines_of([block]):
            sample.append(line[:_SAMPLE_CHARACTERS])
            filled += bool(line.strip()) and not brackets.is_comment(line)
            size += len(line) + 1
            if filled >= _SAMPLE_LINES or size > _SAMPLE_CHARACTERS * (1 if filled else 100):
                return sample, seen
    return sample, seen
