"""`Grammar.run` shared among workers: a corpus goes out in blocks, and comes back as one layer."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial

import numpy as np

from grammardsl.grammars.batch.workers import Workers
from grammardsl.grammars.grammar import Grammar
from grammardsl.model.columns import Constructs, Ints, Table, ints
from grammardsl.model.corpus import Corpus, Tables
from grammardsl.model.layer import Layer

_BLOCK_WORDS = 100_000


def run_in_blocks(workers: Workers, grammar: Grammar, corpus: Corpus) -> Layer:
    """The tags and constructs of `grammar.run(corpus)`. Workers never see the reference."""
    stretches = [*_stretches(corpus, grammar.needs_documents)]
    work = partial(_run, grammar)
    tables, tags, parts = corpus.tables, [ints([0])], []
    with closing(workers(work, (_block(corpus, each) for each in stretches))) as outputs:
        for stretch, (theirs, tagged, built) in zip(stretches, outputs, strict=True):
            shift = corpus.sentinels[stretch.start]
            symbols = tables.symbols.column(theirs.symbols.values)
            tags.append(symbols[tagged[1:]])
            features = tables.features.column(theirs.features.values)[built.features]
            origins = tables.origins.column(theirs.origins.values)[built.origin]
            positions = built.start + shift, built.end + shift, built.head + shift
            parts.append(Constructs(symbols[built.label], *positions, features, origins))
    return Layer(corpus, np.concatenate(tags), tuple(parts))


def _stretches(corpus: Corpus, whole_documents: bool) -> Iterator[range]:
    ends = [each.stop for each in corpus.documents] if whole_documents else None
    positions, start = corpus.sentinels.tolist(), 0
    for end in ends or range(1, len(corpus) + 1):
        if end == len(corpus) or positions[end] - positions[start] >= _BLOCK_WORDS:
            yield range(start, end)
            start = end


def _block(corpus: Corpus, stretch: range) -> Corpus:
    """Those sentences, with only the words that they use."""
    sentinels = corpus.sentinels[stretch.start : stretch.stop + 1]
    within, tables = slice(sentinels[0], sentinels[-1] + 1), corpus.tables
    used, words = np.unique(corpus.words[within], return_inverse=True)
    own = Tables(
        Table(*map(tables.words.values.__getitem__, used.tolist())),
        Table(*tables.symbols.values),
        Table(*tables.features.values),
        paths=Table(*tables.paths.values),
    )
    return Corpus(
        own,
        words.astype(np.int32),
        corpus.tags[within],
        corpus.features[within],
        sentinels - sentinels[0],
        Constructs.join([]),
        np.zeros(len(stretch), np.bool_),
        corpus.places[stretch.start : stretch.stop],
        corpus.retag,
    )


def _run(grammar: Grammar, block: Corpus) -> tuple[Tables, Ints, Constructs]:
    layer = grammar.run(block)
    return replace(block.tables, words=Table()), layer.tags, layer.constructs
