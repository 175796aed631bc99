"""Running an automaton on all positions at once, with a set of positions held in one integer.

The first item is the highest bit, so `<< 1` steps back one item and `>> 1` steps on. The automaton
runs from its last state to its first. The result, for each state, is the positions from which it
can still reach the end.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TypeAlias

from grammardsl.engine.automaton import ACCEPT, Automaton, Guard, Look, Op, PhraseAhead
from grammardsl.language import item_tests as t

SimpleTest: TypeAlias = t.HasSymbol | t.HeadIn | t.HeadMatches | t.HasFeature | t.IsWord
_TAKE, _LOOP, _FORK = Op.TAKE, Op.LOOP, Op.FORK


class Reachability(ABC):
    """`real` are the positions of items. The others of `everywhere` are sentinels."""

    def __init__(self, everywhere: int, real: int) -> None:
        self.everywhere, self.real = everywhere, real
        # By identity, as hashing a test is slower than the rest of a small run.
        self._met: dict[int, int] = {}
        self._guards: dict[object, int] = {}
        self._kept: list[t.ItemTest] = []
        self._partial_answers = 0

    @abstractmethod
    def _evaluate(self, test: SimpleTest) -> int: ...

    @abstractmethod
    def _phrase_starts(self, guard: PhraseAhead) -> int: ...

    def _evaluate_within(self, test: SimpleTest, wanted: tuple[int, ...]) -> int | None:
        """An answer that is right where `wanted` all hold, if that is quicker than a full one."""
        return None

    def passing(self, test: t.ItemTest, wanted: tuple[int, ...] = ()) -> int:
        """The items that pass. A sentinel never does. It may be wrong outside any of `wanted`."""
        bits = self._met.get(id(test))
        if bits is not None:
            return bits
        partial_answers = self._partial_answers
        if isinstance(test, t.AllOf):
            bits = self.real
            for part in test.tests:
                bits = bits and bits & self.passing(part, (*wanted, bits))
        elif isinstance(test, t.AnyOf):
            bits = 0
            for part in test.tests:
                bits |= self.passing(part, wanted)
        elif isinstance(test, t.Not):
            bits = self.real ^ self.passing(test.test, wanted)
        elif wanted and (bits := self._evaluate_within(test, wanted)) is not None:
            self._partial_answers += 1
        else:
            bits = self._evaluate(test)
        if partial_answers == self._partial_answers:
            self._met[id(test)] = bits
            self._kept.append(test)
        return bits

    def alive(self, automaton: Automaton) -> list[int]:
        """For each state, the positions from which it can go on to accept."""
        states = automaton.states
        alive = [0] * len(states)
        alive[ACCEPT] = everywhere = self.everywhere
        loop_heads: dict[int, int] = {}
        met, number, count = self._met, ACCEPT + 1, len(states)
        # A shift costs several times an `&`, and neighbouring states often lead to the same one.
        shifted = before = 0
        while number < count:
            state = states[number]
            bits, test, op = alive[state.then], state.test, state.op
            if op is _TAKE:
                if bits and test is not None:
                    passing = met.get(id(test))
                    if bits is everywhere or passing == 0:
                        bits = passing or self.passing(test)
                    else:
                        if bits is not shifted:
                            shifted, before = bits, bits << 1
                        bits = (passing or self.passing(test, (before,))) & before
            elif op is _FORK:
                other = alive[state.other]
                bits = bits | other if bits and other else bits or other
                if number in loop_heads and bits != alive[head := loop_heads[number]]:
                    alive[number] = alive[head] = bits
                    number = head + 1
                    continue
            elif op is _LOOP:
                if test is None:
                    loop_heads[state.then] = number
                    bits |= alive[state.other]
                else:
                    bits = alive[state.other]
                    if bits and bits is not everywhere and (passing := self.passing(test)):
                        if bits is not shifted:
                            shifted, before = bits, bits << 1
                        bits = _through_runs(passing, passing & before, bits)
            elif bits and state.guard is not None:
                bits &= self.holding(state.guard)
            alive[number] = bits
            number += 1
        return alive

    def holding(self, guard: Guard) -> int:
        """The positions at which a guard holds."""
        # Rules that use one definition share its lookaheads.
        key = guard.pattern if isinstance(guard, Look) else guard
        if key not in self._guards:
            self._guards[key] = self._holding(guard)
        return self._guards[key]

    def _holding(self, guard: Guard) -> int:
        if isinstance(guard, Look):
            inner = guard.automaton
            bits = self._ends(inner) if guard.before else self.alive(inner)[inner.entry]
            return bits ^ self.everywhere if guard.negated else bits
        if isinstance(guard, PhraseAhead):
            return self._phrase_starts(guard)
        sentinels = self.real ^ self.everywhere
        return sentinels >> 1 if guard.text == "^" else sentinels

    def _ends(self, automaton: Automaton) -> int:
        """The positions at which some match ends: `alive`, run the other way."""
        states = automaton.states
        reached = [0] * len(states)
        reached[automaton.entry] = self.everywhere
        number = automaton.entry
        while number > ACCEPT:
            state, bits = states[number], reached[number]
            number -= 1
            if not bits:
                continue
            if state.op is _LOOP:
                if bits != reached[state.then]:
                    number = state.then
            elif state.test is not None:
                bits = (bits & self.passing(state.test, (bits,))) >> 1
            elif state.op is _FORK:
                reached[state.other] |= bits
            elif state.guard is not None:
                bits &= self.holding(state.guard)
            reached[state.then] |= bits
        return reached[ACCEPT]


def _through_runs(passing: int, last: int, after: int) -> int:
    """The positions from which any number of passing items lead to a position in `after`.

    `last` are the passing items just before one of those. Adding a bit at the end of a run of ones
    carries through the whole run, and flips it.
    """
    if not last:
        return after
    return ((((last + passing) ^ passing) | last) & passing) | after
