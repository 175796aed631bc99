"""Classes of words that fill the same slots in spans, as months, units or number words do."""

from __future__ import annotations

from collections import Counter, defaultdict

import numpy as np

from grammardsl.learning.words.marked import Marked
from grammardsl.model.layout import shapes

LEAST_DOCUMENTS = 2
_MOST_WORDS = 400
_LIKENESSES = (0.7, 0.45)
"""Narrow classes are taken when no two are more alike than the first, and wide ones likewise."""


def word_classes(text: Marked) -> list[tuple[str, ...]]:
    """Each has its commonest word first. A word is in at most one narrow and one wide class."""
    slots: dict[str, Counter[tuple[int, str]]] = defaultdict(Counter)
    seen: dict[str, set[int]] = defaultdict(set)
    for start, end in text.spans:
        forms = ["", *map(_general, text.folded[start:end]), ""]
        for at, word in enumerate(text.folded[start:end]):
            if not any(map(str.isdigit, word)):
                tag = str(text.tags[start + at])
                slots[word].update([(-1, forms[at]), (1, forms[at + 2]), (0, tag)])
                seen[word].add(int(text.witness[start]))
    ranked = sorted(slots, key=lambda word: -slots[word].total())
    words = [word for word in ranked if len(seen[word]) >= LEAST_DOCUMENTS][:_MOST_WORDS]
    if not words:
        return []
    columns = {slot: n for n, slot in enumerate(dict.fromkeys(s for w in words for s in slots[w]))}
    counts = np.zeros((len(words), len(columns)))
    for row, word in enumerate(words):
        counts[row, [columns[slot] for slot in slots[word]]] = [*slots[word].values()]
    vectors = np.sqrt(counts) * np.log1p(len(words) / (counts > 0).sum(axis=0))
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    alike = np.einsum("ik,jk->ij", vectors, vectors).round(9)
    np.fill_diagonal(alike, -np.inf)
    groups = {n: [n] for n in range(len(words))}
    found: dict[tuple[str, ...], None] = {}
    for least in _LIKENESSES:
        while alike.max() >= least:
            one, two = divmod(int(alike.argmax()), len(words))
            mean = np.average(alike[[one, two]], 0, [len(groups[one]), len(groups[two])])
            alike[one] = alike[:, one] = mean
            alike[two] = alike[:, two] = -np.inf
            groups[one] += groups.pop(two)
        found |= {tuple(words[n] for n in sorted(g)): None for g in groups.values() if len(g) > 1}
    return [*found]


def _general(word: str) -> str:
    if word.isdigit():
        return "d" * max(len(word), 2)
    return shapes(word)[0] if any(map(str.isdigit, word)) else word
