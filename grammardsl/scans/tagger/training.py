"""Learning a tagger with the averaged perceptron. The same corpus gives the same model."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import count

import numpy as np

from grammardsl.base.diagnostics import CorpusError
from grammardsl.model.sentence import Sentence
from grammardsl.scans.tagger.perceptron import Perceptron, tag_features, word_features
from grammardsl.scans.tagger.protocol import twins

_SCALE = 10
"""Weights are kept as whole tenths, which loses no accuracy and drops the negligible ones."""


def train(
    sentences: Iterable[Sentence],
    passes: int = 5,
    report: Callable[[int, int], None] = lambda done, total: None,
) -> Perceptron:
    """Words without a tag serve only as context. `report` is told the work done and in all."""
    numbers: dict[str, int] = defaultdict(count().__next__)
    examples = [
        (
            np.array(
                [[numbers[f] for f in word_features(words, n)] for n in range(len(words))],
                np.int32,
            ),
            given,
        )
        for words, given in ((twins(s.words), s.tags) for s in sentences)
        if any(given)
    ]
    tags = sorted({tag for _, given in examples for tag in given} - {""})
    if not tags:
        raise CorpusError("The corpus has no tags to learn from. Give it words as word/TAG.")
    column = {tag: number for number, tag in enumerate(tags)}
    # A row is made at a feature's first mistake. Most features never have one, and share row 0.
    rows = np.zeros(len(numbers) + (len(tags) + 2) ** 2, np.int32)
    weights = np.zeros((1024, len(tags)), np.int32)
    timed = np.zeros(weights.shape, np.int64)
    used = step = 1
    shuffler = random.Random(0)
    for done in range(passes * len(examples)):
        if done % len(examples) == 0:
            shuffler.shuffle(examples)
        report(done, passes * len(examples))
        fixed, wanted = examples[done % len(examples)]
        scores = weights[rows[fixed]].sum(axis=1)
        far_before = before = ""
        for at, tag in enumerate(wanted):
            one, two = (numbers[feature] for feature in tag_features(far_before, before))
            guess = int((scores[at] + weights[rows[one]] + weights[rows[two]]).argmax())
            if tag and tags[guess] != tag:
                features = np.append(fixed[at], (one, two))
                fresh = features[rows[features] == 0]
                rows[fresh] = np.arange(used, used + len(fresh))
                used += len(fresh)
                if used > len(weights):
                    weights = np.concatenate([weights, np.zeros_like(weights)])
                    timed = np.concatenate([timed, np.zeros_like(timed)])
                for place, change in ((column[tag], 1), (guess, -1)):
                    weights[rows[features], place] += change
                    timed[rows[features], place] += change * step
                scores = weights[rows[fixed]].sum(axis=1)
            far_before, before = before, tags[guess]
            step += 1
    averaged = np.rint(_SCALE * (weights[:used] - timed[:used] / step)).astype(np.int32)
    names = {int(rows[number]): feature for feature, number in numbers.items()}
    learned: dict[str, dict[str, int]] = defaultdict(dict)
    for row, place in np.argwhere(averaged).tolist():
        learned[names[row]][tags[place]] = int(averaged[row, place])
    return Perceptron(frozenset(tags), dict(learned))
