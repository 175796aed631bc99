"""The lenient figure: a candidate counts if it overlaps an unused reference span of its label."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from grammardsl.model.columns import Bools, Ints
from grammardsl.model.document import Extent
from grammardsl.model.layer import Layer
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.offsets import misfit_extent


def overlap_counts(layer: Layer, counts: Ints, wanted: Bools, scored_as: Ints) -> Counts:
    """Only sentences with both a missed and a spurious span can gain, so only they are paired."""
    corpus = layer.corpus
    doubtful = counts[:, :2].min(axis=1) > counts[:, 2]
    places, origins = corpus.word_places, corpus.tables.origins.values
    misfits = set(corpus.unreachable.tolist())
    groups: dict[tuple[int, int], tuple[list[Extent], list[Extent]]] = defaultdict(lambda: ([], []))
    sides = (
        (corpus.reference, corpus.reference.label, wanted),
        (layer.constructs, scored_as, scored_as >= 0),
    )
    for side, (table, labels, scored) in enumerate(sides):
        homes = corpus.sentence_at[table.start]
        rows = np.flatnonzero(scored & doubtful[homes])
        edges = places[table.start[rows], 0], places[table.end[rows] - 1, 1]
        columns = np.stack([rows, homes[rows], labels[rows], *edges], axis=1)
        for row, home, label, start, end in columns.tolist():
            origin = origins[table.origin[row]] if not side and row in misfits else None
            groups[home, label][side].append(
                misfit_extent(origin, start) if origin else (start, end)
            )
    correct = int(counts[~doubtful, 2].sum()) + sum(overlaps(*both) for both in groups.values())
    return Counts(int(counts[:, 0].sum()), int(counts[:, 1].sum()), correct)


def overlap_json(counts: Counts | None) -> Mapping[str, object]:
    return {"overlap": counts.to_json()} if counts else {}


def overlap_line(counts: Counts) -> str:
    shares = f"P {counts.precision * 100:.2f}, R {counts.recall * 100:.2f}"
    return f"Lenient, by overlap: {counts.correct:,} correct, {shares}, F1 {counts.f1 * 100:.2f}"


def overlaps(first: list[Extent], second: list[Extent]) -> int:
    """The most pairs that share a word, with each construct used once.

    Whichever ends first takes the partner that ends first, which leaves the most for the rest.
    """
    sides = [sorted(side, key=lambda extent: -extent[1]) for side in (first, second)]
    pairs = 0
    while all(sides):
        own, other = sorted(sides, key=lambda side: side[-1][1])
        _, end = own.pop()
        partner = next((i for i in reversed(range(len(other))) if other[i][0] < end), None)
        if partner is not None:
            del other[partner]
            pairs += 1
    return pairs
