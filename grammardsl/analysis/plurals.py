"""Counting an English plural noun with its singular.

No dictionary is needed. A plural matters only if the corpus has its singular too, so each ending
is tried until it gives a noun of the corpus: "boxes" is "box" because nothing there is a "boxe".
"""

from __future__ import annotations

import numpy as np

from grammardsl.model.columns import Bools, Ints
from grammardsl.model.layer import Layer

_ENDINGS = (
    ("s", ""),
    ("ies", "y"),
    ("es", ""),
    ("es", "is"),
    ("ices", "ex"),
    ("ices", "ix"),
    ("ves", "f"),
    ("ves", "fe"),
    ("children", "child"),
    ("feet", "foot"),
    ("men", "man"),
    ("mice", "mouse"),
    ("teeth", "tooth"),
)


def singular_words(layer: Layer) -> Ints:
    """The corpus's case-folded words, with each plural noun numbered as its singular."""
    table, numbers = layer.corpus.tables.folded
    words: Ints = numbers.take(layer.corpus.words)
    plural = _tagged(layer, "NNS", "NNPS")
    nouns = {table.values[n]: n for n in np.unique(words[_tagged(layer, "NN", "NNP")]).tolist()}
    singular = np.arange(len(table), dtype=words.dtype)
    for number in np.unique(words[plural]).tolist():
        word = table.values[number]
        forms = (word.removesuffix(old) + new for old, new in _ENDINGS if word.endswith(old))
        singular[number] = next((nouns[form] for form in forms if form in nouns), number)
    return np.where(plural, singular.take(words), words)


def _tagged(layer: Layer, *tags: str) -> Bools:
    numbers = layer.corpus.tables.symbols.numbers
    return np.isin(layer.tags, [numbers[tag] for tag in tags if tag in numbers])
