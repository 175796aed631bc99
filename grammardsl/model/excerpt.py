"""Some sentences of a corpus as a corpus of their own, so that work can be done on them alone."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from grammardsl.model.columns import Constructs, Ints, ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Firings, Layer


class Excerpt:
    """`corpus` holds the sentences `indexes` of `whole`, which must be in order, and its tables."""

    def __init__(self, whole: Corpus, indexes: Ints, cut: Corpus | None = None) -> None:
        """`cut` is those sentences, if they are at hand."""
        self.whole, self.indexes = whole, indexes
        self._outward = whole.positions_of(indexes)
        self._inside = np.zeros(len(whole.words), np.bool_)
        self._inside[self._outward] = True
        self._inward = np.zeros(len(whole.words), np.int32)
        self._inward[self._outward] = np.arange(len(self._outward))
        if cut is None:
            cut = whole.take(indexes, self._outward, self._cut(whole.reference))
        self.corpus: Corpus = cut

    def narrowed(self, indexes: Ints, part: Layer) -> tuple[Excerpt, Layer]:
        """Some of its sentences, counted as in the whole, and a layer of it cut down to them."""
        inner = Excerpt(self.corpus, np.searchsorted(self.indexes, indexes))
        return Excerpt(self.whole, indexes, inner.corpus), inner.layer(part)

    def layer(self, whole: Layer) -> Layer:
        """Those sentences of a layer of the whole corpus."""
        items = whole.items.take(np.flatnonzero(self._inside.take(whole.items.start)))
        items = replace(items, start=self._inward[items.start], head=self._inward[items.head])
        parts = tuple(map(self._cut, whole.parts))
        return Layer(
            self.corpus,
            whole.tags.take(self._outward),
            whole.features.take(self._outward),
            parts,
            items,
        )

    def splice(self, given: Layer, old: tuple[Layer, Layer], new: tuple[Layer, Layer]) -> Layer:
        """What a scan makes of `given`, from its input and output elsewhere.

        `old` is on the whole corpus, and is right outside the excerpt; `new` is on the excerpt.
        The scan must do no more than retag words and add constructs around items.
        """
        tags = given.tags
        if old[0].tags is not old[1].tags or new[0].tags is not new[1].tags:
            tags = old[1].tags.copy()
            tags[self._outward] = new[1].tags
        stale, fresh = (Constructs.join(out.parts[len(into.parts) :]) for into, out in (old, new))
        built = Constructs.join([stale, _moved(fresh, self._outward)])
        built = built.take(self._merged(built.start, len(stale)))
        rule, start, end = new[1].firings
        moved = rule, self._outward[start], self._outward[end]
        fired = [np.concatenate(pair) for pair in zip(old[1].firings, moved, strict=True)]
        rows = self._merged(fired[1], len(old[1].firings.rule))
        firings = Firings(*(column.take(rows) for column in fired))
        return Layer(self.whole, tags, given.features, (*given.parts, built), firings=firings)

    def _merged(self, start: Ints, stale: int) -> Ints:
        """The first `stale` rows if they lie outside the excerpt, and all the rest, in order."""
        kept = np.ones(len(start), np.bool_)
        kept[:stale] = ~self._inside.take(start[:stale])
        rows = np.flatnonzero(kept)
        return rows.take(np.argsort(self.whole.sentence_at.take(start.take(rows)), kind="stable"))

    def _cut(self, table: Constructs) -> Constructs:
        return _moved(table.take(np.flatnonzero(self._inside.take(table.start))), self._inward)


def _moved(table: Constructs, to: Ints) -> Constructs:
    return replace(
        table, start=to.take(table.start), end=to.take(table.end), head=to.take(table.head)
    )


def differing_sentences(one: Layer, other: Layer) -> Ints:
    """The sentences whose tags, features or outermost items differ between two layers."""
    if one is other:
        return ints()
    differs = one.tags != other.tags
    if one.features is not other.features:
        differs |= one.features != other.features
    if one.items is not other.items:
        ours, theirs = one.items, other.items
        place = np.full(len(differs), -1, np.int32)
        place[theirs.start] = np.arange(len(theirs), dtype=np.int32)
        twin = place.take(ours.start)
        # An item ends where the next starts, so its twin's successor must be its successor's twin.
        unlike = np.append(np.diff(twin) != 1, False) | (twin < 0)
        for name in ("symbol", "head", "features", "is_word"):
            unlike |= getattr(ours, name) != getattr(theirs, name).take(twin, mode="wrap")
        differs[ours.start[np.flatnonzero(unlike)]] = True
    return np.unique(one.corpus.sentence_at[np.flatnonzero(differs)])
