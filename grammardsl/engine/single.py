"""The bitset engine on one sentence, with no NumPy. It gives what `plain` gives, sooner."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from operator import attrgetter
from typing import Any, NamedTuple

from grammardsl.engine import plain
from grammardsl.engine.automaton import PhraseAhead
from grammardsl.engine.program import Program
from grammardsl.engine.reachability import Reachability, SimpleTest
from grammardsl.engine.routes import DONE, Route, route_of
from grammardsl.engine.shapes import Step
from grammardsl.language import item_tests as t
from grammardsl.model.sentence import Sentence

_FEW_STATES = 12
"""So small a rule is quicker to run than to rule out."""
_KEPT_VALUES = 50_000
_BLANK = t.FlatItem("", "", (), True, 0, 0, 0)
_FIELDS = {
    "symbol": (t.HasSymbol,),
    "word": (t.HeadIn, t.HeadMatches),
    "features": (t.HasFeature,),
    "is_word": (t.IsWord,),
}


class _Walk(NamedTuple):
    """A match, as the path that it took."""

    start: int
    end: int
    route: Route
    path: int

    def steps(self) -> list[Step]:
        return [(state, self.start + at) for state, at in self.route.steps_along(self.path)]


class _Verdicts(dict[object, list[int]]):
    """For a value of one field of an item, the identities of the tests on it that it passes."""

    def __init__(self, field: str, tests: Iterable[t.ItemTest]) -> None:
        self.field, self.tests = field, list(tests)
        self.value_of = attrgetter(field)

    def __missing__(self, value: Any) -> list[int]:
        item = _BLANK._replace(**{self.field: value})
        passed = [id(test) for test in self.tests if test.passes(item)]
        if len(self) < _KEPT_VALUES:
            self[value] = passed
        return passed


class _Plan:
    """What a program needs on every sentence, worked out once."""

    def __init__(self, program: Program) -> None:
        self.routes = [*map(route_of, program.rules)]
        leaves = {id(leaf): leaf for test in program.tests for leaf in t.leaves(test)}
        self._nothing_passes = dict.fromkeys(leaves, 0)
        fields = (
            _Verdicts(field, (leaf for leaf in leaves.values() if isinstance(leaf, kinds)))
            for field, kinds in _FIELDS.items()
        )
        self._fields = [each for each in fields if each.tests]

    def columns(self, items: Sequence[t.FlatItem]) -> dict[int, int]:
        """The items that pass each simple test, by the test's identity."""
        found = self._nothing_passes.copy()
        for verdicts in self._fields:
            bit, having = 1 << len(items), dict[object, int]()
            for value in map(verdicts.value_of, items):
                having[value] = having.get(value, 0) | bit
                bit >>= 1
            for value, bits in having.items():
                for test in verdicts[value]:
                    found[test] |= bits
        return found


@lru_cache(maxsize=64)
def _plan(program: Program) -> _Plan:
    return _Plan(program)


class _Bits(Reachability):
    """Item `i` is bit `len(items) - i`, which leaves a sentinel at each end."""

    def __init__(self, items: Sequence[t.FlatItem], plan: _Plan) -> None:
        everywhere = (4 << len(items)) - 1
        super().__init__(everywhere, everywhere >> 1 & ~1)
        self._items = items
        self._met = plan.columns(items)

    def _evaluate(self, test: SimpleTest) -> int:
        bits = 0
        for item in self._items:
            bits = (bits | test.passes(item)) << 1
        return bits

    def _phrase_starts(self, guard: PhraseAhead) -> int:
        words = tuple(guard.form(item.word) if item.is_word else None for item in self._items)
        starts = (at for at in range(len(words)) if words[at : at + guard.length] in guard.phrases)
        return sum(1 << len(words) - at for at in starts)


def rounds(
    program: Program, sentence: Sentence
) -> Iterator[tuple[Sentence, list[plain.Firing], Sentence]]:
    """As `plain.rounds`."""
    return plain.rounds(program, sentence, plain.fire if program.recursive else _fire)


def run_on_sentence(program: Program, sentence: Sentence) -> Sentence:
    for _, _, output in rounds(program, sentence):
        sentence = output
    return sentence


def _fire(program: Program, over: plain.ItemList) -> Iterator[plain.Firing]:
    plan, size = _plan(program.for_items(over.items)), len(over.items)
    bits, matching, waiting = _Bits(over.items, plan), [], 0
    for rule, route in enumerate(plan.routes):
        automaton = route.automaton
        if len(automaton.states) < _FEW_STATES or bits.passing(automaton.first_test):
            alive = bits.alive(automaton)
            if starts := alive[automaton.entry]:
                matching.append((starts, rule, route, alive))
                waiting |= starts
    while waiting:
        first = stop = waiting.bit_length() - 1
        for starts, rule, route, alive in matching:
            if starts >> first & 1:
                fork, taken = route.entry
                place, path = first - taken, 1
                while fork != DONE:
                    decision = alive[route.preferred[fork]] >> place & 1
                    path += path + decision
                    fork, taken = route.edges[fork + fork + decision]
                    place -= taken
                if place < stop:
                    stop, best = place, (rule, route, path)
                if not program.longest:
                    break
        rule, route, path = best
        walk = tuple.__new__(_Walk, (size - first, size - stop, route, path))
        shape = route.shape(first - stop if route.only_bracket else path)
        yield plain.firing_of(program, rule, walk, over, shape, size - first)
        waiting &= (2 << stop) - 1
