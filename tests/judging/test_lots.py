"""The estimate must be fair although the order of judging is not even."""

import numpy as np
import pytest

import grammardsl
from grammardsl.analysis.likely_misses import likely_misses
from grammardsl.formats.corpora import sentences_in
from grammardsl.model.corpus import Corpus
from grammardsl.scoring.lots import Draw


@pytest.fixture(scope="module")
def skewed():
    """300 right matches with one text, and 100 wrong ones with a text each: 75% are right."""
    lines = [f"w{n}/X [m {'same' if n % 4 else f'odd{n}'}/X]" for n in range(400)]
    corpus = Corpus.from_sentences(sentences_in("\n".join(lines), "brackets"))
    return corpus, corpus.reference, np.arange(400) % 4 > 0


def first(draw, count):
    return np.isin(np.arange(len(draw.order)), draw.order[:count])


def test_rare_texts_come_first_and_the_interval_still_covers_the_truth(skewed):
    corpus, table, right = skewed
    plain, estimates = [], []
    for seed in range(300):
        draw = Draw.of(corpus, table, seed)
        judged = first(draw, 50)
        plain.append(right[judged].mean())
        estimates.append(draw.estimate(judged, right & judged, np.ones_like(right)))
    assert np.mean(plain) < 0.6
    assert np.mean([each.precision for each in estimates]) == pytest.approx(0.75, abs=0.02)
    assert 0.92 <= np.mean([each.low <= 0.75 <= each.high for each in estimates]) < 1


def test_matches_that_were_picked_out_give_no_estimate_and_all_give_the_truth(skewed):
    corpus, table, right = skewed
    draw, every = Draw.of(corpus, table), np.ones_like(right)
    assert draw.estimate(right, right, every) is None
    assert draw.estimate(every, right, every) == (0.75, 0.75, 0.75, 400)


def test_a_skipped_match_widens_the_interval(skewed):
    corpus, table, right = skewed
    draw, every = Draw.of(corpus, table), np.ones_like(right)
    judged = first(draw, 50)
    whole = draw.estimate(judged, every, every)
    judged[draw.order[5]] = False
    skipped = draw.estimate(judged, every, every)
    assert (skipped.sample, skipped.low < whole.low) == (49, True)


def test_a_word_that_stands_where_the_lists_words_stand_is_a_likely_miss(tmp_path):
    (tmp_path / "g.scan").write_text('[drug "aspirin" | "insulin"]')
    text = "We gave aspirin daily. They gave insulin daily. He gave heparin daily. It is cold."
    layer = grammardsl.load(tmp_path / "g.scan").run(Corpus.from_sentences(sentences_in(text)))
    corpus = layer.corpus
    misses = likely_misses(corpus, layer.constructs)
    assert [corpus.tables.words.values[corpus.words[m.start]] for m in misses] == ["heparin"]


def test_there_is_no_estimate_while_an_edits_many_new_matches_are_unjudged(skewed):
    corpus, table, right = skewed
    old = np.flatnonzero(right)
    for seed in range(20):
        judged = np.zeros_like(right)
        judged[old[Draw.of(corpus, table.take(old), seed).order[:50]]] = True
        assert Draw.of(corpus, table, seed).estimate(judged, judged, np.ones_like(right)) is None
