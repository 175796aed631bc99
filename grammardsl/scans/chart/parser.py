"""The chart parser: a sentence's best parses, their number, or else its best pieces."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

import numpy as np

from grammardsl.scans.chart.chart import Chart, permitted
from grammardsl.scans.chart.graph import Graph
from grammardsl.scans.chart.hidden import Hidden
from grammardsl.scans.chart.kernels import BEST, SUM, Array
from grammardsl.scans.chart.model import ChartGrammar, ChartToken, Constraint, Parse
from grammardsl.scans.chart.tables import tabulate
from grammardsl.scans.chart.weights import Weights

PRUNE = 1e-4
"""Hidden classes are tried only on edges with more than this share of the plain probability."""
_ONLY_BEST = 1 - 1e-9


class Parser:
    def __init__(self, grammar: ChartGrammar, weights: Weights | None = None) -> None:
        self.grammar, self.weights = grammar, weights or Weights()
        self.tables = tabulate(grammar)
        self._by_key = self.tables.plain(self.weights)
        self.plain = self._by_key[self.tables.slots]

    @cached_property
    def hidden(self) -> Hidden | None:
        if self.grammar.classes > 1 and self.weights.models:
            return Hidden(self.tables, self.weights, self._by_key)
        return None

    def forest(self, tokens: Sequence[ChartToken], constraint: Constraint | None = None) -> Forest:
        return Forest(self, tokens, constraint)

    def best(self, tokens: Sequence[ChartToken], constraint: Constraint | None = None) -> Parse:
        """The best full parse, or else the best pieces."""
        forest = self.forest(tokens, constraint)
        return forest.best() or forest.pieces()


class Forest:
    """All the parses of a sentence. Each question fills only the chart that it needs."""

    def __init__(
        self, parser: Parser, tokens: Sequence[ChartToken], constraint: Constraint | None
    ) -> None:
        self._parser, self._tables, self._tokens = parser, parser.tables, tokens
        self._allowed = permitted(parser.tables, len(tokens), constraint)
        self._filled: dict[float, Chart] = {}

    def _chart(self, weights: Array, way: float) -> Chart:
        return Chart(self._tables, weights, self._tokens, self._allowed, way)

    def _weighted(self, way: float) -> Chart:
        """Python 3.11's `cached_property` would let only one thread at a time fill a chart."""
        if way not in self._filled:
            self._filled[way] = self._chart(self._parser.plain, way)
        return self._filled[way]

    @cached_property
    def _counts(self) -> Chart:
        return self._chart(np.ones(len(self._tables.rules)), SUM)

    def log_probability(self) -> float:
        """Of all the parses together. With hidden classes, of those that survive pruning."""
        chart, hidden = self._weighted(SUM), self._parser.hidden
        if hidden and chart.score:
            total = hidden.score(chart.graph(PRUNE), self._tokens, chart.log_score)[0]
            if total > -math.inf:
                return total
        return chart.log_score

    def log_count(self) -> float:
        """The natural logarithm of `count`, which is quicker to find. With no parse, -inf."""
        return self._counts.log_score

    def count(self) -> int:
        """The exact number of full parses. A large one is pieced together from its remainders."""
        rough = self._counts
        if rough.gain == 1 and rough.score < 2**53:
            return int(rough.score)
        number, modulus, primes = 0, 1, _primes()
        while math.log(modulus) < rough.log_score + 1:
            prime = next(primes)
            remainder = int(self._chart(rough.weights, float(prime)).score)
            number += modulus * ((remainder - number) * pow(modulus, -1, prime) % prime)
            modulus *= prime
        return number

    def held(self) -> frozenset[tuple[int, int, int]]:
        """Each (symbol, start, end) that can be built, whether or not a full parse uses it."""
        chart = self._counts
        cells, symbols = np.nonzero(chart.total[:, : len(self._tables.grammar.symbols)])
        return frozenset(zip(symbols.tolist(), *chart.spans[cells].T.tolist(), strict=True))

    def best(self) -> Parse | None:
        """The best full parse, if there is one."""
        return next(iter(self.k_best(1)), None)

    def k_best(self, k: int) -> list[Parse]:
        """Up to k full parses, the best first.

        With hidden classes, the best is the one whose rules are likeliest to be right, among
        those that survive pruning. It need not be the most probable as a whole.
        """
        hidden = self._parser.hidden
        return (hidden and self._by_rules(hidden, k)) or self._by_probability(k)

    def _by_rules(self, hidden: Hidden, k: int) -> list[Parse]:
        chart, parses = self._weighted(SUM), []
        for floor in (PRUNE, PRUNE**2) if chart.score and k > 0 else ():
            graph = chart.graph(floor)
            scores = hidden.score(graph, self._tokens, chart.log_score)[1]
            parses = [
                Parse(
                    (graph.tree(path, self._tables),),
                    hidden.score(graph.part(path), self._tokens, chart.log_score)[0],
                )
                for _, path in islice(graph.ranked(scores), k)
            ]
            if len(parses) == k:
                break
        return parses

    def _by_probability(self, k: int) -> list[Parse]:
        chart, parses = self._weighted(BEST), []
        if not chart.score or k < 1:
            return []
        # Every parse within a factor of the best survives pruning by that factor.
        for floor in (_ONLY_BEST, 0.1, 1e-2, 1e-4, 1e-8, 1e-16, 0.0)[k > 1 :]:
            parses = list(islice(self._ranked(chart.graph(floor)), k))
            least = math.exp(parses[-1].log_probability - chart.log_score)
            if len(parses) == k and least > floor:
                break
        return parses

    def _ranked(self, graph: Graph) -> Iterator[Parse]:
        rules = graph.edges[:, 3]
        scores = np.zeros(len(rules))
        scores[rules >= 0] = np.log(self._parser.plain[rules[rules >= 0]])
        for score, path in graph.ranked(scores):
            yield Parse((graph.tree(path, self._tables),), score)

    def pieces(self) -> Parse:
        """The fewest labelled constructs and items that cover the sentence; then the likeliest."""
        chart, symbols = self._weighted(BEST), self._tables.grammar.symbols
        labelled = np.zeros(len(self._tables.groups), bool)
        labelled[: len(symbols)] = [each.label is not None for each in symbols]
        scores = chart.total * labelled
        winners, peaks = scores.argmax(axis=1).tolist(), scores.max(axis=1).tolist()
        for position, token in enumerate(self._tokens):
            cell = chart.cells[position, position + 1]
            if not peaks[cell] and token.symbols:
                winners[cell] = token.symbols[0]
        routes = [(0, 0.0, 0)]
        for end in range(1, chart.length + 1):
            routes.append(
                min(
                    (routes[start][0] + 1, routes[start][1] - math.log(peak or chart.gain), start)
                    for start in range(end)
                    if (peak := peaks[chart.cells[start, end]]) or start == end - 1
                )
            )
        found, end = [], chart.length
        while end:
            start = routes[end][2]
            cell = chart.cells[start, end]
            if chart.total[cell, winners[cell]]:
                found.append(next(self._ranked(chart.piece(cell, winners[cell], _ONLY_BEST))))
            end = start
        pieces = tuple(each.pieces[0] for each in reversed(found))
        return Parse(pieces, sum(each.log_probability for each in found), complete=False)


def _primes() -> Iterator[int]:
    """Primes whose squares a float holds exactly, the largest first."""
    for number in range(2**26 - 1, 2**25, -2):
        if (number % np.arange(3, 2**13, 2)).all():
            yield number
