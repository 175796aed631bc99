"""Choosing among a sentence's parses by the collocations that recur in its document."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from grammardsl.scans.discourse import evidence
from grammardsl.scans.discourse.changes import Repair
from grammardsl.scans.discourse.evidence import Relation, Witness
from grammardsl.scans.discourse.trees import Pieces, content_of
from grammardsl.scans.discourse.words import Thesaurus

SYNONYM_WEIGHT = 0.5


def preferences(
    parses: Sequence[Sequence[Pieces]], window: int | None, thesaurus: Thesaurus
) -> Iterator[tuple[int, Repair]]:
    """Each sentence in which another parse beats the first, by its number.

    The evidence is what all the parses of a sentence agree on, so no doubt supports another.
    """
    found = [[*map(evidence.collocations_in, own)] for own in parses]
    sure = evidence.Index[None]()
    for number, own in enumerate(found):
        for key, relation in own[0].items() if own else ():
            if all(key in other for other in own):
                sure.add(key, None, Witness(number, content_of(relation.modifier).start))

    def recurrence(number: int, relation: Relation) -> tuple[float, list[Witness]]:
        _, marker, _, side = key = relation.collocation
        if same := sure.near(key, number, window):
            return 1, same[None]
        for modifier, head in evidence.similar_pairs(
            content_of(relation.modifier), content_of(relation.head), thesaurus
        ):
            if alike := sure.near((modifier, marker, head, side), number, window):
                return SYNONYM_WEIGHT, alike[None]
        return 0, []

    for number, own in enumerate(found):
        if len(own) < 2:
            continue
        seen = {key: recurrence(number, r) for each in own for key, r in each.items()}
        scores = [sum(seen[key][0] for key in each) for each in own]
        if best := scores.index(max(scores)):
            gained = [key for key in own[best] if key not in own[0] and seen[key][0]]
            relations = " and ".join(str(own[best][key]) for key in gained)
            reason = f"in parse {best + 1} {relations}, as elsewhere in the document"
            pieces = parses[number][best]
            witnesses = [each for key in gained for each in seen[key][1]]
            yield number, Repair("preferred", pieces, 0, pieces[-1].end, reason, witnesses)
