import numpy as np
import pytest

from grammardsl.scoring.bootstrap import new_sample_interval, paired_interval


def one_construct_each(right, size=1000):
    """With one reference and one candidate a sentence, F1 is the share that are right."""
    return np.stack([np.ones(size, int), np.ones(size, int), np.arange(size) < right], axis=1)


def test_the_interval_is_that_of_a_binomial_share():
    # 100 of 1,000 are fixed: 0.1 ± 1.96 * sqrt(0.1 * 0.9 / 1000). Unpaired, it would be ± 0.043.
    before, after = one_construct_each(500), one_construct_each(600)
    interval = paired_interval(before, after, np.arange(len(before)))
    assert (interval.low, interval.high) == pytest.approx((0.0814, 0.1186), abs=0.003)
    assert interval == paired_interval(before, after, np.arange(len(before)))
    assert (interval.verdict, paired_interval(after, before, np.arange(len(before))).verdict) == (
        "gain",
        "loss",
    )


def test_one_fixed_sentence_may_be_chance():
    # A resample lacks that sentence about one time in e.
    before = one_construct_each(500)
    assert (
        paired_interval(before, one_construct_each(501), np.arange(len(before))).verdict
        == "unclear"
    )
    assert paired_interval(before, before, np.arange(len(before))).verdict == "same"


def test_a_gain_that_rests_on_two_documents_is_not_called_real():
    before, after = np.tile([1, 1, 0], (200, 1)), np.tile([1, 1, 0], (200, 1))
    after[:40, 2] = 1
    assert paired_interval(before, after, np.arange(200) % 10).verdict == "gain"
    assert paired_interval(before, after, np.arange(200) // 20).verdict == "unclear"
    assert paired_interval(before[:40], after[:40], np.arange(40) // 20).verdict == "unclear"


def test_the_interval_for_new_documents_holds_nineteen_tests_in_twenty():
    generator, inside = np.random.default_rng(1), 0

    def documents(count):
        correct = generator.binomial(10, generator.beta(8, 2, count))
        return np.stack([np.full(count, 10), np.full(count, 10), correct], axis=1)

    for _ in range(200):
        low, high = new_sample_interval(documents(40), np.arange(40), 20)
        inside += low <= documents(20)[:, 2].sum() / 200 <= high
    assert 180 <= inside <= 198
