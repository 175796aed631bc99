"""The bitset engine on one sentence, with no NumPy. It gives what `plain` gives, sooner."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from grammardsl.engine import plain
from grammardsl.engine.automaton import PhraseAhead
from grammardsl.engine.program import Program
from grammardsl.engine.reachability import Reachability, SimpleTest
from grammardsl.engine.routes import DONE, Route, route_of
from grammardsl.engine.shapes import Step
from grammardsl.language import item_tests as t
from grammardsl.sentence import Sentence

_FEW_STATES = 8
"""So small a rule is quicker to run than to rule out."""


class _Walk(NamedTuple):
    """A match, as the path that it took."""

    start: int
    end: int
    route: Route
    path: int

    def steps(self) -> list[Step]:
        return [(state, self.start + at) for state, at in self.route.steps_along(self.path)]


class _Bits(Reachability):
    """Item `i` is bit `len(items) - i`, which leaves a sentinel at each end."""

    def __init__(self, items: Sequence[t.FlatItem]) -> None:
        everywhere = (4 << len(items)) - 1
        super().__init__(everywhere, everywhere >> 1 & ~1)
        self._items = items
        self._symbols: dict[str, int] = {}
        self._folded: dict[str, int] = {}
        bit = 1 << len(items)
        for item in items:
            self._symbols[item.symbol] = self._symbols.get(item.symbol, 0) | bit
            bit >>= 1

    def _evaluate(self, test: SimpleTest) -> int:
        bits, items = 0, self._items
        if isinstance(test, t.HasSymbol):
            for symbol in test.among(self._symbols.keys()):
                bits |= self._symbols[symbol]
        elif isinstance(test, t.HeadIn):
            for place, item in enumerate(() if self._folded else items):
                word = item.word.casefold()
                self._folded[word] = self._folded.get(word, 0) | 1 << len(items) - place
            for word in test.words.intersection(self._folded):
                bits |= self._folded[word]
        else:
            for item in items:
                bits = (bits | test.passes(item)) << 1
        return bits

    def _phrase_starts(self, guard: PhraseAhead) -> int:
        words = tuple(item.word.casefold() if item.is_word else "" for item in self._items)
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
    bits, size = _Bits(over.items), len(over.items)
    matching, waiting = [], 0
    for rule, automaton in enumerate(program.rules):
        if len(automaton.states) < _FEW_STATES or bits.passing(automaton.first_test):
            alive = bits.alive(automaton)
            if starts := alive[automaton.entry]:
                matching.append((starts, rule, route_of(automaton), alive))
                waiting |= starts
    while waiting:
        place, best = waiting.bit_length() - 1, None
        for starts, rule, route, alive in matching:
            if starts >> place & 1:
                walk = _walk(route, alive, place, size)
                if best is None or walk.end > best[1].end:
                    best = rule, walk
                if not program.longest:
                    break
        assert best is not None
        rule, walk = best
        shape = walk.route.shape(walk.end - walk.start if walk.route.only_bracket else walk.path)
        yield plain.firing_of(program, rule, walk, over, shape, walk.start)
        waiting &= (2 << size - walk.end) - 1


def _walk(route: Route, alive: list[int], first: int, size: int) -> _Walk:
    states, forks, edges = route.automaton.states, route.forks, route.edges
    fork, taken = route.entry
    place, path = first - taken, 1
    while fork != DONE:
        decision = alive[states[forks[fork]].then] >> place & 1
        path += path + decision
        fork, taken = edges[fork + fork + decision]
        place -= taken
    return _Walk(size - first, size - place, route, path)
