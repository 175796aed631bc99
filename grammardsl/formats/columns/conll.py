"""CoNLL columns: one word a line, and a blank line after each sentence.

Each distinct line is taken apart once, and the rest is done on columns of numbers. One decoder
serves IOB1, IOB2, IOE, IOBES and BILOU, because they never disagree: a chunk starts at B, S or U
or where its label changes, and it ends after E, L, S or U.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress

import numpy as np

from grammardsl.base.decoding import clean
from grammardsl.base.diagnostics import Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_SENTENCE_WORDS
from grammardsl.formats.columns import conll_rows, webanno
from grammardsl.formats.columns.conll_cells import Cells
from grammardsl.formats.columns.conll_layout import Layout, layout_of
from grammardsl.formats.columns.conll_sample import is_webanno
from grammardsl.formats.columns.conll_table import COMMENT, DOCSTART, NOTHING, REMARK
from grammardsl.formats.distinct import codes_of, first_slices
from grammardsl.formats.losses import Losses
from grammardsl.formats.reading import TOO_LONG, Source
from grammardsl.formats.spelling_out import by_document, numbered_pairs, spelled
from grammardsl.model.columns import Bools, Constructs, Ints, ints, ranges
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.model.records import Records
from grammardsl.model.sentence import Sentence
from grammardsl.model.tables import Tables

_SPACE = expression(r"[\s\x00-\x1f\ufeff]")


def read(source: Source) -> Iterator[Corpus | Sentence]:
    if is_webanno(source.sample):
        return webanno.read(source)
    layout = layout_of(source)
    layout.announce(source)
    return _read_plain(source, layout) if layout.is_plain else conll_rows.read(source, layout)


def _read_plain(source: Source, layout: Layout) -> Iterator[Corpus]:
    """A stretch that ends where a sentence does. Good sentences before a fault come first."""
    lines = _Lines(source, layout)
    reached = 0
    for index, problem in lines.faults():
        yield lines.corpus(slice(reached, index))
        source.reject(problem)
        reached = index + 1
    yield lines.corpus(slice(reached, None))


class _Lines:
    """`_kinds` numbers each line among the distinct ones."""

    def __init__(self, source: Source, layout: Layout) -> None:
        self._source, self._layout = source, layout
        text = "\n" + clean("".join(source.blocks)) + "\n"  # so that line 0 is a blank one
        codes = codes_of(text)
        ends = np.flatnonzero(codes == ord("\n"))
        starts = np.append(0, ends[:-1] + 1)
        firsts, kinds = first_slices(text, codes, starts, ends)
        self._distinct, self._kinds = Cells(text, codes, starts[firsts], ends[firsts]), kinds[1:]
        if layout.header >= source.line:
            self._kinds[: layout.header - source.line + 1] = 0
        columns, odd = self._distinct.columns(layout)
        is_row = self._among(n for n, row in odd.items() if not row or row[0] == DOCSTART)
        is_row = ~is_row.take(self._kinds)
        self._faulty = self._among(n for n, row in odd.items() if len(row) != len(columns))
        named = zip(layout.names, columns, strict=True)
        self._columns = {name: column for name, column in named if name != NOTHING}
        if chunks := self._columns.get("chunk"):
            tags = [*map(layout.scheme.tag, chunks[0])]
            self._faulty |= np.array([tag is None for tag in tags])[chunks[1]]
            self._columns["chunk"] = [tag or "O" for tag in tags], chunks[1]
        known = self._among(n for n in odd if COMMENT.match(self._distinct[n]))
        remarks = self._among(n for n in odd if REMARK.match(self._distinct[n])) & self._faulty
        if (alike := known | remarks).any():
            comments = _comments(alike.take(self._kinds), is_row)
            is_row &= ~comments
            if len(guessed := np.flatnonzero(comments & ~known.take(self._kinds))):
                line = source.line + int(guessed[0])
                source.notices.add(source.path, line, conll_rows.REMARKS, "line", len(guessed))
        edges = np.flatnonzero(np.diff(is_row, prepend=False, append=False))
        self._firsts, self._sizes = edges[::2], edges[1::2] - edges[::2]

    def _among(self, kinds: Iterable[int]) -> Bools:
        chosen = np.zeros(len(self._distinct), np.bool_)
        chosen[ints(kinds)] = True
        return chosen

    def faults(self) -> Iterator[tuple[int, Diagnostic]]:
        """The malformed sentences, each with the first thing that is wrong in it."""
        source, ends = self._source, self._firsts + self._sizes
        lines = np.append(np.flatnonzero(self._faulty.take(self._kinds)), len(self._kinds))
        lines = lines[np.searchsorted(lines, self._firsts)]
        long = self._sizes > MAX_SENTENCE_WORDS
        for index in np.flatnonzero(long | (lines < ends)).tolist():
            line = int(self._firsts[index] if long[index] else lines[index])
            row = self._layout.cells(self._distinct[self._kinds[line]])
            cause = TOO_LONG if long[index] else self._layout.misfit(row) or ""
            yield index, Diagnostic(cause, source.path, source.line + line)

    def corpus(self, sentences: slice) -> Corpus:
        firsts, sizes, tables = self._firsts[sentences], self._sizes[sentences], Tables()
        sentinels = np.append(0, np.cumsum(sizes + 1)).astype(np.int32)
        kinds = np.append(ints([0]), self._kinds.take(ranges(firsts, sizes + 1), mode="clip"))
        kinds[sentinels] = 0
        used = np.flatnonzero(np.bincount(kinds))[1:]

        def spread(numbers: Ints) -> Ints:
            by_kind = np.zeros(len(self._distinct), np.int32)
            by_kind[used] = numbers
            return by_kind.take(kinds)

        cells = {name: _only(texts, own[used]) for name, (texts, own) in self._columns.items()}
        texts, numbers = cells.pop("word")
        words = spread(tables.words.column(texts).take(numbers))
        texts, numbers = cells.pop("tag", ([""], np.zeros_like(used)))
        symbols = tables.symbols.column(["" if tag == NOTHING else tag for tag in texts])
        tags, reference = spread(symbols.take(numbers)), Constructs.join([])
        if chunks := cells.pop("chunk", None):
            reference = _chunks(["O", *chunks[0]], spread(chunks[1] + 1), tables)
        bundles = [
            tuple(sorted(pair for pair in zip(cells, row, strict=True) if pair[1] != NOTHING))
            for row in zip(*(spelled(*column).tolist() for column in cells.values()), strict=True)
        ]
        features = spread(tables.features.column(bundles)) if cells else np.zeros_like(words)
        places = np.zeros((len(firsts), 4), np.int32)
        places[:, 0] = tables.paths.number(self._source.path)
        places[:, 1] = firsts + self._source.line
        places[:, 2] = places[:, 1] + sizes - 1
        annotated, records = np.full(len(firsts), bool(chunks)), Records.none(len(firsts))
        return Corpus(
            tables, words, tags, features, sentinels, reference, annotated, places, records
        )


def _comments(alike: Bools, is_row: Bools) -> Bools:
    """A comment stands before a sentence. Inside one, a line that looks alike is a word."""
    above = np.maximum.accumulate(np.where(alike, -1, np.arange(len(alike))))
    comments: Bools = alike & ((above < 0) | ~is_row.take(above))
    return comments


def _only(texts: Sequence[str], numbers: Ints) -> tuple[list[str], Ints]:
    """A column without the texts that it does not use."""
    used = np.bincount(numbers) > 0
    return [*compress(texts, used.tolist())], (np.cumsum(used) - 1).take(numbers)


def _chunks(spellings: Sequence[str], numbers: Ints, tables: Tables) -> Constructs:
    """The constructs that a column of chunk tags gives."""
    labels = ints(tables.symbols.number(each[2:]) if each[2:] else 0 for each in spellings)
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
    outer = table.outermost
    losses.add("dropped {}", "nested construct", len(table) - len(outer))
    losses.add_layer_details(layer)
    symbols, inside = corpus.tables.symbols.values, layer.tags != 0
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
    chunks = np.zeros(len(corpus.words), np.int32)
    lengths = outer.end - outer.start
    chunks[ranges(outer.start, lengths)] = np.repeat(2 * outer.label + 1, lengths)
    chunks[outer.start] -= 1
    kinds = ["O", "O", *(f"{kind}-{label}" for label in labels[1:] for kind in "BI")]
    endings, numbers = numbered_pairs(
        lambda t, c: f" {tags[t] or NOTHING} {kinds[c]}\n", layer.tags, chunks
    )
    pieces = np.empty((len(chunks), 2), np.intp)
    pieces[:, 0], pieces[:, 1] = corpus.words, numbers + len(words)
    pieces[corpus.sentinels] = -2, -1
    texts = spelled([*words, *endings, "", "\n"], pieces.ravel())
    return by_document(corpus, texts, 2 * (corpus.sentinels + 1))


def _fields(texts: Sequence[str], numbers: Ints, noun: str, losses: Losses) -> list[str]:
    """The texts with no space in them. `numbers` says which of them are written."""
    every = "".join(texts[1:])
    if numbers.all() and every.isprintable() and " " not in every:
        return [*texts]
    fields = [_SPACE.sub("_", text) for text in texts]
    changed = np.array([a != b for a, b in zip(texts, fields, strict=True)]).take(numbers)
    losses.add('wrote "_" for the spaces in {}', noun, int(changed.sum()))
    return fields
