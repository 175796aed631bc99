"""CoNLL columns: one word a line, and a blank line after each sentence.

Each distinct line is taken apart once, and the rest is done on columns of numbers. One decoder
serves IOB1, IOB2, IOE, IOBES and BILOU, because they never disagree: a chunk starts at B, S or U
or where its label changes, and it ends after E, L, S or U.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np

from grammardsl.base.decoding import clean
from grammardsl.base.diagnostics import Diagnostic, counted
from grammardsl.base.limits import MAX_SENTENCE_WORDS
from grammardsl.formats.conll_layout import CHUNK, COMMENT, DOCSTART, NOTHING, Layout, layout_of
from grammardsl.formats.losses import Losses
from grammardsl.formats.reading import TOO_LONG, Source, quoted
from grammardsl.formats.spelling_out import by_document, spelled
from grammardsl.model.columns import Bools, Constructs, Ints, ints, numbered, ranges
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.model.records import Records
from grammardsl.model.tables import Tables

_SPACE = re.compile(r"[\s\x00-\x1f\ufeff]")


def read(source: Source) -> Iterator[Corpus]:
    """A stretch that ends where a sentence does. Good sentences before a fault come first."""
    lines = _Lines(source, layout_of(source))
    reached = 0
    for index, problem in lines.faults():
        yield lines.corpus(slice(reached, index))
        source.reject(problem)
        reached = index + 1
    yield lines.corpus(slice(reached, None))


class _Lines:
    """`_kinds` numbers each line among the distinct ones, whose cells are `_rows`."""

    def __init__(self, source: Source, layout: Layout) -> None:
        self._source, self._names = source, layout.names
        text = clean("".join(source.blocks))
        distinct, self._kinds = numbered(text.split("\n"), "")
        if layout.header >= source.line:
            self._kinds[layout.header - source.line : layout.header - source.line + 1] = 0
        self._rows = rows = layout.rows(distinct)
        is_row = np.array([bool(row) and row[0] != DOCSTART for row in rows]).take(self._kinds)
        if "#" in text:
            is_row &= ~self._comments(distinct, is_row)
        edges = np.flatnonzero(np.diff(is_row, prepend=False, append=False))
        self._firsts, self._sizes = edges[::2], edges[1::2] - edges[::2]
        width = len(layout.names)
        self._faulty = np.array([len(row) != width for row in rows])
        filler = [NOTHING] * width
        cells = zip(*(row if len(row) == width else filler for row in rows), strict=True)
        self._columns = dict(zip(layout.names, cells, strict=True))
        self._columns.pop(NOTHING, None)
        self._chunks, self._chunk_numbers = numbered(self._columns.pop("chunk", ()), "O")
        if len(self._chunk_numbers):
            unknown = np.array([not CHUNK.fullmatch(chunk) for chunk in self._chunks])
            self._faulty |= unknown.take(self._chunk_numbers)

    def _comments(self, distinct: Sequence[str], is_row: Bools) -> Bools:
        """A comment stands before a sentence. Inside one, the same line is a word."""
        alike = np.array([line[:1] == "#" and bool(COMMENT.match(line)) for line in distinct])
        alike = alike.take(self._kinds)
        above = np.maximum.accumulate(np.where(alike, -1, np.arange(len(alike))))
        comments: Bools = alike & ((above < 0) | ~is_row.take(above))
        return comments

    def faults(self) -> Iterator[tuple[int, Diagnostic]]:
        """The malformed sentences, each with the first thing that is wrong in it."""
        source, names, ends = self._source, self._names, self._firsts + self._sizes
        lines = np.append(np.flatnonzero(self._faulty.take(self._kinds)), len(self._kinds))
        lines = lines[np.searchsorted(lines, self._firsts)]
        long = self._sizes > MAX_SENTENCE_WORDS
        for index in np.flatnonzero(long | (lines < ends)).tolist():
            line = int(self._firsts[index] if long[index] else lines[index])
            row = self._rows[self._kinds[line]]
            if long[index]:
                cause = TOO_LONG
            elif len(row) != len(names):
                found = f"{quoted(' '.join(row))} has {counted(len(row), 'column')}"
                cause = f"{found}, but {len(names)} are expected: {', '.join(names)}."
            else:
                chunk = quoted(row[names.index("chunk")])
                cause = f"{chunk} is not a chunk tag such as B-NP, I-NP or O."
            yield index, Diagnostic(cause, source.path, source.line + line)

    def corpus(self, sentences: slice) -> Corpus:
        firsts, sizes, tables = self._firsts[sentences], self._sizes[sentences], Tables()
        sentinels = np.append(0, np.cumsum(sizes + 1)).astype(np.int32)
        kinds = np.append(ints([0]), self._kinds.take(ranges(firsts, sizes + 1), mode="clip"))
        kinds[sentinels] = 0
        used = np.flatnonzero(np.bincount(kinds))[1:]
        chosen = used.tolist()

        def spread(numbers: Ints) -> Ints:
            by_kind = np.zeros(len(self._rows), np.int32)
            by_kind[used] = numbers
            return by_kind.take(kinds)

        cells = {name: [*map(own.__getitem__, chosen)] for name, own in self._columns.items()}
        words = spread(tables.words.column(cells.pop("word")))
        spellings, numbers = numbered(cells.pop("tag", [""] * len(chosen)))
        symbols = tables.symbols.column(["" if tag == NOTHING else tag for tag in spellings])
        bundles = [
            tuple(sorted(pair for pair in zip(cells, row, strict=True) if pair[1] != NOTHING))
            for row in zip(*cells.values(), strict=True)
        ]
        chunked = bool(len(self._chunk_numbers))
        places = np.zeros((len(firsts), 4), np.int32)
        places[:, 0] = tables.paths.number(self._source.path)
        places[:, 1] = firsts + self._source.line
        places[:, 2] = places[:, 1] + sizes - 1
        return Corpus(
            tables,
            words,
            spread(symbols.take(numbers)),
            spread(tables.features.column(bundles)) if cells else np.zeros_like(words),
            sentinels,
            _chunks(self._chunks, spread(self._chunk_numbers[used]), tables)
            if chunked
            else Constructs.join([]),
            np.full(len(firsts), chunked),
            places,
            Records.none(len(firsts)),
        )


def _chunks(spellings: Sequence[str], numbers: Ints, tables: Tables) -> Constructs:
    """The constructs that a column of chunk tags gives. The first of the `spellings` is O."""
    labels = np.zeros(len(spellings), np.int32)
    for number in np.flatnonzero(np.bincount(numbers))[1:].tolist():
        labels[number] = tables.symbols.number(spellings[number][2:])
    labels = labels.take(numbers)
    opens = np.array([chunk[:1] in "BSU" for chunk in spellings]).take(numbers)
    closes = np.array([chunk[:1] in "ELSU" for chunk in spellings]).take(numbers)
    edges = (
        np.flatnonzero(opens[1:] | closes[:-1] | (labels[1:] != labels[:-1])).astype(np.int32) + 1
    )
    inside = np.flatnonzero(labels.take(edges))
    start, end = edges.take(inside), edges.take(inside + 1)
    none = np.zeros_like(start)
    return Constructs(labels.take(start), start, end, end - 1, none, none)


def write(layer: Layer, losses: Losses) -> list[str]:
    """Word, tag and IOB2 label, for each document. Only the outermost constructs fit."""
    corpus, table = layer.corpus, layer.constructs
    outer = table.take(table.depth == 0)
    losses.add("dropped {}", "nested construct", len(table) - len(outer))
    losses.add_layer_details(layer)
    symbols, inside = (
        corpus.tables.symbols.values,
        np.delete(np.arange(len(layer.tags)), corpus.sentinels),
    )
    labels = _fields(symbols, outer.label, "label", losses)
    words = _fields(corpus.tables.words.values, corpus.words[inside], "word", losses)
    tags = _fields(symbols, layer.tags[inside], "tag", losses)
    if (mark := corpus.tables.words.numbers.get(DOCSTART)) is not None:
        renamed = np.count_nonzero(corpus.words == mark)
        losses.add("renamed {} -DOCSTART- to DOCSTART", "word", int(renamed))
        words[mark] = "DOCSTART"
    if NOTHING in tags:
        blank = np.array([tag == NOTHING for tag in tags]).take(layer.tags[inside])
        losses.add('dropped {} "_"', "tag", int(blank.sum()))
    chunks = np.ones(len(corpus.words), np.int32)
    lengths = outer.end - outer.start
    chunks[ranges(outer.start, lengths)] = np.repeat(2 * outer.label + 3, lengths)
    chunks[outer.start] -= 1
    endings = ["", " O\n", *(f" {kind}-{label}\n" for label in labels for kind in "BI")]
    pieces = np.empty((len(chunks), 3), object)
    pieces[:, 0] = spelled(words, corpus.words)
    pieces[:, 1] = spelled([f" {tag or NOTHING}" for tag in tags], layer.tags)
    pieces[:, 2] = spelled(endings, chunks)
    pieces[corpus.sentinels] = "", "", "\n"
    return by_document(corpus, pieces.ravel(), 3 * (corpus.sentinels + 1))


def _fields(texts: Sequence[str], numbers: Ints, noun: str, losses: Losses) -> list[str]:
    """The texts with no space in them. `numbers` says which of them are written."""
    if numbers.all() and not _SPACE.search("".join(texts[1:])):
        return [*texts]
    fields = [_SPACE.sub("_", text) for text in texts]
    changed = np.array([a != b for a, b in zip(texts, fields, strict=True)]).take(numbers)
    losses.add('wrote "_" for the spaces in {}', noun, int(changed.sum()))
    return fields
