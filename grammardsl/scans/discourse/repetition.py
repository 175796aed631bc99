"""How much a corpus repeats itself, by the size of the window: the paper's first table and figure.

Each row counts uses. A use recurs if another sentence of its document, within the window, has it.
"""

from __future__ import annotations

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence

from grammardsl.model.tree import nodes_of
from grammardsl.scans.common.measures import Measure
from grammardsl.scans.discourse.evidence import Relation, collocations_in, similar_pairs
from grammardsl.scans.discourse.trees import Pieces, content_of
from grammardsl.scans.discourse.words import OPEN_CLASSES, Thesaurus

WINDOWS = (5, 20, 50, 150, None)
_ROWS = {
    "words": "content words",
    **{f"{kind}s": f"  {kind}s" for kind in OPEN_CLASSES},
    "pairs": "modifiers with their heads",
    "doubts": "phrases in doubt, any head",
    "settled": "  in a sure attachment",
}


class _Places:
    """The sentences that hold each key, in order."""

    def __init__(self, sentences: Iterable[Iterable[Hashable]]) -> None:
        self._numbers: defaultdict[Hashable, list[int]] = defaultdict(list)
        for number, keys in enumerate(sentences):
            for key in keys:
                self._numbers[key].append(number)

    def distance(self, keys: Iterable[Hashable], here: int) -> float:
        """To the nearest other sentence that holds one of the keys."""
        nearest = math.inf
        for key in keys:
            numbers = self._numbers.get(key, [])
            before, after = bisect_left(numbers, here), bisect_right(numbers, here)
            for other in numbers[max(before - 1, 0) : before] + numbers[after : after + 1]:
                nearest = min(nearest, abs(other - here))
        return nearest


def repetition_measures(
    documents: Iterable[Sequence[Sequence[Pieces]]], thesaurus: Thesaurus
) -> Iterator[Measure]:
    """A document is a list of sentences, and a sentence a list of parses, the best first."""
    distances: defaultdict[str, list[float]] = defaultdict(list)
    for parses in documents:
        for name, distance in _distances(parses, thesaurus):
            distances[name].append(distance)
    for name, title in _ROWS.items():
        if own := distances[name]:
            yield Measure(name, title, len(own), "count", "uses", table="repetition")
            for size in WINDOWS:
                within = sum(each <= size if size else each < math.inf for each in own)
                group = f"±{size}" if size else "all"
                yield Measure(name, title, within / len(own), group=group, table="repetition")


def _distances(
    parses: Sequence[Sequence[Pieces]], thesaurus: Thesaurus
) -> Iterator[tuple[str, float]]:
    """Each use, with its row and how far off its nearest repetition is."""

    def alike(relation: Relation) -> list[Hashable]:
        _, marker, _, side = relation.collocation
        pairs = similar_pairs(content_of(relation.modifier), content_of(relation.head), thesaurus)
        return [relation.collocation, *((ours, marker, theirs, side) for ours, theirs in pairs)]

    words = [
        [
            (n.word, n.symbol)
            for n in nodes_of(own[0])
            if not n.children and n.symbol in OPEN_CLASSES
        ]
        for own in parses
    ]
    found = [[*map(collocations_in, own)] for own in parses]
    used, best = _Places(words), _Places(own[0] for own in found)
    sure = _Places(set(own[0]).intersection(*own) for own in found)
    for here, own in enumerate(found):
        for word in words[here]:
            distance = used.distance([word], here)
            yield from (("words", distance), (f"{word[1]}s", distance))
        yield from (("pairs", best.distance(alike(each), here)) for each in own[0].values())
        heads: defaultdict[int, dict[int, Relation]] = defaultdict(dict)
        for relation in (relation for each in own for relation in each.values()):
            heads[content_of(relation.modifier).start][content_of(relation.head).start] = relation
        for candidates in heads.values():
            if len(candidates) > 1:
                keys = [key for relation in candidates.values() for key in alike(relation)]
                yield "doubts", best.distance(keys, here)
                yield "settled", sure.distance(keys, here)
