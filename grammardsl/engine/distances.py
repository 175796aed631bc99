"""How much would have to be different for a rule to build a given construct.

This is an edit distance between the rule and the items, found as the cheapest way through its
automaton. It looks past the first fault, so it tells a rule that was written for such words in
such a place from one that merely shares a long beginning with them.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush

from grammardsl.engine.automaton import ACCEPT, FAIL, Automaton, AutomatonState, Op, PhraseAhead
from grammardsl.engine.backtracking import Matcher
from grammardsl.engine.near_misses import Target, opens
from grammardsl.language.item_tests import HasSymbol, leaves

FAR = 1 << 20
_OTHER_TAG = _OTHER_PLACE = 2
_OTHER_WORD = _ITEM_TOO_MANY = _ITEM_TOO_FEW = 3
_AT_THE_END = 2
"""More for a fault in the last item: a rule that cannot end as the target does is for others."""
_BEFORE, _AFTER = -1, -2
"""Phases. Between them, the phase counts the brackets that are open within the target's."""


def distance(rule: Automaton, matcher: Matcher, target: Target, starts: Sequence[int]) -> int:
    """0 if the rule, tried at one of those items, has a way to build the target."""
    waiting = [(0, rule.entry, start, _BEFORE) for start in sorted(starts)]
    seen = set()
    while waiting:
        cost, number, position, phase = heappop(waiting)
        if number == ACCEPT and phase == _AFTER:
            return cost
        if number in (FAIL, ACCEPT) or (number, position, phase) in seen:
            continue
        seen.add((number, position, phase))
        if phase >= 0 and position < target.end:
            extra = _ITEM_TOO_MANY + _AT_THE_END * (position == target.end - 1)
            heappush(waiting, (cost + extra, number, position + 1, phase))
        for more, *place in _moves(rule.states[number], matcher, target, position, phase):
            heappush(waiting, (cost + more, place[0], place[1], place[2]))
    return FAR


def _moves(
    state: AutomatonState, matcher: Matcher, target: Target, position: int, phase: int
) -> Iterator[tuple[int, int, int, int]]:
    """Each way on: its cost, and the next state, position and phase."""
    limit = {_BEFORE: target.start, _AFTER: len(matcher.items)}.get(phase, target.end)
    if state.op is Op.TAKE and state.test:
        yield _ITEM_TOO_FEW, state.then, position, phase
        if position < limit:
            cost = 0
            if not state.test.passes(matcher.items[position]):
                by_tag = any(isinstance(leaf, HasSymbol) for leaf in leaves(state.test))
                cost = _OTHER_TAG if by_tag else _OTHER_WORD
                cost += _AT_THE_END * (position == target.end - 1)
            yield cost, state.then, position + 1, phase
    elif state.callee is not None:  # a recursive definition is taken on trust, at a small cost
        inner = _AFTER if phase == _BEFORE else phase
        for end in range(position + 1, (target.end if inner != phase else limit) + 1):
            yield _OTHER_TAG, state.then, end, inner if end > target.start else phase
    elif state.guard is not None and not matcher.holds(state.guard, position):
        words = state.guard.length if isinstance(state.guard, PhraseAhead) else 0
        ending = _AT_THE_END * (position + words == target.end)
        yield words * _OTHER_WORD + ending if words else _OTHER_PLACE, state.then, position, phase
    elif state.op is Op.CLOSE and phase == 0:
        if position == target.end:
            yield 0, state.then, position, _AFTER
    else:
        deeper = (state.op is Op.OPEN) - (state.op is Op.CLOSE) if phase >= 0 else 0
        yield 0, state.then, position, phase + deeper
        if state.op is Op.FORK:
            yield 0, state.other, position, phase
        elif phase == _BEFORE and position == target.start and opens(state, target):
            yield 0, state.then, position, 0
