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
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.model.tables import Tables

_BLOCK_WORDS = 100_000


def run_in_blocks(workers: Workers, grammar: Grammar, corpus: Corpus) -> Layer:
    """The words and constructs of `grammar.run(corpus)`. Workers never see the reference."""
    stretches = [*_stretches(corpus, grammar.needs_documents)]
    work = partial(_run, grammar)
    tables, tags, features, parts = corpus.tables, [ints([0])], [ints([0])], []
    bare = replace(
        corpus, reference=Constructs.join([]), annotated=corpus.annotated & False, judged=None
    )
    blocks = (bare.part(np.arange(each.start, each.stop)).with_own_words() for each in stretches)
    with closing(workers(work, blocks)) as outputs:
        for stretch, (theirs, tagged, bundles, built) in zip(stretches, outputs, strict=True):
            tags.append(tables.symbols.column(theirs.symbols.values)[tagged[1:]])
            features.append(tables.features.column(theirs.features.values)[bundles[1:]])
            parts.append(tables.adopted(built, theirs, int(corpus.sentinels[stretch.start])))
    return Layer(corpus, np.concatenate(tags), np.concatenate(features), tuple(parts))


def _stretches(corpus: Corpus, whole_documents: bool) -> Iterator[range]:
    ends = [each.stop for each in corpus.documents] if whole_documents else None
    positions, start = corpus.sentinels.tolist(), 0
    for end in ends or range(1, len(corpus) + 1):
        if end == len(corpus) or positions[end] - positions[start] >= _BLOCK_WORDS:
            yield range(start, end)
            start = end


def _run(grammar: Grammar, block: Corpus) -> tuple[Tables, Ints, Ints, Constructs]:
    layer = grammar.run(block)
    return replace(block.tables, words=Table()), layer.tags, layer.features, layer.constructs
