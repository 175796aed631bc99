"""Hidden sub-classes at parsing time: several models score one pruned forest together."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from grammardsl.model.spelling import twin
from grammardsl.scans.chart.graph import Graph
from grammardsl.scans.chart.kernels import Array
from grammardsl.scans.chart.model import ChartToken
from grammardsl.scans.chart.tables import RuleArrays, unpack
from grammardsl.scans.chart.weights import Weights

_REMEMBERED = 10_000


def spelling(word: str) -> str:
    return " ".join(twin(word).lower().split())


def shape(word: str) -> str:
    """What stands for a rare word. Its capitals keep it apart from every `spelling`."""
    marks = "C" * word[:1].isupper() + "D" * any(map(str.isdigit, word)) + "H" * ("-" in word)
    return f"RARE{marks}-{spelling(word)[-2:] if word.isalpha() and word.islower() else ''}"


class Hidden:
    def __init__(self, tables: RuleArrays, weights: Weights, plain: Array) -> None:
        self._tables, self._weights = tables, weights
        layout = tables.layout(weights.classes)
        self._layout = layout[tables.slots]
        self._width = int(layout[:, 1:].max(initial=1))
        # A rule that training never saw treats all classes alike.
        alike = np.repeat(plain / layout[:, 2:].prod(axis=1), layout[:, 1:].prod(axis=1))
        self._models = np.tile(alike, (weights.models, 1))
        for key, (at, *sizes) in zip(tables.keys, layout.tolist(), strict=True):
            for model, packed in zip(self._models, weights.tables.get(key, ()), strict=False):
                if len(values := unpack(packed)) == math.prod(sizes):
                    model[at : at + len(values)] = values
        self._item = lru_cache(_REMEMBERED)(self._item_scores)

    def _item_scores(self, symbol: int, word: str) -> Array:
        """By model and sub-class."""
        group, words = self._tables.groups[symbol], self._weights.words
        classes = self._weights.classes.get(group, 1)
        scores = np.zeros((len(self._models), self._width))
        scores[:, :classes] = 1
        known = words.get((group, spelling(word))) or words.get((group, shape(word)), ())
        for model, packed in zip(scores, known, strict=False):
            if len(values := unpack(packed)) == classes:
                model[:classes] = values
        return scores

    def _items(self, graph: Graph, tokens: Sequence[ChartToken]) -> Array:
        places = graph.nodes[graph.items].tolist()
        items = np.zeros((len(self._models), len(places), self._width))
        for index, (symbol, start, _) in enumerate(places):
            items[:, index] = self._item(symbol, tokens[start].word)
        return items

    def score(
        self, graph: Graph, tokens: Sequence[ChartToken], level: float
    ) -> tuple[float, Array]:
        """The forest's log probability and each edge's log share, both averaged over the models.

        `level` is a rough log probability, which serves to keep the numbers in range.
        """
        total, scores = 0.0, np.zeros(len(graph.edges))
        gain = math.exp(-level / len(tokens))
        for model, items in zip(self._models, self._items(graph, tokens), strict=True):
            # Scores out of range lose their parses, and the plain weights then choose.
            with np.errstate(all="ignore"):
                whole, shares, _ = graph.sweep(self._layout, model, items * gain)
                total += np.log(whole) + level
                scores += np.log(shares)
        return float(total) / len(self._models), scores / len(self._models)
