"""Which features a corpus's words have, and how often. A lemma is one of them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np

from grammardsl.model.corpus import Corpus

FeatureCounts = dict[str, Counter[str]]
"""Each feature's values. Those of a list, such as `Nom,Acc`, are counted apart."""

_counted: WeakKeyDictionary[Corpus, dict[str, FeatureCounts]] = WeakKeyDictionary()


def feature_counts(corpus: Corpus, wanted: Callable[[str], bool] = lambda _: True) -> FeatureCounts:
    """The features of the words whose tag is `wanted`."""
    if corpus not in _counted:
        _counted[corpus] = _by_tag(corpus)
    total: FeatureCounts = defaultdict(Counter)
    for tag, features in _counted[corpus].items():
        for name, values in features.items() if wanted(tag) else ():
            total[name].update(values)
    return dict(total)


def values_in(name: str, value: str) -> list[str]:
    return [value] if name == "lemma" else [part for part in value.split(",") if part] or [value]


def _by_tag(corpus: Corpus) -> dict[str, FeatureCounts]:
    bundles, having = corpus.tables.features.values, np.flatnonzero(corpus.features)
    size = len(bundles)
    pairs = corpus.tags[having].astype(np.int64) * size + corpus.features[having]
    pairs, times = np.unique(pairs, return_counts=True)
    found: dict[str, FeatureCounts] = defaultdict(lambda: defaultdict(Counter))
    for pair, count in zip(pairs.tolist(), times.tolist(), strict=True):
        features = found[corpus.tables.symbols.values[pair // size]]
        for name, value in bundles[pair % size]:
            for part in values_in(name, value):
                features[name][part] += count
    return found
