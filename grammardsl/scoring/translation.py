"""chrF and BLEU, as sacreBLEU computes them by default, but as fractions.

Both are functions of counts that add up over the rows of a corpus, so a row is counted once.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from grammardsl.base.lazy import expression

MEASURES = {"chrf": "chrF", "bleu": "BLEU"}
"""Each measure's key, and its name in print."""

_CHARACTER_ORDERS = 6
_WORD_ORDERS = 4
_RECALL_WEIGHT = 2**2
_READ_AS = (
    ("<skipped>", ""),
    ("-\n", ""),
    ("&quot;", '"'),
    ("&amp;", "&"),
    ("&lt;", "<"),
    ("&gt;", ">"),
)
_APART = {ord(mark): f" {mark} " for mark in '!"#$%&()*+/:;<=>?@[\\]^_`{|}~'}
_CUTS = (
    (expression(r"([^0-9])([.,])"), r"\1 \2 "),
    (expression(r"([.,])([^0-9])"), r" \1 \2"),
    (expression(r"([0-9])(-)"), r"\1 \2 "),
)

Statistics: TypeAlias = tuple[int, ...]
"""Our n-grams, the reference's and the shared ones: for each order of characters, then of words."""

_WORDS_START = 3 * _CHARACTER_ORDERS
SIZE = _WORDS_START + 3 * _WORD_ORDERS
_NOTHING = (0,) * SIZE


class Scores(NamedTuple):
    chrf: float
    bleu: float

    def to_json(self) -> dict[str, float]:
        return {"chrf": round(self.chrf, 4), "bleu": round(self.bleu, 4)}


def statistics(output: str, reference: str) -> Statistics:
    found: list[int] = []
    letters = "".join(output.split()), "".join(reference.split())
    for order in range(1, _CHARACTER_ORDERS + 1):
        ours, theirs, shared = _counts(*letters, order)
        found += (ours if theirs else 0, theirs, shared)
    words = tokens(output), tokens(reference)
    for order in range(1, _WORD_ORDERS + 1):
        found += _counts(*words, order)
    return tuple(found)


def tokens(text: str) -> tuple[str, ...]:
    """Words as BLEU counts them: the "13a" cut of the WMT evaluations."""
    text = text.rstrip()
    for written, meant in _READ_AS:
        text = text.replace(written, meant)
    text = f" {text} ".translate(_APART)
    for pattern, spaced in _CUTS:
        text = pattern.sub(spaced, text)
    return tuple(text.split())


def _counts(output: Sequence[str], reference: Sequence[str], order: int) -> tuple[int, int, int]:
    ours, theirs = (
        Counter([side[at : at + order] for at in range(len(side) - order + 1)])
        for side in (output, reference)
    )
    shared = sum([min(ours[gram], theirs[gram]) for gram in ours.keys() & theirs.keys()])
    return ours.total(), theirs.total(), shared


def total(rows: Iterable[Statistics]) -> Statistics:
    return tuple(map(sum, zip(_NOTHING, *rows, strict=True)))


def scores(rows: Iterable[Statistics]) -> Scores:
    whole = [total(rows)]
    return Scores(chrf(whole), bleu(whole))


def chrf(rows: Iterable[Statistics]) -> float:
    orders = [each for each in _orders(total(rows)[:_WORDS_START]) if each[0] and each[1]]
    if not any(shared for _, _, shared in orders):
        return 0.0
    precision = sum(shared / ours for ours, _, shared in orders) / len(orders)
    recall = sum(shared / theirs for _, theirs, shared in orders) / len(orders)
    return (1 + _RECALL_WEIGHT) * precision * recall / (_RECALL_WEIGHT * precision + recall)


def bleu(rows: Iterable[Statistics]) -> float:
    orders = _orders(total(rows)[_WORDS_START:])
    length, wanted, shared_words = orders[0]
    if not (shared_words and all(ours for ours, _, _ in orders)):
        return 0.0
    logarithms, stand_in = 0.0, 1.0
    for ours, _, shared in orders:
        stand_in /= 1 if shared else 2  # an order with no match counts as 1/2, the next as 1/4
        logarithms += math.log((shared or stand_in) / ours)
    return math.exp(min(0.0, 1 - wanted / length) + logarithms / _WORD_ORDERS)


def _orders(counts: Statistics) -> list[tuple[int, int, int]]:
    return [*zip(counts[::3], counts[1::3], counts[2::3], strict=True)]
