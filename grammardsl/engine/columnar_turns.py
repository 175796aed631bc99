"""`match each` on a whole layer. It gives what `plain_turns` gives, sentence by sentence."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from grammardsl.engine.columnar import bracket_extents
from grammardsl.engine.plain_turns import Pass
from grammardsl.engine.program import Program
from grammardsl.model.columns import Bools, Constructs, Ints, ints, ranges
from grammardsl.model.layer import NO_FIRINGS, Firings, Layer
from grammardsl.model.sentence import Origin


def run_on_layer(
    name: str, passes: Sequence[Pass], layer: Layer, checkpoint: Callable[[], None]
) -> Layer:
    items, tables = layer.items, layer.corpus.tables
    edge = items.symbol == 0
    owner, opens = np.full(len(items), -1, np.int32), np.zeros(len(items), np.bool_)
    # The last entry is the label of rule -1: a free item.
    labels = ints([*(tables.symbols.number(turn.label) for turn in passes), 0])
    firings = [NO_FIRINGS]

    def search(program: Program, first: Ints, last: Ints, inner: bool) -> tuple[Ints, Ints]:
        if not len(first):
            return ints(), ints()
        sizes = last - first + 1
        places, sentinels = np.append(0, ranges(first, sizes)), np.cumsum(sizes)
        chosen = places.copy()
        chosen[sentinels] = 0
        lists = items.take(chosen)
        lists.start[sentinels] = items.start[last]
        start, end = bracket_extents(program, layer, lists, checkpoint, inner)
        return places[start], places[end]

    for rule, turn in enumerate(passes):
        first, last = _stretches(owner, opens, edge)
        wanted = labels[owner[first]] == (labels[rule] if turn.verb else 0)
        wanted &= (edge[first - 1] | (not turn.first)) & (edge[last] | (not turn.last))
        first, last = first[wanted], last[wanted]
        start, end = search(turn.whole, first, last, True)
        if turn.verb == "merge":
            joinable = search(turn.sequel, first, last, False)[0] if turn.sequel else first
            acting = np.isin(end, joinable)
            start, end = start[acting], end[acting]
            opens[end] = False
        elif turn.verb == "split":
            acting = ~np.isin(end, last)
            start, end = start[acting], end[acting]
            opens[end] = True
        else:
            inside = ranges(start, end - start)
            owner[inside], opens[inside] = -1 if turn.verb else rule, False
            opens[start] = not turn.verb
            opens[end] = owner[end] >= 0
        firings.append(
            Firings(np.full(len(start), rule, np.int32), items.start[start], items.start[end])
        )
    first, last = _stretches(owner, opens, edge)
    first, last = first[owner[first] >= 0], last[owner[first] >= 0]
    origins = ints(tables.origins.number(Origin(name, rule)) for rule in range(len(passes)))
    built = Constructs(
        labels[owner[first]],
        items.start[first],
        items.start[last],
        items.head[last - 1],
        items.features[last - 1],
        origins[owner[first]],
    )
    joined = Firings(*(np.concatenate(column) for column in zip(*firings, strict=True)))
    return Layer(layer.corpus, layer.tags, layer.features, (*layer.parts, built), None, joined)


def _stretches(owner: Ints, opens: Bools, edge: Bools) -> tuple[Ints, Ints]:
    """The constructs, and the free stretches between them."""
    free = owner < 0
    cuts = np.flatnonzero(opens | edge | np.roll(edge, 1) | (free != np.roll(free, 1)))
    real = ~edge[cuts[:-1]]
    return cuts[:-1][real], cuts[1:][real]
