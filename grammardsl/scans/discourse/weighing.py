"""Choosing among a sentence's parses by their probability and their document together.

A broad grammar is sure of few attachments, so here every complete parse gives evidence, in
proportion to its probability. A parse gains for each pair of words that recurs. It also gains, or
loses, by how much more often than its word class a head takes the preposition that it is given.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from grammardsl.model.tree import nodes_of
from grammardsl.scans.discourse.changes import Repair
from grammardsl.scans.discourse.evidence import Relation, Witness, collocations_in, similar_pairs
from grammardsl.scans.discourse.preference import SYNONYM_WEIGHT
from grammardsl.scans.discourse.trees import Pieces, content_of
from grammardsl.scans.discourse.words import Thesaurus

_PREPOSITION_WEIGHT = 0.5
_UNSEEN, _UNSEEN_HEADS = 0.5, 5
"""Added to the counts of a preposition and of heads, so that a rare word says little."""
_TIE = 1e-9
_CITED = 200


class _Counts:
    """Fractional counts by key and sentence. Sentences must be added in order."""

    def __init__(self, window: int | None) -> None:
        self._reach = math.inf if window is None else window
        self._places: defaultdict[Hashable, list[Witness]] = defaultdict(list)
        self._sums: defaultdict[Hashable, list[float]] = defaultdict(lambda: [0.0])

    def add(self, key: Hashable, witness: Witness, share: float = 1) -> None:
        self._places[key].append(witness)
        self._sums[key].append(self._sums[key][-1] + share)

    def _bounds(self, key: Hashable, here: int) -> tuple[int, int, int, int]:
        """Where the window starts, sentence `here` starts and ends, and the window ends."""
        places = self._places[key]
        return (
            bisect_left(places, here - self._reach, key=_sentence),
            bisect_left(places, here, key=_sentence),
            bisect_right(places, here, key=_sentence),
            bisect_right(places, here + self._reach, key=_sentence),
        )

    def around(self, key: Hashable, here: int) -> float:
        first, start, end, last = (self._sums[key][at] for at in self._bounds(key, here))
        return (start - first) + (last - end)

    def witnesses(self, key: Hashable, here: int) -> list[Witness]:
        first, start, end, last = self._bounds(key, here)
        places = self._places[key]
        return places[max(first, start - _CITED) : start] + places[end : min(last, end + _CITED)]


def _sentence(witness: Witness) -> int:
    return witness.sentence


def _frames(relation: Relation) -> tuple[Hashable, ...]:
    """The preposition with its head word, and with that word's class. Empty if it has none."""
    _, marker, _, side = relation.collocation
    if not marker.islower() or marker == "finite":
        return ()
    head = content_of(relation.head)
    frame = head.symbol, marker, content_of(relation.modifier).symbol, side
    return (head.word, frame), (frame,)


def weighed_preferences(
    parses: Sequence[Sequence[Pieces]],
    scores: Sequence[Sequence[float]],
    window: int | None,
    thesaurus: Thesaurus,
    weight: float,
) -> Iterator[tuple[int, Repair]]:
    """Each sentence in which another parse beats the first. `scores` are log probabilities."""
    found = [[*map(collocations_in, own)] for own in parses]
    counts = _Counts(window)
    for number, own in enumerate(found):
        for word in nodes_of(parses[number][0]) if own else ():
            if not word.children:
                counts.add((word.word, word.symbol), Witness(number, word.start))
                counts.add(word.symbol, Witness(number, word.start))
        odds = [math.exp(score - max(scores[number])) for score in scores[number]]
        shares: defaultdict[tuple[Hashable, int], float] = defaultdict(float)
        for each, chance in zip(own, odds, strict=True):
            for pair, relation in each.items():
                for key in (pair, *_frames(relation)):
                    shares[key, content_of(relation.modifier).start] += chance / sum(odds)
        for (key, position), share in shares.items():
            counts.add(key, Witness(number, position), share)

    for number, own in enumerate(found):
        if len(own) < 2:
            continue
        relations = {pair: relation for each in own for pair, relation in each.items()}
        seen = {pair: _support(r, counts, number, thesaurus) for pair, r in relations.items()}
        totals = [
            score + weight * sum(sum(seen[pair].values()) for pair in each)
            for each, score in zip(own, scores[number], strict=True)
        ]
        best = next(at for at, total in enumerate(totals) if total > max(totals) - _TIE)
        # With hidden classes, a chart's first parse need not be its most probable.
        if totals[best] - scores[number][best] < totals[0] - scores[number][0] + _TIE:
            continue
        gained = [pair for pair in own[best] if pair not in own[0]]
        lost = [pair for pair in own[0] if pair not in own[best]]
        ours, theirs = (" and ".join(str(relations[p]) for p in some) for some in (gained, lost))
        reason = (
            f"in parse {best + 1} {ours}, which fits the document better"
            if gained
            else f"in parse 1 {theirs}, which does not fit the document"
        )
        keys = (key for pair in gained for key, gain in seen[pair].items() if gain > 0)
        witnesses = [each for key in keys for each in counts.witnesses(key, number)]
        pieces = parses[number][best]
        yield number, Repair("preferred", pieces, 0, pieces[-1].end, reason, witnesses)


def _support(
    relation: Relation, counts: _Counts, here: int, thesaurus: Thesaurus
) -> dict[Hashable, float]:
    """What the other sentences say for the relation, by the key that says it."""
    head = content_of(relation.head)
    _, marker, _, side = pair = relation.collocation
    pairs: dict[Hashable, float] = {pair: min(counts.around(pair, here), 1)}
    for ours, theirs in similar_pairs(content_of(relation.modifier), head, thesaurus):
        alike = ours, marker, theirs, side
        pairs[alike] = SYNONYM_WEIGHT * min(counts.around(alike, here), 1)
    found = dict([max(pairs.items(), key=lambda each: each[1])])
    if frames := _frames(relation):
        with_word, with_class = (counts.around(frame, here) for frame in frames)
        rate = (with_class + _UNSEEN) / (counts.around(head.symbol, here) + _UNSEEN_HEADS)
        expected = rate * counts.around((head.word, head.symbol), here)
        found[frames[0]] = _PREPOSITION_WEIGHT * math.log(
            (with_word + _UNSEEN) / (expected + _UNSEEN)
        )
    return found
