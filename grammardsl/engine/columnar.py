"""Running a program on a whole layer at once. It gives what `plain` gives, sentence by sentence."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import count, pairwise

import numpy as np

from grammardsl.base.diagnostics import GrammarError
from grammardsl.engine.automaton import TooLargeError
from grammardsl.engine.bitsets import Bitsets
from grammardsl.engine.columnar_values import Seen, as_seen, computed_features, mention_marks
from grammardsl.engine.computing import Witness
from grammardsl.engine.plain import limit_passes
from grammardsl.engine.program import TOO_MANY_VALUES, Program
from grammardsl.engine.shapes import Piece
from grammardsl.engine.walking import Matches, find_matches
from grammardsl.model.columns import Bools, Constructs, Ints, Items, contains, ints, ranges
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import NO_FIRINGS, Firings, Layer
from grammardsl.model.sentence import Origin, merge_features

BLOCK_ITEMS = 1 << 18
_FEW_LISTS = 4
BLOCK_BITS = 1 << 29
"""The cap on states times items in one block: 64 MB of bitsets. Large scans get small blocks."""


@dataclass(frozen=True, eq=False)
class _Pieces:
    """A row for each bracket of each match. `first` and `last` are indexes of items."""

    match: Ints
    first: Ints
    last: Ints
    retag: Bools
    outermost: Bools
    table: Constructs

    def take(self, rows: Bools) -> _Pieces:
        columns = (self.match, self.first, self.last)
        match, first, last = (column[rows] for column in columns)
        return _Pieces(
            match, first, last, self.retag[rows], self.outermost[rows], self.table.take(rows)
        )


def run_on_layer(
    program: Program, layer: Layer, checkpoint: Callable[[], None], witness: Witness | None = None
) -> Layer:
    """`checkpoint` is called between blocks, and may raise to abandon the run."""
    firings: list[Firings] = []
    marks = mention_marks(program, layer)
    tags_had = _tag_keys(np.arange(len(layer.tags)), layer.tags) if program.repeat else ints()
    for passes in count(1):
        items, parents = _item_lists(program, layer)
        matches = _matches(program, layer.corpus, as_seen(program, layer, items, marks), checkpoint)
        if not len(matches.start):
            break
        pieces = _pieces(program, layer.corpus, items, matches)
        rule = ints(rule for rule, _ in matches.shapes).take(matches.shape)
        fired = Firings(rule, items.start.take(matches.start), items.start.take(matches.end))
        if program.repeat:
            useful, tags_had = _adding_something(layer, pieces, len(rule), tags_had)
            if not useful.any():
                break
            pieces = pieces.take(useful[pieces.match])
            fired = Firings(*(column[useful] for column in fired))
            limit_passes(program, passes, _longest_sentence(layer.corpus, fired.start))
        if program.computes:
            pieces = _with_values(program, layer, items, matches, pieces, witness)
        firings.append(fired)
        layer = _rewrite(layer, items, parents, pieces)
        if not program.repeat:
            break
    if len(firings) > 1:
        firings = [Firings(*map(np.concatenate, zip(*firings, strict=True)))]
    return replace(layer, firings=firings[0] if firings else NO_FIRINGS)


def _with_values(
    program: Program,
    layer: Layer,
    items: Items,
    matches: Matches,
    pieces: _Pieces,
    witness: Witness | None,
) -> _Pieces:
    rows = np.flatnonzero(np.diff(pieces.match, prepend=-1))
    chosen = pieces.match.take(rows)
    shapes = (matches.shapes[number][1] for number in matches.shape.take(chosen).tolist())
    found = [*zip(rows.tolist(), matches.start.take(chosen).tolist(), shapes, strict=True)]
    features = computed_features(program, layer, pieces.table, found, items.start, witness)
    return replace(pieces, table=replace(pieces.table, features=features))


def _longest_sentence(corpus: Corpus, positions: Ints) -> list[str]:
    """The words of the longest sentence that holds one of those positions."""
    after = np.searchsorted(corpus.sentinels, positions)
    starts, ends = corpus.sentinels[after - 1] + 1, corpus.sentinels[after]
    longest = np.argmax(ends - starts)
    words = corpus.tables.words.values
    return [words[number] for number in corpus.words[starts[longest] : ends[longest]].tolist()]


def bracket_extents(
    program: Program, layer: Layer, items: Items, checkpoint: Callable[[], None], inner: bool
) -> tuple[Ints, Ints]:
    """Where the inner (or else the outer) brackets of the matches start and end, in items."""
    corpus = layer.corpus
    matches = _matches(program, corpus, as_seen(program, layer, items, {}), checkpoint)
    if not len(matches.start):
        return ints(), ints()
    pieces = _pieces(program, corpus, items, matches)
    rows = pieces.outermost != inner
    return pieces.first[rows], pieces.last[rows]


def _item_lists(program: Program, layer: Layer) -> tuple[Items, Ints | None]:
    if program.within is None:
        return layer.items, None
    seen = as_seen(program, layer, layer.constructs_as_items(), {})
    bitsets = Bitsets(layer.corpus, seen.items, bundles=seen.bundles)
    return layer.children(np.flatnonzero(bitsets.unpack(bitsets.passing(program.within))))


def _blocks(program: Program, items: Items) -> Iterator[tuple[int, int]]:
    """Stretches of whole lists, each from a sentinel to a sentinel."""
    size = min(BLOCK_ITEMS, BLOCK_BITS // max(program.size, 1))
    if len(items) <= size:
        return iter([(0, len(items) - 1)])
    sentinels = np.flatnonzero(items.symbol == 0)
    cuts = sentinels[np.searchsorted(sentinels, np.arange(0, len(items), max(size, 1)))]
    return pairwise(sorted({*cuts.tolist(), len(items) - 1}))


def _ready_blocks(
    program: Program, seen: Seen, first: int, last: int
) -> Iterator[tuple[Program, int, int]]:
    """Blocks, each with the program for it. Variables with many values need small ones."""
    own = seen.items.take(slice(first, last + 1))
    if program.shared_features:
        used = np.flatnonzero(np.bincount(own.features)).tolist()
        try:
            program = program.agreeing([*map(seen.bundles.__getitem__, used)])
        except TooLargeError:
            edges = (first + np.flatnonzero(own.symbol == 0)).tolist()
            if len(edges) <= 2:
                raise GrammarError(TOO_MANY_VALUES.format(program.name)) from None
            step = max(min(len(edges) // 4, _FEW_LISTS), 1)
            for start, end in pairwise([*edges[:-1:step], last]):
                yield from _ready_blocks(program, seen, start, end)
            return
    yield from ((program, first + start, first + end) for start, end in _blocks(program, own))


def _matches(
    program: Program, corpus: Corpus, seen: Seen, checkpoint: Callable[[], None]
) -> Matches:
    items = seen.items
    starts, ends, numbers = [ints()], [ints()], [ints()]
    shapes: list[tuple[int, tuple[Piece, ...]]] = []
    for ready, first, last in _ready_blocks(program, seen, 0, len(items) - 1):
        checkpoint()
        bitsets = Bitsets(
            corpus, items.take(slice(first, last + 1)), ready.word_tests, seen.bundles
        )
        found = find_matches(ready.rules, ready.longest, bitsets, checkpoint)
        if last - first + 1 == len(items):
            return found
        starts.append(found.start + first)
        ends.append(found.end + first)
        numbers.append(found.shape + len(shapes))
        shapes += found.shapes
    return Matches(np.concatenate(starts), np.concatenate(ends), np.concatenate(numbers), shapes)


def _pieces(program: Program, corpus: Corpus, items: Items, matches: Matches) -> _Pieces:
    tables = corpus.tables
    rows = [
        (
            piece.start,
            piece.end,
            piece.head,
            tables.symbols.number(piece.bracket.label),
            tables.features.number(piece.features),
            tables.origins.number(Origin(program.name, rule, piece.bracket.term)),
            piece.bracket.retag,
            piece.outermost,
        )
        for rule, shape in matches.shapes
        for piece in shape
    ]
    first, last, head, label, own, origin, retag, outermost = np.array(rows, np.int32).T.copy()
    if len(rows) == len(matches.shapes):
        match, row, base = np.arange(len(matches.start)), matches.shape, matches.start
    else:
        sizes = ints(len(shape) for _, shape in matches.shapes)
        counts = sizes.take(matches.shape)
        match = np.repeat(np.arange(len(counts)), counts)
        row = ranges((np.cumsum(sizes) - sizes).take(matches.shape), counts)
        base = matches.start.take(match)

    def spread(column: Bools) -> Bools:
        """Each piece's value. Most scans give all their pieces the same."""
        return np.full(len(row), column[0]) if len({*column.tolist()}) == 1 else column.take(row)

    ends = base + last.take(row)
    head = ends - 1 if (head == last - 1).all() else base + head.take(row)
    first, last = base + first.take(row) if first.any() else base, ends
    features = items.features.take(head)
    if own.any():
        features = _merged_features(corpus, features, own.take(row))
    table = Constructs(
        label.take(row),
        items.start.take(first),
        items.start.take(last),
        items.head.take(head),
        features,
        origin.take(row),
    )
    return _Pieces(match, first, last, spread(retag != 0), spread(outermost != 0), table)


def _merged_features(corpus: Corpus, inherited: Ints, own: Ints) -> Ints:
    table = corpus.tables.features
    pairs, inverse = np.unique((inherited.astype(np.int64) << 32) + own, return_inverse=True)
    merged = (
        table.number(merge_features(table.values[pair >> 32], table.values[pair & 0xFFFFFFFF]))
        for pair in pairs.tolist()
    )
    return ints(merged)[inverse]


def _retagged_words(pieces: _Pieces) -> tuple[Ints, Ints]:
    """Each retagged position, with the row of its piece, in the order in which they apply."""
    rows = np.flatnonzero(pieces.retag)
    start = pieces.table.start[rows]
    sizes = pieces.table.end[rows] - start
    return ranges(start, sizes), np.repeat(rows, sizes)


def _tag_keys(positions: Ints, tags: Ints) -> Ints:
    return (positions.astype(np.int64) << 32) + tags


def _adding_something(
    layer: Layer, pieces: _Pieces, matches: int, tags_had: Ints
) -> tuple[Bools, Ints]:
    """For `repeat`: the matches that put a new label on a span or a new tag on a word."""
    symbols = len(layer.corpus.tables.symbols)
    longest = int(np.diff(layer.corpus.sentinels).max())

    def keys(table: Constructs) -> Ints:
        spans = table.start.astype(np.int64) * longest + (table.end - table.start)
        numbered: Ints = spans * symbols + table.label
        return numbered

    new = ~contains(np.sort(keys(layer.constructs)), keys(pieces.table)) & ~pieces.retag
    positions, rows = _retagged_words(pieces)
    retags = _tag_keys(positions, pieces.table.label[rows])
    new[rows[~contains(tags_had, retags)]] = True
    useful = np.zeros(matches, np.bool_)
    useful[pieces.match[new]] = True
    return useful, np.union1d(tags_had, retags) if len(retags) else tags_had


def _rewrite(layer: Layer, items: Items, parents: Ints | None, pieces: _Pieces) -> Layer:
    tags = layer.tags
    if pieces.retag.any():
        positions, rows = _retagged_words(pieces)
        tags = tags.copy()
        tags[positions] = pieces.table.label[rows]
        if parents is None:
            items = _retagged_items(items, tags, pieces)
        pieces = pieces.take(~pieces.retag)
    if parents is not None:
        # Each new construct goes just before its parent, to keep inner before outer.
        old = layer.constructs
        places = np.concatenate([2 * np.arange(len(old)) + 1, 2 * parents[pieces.first]])
        table = Constructs.join([old, pieces.table]).take(np.argsort(places, kind="stable"))
        return Layer(layer.corpus, tags, layer.features, (table,), layer.items)
    if not len(pieces.match):
        return Layer(layer.corpus, tags, layer.features, layer.parts, items)
    # The last scan's items are seldom asked for.
    collapsed = partial(_collapse, items, pieces)
    return Layer(layer.corpus, tags, layer.features, (*layer.parts, pieces.table), collapsed)


def _retagged_items(items: Items, tags: Ints, pieces: _Pieces) -> Items:
    first, last = pieces.first[pieces.retag], pieces.last[pieces.retag]
    rows = ranges(first, last - first)
    rows = rows[items.is_word.take(rows)]
    symbol = items.symbol.copy()
    symbol[rows] = tags.take(items.head.take(rows))
    return replace(items, symbol=symbol)


def _collapse(items: Items, pieces: _Pieces) -> Items:
    """The items, with each outermost new construct in place of those that it took."""
    rows = slice(None) if pieces.outermost.all() else np.flatnonzero(pieces.outermost)
    first, last = pieces.first[rows], pieces.last[rows]
    steps = np.zeros(len(items) + 1, np.int8)
    steps[first + 1] = 1
    steps[last] -= 1
    collapsed = items.take(np.flatnonzero(np.cumsum(steps[:-1], dtype=np.int8) == 0))
    dropped = last - first - 1
    places = first - (np.cumsum(dropped) - dropped)
    collapsed.symbol[places] = pieces.table.label[rows]
    collapsed.head[places] = pieces.table.head[rows]
    collapsed.features[places] = pieces.table.features[rows]
    collapsed.is_word[places] = False
    return collapsed
