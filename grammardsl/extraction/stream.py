"""The rows of a stream of blocks, with places that count from the start of each whole document."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from grammardsl.extraction.rows import Extractor, Row
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer

_Key = tuple[Path | None, int]


class Edge(NamedTuple):
    """A block's part of a document. `made` is the room that it takes in a text made of words."""

    key: _Key
    made: int


class BlockRows(NamedTuple):
    """The first `leading` rows are in the block's first document. An empty block has no edges."""

    rows: list[Row]
    leading: int = 0
    edges: tuple[Edge, Edge] | None = None


def block_rows(extractor: Extractor, layer: Layer) -> BlockRows:
    corpus = layer.corpus
    if not len(corpus):
        return BlockRows([])
    chosen, first, last = extractor.chosen(layer), corpus.documents[0], corpus.documents[-1]
    leading = np.count_nonzero(layer.constructs.start[chosen] < corpus.sentinels[first.stop])
    edges = _edge(corpus, first), _edge(corpus, last)
    return BlockRows(extractor.rows(layer, chosen), int(leading), edges)


def _edge(corpus: Corpus, indexes: range) -> Edge:
    path, _, _, number = corpus.places[indexes.start].tolist()
    own = corpus.sources.get((path, number))
    has_text = own is not None and own.text is not None
    made = 0 if has_text else int(corpus.word_places[corpus.sentinels[indexes.stop] - 1, 1]) + 1
    return Edge((corpus.tables.paths.values[path], number), made)


def joined(blocks: Iterable[BlockRows]) -> Iterator[list[Row]]:
    """Each block's rows. A text made of words starts at 0 in every block, so it is moved."""
    reached: Edge | None = None
    for rows, leading, edges in blocks:
        if edges is None:
            continue
        first, last = edges
        shift = reached.made if reached and reached.key == first.key and first.made else 0
        if shift:
            rows[:leading] = (
                row._replace(start=row.start + shift, end=row.end + shift) for row in rows[:leading]
            )
        reached = Edge(last.key, last.made + shift) if last.key == first.key else last
        if rows:
            yield rows
