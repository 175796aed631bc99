"""Inside-outside training: each rule's weight becomes its expected share of its parent's uses."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.scans.chart.chart import Chart, permitted
from grammardsl.scans.chart.exact import exactly
from grammardsl.scans.chart.graph import Graph
from grammardsl.scans.chart.kernels import SUM, Array
from grammardsl.scans.chart.model import ChartGrammar, ChartToken, Constraint
from grammardsl.scans.chart.splitting import Sample, Splitter
from grammardsl.scans.chart.tables import RuleArrays, tabulate
from grammardsl.scans.chart.weights import Weights

_MEMORY = 600
"""At the default smoothing, a class's starting weights count as thirty uses of it."""
_PRUNE = 1e-3
"""Hidden classes are trained on the edges with more than this share of a sentence."""


@dataclass(frozen=True)
class TrainingSentence:
    tokens: Sequence[ChartToken]
    constraint: Constraint | None = None


@dataclass(frozen=True)
class Trained:
    weights: Weights
    used: int
    """How many examples had a parse that met their constraint. The others teach nothing."""
    log_likelihoods: tuple[float, ...]
    """Of those examples, before each pass, without hidden classes."""


class _Lesson:
    """An example that has a parse. An exact one keeps its forest, which is small."""

    def __init__(self, tables: RuleArrays, example: TrainingSentence, weights: Array) -> None:
        self.tables, self.example = tables, example
        self.graph: Graph | None = None
        chart = self._chart(weights)
        self.level, self.usable = chart.log_score, chart.score > 0
        if self.usable and example.constraint and example.constraint.exact:
            self.graph = exactly(chart.graph(0.0), tables, example.constraint)
            self.usable = self.graph is not None

    def _chart(self, weights: Array) -> Chart:
        tokens = self.example.tokens
        allowed = permitted(self.tables, len(tokens), self.example.constraint)
        return Chart(self.tables, weights, tokens, allowed, SUM)

    def expect(self, weights: Array, layout: Array) -> Array:
        """Each rule's expected count. Leaves the log probability in `level`."""
        if self.graph is None:
            chart = self._chart(weights)
            self.level = chart.log_score
            return chart.expected_counts() if chart.score else np.zeros(len(weights))
        counts = np.zeros(len(weights))
        gain = math.exp(-self.level / len(self.example.tokens))
        items = np.full((len(self.graph.items), 1), gain)
        whole = self.graph.sweep(layout, weights, items, counts)[0]
        self.level += math.log(whole) if whole else 0
        return counts * weights

    def sample(self, weights: Array) -> Sample:
        graph = self.graph
        if graph is None:
            graph = self._chart(weights).graph(_PRUNE)
        return Sample(graph, self.example.tokens, self.level)


def expected_counts(
    grammar: ChartGrammar, example: TrainingSentence, weights: Weights | None = None
) -> dict[str, float]:
    """How often each key is used, on average over the parses that meet the constraint."""
    tables = tabulate(grammar)
    plain = tables.plain(weights or Weights())
    lesson = _Lesson(tables, example, plain[tables.slots])
    counts = _expect(tables, [lesson] if lesson.usable else [], plain, lambda: None)
    return dict(zip(tables.keys, counts.tolist(), strict=True))


def _expect(
    tables: RuleArrays, lessons: Sequence[_Lesson], plain: Array, tick: Callable[[], None]
) -> Array:
    weights, counts = plain[tables.slots], np.zeros(len(tables.rules))
    layout = np.ones((len(weights), 4), np.int64)
    layout[:, 0] = np.arange(len(weights))
    for lesson in lessons:
        counts += lesson.expect(weights, layout)
        tick()
    return np.bincount(tables.slots, counts, len(tables.keys))


def train(
    grammar: ChartGrammar,
    examples: Sequence[TrainingSentence],
    start: Weights | None = None,
    passes: int = 10,
    smoothing: float = 0.05,
    models: int = 4,
    report: Callable[[int, int], None] = lambda done, total: None,
) -> Trained:
    """Train the rules, and then, if the grammar has hidden classes, that many models of them.

    `smoothing` is added to every key's count, and a multiple of it is shared out by the weights
    of `start`, so that these hold where the examples are silent. With none, the likelihood never
    falls.
    """
    tables = tabulate(grammar)
    plain = tables.normalised(tables.plain(start or Weights()))
    rounds = models * Splitter.passes(grammar.classes)
    # A pass over ready forests takes a small part of the time of one that fills charts.
    total, done = len(examples) * (1 + passes) + rounds * len(examples) // 5, count(1)

    def tick(steps: int = 1) -> None:
        for _ in range(steps):
            reached = next(done)
        report(min(reached, total), total)

    lessons = []
    for example in examples:
        if (lesson := _Lesson(tables, example, plain[tables.slots])).usable:
            lessons.append(lesson)
        tick()
    if not lessons:
        raise GrammarDslError(
            "No sentence has a parse that agrees with its reference, so there is nothing to train "
            "on. Add rules, or loosen --constrain."
        )
    known = start.rules if start else {}
    prior = smoothing * (1 + _MEMORY * np.array([known.get(key, 0.0) for key in tables.keys]))
    history, counts = [], plain
    for _ in range(passes):
        counts = _expect(tables, lessons, plain, tick)
        history.append(sum(lesson.level for lesson in lessons))
        plain = tables.normalised(counts + prior)
    weights = Weights(dict(zip(tables.keys, plain.tolist(), strict=True)))
    if rounds:
        samples = [each.sample(plain[tables.slots]) for each in lessons if each.level > -math.inf]
        splitter = Splitter(tables, samples, plain, counts)
        hidden = splitter.train(models, lambda: tick(len(examples) // 5 + 1))
        weights = replace(hidden, rules=weights.rules)
    report(total, total)
    return Trained(weights, len(lessons), tuple(history))
