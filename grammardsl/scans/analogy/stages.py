"""The sub-cases as a machine for the parser to step through, built as far as sentences need it."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, lru_cache, partial
from math import inf
from operator import itemgetter
from typing import TypeVar

from grammardsl.scans.analogy.subcases import END, State, SubCases, label_of

_REMEMBERED = 20_000
_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


class _Table(dict[_Key, _Value]):
    """The values of a function, each worked out when it is first looked up."""

    __slots__ = ("_work",)

    def __init__(self, work: Callable[[_Key], _Value]) -> None:
        self._work = work

    def __missing__(self, key: _Key) -> _Value:
        self[key] = value = self._work(key)
        return value


class Stage:
    """A state of an unfinished construct. There is one for each, so it is quick to look up."""

    __slots__ = ("ending", "frequency", "label", "last", "outlooks", "steps", "symbol")

    def __init__(self, parts: SubCases, state: State) -> None:
        self.symbol, self.label, self.last = state[0], label_of(state[0]), state[2]
        self.frequency, self.steps = parts.frequency[self.symbol], parts.steps(state)
        self.ending = self.steps[END][1] if END in self.steps else -inf
        self.outlooks = _Table(partial(parts.outlook, state))


Child = tuple[str, str]
"""A symbol and a head word."""
Advance = tuple[Stage, float, float]
"""Where a child leads, the weight of that step, and the weight of ending there."""
Advances = dict[Child, Advance]
Beginning = tuple[float, Stage, float, float]
"""The best rank that a new construct can have here, and then its first advance."""


class Stages:
    def __init__(self, parts: SubCases) -> None:
        self.parts = parts
        self._stage = cache(partial(Stage, parts))
        self._fit = lru_cache(4 * _REMEMBERED)(parts.fit)
        self._after_word = lru_cache(4 * _REMEMBERED)(parts.after_word)
        self._beginnings = lru_cache(_REMEMBERED)(self._all_beginnings)
        self.beginnings = lru_cache(_REMEMBERED)(self._live_beginnings)
        self.advances = lru_cache(_REMEMBERED)(self._advances)

    def _advances(self, stage: Stage, word: str) -> Advances:
        """By the next child, where the last one has that head word."""
        return _Table(partial(self._advance, stage, word))

    def _advance(self, stage: Stage, word: str, child: Child) -> Advance:
        symbol, head = child
        state, weight = stage.steps[symbol]
        weight += self._after_word(stage.label, stage.last, word, symbol)
        weight += self._fit(stage.label, stage.last, symbol, head)
        return self._reach(state, weight, head)

    def _reach(self, state: State, weight: float, head: str) -> Advance:
        stage = self._stage(state)
        ending = stage.ending
        if ending > -inf:
            ending += self._after_word(stage.label, stage.last, head, END)
        return stage, weight, ending

    def _all_beginnings(self, child: Child) -> list[Advance]:
        symbol, head = child
        return [
            self._reach(state, weight + self._fit(label_of(state[0]), END, symbol, head), head)
            for state, weight in self.parts.first_steps(symbol)
        ]

    def _live_beginnings(self, child: Child, following: str) -> list[Beginning]:
        """Those that can end with this child or take what follows, the most promising first."""
        found = []
        for stage, step, ending in self._beginnings(child):
            going, stopping = stage.outlooks[following], ending + stage.frequency
            if (promise := step + (going if going > stopping else stopping)) > -inf:
                found.append((promise, stage, step, ending))
        found.sort(key=itemgetter(0), reverse=True)
        return found
