"""Which target word renders which source word.

This is IBM Model 1 in both directions, each trained on the links that both believe in (Liang,
Taskar and Klein, 2006). The grammar's own translation helps twice: it says where in the target
sentence a word should be expected, and the words that it already gets right seed the counts.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
_ROUNDS = 8
_PULL = 3.0
"""How strongly a word is drawn to its expected place."""
_SEED = 8.0
_UNLINKED = 0.15
_SMOOTHING = 0.002
_SHORTEST_PIECE = 4
_JOINTS = ("", "s", "n", "en", "es", "e")


class Unit(NamedTuple):
    """A lemma, or a piece of a compound. `place` runs from 0 to 1, and `word` is its word's index.

    `seeds` are the other side's lemmas that the dictionary gives for it.
    """

    lemma: str
    place: float
    word: int
    kind: str = ""
    seeds: Collection[str] = ()


class Compounds:
    """Splits a word into others that the same text uses by themselves."""

    def __init__(self, lemmas: Iterable[str]) -> None:
        self._counts = Counter(lemma.lower() for lemma in lemmas)
        self._known: dict[str, tuple[str, ...]] = {}

    def pieces(self, lemma: str) -> tuple[str, ...]:
        lemma = lemma.lower()
        if lemma not in self._known:
            parts = [part for part in lemma.split("-") if part]
            found = [p for part in parts for p in self.pieces(part)] if len(parts) > 1 else None
            self._known[lemma] = tuple(found or self._split(lemma))
        return self._known[lemma]

    def _split(self, word: str) -> tuple[str, ...]:
        counts, most = self._counts, 0.0
        best: tuple[str, ...] = (word,)
        for cut in range(_SHORTEST_PIECE, len(word) - _SHORTEST_PIECE + 1):
            front, head = word[:cut], word[cut:]
            stems = [front.removesuffix(joint) for joint in _JOINTS]
            stem = max([*stems, front + "e", front + "en"], key=counts.__getitem__)
            if (weight := counts[head] * (counts[stem] + 0.1)) > most:
                best, most = (stem, head), weight
        return best if len(best) == 1 else (*self.pieces(best[0]), best[-1])


def align(pairs: Sequence[tuple[Sequence[Unit], Sequence[Unit]]]) -> list[Floats]:
    """For each pair, how likely each source unit (row) is linked to each target unit (column)."""
    numbers: dict[str, int] = {}
    columns: list[list[NDArray[np.generic]]] = [[], [], [], [], []]
    rows_seen = columns_seen = 0
    for sources, targets in pairs:
        left, right = (
            np.array([numbers.setdefault(u.lemma, len(numbers)) for u in side], np.int64)
            for side in (sources, targets)
        )
        grid = np.indices((len(sources), len(targets))).reshape(2, -1)
        cells = left[grid[0]], right[grid[1]], grid[0] + rows_seen, grid[1] + columns_seen
        for column, values in zip(columns, (*cells, _prior(sources, targets)), strict=True):
            column.append(values)
        rows_seen, columns_seen = rows_seen + len(sources), columns_seen + len(targets)
    if not sum(map(len, columns[0])):
        return [np.zeros((len(sources), len(targets))) for sources, targets in pairs]
    source, target, row, place = (np.concatenate(each).astype(np.int64) for each in columns[:4])
    prior = np.concatenate(columns[4]).astype(np.float64)
    _, kind = np.unique(source * len(numbers) + target, return_inverse=True)
    counts = np.ones(len(kind))
    for _ in range(_ROUNDS):
        together = np.bincount(kind, counts).astype(np.float64)[kind]
        forward = _shares(prior * _given(together, source, counts), place)
        backward = _shares(prior * _given(together, target, counts), row)
        counts = np.sqrt(forward * backward)
    likely = (forward + backward) / 2
    ends = np.cumsum([len(sources) * len(targets) for sources, targets in pairs])
    return [
        cells.reshape(len(sources), len(targets))
        for cells, (sources, targets) in zip(np.split(likely, ends[:-1]), pairs, strict=True)
    ]


def _prior(sources: Sequence[Unit], targets: Sequence[Unit]) -> Floats:
    alike = np.array(
        [
            (_SEED if other.lemma in unit.seeds or other.lemma == unit.lemma else 1.0)
            * (2.0 if unit.kind == other.kind else 1.0)
            for unit in sources
            for other in targets
        ]
    )
    apart = np.subtract.outer([u.place for u in sources], [u.place for u in targets])
    found: Floats = alike * np.exp(-_PULL * abs(apart).ravel())
    return found


def _given(together: Floats, lemma: NDArray[np.int64], counts: Floats) -> Floats:
    """Smoothing keeps a rare word from collecting all that is unexplained near it."""
    totals = np.bincount(lemma, counts)
    found: Floats = together / (totals[lemma] + _SMOOTHING * len(totals))
    return found


def _shares(weights: Floats, group: NDArray[np.int64]) -> Floats:
    found: Floats = weights / (np.bincount(group, weights)[group] + _UNLINKED * _SMOOTHING)
    return found
