"""Spans that no rule matched, and that look as if one should have.

A frame is a match with one word left open, with or without the word on either side: "5 _",
"with _ disease ,". A frame is trusted as far as the different words that fill it make matches.
Another word in a trusted frame is a likely miss, and more so if it is seldom seen outside such
frames. Only matches are consulted, so this serves lists, patterns and every kind of scan alike.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import count, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from grammardsl.model.columns import Bools, Constructs, Ints, ints, ranges
from grammardsl.model.corpus import Corpus
from grammardsl.scoring.evaluation import scrambled
from grammardsl.scoring.lots import text_keys, word_kinds

_LONGEST = 5
_IN_A_ROW = 4
"""After so many that are like one match, those like other matches have their turn."""
_DOUBT = 2
"""So many unseen words that make no match are counted into every frame."""


class Miss(NamedTuple):
    """Over the positions `start:end`. It is `like` the match in that row."""

    start: int
    end: int
    like: int


class _Leads(NamedTuple):
    """Spans of one length, each with the position of its open word, or -1."""

    start: Ints
    length: Ints
    open: Ints
    like: Ints
    trust: NDArray[np.float64]


def likely_misses(corpus: Corpus, matches: Constructs, most: int = 200) -> list[Miss]:
    """Likeliest first. None overlaps a match or another, and no text is offered twice."""
    kinds, taken = word_kinds(corpus), corpus.words == 0
    taken[ranges(matches.start, matches.end - matches.start)] = True
    taken |= np.append(corpus.complete, True)[corpus.sentence_at]
    if not (found := [*_leads(corpus, matches, taken)]):
        return []
    start, length, slot, like, trust = map(np.concatenate, zip(*found, strict=True))
    best = np.zeros(len(kinds))
    np.maximum.at(best, slot[slot >= 0], trust[slot >= 0])
    best[ranges(matches.start, matches.end - matches.start)] = 1
    _, kind, sizes = np.unique(kinds, return_inverse=True, return_counts=True)
    habit = (np.bincount(kind, best) / (sizes + 1))[kind]
    score = trust * np.where(slot >= 0, habit[slot], trust)
    seen = set(text_keys(corpus, corpus.rejected).tolist())
    misses: list[Miss] = []
    for row in np.lexsort((-length, -score))[: most * 100].tolist():
        first, last = int(start[row]), int(start[row] + length[row])
        if (text := int(kinds[first:last].sum())) not in seen and not taken[first:last].any():
            seen.add(text)
            taken[first:last] = True
            misses.append(Miss(first, last, int(like[row])))
    turns: defaultdict[int, Iterator[int]] = defaultdict(count)
    return sorted(misses, key=lambda miss: next(turns[miss.like]) // _IN_A_ROW)[:most]


def _leads(corpus: Corpus, matches: Constructs, taken: Bools) -> Iterator[_Leads]:
    kinds, blocked = word_kinds(corpus), np.append(0, np.cumsum(taken))
    is_word = np.array([any(map(str.isalnum, word)) for word in corpus.tables.words.values])
    for length in range(1, _LONGEST + 1):
        rows = np.flatnonzero(matches.end - matches.start == length)
        for slot, left, right in _frames(length) if len(rows) else ():
            keys = np.zeros(len(kinds), np.uint64)
            for at in range(-left, length + right):
                keys = keys if at == slot else keys * np.uint64(31) + np.roll(kinds, -at)
            known, first = np.unique(keys[matches.start[rows]], return_index=True)
            starts = np.flatnonzero(np.isin(keys[: len(keys) - length], known))
            frame = np.searchsorted(known, keys[starts])
            # With no open word, each place counts. With one, each different word does.
            fillers = starts.astype(np.uint64) if slot is None else kinds[starts + slot]
            pairs, matched = scrambled(keys[starts]) + fillers, np.isin(starts, matches.start[rows])
            free = blocked[starts + length] == blocked[starts]
            good, seen = (
                np.bincount(
                    frame[own][np.unique(pairs[own], return_index=True)[1]], None, len(known)
                )
                for own in (matched, matched | free)
            )
            if slot is not None:
                free &= is_word[corpus.words[starts + slot]] & (good[frame] > 1)
            starts, frame = starts[free], frame[free]
            yield _Leads(
                starts,
                np.full(len(starts), length),
                ints([-1]).repeat(len(starts)) if slot is None else starts + slot,
                rows[first[frame]],
                (good / (seen + _DOUBT))[frame],
            )


def _frames(length: int) -> Iterator[tuple[int | None, int, int]]:
    """The open word, and how many words of context stand on the left and on the right."""
    yield None, 0, 0
    for slot, left, right in product(range(length), (0, 1), (0, 1)):
        if length > 1 or left or right:
            yield slot, left, right
