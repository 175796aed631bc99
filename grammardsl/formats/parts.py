"""The one way in: a file gives parts, and a block of parts is read into columns.

As much as can be is left unread in a part, so that whoever parses a block also does the reading.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TypeAlias, cast

from grammardsl.base.decoding import line_ends_in
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.formats import stretches
from grammardsl.formats.columns.conll_layout import layout_of
from grammardsl.formats.documents import Starts
from grammardsl.formats.known import FORMATS
from grammardsl.formats.notices import Notices
from grammardsl.formats.prose import Prose, corpora_of
from grammardsl.formats.reading import ReadOptions, Source
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Sentence

_CHARACTERS_IN_A_WORD = 10
_SENTENCES_SHARE = 4
"""Sentences as objects are large, so a block takes fewer words of them."""


@dataclass(frozen=True)
class Unread:
    """Whole sentences of a file, as raw text."""

    format: str
    source: Source
    starts: Starts

    def read(self, options: ReadOptions, notices: Notices) -> Iterator[Corpus]:
        source = replace(self.source, options=options, notices=notices)
        for block in blocks_of(FORMATS[self.format].read(source)):
            yield from map(self.starts.applied, read_block(block, options, notices))


Part: TypeAlias = Unread | Prose | Corpus | Sentence


def parts_of(format: str, source: Source) -> Iterator[Part]:
    known, starts = FORMATS[format], Starts()

    def watched(blocks: Iterable[str]) -> Iterator[tuple[str, int, int]]:
        line = source.line
        for raw in blocks:
            if known.marking:
                starts.note(raw, line, known.marking)
            yield raw, line, (line := line + line_ends_in(raw))

    if known.cut and (format != "conll" or layout_of(source).is_plain):
        portable = replace(source, options=ReadOptions(), notices=Notices())
        for raw, line, after in watched(stretches.stretches(source.blocks, [known.cut])):
            yield Unread(format, replace(portable, blocks=(raw,), line=line), starts.up_to(after))
    elif known.marking:
        raws = (raw for raw, _, _ in watched(source.blocks))
        for block in blocks_of(known.read(replace(source, blocks=raws))):
            for corpus in read_block(block, source.options, source.notices):
                yield starts.up_to(int(corpus.places[:, 1].max(initial=0))).applied(corpus)
    else:
        yield from known.read(source)


def size_of(part: Part) -> int:
    """In characters, or their like."""
    if isinstance(part, Sentence):
        return _SENTENCES_SHARE * _CHARACTERS_IN_A_WORD * len(part.words)
    if isinstance(part, Corpus):
        return _SENTENCES_SHARE * _CHARACTERS_IN_A_WORD * part.tokens
    return (
        len(part.document.text or "")
        if isinstance(part, Prose)
        else sum(map(len, part.source.blocks))
    )


def blocks_of(parts: Iterable[Part]) -> Iterator[list[Part]]:
    """Small parts share a block. What was read before a fault is still good, and comes first."""
    block: list[Part] = []
    size = 0
    try:
        for part in parts:
            block.append(part)
            size += size_of(part)
            if size >= stretches.BLOCK_CHARACTERS:
                yield block
                block, size = [], 0
    except GrammarDslError:
        if block:
            yield block
        raise
    if block:
        yield block


def read_block(block: Sequence[Part], options: ReadOptions, notices: Notices) -> Iterator[Corpus]:
    for kind, parts in groupby(block, type):
        if kind is Sentence:
            yield Corpus.from_sentences(cast(Iterable[Sentence], parts))
        elif kind is Prose:
            yield from corpora_of([*cast(Iterable[Prose], parts)], options, notices)
        else:
            for part in cast(Iterable[Unread | Corpus], parts):
                yield from part.read(options, notices) if isinstance(part, Unread) else [part]
