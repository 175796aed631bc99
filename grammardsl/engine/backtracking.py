"""The plain matcher: Perl's backtracking over one list of items, with failures remembered.

It defines what a pattern means. It also runs recursive rules and feeds the explanations. No
state is tried twice at one position, so no pattern takes exponential time. Searches that need
other searches yield to a driver instead of calling, so depth is not limited by Python's stack.

A call first tries the callee's best match alone. Finding all its ends can take cubic time, so
that waits until the best one has failed, and is given up past a limit.
"""

from __future__ import annotations

from collections.abc import Generator, Sequence
from typing import NamedTuple, TypeAlias

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.limits import MAX_RECURSION_WORK
from grammardsl.engine.automaton import (
    ACCEPT,
    Automaton,
    AutomatonState,
    Guard,
    Look,
    Op,
    PhraseAhead,
)
from grammardsl.engine.shapes import Step
from grammardsl.language.item_tests import FlatItem

_Trail: TypeAlias = "tuple[_Trail, AutomatonState, int, _Trail] | None"
"""A linked list, latest first: the rest, a state, its position, and the trail of a call."""
_Ends: TypeAlias = dict[int, _Trail]
_Request: TypeAlias = tuple[Automaton, int, bool]
"""An automaton, where it starts (`_ANYWHERE` for every position), and whether all ends count."""
_Search: TypeAlias = Generator[_Request, _Ends, _Ends]
_ANYWHERE = -1
_FORK_WORK = 10
"""A fork takes about as long as passing over this many ends of a call."""


class TooAmbiguousError(GrammarDslError):
    """A recursive definition has used up `MAX_RECURSION_WORK`."""


class Match(NamedTuple):
    start: int
    end: int
    trail: _Trail

    def steps(self) -> list[Step]:
        """The states that took an item or marked a bracket, in order."""
        steps = []
        stack = [self.trail]
        while stack:
            if trail := stack.pop():
                rest, state, position, call = trail
                steps.append((state, position))
                stack += (rest, call)
        return steps[::-1]


class Matcher:
    """Matches automata against one list of items."""

    def __init__(self, items: Sequence[FlatItem]) -> None:
        self.items = items
        self._work = 0
        self._answers: dict[_Request, _Ends] = {}
        self._dead_ends: dict[Automaton, set[tuple[int, int]]] = {}

    def match(self, automaton: Automaton, start: int) -> Match | None:
        """The match that Perl would find from `start`."""
        for end, trail in self._answer((automaton, start, False)).items():
            return Match(start, end, trail)
        return None

    def all_matches(self, automaton: Automaton, start: int) -> list[Match]:
        """A match for each place where one can end, best first."""
        ends = self._answer((automaton, start, True))
        return [Match(start, end, trail) for end, trail in ends.items()]

    def holds(self, guard: Guard, position: int) -> bool:
        if isinstance(guard, Look):
            return _look_holds(guard, position, self._answer(_look_request(guard, position)))
        if isinstance(guard, PhraseAhead):
            items = self.items[position : position + guard.length]
            return tuple(guard.form(item.word) for item in items if item.is_word) in guard.phrases
        return position == (0 if guard.text == "^" else len(self.items))

    def _answer(self, request: _Request) -> _Ends:
        answers = self._answers
        if request in answers:
            return answers[request]
        pending = [(request, self._search(*request))]
        reply: _Ends | None = None
        while pending:
            asked, search = pending[-1]
            try:
                needed = next(search) if reply is None else search.send(reply)
            except StopIteration as done:
                reply = answers[asked] = done.value
                pending.pop()
            else:
                reply = answers.get(needed)
                if reply is None:
                    pending.append((needed, self._search(*needed)))
        return answers[request]

    def _search(self, automaton: Automaton, start: int, every_end: bool) -> _Search:
        states, items = automaton.states, self.items
        # A search for the first match may skip what failed from other starts. What it has
        # visited itself is known to fail only if it fails as a whole, or backs out of it.
        dead = set() if every_end else self._dead_ends.setdefault(automaton, set())
        visited: set[tuple[int, int]] = set()
        ends: _Ends = {}
        starts = range(len(items) + 1) if start == _ANYWHERE else [start]
        stack: list[tuple[int, int, _Trail]] = [(automaton.entry, each, None) for each in starts]
        while stack:
            number, position, trail = stack.pop()
            if number < 0:
                dead.add((-number, position))
                continue
            if number >= len(states):  # a call, back for all the ends of its callee
                state = states[number - len(states)]
                assert state.callee is not None
                called = yield (state.callee, position, True)
                self._spend(len(called) + _FORK_WORK)
                for end, inner in reversed(called.items()):
                    then = state.then if end > position else state.other
                    if (then, end) not in visited:
                        stack.append((then, end, (trail, state, position, inner)))
                continue
            while number > ACCEPT:
                state = states[number]
                op = state.op
                if op is Op.TAKE:
                    assert state.test is not None
                    if position == len(items) or not state.test.passes(items[position]):
                        break
                    trail = (trail, state, position, None)
                    position += 1
                elif op is Op.FORK or op is Op.CALL:
                    if (number, position) in visited or (number, position) in dead:
                        break
                    visited.add((number, position))
                    if not every_end:
                        stack.append((-number, position, None))
                    if state.callee is not None:
                        best = {} if every_end else (yield (state.callee, position, False))
                        if best or every_end:
                            stack.append((number + len(states), position, trail))
                        for end, inner in best.items():
                            then = state.then if end > position else state.other
                            stack.append((then, end, (trail, state, position, inner)))
                        break
                    stack.append((state.other, position, trail))
                elif isinstance(state.guard, Look):
                    found = yield _look_request(state.guard, position)
                    if not _look_holds(state.guard, position, found):
                        break
                elif state.guard is not None:
                    if not self.holds(state.guard, position):
                        break
                elif state.mark is not None:
                    trail = (trail, state, position, None)
                number = state.then
            if number == ACCEPT:
                ends.setdefault(position, trail)
                if not every_end:
                    break
        if every_end:
            self._work += _FORK_WORK * len(visited)
        return ends

    def _spend(self, work: int) -> None:
        self._work += work
        if self._work > MAX_RECURSION_WORK:
            raise TooAmbiguousError(
                f"A recursive definition matches in too many ways in a sentence of "
                f"{len(self.items):,} items. Split the sentence, or let only one of the "
                "definition's alternatives take each item."
            )


def _look_request(look: Look, position: int) -> _Request:
    return (look.automaton, _ANYWHERE, True) if look.before else (look.automaton, position, False)


def _look_holds(look: Look, position: int, ends: _Ends) -> bool:
    return (position in ends if look.before else bool(ends)) != look.negated
