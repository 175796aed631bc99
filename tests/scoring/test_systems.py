from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grammardsl.model.sentence import Sentence, Span
from grammardsl.scoring.chunk_tags import with_chunks
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.systems import score_sentences


def chunked(tags):
    return with_chunks(Sentence(("w",) * len(tags), ("",) * len(tags)), tags)


@pytest.mark.parametrize(
    ("match", "scheme", "prefixes"),
    [
        ("exact", None, "BI"),
        ("exact", None, "BIES"),
        ("strict", "IOB2", "BI"),
        ("strict", "IOBES", "BIES"),
        ("strict", "BILOU", "BILU"),
    ],
)
@settings(max_examples=60)
@given(st.data())
def test_counts_agree_with_seqeval(match, scheme, prefixes, draws):
    schemes = pytest.importorskip("seqeval.scheme")
    from seqeval.metrics.sequence_labeling import get_entities

    def peer(rows):
        if scheme is None:
            return set(get_entities(rows))
        found = schemes.Entities(rows, getattr(schemes, scheme)).entities
        return {(each.tag, each.sent_id, each.start, each.end) for row in found for each in row}

    tag = st.sampled_from(["O", *(f"{p}-{label}" for p in prefixes for label in ("NP", "VP"))])
    pair = st.tuples(tag, tag) | tag.map(lambda each: (each, each))
    rows = draws.draw(st.lists(st.lists(pair, min_size=1, max_size=10), max_size=4))
    rows.append([(f"{prefixes[-1]}-NP", "O")])  # shows the scheme
    ours, gold = ([[each[side] for each in row] for row in rows] for side in (0, 1))
    score = score_sentences([*map(chunked, ours)], [*map(chunked, gold)], match, one_scheme=True)
    for label in ("NP", "VP"):
        wanted, found = ({each for each in peer(side) if each[0] == label} for side in (gold, ours))
        expected = Counts(len(wanted), len(found), len(wanted & found))
        assert score.constructs.get(label, Counts()) == expected


SPANS = st.lists(
    st.builds(lambda a, n: Span("np", a, a + n), st.integers(0, 5), st.integers(1, 4)), max_size=4
)


@given(SPANS, SPANS)
def test_overlap_finds_the_best_pairing(ours, gold):
    fewer, more = sorted((ours, gold), key=len)
    best = max(
        sum(a.start < b.end and b.start < a.end for a, b in zip(fewer, order, strict=False))
        for order in permutations(more)
    )
    sides = ([Sentence(("w",) * 9, ("",) * 9, tuple(s), annotated=True)] for s in (ours, gold))
    assert score_sentences(*sides, "overlap").overall == Counts(len(gold), len(ours), best)
