"""Which sentences count as one witness, and which are held out.

The sentences of a document repeat each other's words, so what holds for one of them says little
more when it holds for the next. Evidence is counted, and text is held out, by whole documents.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from grammardsl.model.columns import Bools, Ints
from grammardsl.model.corpus import Corpus

FOLDS = 5
_STRETCH = 25
"""The sentences in a stand-in for a document: about a news article's worth."""
_FEWEST_STRETCHES = 20
_RUNS_IN_A_FOLD = 4


def has_documents(corpus: Corpus) -> bool:
    """Whether there are enough to hold some out. A chunk corpus is often one long file."""
    return len(corpus.documents) >= FOLDS


def witnesses(corpus: Corpus) -> Ints:
    """Each sentence's document, from 0. With too few, stretches of neighbours stand in."""
    firsts = np.zeros(len(corpus), np.bool_)
    firsts[[each.start for each in corpus.documents if each]] = True
    if not has_documents(corpus):
        scored = np.flatnonzero(corpus.annotated)
        firsts[scored[:: _stretch(len(scored))]] = True
    numbers: Ints = np.cumsum(firsts) - 1
    return numbers


def named_witnesses(names: Sequence[str]) -> Ints:
    """The same for the rows of a table, each of which names its document."""
    numbers = {name: number for number, name in enumerate(dict.fromkeys(names))}
    if len(numbers) < FOLDS:
        return np.arange(len(names), dtype=np.int32) // _stretch(len(names))
    return np.array([numbers[name] for name in names], np.int32)


def _stretch(sentences: int) -> int:
    return max(1, min(_STRETCH, sentences // _FEWEST_STRETCHES))


def folds(corpus: Corpus) -> Ints:
    """Each sentence's fold, below FOLDS.

    Neighbouring documents are often alike too, as the paragraphs of one article are, so a fold is
    a few long runs of them. Documents with no reference are not counted.
    """
    numbers = witnesses(corpus)
    return folds_of(numbers, np.unique(numbers[corpus.annotated]))


def folds_of(numbers: Ints, scored: Ints) -> Ints:
    """The fold of each of those witnesses. `scored` are the ones that count, in order."""
    runs = min(FOLDS * _RUNS_IN_A_FOLD, len(scored))
    found: Ints = np.searchsorted(scored, numbers) * runs // max(len(scored), 1) % FOLDS
    return found


def held_out(corpus: Corpus) -> Bools:
    """About a fifth of the sentences, in whole documents."""
    held: Bools = folds(corpus) == FOLDS - 1
    return held
