"""The order in which to judge matches, and the precision that follows from judging in that order.

This is priority sampling (Duffield, Lund and Thorup). Each match draws a lot from the letters
around it, and divides it by a weight that favours rare texts, rules and documents. Any first
stretch of that order is a random sample with known chances, so each verdict can be weighted back.
A match keeps its lot through edits, so nothing about the sample needs storing: it is the first
stretch of today's matches that has been judged. Verdicts elsewhere in the order are passed over.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from math import sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from grammardsl.model.columns import Bools, Constructs, Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.passages import letters_of
from grammardsl.scoring.evaluation import scrambled

Floats = NDArray[np.float64]
_FEWEST = 10
"""A smaller sample gives no estimate, unless it is all that there is."""
_MOST_UNJUDGED = 0.1
"""The share of a sample that may have been skipped. The interval allows for any verdict on it."""
_SHARES = (0.3, 0.4, 0.2, 0.1)
"""The part of the draws that is spread evenly over matches, texts, rules and documents."""
_REACH = 24
_Z = 1.96


class Estimate(NamedTuple):
    """A precision and its 95% interval, from a `sample` of so many judged matches."""

    precision: float
    low: float
    high: float
    sample: int

    @property
    def points(self) -> str:
        """As "82 (69–91)", rounded outwards. If all were judged, there is no interval."""
        low, high = int(self.low * 100 + 1e-9), -int(-self.high * 100 // 1)
        figure = min(round(self.precision * 100), 100 - (self.precision < 1))
        return f"{figure}" + f" ({low}–{high})" * (self.low < self.high)

    def to_json(self) -> dict[str, float]:
        return {name: round(value, 4) for name, value in self._asdict().items()}


@dataclass(frozen=True, eq=False)
class Draw:
    """`order` holds rows of the table of matches. The other columns are in that order."""

    order: Ints
    priority: Floats
    weight: Floats

    @staticmethod
    def of(corpus: Corpus, table: Constructs, seed: int = 0) -> Draw:
        if not len(table):
            return Draw(np.zeros(0, np.intp), np.zeros(0), np.zeros(0))
        documents = _documents(corpus)[corpus.sentence_at[table.start]]
        groups = (np.arange(len(table)), text_keys(corpus, table), table.origin, documents)
        weight = np.zeros(len(table))
        for share, group in zip(_SHARES, groups, strict=True):
            _, member, sizes = np.unique(group, return_inverse=True, return_counts=True)
            weight += share / (len(sizes) * sizes[member])
        priority = _lots(corpus, table, seed) / weight
        order = np.argsort(priority, kind="stable")
        return Draw(order, priority[order], weight[order])

    def estimate(self, judged: Bools, right: Bools, among: Bools) -> Estimate | None:
        """For the matches `among`. Each argument has a row for each match, in the table's order."""
        kept = among[self.order]
        judged, right = judged[self.order][kept], right[self.order][kept]
        if not (size := _sample_size(judged)):
            return None
        threshold = self.priority[kept][size] if size < len(judged) else np.inf
        stands_for = 1 / np.minimum(self.weight[kept][:size] * threshold, 1)
        own = stands_for[judged[:size]]
        precision = float(own[right[:size][judged[:size]]].sum() / own.sum())
        low, high = _wilson(precision, float((own * (own - 1)).sum() / own.sum() ** 2))
        unknown = float(stands_for[~judged[:size]].sum() / stands_for.sum())
        return Estimate(precision, low * (1 - unknown), high * (1 - unknown) + unknown, len(own))


def _documents(corpus: Corpus) -> Ints:
    """Each sentence's document, whichever sentences have been judged."""
    return np.repeat(np.arange(len(corpus.documents)), [*map(len, corpus.documents)])


def text_keys(corpus: Corpus, table: Constructs) -> NDArray[np.uint64]:
    """The same number for constructs with the same words, letter case and digits apart."""
    kinds = word_kinds(corpus)
    sums = np.append(np.uint64(0), np.cumsum(kinds))
    return sums[table.end] - sums[table.start]


@lru_cache(maxsize=1)
def word_kinds(corpus: Corpus) -> NDArray[np.uint64]:
    """A hash for each position. All numbers are one word."""
    folded, numbers = corpus.tables.folded
    is_number = [word.replace(",", "").replace(".", "").isdigit() for word in folded.values]
    kinds = np.where(np.take(is_number, numbers), 0, numbers + 1).astype(np.uint64)
    return scrambled(kinds + np.uint64(1)).take(corpus.words)


@lru_cache(maxsize=1)
def _codes(corpus: Corpus) -> NDArray[np.uint16]:
    wide = np.frombuffer(letters_of(corpus).encode("utf-32-le", "replace"), np.uint32)
    return wide.astype(np.uint16)


def _lots(corpus: Corpus, table: Constructs, seed: int) -> Floats:
    """From 0 to 1. Matches amid the same letters are told apart by their order."""
    codes, start, end = _codes(corpus), corpus.letters[table.start], corpus.letters[table.end]
    edges = corpus.letters[corpus.sentinels[[*(d.start for d in corpus.documents), len(corpus)]]]
    document = np.searchsorted(edges, start, "right")
    low, high = edges[document - 1], edges[document] - 1
    keys = ((end - start) + (seed << 32)).astype(np.uint64)
    for distance in range(-_REACH, _REACH):
        keys = keys * np.uint64(1_000_003) + codes[np.clip(start + distance, low, high)]
    order = np.lexsort((start, keys))
    earlier = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    keys = scrambled(keys)
    keys[order] += earlier.astype(np.uint64)
    return (scrambled(keys).astype(np.float64) + 1) / 2.0**64


def _sample_size(judged: Bools) -> int:
    """How far down the order the judging went, or 0 if it left too much out.

    The sample ends where under a third are judged. To end it at a gap would hide how many of the
    matches an edit has added since.
    """
    size = int(np.append(0, np.cumsum(np.where(judged, 2, -1))).argmax())
    known = int(judged[:size].sum())
    return size * (known >= min(_FEWEST, len(judged)) and size - known <= _MOST_UNJUDGED * size)


def _wilson(share: float, inverse_size: float) -> tuple[float, float]:
    """`inverse_size` is 1 over the size of a plain sample that would be as exact."""
    pull = _Z**2 * inverse_size
    middle, half = share + pull / 2, sqrt(pull * share * (1 - share) + pull**2 / 4)
    return max((middle - half) / (1 + pull), 0), min((middle + half) / (1 + pull), 1)
