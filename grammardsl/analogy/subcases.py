"""The parts of the cases: each construct with its children, and what the neighbours say of it.

A sub-case is filed under its required children. Optional ones may stand anywhere among them, and
are weighed by the child before. Weights are logarithms of relative frequencies, smoothed as Witten
and Bell do. A head word counts by how much likelier it makes a step than any word would.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from math import log

from grammardsl.analogy.phrases import OPTIONAL, Key
from grammardsl.analogy.trees import Node, constructs
from grammardsl.sentence import Sentence

END = ""
_TOP = "(sentence)"
_DOUBT = 4
"""How far a head word's own counts are distrusted, as a factor on Witten and Bell's weight."""

State = tuple[str, Key, str]
"""A construct being built: its symbol, its required children so far, and its last child."""
Step = tuple[State, float]


def label_of(symbol: str) -> str:
    return symbol.partition(":")[0] or symbol


def _extended(required: Key, symbol: str) -> Key:
    optional = label_of(symbol) in OPTIONAL or symbol == "PRN"
    return required if optional else (*required, symbol)


def _required(node: Node) -> Key:
    required: Key = ()
    for child in node.children:
        required = _extended(required, child.symbol)
    return required


class _Tallies:
    """Counts of outcomes, for each context."""

    def __init__(self) -> None:
        self.counts: dict[Hashable, dict[str, int]] = {}
        self.totals: dict[Hashable, int] = {}

    def add(self, context: Hashable, outcome: str, weight: int) -> None:
        counts = self.counts.setdefault(context, {})
        counts[outcome] = counts.get(outcome, 0) + weight
        self.totals[context] = self.totals.get(context, 0) + weight

    def share(self, context: Hashable, outcome: str, prior: float, doubt: float = 1) -> float:
        counts = self.counts.get(context)
        if not counts:
            return prior
        unseen = doubt * len(counts)
        return (counts.get(outcome, 0) + unseen * prior) / (self.totals[context] + unseen)


class SubCases:
    def __init__(self) -> None:
        self.models: dict[tuple[str, Key], Sentence] = {}
        self._next, self._words, self._functions = _Tallies(), _Tallies(), _Tallies()
        self._parents: dict[str, dict[str, None]] = defaultdict(dict)
        self._seen: Counter[str] = Counter()
        self._steps: dict[State, dict[str, Step]] = {}
        self._beginnings: dict[str, list[Step]] = {}

    def add(self, case: Sentence, items: Sequence[Node], weight: int) -> None:
        """Every case is added before any question is asked."""
        for item in items:
            self._next.add(_TOP, item.symbol, weight)
        for node in constructs(items):
            parent, last, word = node.symbol, END, ""
            required: Key = ()
            self._parents[node.children[0].symbol][parent] = None
            self._seen[parent] += weight
            for child in node.children:
                symbol = child.symbol
                self._count_step((parent, required, last), word, symbol, weight)
                self._words.add(symbol, child.word, weight)
                self._words.add((symbol, node.label, last), child.word, weight)
                if child.children:
                    for context in _neighbourhoods(node, last, child):
                        self._functions.add(context, child.function, weight)
                else:
                    self._seen[symbol] += weight
                required, last, word = _extended(required, symbol), symbol, child.word
            self._count_step((parent, required, last), word, END, weight)
            if weight > 1 or (node.label, required) not in self.models:
                self.models[node.label, required] = case

    def _count_step(self, state: State, word: str, symbol: str, weight: int) -> None:
        parent, required, last = state
        self._next.add(state, symbol, weight)
        self._next.add((parent, required), symbol, weight)
        if last:
            self._next.add((label_of(parent), last), symbol, weight)
            self._next.add((label_of(parent), last, word), symbol, weight)

    def model(self, node: Node) -> Sentence | None:
        """A training sentence with a construct that has the same required children."""
        return self.models.get((node.label, _required(node)))

    def frequency(self, symbol: str) -> float:
        return log(self._seen[symbol] + 1)

    def as_sentence(self, symbol: str) -> float:
        """The share of the cases that have this symbol outermost."""
        return self._next.share(_TOP, symbol, 0)

    def beginnings(self, symbol: str) -> list[Step]:
        """The constructs that can begin with this child."""
        if symbol not in self._beginnings:
            parents = self._parents.get(symbol, ())
            self._beginnings[symbol] = [self.steps((each, (), END))[symbol] for each in parents]
        return self._beginnings[symbol]

    def steps(self, state: State) -> dict[str, Step]:
        """The children that can come next, or END."""
        if state not in self._steps:
            parent, required, last = state
            tallies, near = self._next, (label_of(parent), last)
            optional = (s for s in tallies.counts.get(near, ()) if s and not _extended((), s))
            found = {}
            for symbol in (*tallies.counts.get((parent, required), ()), *optional):
                share = tallies.share((parent, required), symbol, 0)
                share = (share + tallies.share(near, symbol, share)) / 2
                weight = log(tallies.share(state, symbol, share))
                found[symbol] = (parent, _extended(required, symbol), symbol), weight
            self._steps[state] = found
        return self._steps[state]

    def after_word(self, label: str, last: str, word: str, symbol: str) -> float:
        """What the last child's head word says about the next child."""
        if (label, last, word) not in self._next.counts:
            return 0
        usual = self._next.share((label, last), symbol, 1e-3)
        return log(self._next.share((label, last, word), symbol, usual, _DOUBT) / usual)

    def fit(self, label: str, last: str, child: Node) -> float:
        """What a child's own head word says about standing here."""
        usual = self._words.share(child.symbol, child.word, 0)
        if not usual:
            return 0
        return log(
            self._words.share((child.symbol, label, last), child.word, usual, _DOUBT) / usual
        )

    def function(self, parent: Node | None, last: str, child: Node) -> str:
        """The commonest function label among such neighbours."""
        for context in _neighbourhoods(parent, last, child):
            if counts := self._functions.counts.get(context):
                return max(counts, key=counts.__getitem__)
        return ""


def _neighbourhoods(parent: Node | None, last: str, child: Node) -> tuple[Hashable, ...]:
    """From the most telling to the least. A loose piece is taken to be part of a clause."""
    label = parent.label if parent else "S"
    return (label, last, child.label, child.word), (label, last, child.label)
