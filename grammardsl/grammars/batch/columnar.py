"""Short cuts between text and columns, which build no `Sentence`.

Each handles the regular case only, and otherwise gives None. The readers and writers in
`formats` define the result, and word every message.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from grammardsl.base.limits import MAX_SENTENCE_WORDS
from grammardsl.formats import conll
from grammardsl.formats.losses import Losses
from grammardsl.grammars.batch.blocks import UnreadText
from grammardsl.model.columns import Constructs, Ints, ranges
from grammardsl.model.corpus import SENTINEL, Corpus, Tables
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import escape, escape_word


def read_columns(passage: UnreadText) -> Corpus | None:
    """Tagged CoNLL rows, with one space between columns and one blank line between sentences."""
    if passage.format != "conll" or passage.marks or SENTINEL in passage.text:
        return None
    layout = conll.layout_of(passage.source)
    names, width = layout.names, len(layout.names)
    if layout.tabbed or "tag" not in names or set(names) - {"word", "tag", "chunk", "_"}:
        return None
    text = passage.text.rstrip("\n") + "\n\n"
    row = " ".join([r"\S++"] * width)
    if conll.COMMENT.search(text) or not re.fullmatch(rf"(?:(?:{row}\n)++\n)++", text):
        return None
    gap = f" {SENTINEL}" * width + " "
    fields = (gap + text.replace("\n\n", gap)).split()
    chunks = set(fields[names.index("chunk") :: width]) if "chunk" in names else set()
    if not all(map(conll.CHUNK.fullmatch, chunks - {SENTINEL})):
        return None
    tables = Tables()
    words = tables.words.column(fields[names.index("word") :: width])
    tags = tables.symbols.column(fields[names.index("tag") :: width])
    sentinels = np.flatnonzero(words == 0).astype(np.int32)
    if "_" in tables.symbols.numbers or np.diff(sentinels).max() - 1 > MAX_SENTENCE_WORDS:
        return None
    places = np.empty((len(sentinels) - 1, 4), np.int64)
    places[:] = tables.paths.number(passage.source.path), 1, -1, passage.marks_before
    places[:, 1] += sentinels[:-1].astype(np.int64) + passage.lines_before
    places[:, 2] += sentinels[1:].astype(np.int64) + passage.lines_before
    unannotated = np.zeros(len(places), np.bool_)
    features = np.zeros_like(words)
    return Corpus(
        tables, words, tags, features, sentinels, Constructs.join([]), unannotated, places
    )


def write_columns(layer: Layer, format: str, losses: Losses) -> list[str] | None:
    """The text of each document."""
    if "" in layer.tags_in_use or np.count_nonzero(layer.corpus.words) != layer.corpus.tokens:
        return None
    if format == "brackets":
        return _brackets(layer)
    return _conll(layer, losses) if format == "conll" else None


def _brackets(layer: Layer) -> list[str]:
    corpus, table = layer.corpus, layer.constructs
    size, symbols = len(corpus.words), [*map(escape, corpus.tables.symbols.values)]
    opening = np.bincount(table.start, minlength=size)
    closing = np.bincount(table.end - 1, minlength=size)
    # Each position has a piece for each bracket that opens, its word, its tag and its ending.
    ends = np.cumsum(opening + 3)
    pieces = np.empty(ends[-1], object)
    starts = np.flatnonzero(opening)
    slots = ranges(ends[starts] - 3 - opening[starts], opening[starts])
    pieces[slots] = _spelled([f"[{s} " for s in symbols], table.label[table.outer_first])
    words = [escape_word(word, "x")[:-1] for word in corpus.tables.words.values[1:]]
    pieces[ends - 3] = _spelled(["", *words], corpus.words)
    pieces[ends - 2] = _spelled(["", *symbols[1:]], layer.tags)
    endings = 2 * closing + 1
    endings[corpus.sentinels[1:] - 1] += 1
    endings[corpus.sentinels] = 0
    forms = ["]" * n + end for n in range(closing.max() + 1) for end in " \n"]
    pieces[ends - 1] = _spelled(["", *forms], endings)
    return _joined(corpus, pieces, ends)


def _conll(layer: Layer, losses: Losses) -> list[str] | None:
    corpus, table = layer.corpus, layer.constructs
    words, symbols = corpus.tables.words.values[1:], corpus.tables.symbols.values[1:]
    if conll.SPACE.search("".join(words + symbols)) or "_" in symbols or "-DOCSTART-" in words:
        return None
    outer = table.take(table.depth == 0)
    losses.add("dropped {}", "nested construct", len(table) - len(outer))
    chunks = np.ones(len(corpus.words), np.int32)
    lengths = outer.end - outer.start
    chunks[ranges(outer.start, lengths)] = np.repeat(2 * outer.label + 1, lengths)
    chunks[outer.start] -= 1
    chunks[corpus.sentinels] = 0
    forms = [f" {kind}-{symbol}\n" for symbol in symbols for kind in "BI"]
    pieces = np.empty((len(chunks), 3), object)
    pieces[:, 0] = _spelled(["", *words], corpus.words)
    pieces[:, 1] = _spelled(["", *(f" {symbol}" for symbol in symbols)], layer.tags)
    pieces[:, 2] = _spelled(["\n", " O\n", *forms], chunks)
    return _joined(corpus, pieces.ravel(), 3 * np.arange(1, len(chunks) + 1))


def _spelled(texts: Sequence[str], numbers: Ints) -> NDArray[np.object_]:
    return np.array(texts, object).take(numbers)


def _joined(corpus: Corpus, pieces: NDArray[np.object_], ends: Ints) -> list[str]:
    """`ends` says where each position's pieces end."""
    edges = ends[corpus.sentinels]
    return ["".join(pieces[edges[d.start] : edges[d.stop]].tolist()) for d in corpus.documents]
