"""The parts of the cases: each construct with its children, and what the neighbours say of it.

A sub-case is filed under its required children. Optional ones may stand anywhere among them, and
are weighed by the child before. Weights are logarithms of relative frequencies, smoothed as Witten
and Bell do. A head word counts by how much likelier it makes a step than any word would.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from math import exp, inf, log
from typing import Any, TypeVar

from grammardsl.model.tree import Node, constructs
from grammardsl.scans.analogy.phrases import OPTIONAL, Key

END = ""
_OPTIONAL = OPTIONAL | {"PRN"}
_CORRECTION_WEIGHT = 5
_DEPTH = 4
_DOUBT = 4
"""How far a head word's own counts are distrusted, as a factor on Witten and Bell's weight."""

_Context = tuple[Any, ...]
_Event = TypeVar("_Event", bound=tuple[Any, ...])
State = tuple[str, Key, str]
"""A construct being built: its symbol, its required children so far, and its last child."""
Step = tuple[State, float]


@cache
def label_of(symbol: str) -> str:
    return symbol.partition(":")[0] or symbol


@cache
def _as_required(symbol: str) -> Key:
    return () if label_of(symbol) in _OPTIONAL else (symbol,)


class _Tallies:
    """Counts of outcomes, for each context."""

    def __init__(self, counts: dict[_Context, dict[str, int]]) -> None:
        self.counts = counts
        self.totals = dict(zip(counts, map(sum, map(dict.values, counts.values())), strict=True))

    def plus(self, events: Mapping[_Event, int], *lengths: int) -> _Tallies:
        """A copy with more events. An event's first parts, of each length, are its contexts."""
        added: dict[_Context, dict[str, int]] = {}
        for length in lengths:
            for event, count in events.items():
                context, outcome = event[:length], event[-1]
                if (counts := added.get(context)) is None:
                    counts = added[context] = (
                        dict(self.counts.get(context, ())) if self.counts else {}
                    )
                counts[outcome] = counts.get(outcome, 0) + count
        return _Tallies(self.counts | added)

    def share(self, context: _Context, outcome: str, prior: float, doubt: float = 1) -> float:
        counts = self.counts.get(context)
        if not counts:
            return prior
        unseen = doubt * len(counts)
        return (counts.get(outcome, 0) + unseen * prior) / (self.totals[context] + unseen)


class SubCases:
    """Those of some cases. They start with none, and `plus` makes a copy with more."""

    def __init__(
        self, tallies: Sequence[_Tallies] = (_Tallies({}),) * 5,
        models: Mapping[tuple[str, Key], int] | None = None,
    ) -> None:  # fmt: skip
        self._tallies, self.models = tallies, dict(models or {})
        self._next, self._near, self._words, self._tops, self._functions = tallies
        self._firsts: dict[str, dict[str, int]] = defaultdict(dict)
        self._sizes: dict[str, int] = {}
        for context, counts in self._next.counts.items():
            if context[1:] == ((), END):
                self._sizes[context[0]] = self._next.totals[context]
                for symbol, count in counts.items():
                    self._firsts[symbol][context[0]] = count
        self.frequency = {symbol: log(n) for symbol, n in self._sizes.items()}
        self.steps = cache(self._steps)
        self._shares = cache(self._child_shares)
        self._corners = cache(self._left_corners)
        self.first_steps = cache(self._first_steps)
        self.openings = cache(self._openings)

    def to_json(self) -> dict[str, Any]:
        return {
            "tallies": [[list(each.counts), list(each.counts.values())] for each in self._tallies],
            "models": list(self.models.items()),
        }

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> SubCases:
        (contexts, counts), *others = data["tallies"]
        steps = [(parent, tuple(required), *last) for parent, required, *last in contexts]
        tallies = [
            _Tallies(dict(zip(map(tuple, keys), values, strict=True)))
            for keys, values in [(steps, counts), *others]
        ]
        return cls(tallies, {(label, tuple(key)): case for (label, key), case in data["models"]})

    def plus(self, cases: Iterable[tuple[int, Sequence[Node]]], corrections: bool) -> SubCases:
        """Each case is its number and its outermost items. Corrections count for more."""
        models: dict[tuple[str, Key], int] = {}
        steps: list[tuple[str, Key, str, str]] = []
        pairs: list[tuple[str, str, str, str]] = []
        words: list[tuple[str, str, str, str]] = []
        functions: list[tuple[str, str, str, str, str]] = []
        tops: list[tuple[str]] = []
        for case, items in list(cases) * (_CORRECTION_WEIGHT if corrections else 1):
            tops += [(item.symbol,) for item in items]
            for node in constructs(items):
                label, last, word = node.label, END, ""
                required: Key = ()
                for child in node.children:
                    symbol = child.symbol
                    steps.append((node.symbol, required, last, symbol))
                    pairs.append((label, last, word, symbol))
                    words.append((symbol, label, last, child.word))
                    if child.children:
                        functions.append((label, last, child.label, child.word, child.function))
                    required, last, word = required + _as_required(symbol), symbol, child.word
                steps.append((node.symbol, required, last, END))
                pairs.append((label, last, word, END))
                models.setdefault((label, required), case)
        tallies = (
            self._next.plus(Counter(steps), 2, 3),
            self._near.plus(Counter(pairs), 2, 3),
            self._words.plus(Counter(words), 1, 3),
            self._tops.plus(Counter(tops), 0),
            self._functions.plus(Counter(functions), 3, 4),
        )
        return SubCases(tallies, self.models | models)

    def model(self, node: Node) -> int | None:
        """The number of a case with a construct that has the same required children."""
        return self.models.get((node.label, required_children(node.children)))

    def as_sentence(self, symbol: str) -> float:
        """The share of the cases that have this symbol outermost."""
        return self._tops.share((), symbol, 0)

    def _first_steps(self, symbol: str) -> list[Step]:
        """Those of the constructs that can begin with this child."""
        return [self.steps((parent, (), END))[symbol] for parent in self._firsts.get(symbol, ())]

    def _openings(self, symbol: str) -> float:
        """The logarithm of how many constructs have this symbol as their first child."""
        return log(sum(self._firsts.get(symbol, {}).values()) or 1)

    def _steps(self, state: State) -> dict[str, Step]:
        """The children that can come next, or END."""
        parent, required, last = state
        near = (label_of(parent), last)
        optional = (s for s in self._near.counts.get(near, ()) if label_of(s) in _OPTIONAL)
        found = {}
        for symbol in (*self._next.counts.get((parent, required), ()), *optional):
            share = self._next.share((parent, required), symbol, 0)
            share = (share + self._near.share(near, symbol, share)) / 2
            weight = log(self._next.share(state, symbol, share))
            found[symbol] = (parent, required + _as_required(symbol), symbol), weight
        return found

    def _left_corners(self, symbol: str) -> dict[str, float]:
        """For each symbol, about how often it begins with this one, at any depth."""
        found, level = {symbol: 1.0}, {symbol: 1.0}
        for _ in range(_DEPTH):
            above: dict[str, float] = defaultdict(float)
            for child, share in level.items():
                for parent, n in self._firsts.get(child, {}).items():
                    above[parent] += share * n / self._sizes[parent]
            level = above
            found |= {parent: found.get(parent, 0) + share for parent, share in above.items()}
        return found

    def _child_shares(self, state: State) -> list[tuple[str, float]]:
        return [(symbol, exp(step[1])) for symbol, step in self.steps(state).items() if symbol]

    def outlook(self, state: State, following: str) -> float:
        """How promising an unfinished construct is, before an item with that symbol."""
        corners = self._corners(following)
        share = sum([own * corners[s] for s, own in self._shares(state) if s in corners])
        return log(share) + self.frequency[state[0]] if share else -inf

    def after_word(self, label: str, last: str, word: str, symbol: str) -> float:
        """What the last child's head word says about the next child."""
        if (label, last, word) not in self._near.counts:
            return 0
        usual = self._near.share((label, last), symbol, 1e-3)
        return log(self._near.share((label, last, word), symbol, usual, _DOUBT) / usual)

    def fit(self, label: str, last: str, symbol: str, word: str) -> float:
        """What a child's own head word says about standing here."""
        usual = self._words.share((symbol,), word, 0)
        if not usual:
            return 0
        return log(self._words.share((symbol, label, last), word, usual, _DOUBT) / usual)

    def function(self, label: str, last: str, child: Node) -> str:
        """The commonest function label for a child of `label` that comes after `last`."""
        for context in ((label, last, child.label, child.word), (label, last, child.label)):
            if counts := self._functions.counts.get(context):
                return max(counts, key=counts.__getitem__)
        return ""


def required_children(children: Iterable[Node]) -> Key:
    return tuple(child.symbol for child in children if label_of(child.symbol) not in _OPTIONAL)
