"""The input in blocks that can be read and parsed apart from each other, wherever they are sent."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice
from operator import attrgetter
from pathlib import Path

import numpy as np

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.formats import parts
from grammardsl.formats.corpora import Reading
from grammardsl.formats.notices import Notices
from grammardsl.formats.prose import Prose
from grammardsl.formats.reading import ReadOptions
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Sentence


@dataclass
class Troubles:
    """The faults that were skipped in reading a block, its notices, and any fault that ended it."""

    skipped: list[Diagnostic] = field(default_factory=list)
    notices: Notices = field(default_factory=Notices)
    fault: GrammarDslError | None = None


@dataclass(frozen=True)
class Block:
    parts: Sequence[parts.Part]
    options: ReadOptions
    skips: bool
    troubles: Troubles

    @property
    def characters(self) -> int | None:
        """How much of the files it holds, where that is known."""
        unread = (part for part in self.parts if isinstance(part, parts.Unread | Prose))
        return sum(map(parts.size_of, unread)) or None

    @cached_property
    def corpus(self) -> Corpus:
        """The sentences before any fault. What goes wrong is added to `troubles`."""
        troubles, read = self.troubles, list[Corpus]()
        options = replace(
            self.options, on_malformed=troubles.skipped.append if self.skips else None
        )
        try:
            read.extend(parts.read_block(self.parts, options, troubles.notices))
        except GrammarDslError as error:
            troubles.fault = error
        return replace(Corpus.join(read or [Corpus.from_sentences([])]), retag=options.retag)


def blocks_of(files: Sequence[Path], reading: Reading, whole_documents: bool) -> Iterator[Block]:
    """The blocks, in order. A fault travels in the last, so that earlier output comes first."""
    skipped: list[Diagnostic] = []
    skips = reading.options.on_malformed is not None
    portable = replace(reading.options, on_malformed=None, on_notice=None)
    own = replace(
        reading, options=replace(portable, on_malformed=skipped.append if skips else None)
    )
    stream = in_documents(own.blocks(files)) if whole_documents else own.parts(files)
    fault = None
    try:
        for group in parts.blocks_of(stream):
            yield Block(_packed(group), portable, skips, Troubles([*skipped]))
            skipped.clear()
    except GrammarDslError as error:
        fault = error
    if skipped or fault:
        yield Block((), portable, skips, Troubles(skipped, fault=fault))


def _packed(group: list[parts.Part]) -> Sequence[parts.Part]:
    """Columns travel far quicker than sentences do."""
    if all(isinstance(part, Sentence) for part in group):
        return [*parts.read_block(group, ReadOptions(), Notices())]
    return group


def in_documents(blocks: Iterable[Corpus]) -> Iterator[Corpus]:
    """The same sentences, in blocks that end where a document does."""
    held: list[Corpus] = []
    try:
        for corpus in blocks:
            last = corpus.documents[-1].start
            if held and _key(held[-1], -1) != _key(corpus, 0):
                yield Corpus.join(held)
                held = []
            if last:
                yield Corpus.join([*held, corpus.part(np.arange(last)).with_own_words()])
                held, corpus = [], corpus.part(np.arange(last, len(corpus))).with_own_words()
            held.append(corpus)
    except GrammarDslError:
        if held:
            yield Corpus.join(held)
        raise
    if held:
        yield Corpus.join(held)


def _key(corpus: Corpus, index: int) -> tuple[Path | None, int]:
    path, _, _, document = corpus.places[index].tolist()
    return corpus.tables.paths.values[path], document


def read_ahead(blocks: Iterator[Block]) -> Iterator[Block]:
    """The same blocks. Each is read on another thread while the one before it is being parsed."""
    first = [*islice(blocks, 2)]
    if len(first) < 2:
        yield from first
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as reader:
        rest = chain([first.pop()], blocks)
        ready = first.pop()
        reader.submit(attrgetter("corpus"), ready).result()
        for block in rest:
            reading = reader.submit(attrgetter("corpus"), block)
            yield ready
            reading.result()
            ready = block
        yield ready
