"""The matches now, with those that the edit removed among them, in the order of the text.

A match is known by its label and its characters, so it stays the same one when [text] changes.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from grammardsl.grammars.evaluating import Run
from grammardsl.model.columns import Ints
from grammardsl.model.fields import Fields
from grammardsl.workspace.matches.found import Found, Match

V = TypeVar("V")
_SAMPLED = 150


class Change(IntEnum):
    SAME = 0
    ADDED = 1
    REMOVED = 2
    CHANGED = 3


class Entry(NamedTuple):
    """`old` are the fields that a changed match had. A removed one is as it was."""

    match: Match
    change: Change
    old: Fields | None


class MatchTable:
    """For each entry, `new` and `old` are its numbers in `now` and `before`, or -1."""

    def __init__(self, now: Run, before: Run) -> None:
        self.now, self.before = Found(now), Found(before)
        paths: dict[object, int] = {}
        labels: dict[str, int] = {}
        places = np.concatenate([side.places(paths, labels) for side in (self.now, self.before)])
        size = len(self.now)
        order = np.lexsort(places.T[::-1])
        places, is_old = places[order], order >= size
        # The sort is stable, so a match that both have is two neighbours, the new one first.
        paired = np.zeros(len(order), np.bool_)
        paired[:-1] = (places[1:] == places[:-1]).all(axis=1) & ~is_old[:-1] & is_old[1:]
        kept = ~np.roll(paired, 1)
        self.new: Ints = np.where(is_old, -1, order)[kept]
        self.old: Ints = np.where(paired, np.roll(order, -1), order)[kept] - size
        self.old[self.old < 0] = -1
        self.places = places[kept]
        self.labels = [*labels]
        self.label: Ints = self.places[:, 4]
        self.changes: Ints = (self.old < 0) * Change.ADDED + (self.new < 0) * Change.REMOVED
        self.changes[self._changed()] = Change.CHANGED

    def __len__(self) -> int:
        return len(self.new)

    def _changed(self) -> Ints:
        now, before = self.now, self.before
        both = np.flatnonzero(self.changes == Change.SAME)
        if now.corpus is before.corpus:
            both = both[now.signatures()[self.new[both]] != before.signatures()[self.old[both]]]
        new, old = self.new[both], self.old[both]
        differs = [a != b for a, b in zip(now.fields(new), before.fields(old), strict=True)]
        if now.corpus is not before.corpus:
            texts = zip(differs, new.tolist(), old.tolist(), strict=True)
            differs = [known or now.texts[a] != before.texts[b] for known, a, b in texts]
        return both[np.array(differs, np.bool_)]

    def counts(self, label: str | None = None) -> dict[Change, int]:
        changes = self.changes
        if label is not None:
            changes = changes[self.label == self.labels.index(label)]
        return dict(zip(Change, np.bincount(changes, minlength=len(Change)).tolist(), strict=True))

    def entries(self, numbers: Ints) -> list[Entry]:
        new, old, changes = self.new[numbers], self.old[numbers], self.changes[numbers]
        present = iter(self.now.matches(new[new >= 0]))
        removed = iter(self.before.matches(old[new < 0]))
        fields = iter(self.before.fields(old[changes == Change.CHANGED]))
        return [
            Entry(
                next(removed if change is Change.REMOVED else present),
                change,
                next(fields) if change is Change.CHANGED else None,
            )
            for change in map(Change, changes.tolist())
        ]

    def column(self, of: Callable[[Found], Sequence[V]]) -> list[V]:
        """A value for each entry."""
        values = [*of(self.now), *(of(self.before) if (self.new < 0).any() else ())]
        numbers = np.where(self.new < 0, self.old + len(self.now), self.new)
        return [*map(values.__getitem__, numbers.tolist())]

    @cached_property
    def sample(self) -> list[Entry]:
        """Entries from all over the table, with every field among them."""
        spread = np.arange(0, len(self), len(self) // _SAMPLED + 1)
        rare = np.flatnonzero(np.isin(self.new, self.now.specimens()[:_SAMPLED]))
        return self.entries(np.union1d(spread, rare))

    @cached_property
    def field_names(self) -> list[str]:
        """In an order that no edit disturbs."""
        names = {name for entry in self.sample for name in entry.match.row.fields}
        return sorted(names, key=lambda name: (name != "value", name))

    @cached_property
    def sentences(self) -> Ints:
        """Each entry's sentence in the corpus as it is cut now."""
        now, before, gone = self.now, self.before, self.new < 0
        found = np.append(now.sentences, 0).take(self.new)
        if now.corpus is before.corpus:
            found[gone] = before.sentences[self.old[gone]]
        elif gone.any():
            letters = before.corpus.letters[before.table.start[self.old[gone]]]
            starts = now.corpus.letters[now.corpus.sentinels[:-1]]
            found[gone] = np.searchsorted(starts, letters, side="right") - 1
        return found

    def in_sentence(self, sentence: int) -> list[Entry]:
        return self.entries(np.flatnonzero(self.sentences == sentence))
