"""Proving, with no corpus, that a rule cannot fire.

Every path through the rule is followed, together with the states that the earlier rules are then
sure to be in. If an earlier rule has accepted on every path, the rule is hidden; if no path is
possible, it matches nothing. Doubt always counts in the rule's favour, so a verdict is never wrong.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from heapq import heappop, heappush

from grammardsl.engine.automaton import ACCEPT, FAIL, Automaton, Guard, Look, Op
from grammardsl.language import item_tests as t
from grammardsl.language import patterns as p
from grammardsl.scans.rules.earlier import Earlier
from grammardsl.scans.rules.implication import implies

_MOST_STEPS = 2000


def blockers(rule: Automaton, earlier: Earlier) -> set[int] | None:
    """The earlier rules that win wherever this one matches, or None if it may fire.

    An empty set means that the rule matches nothing at all.
    """
    if rule.recursive:
        return None
    found: set[int] = set()
    rivals = earlier.at_start()
    # Most rules can fire, and the path with the fewest rivals is the quickest way to show it.
    waiting = [(0, 0, 0, (rule.entry, rivals, True))]
    seen: set[Hashable] = {"the start"}
    while waiting:
        number, rivals, first = heappop(waiting)[-1]
        for stop, guards in _stops(rule, number, first):
            rivals_here = earlier.advance(rivals, guards)
            if (winner := earlier.winner(rivals_here)) is not None:
                found.add(winner)
                continue
            if stop == ACCEPT or len(seen) > _MOST_STEPS:
                return None
            state = rule.states[stop]
            assert state.test is not None
            for case in _cases(state.test):
                if not (guards and any(_rules_out(guard, case) for guard in guards)):
                    after = earlier.take(rivals_here, case)
                    if (key := (state.then, states := earlier.states(after))) not in seen:
                        seen.add(key)
                        step = (state.then, after, False)
                        heappush(waiting, (len(states), state.then, len(seen), step))
    return found


def _stops(rule: Automaton, number: int, first: bool) -> Iterator[tuple[int, frozenset[Guard]]]:
    """The next states that take an item or accept, each with the guards on the way to it."""
    waiting: list[tuple[int, frozenset[Guard]]] = [(number, frozenset())]
    seen = set()
    while waiting:
        number, guards = step = waiting.pop()
        if number == FAIL or step in seen:
            continue
        seen.add(step)
        state = rule.states[number]
        if len(seen) > _MOST_STEPS:
            yield ACCEPT, frozenset()
        elif number == ACCEPT or state.op is Op.TAKE:
            yield step
        elif state.op is Op.FORK:
            waiting += ((state.then, guards), (state.other, guards))
        elif first or not _is_edge(state.guard, "^"):
            waiting.append((state.then, guards | {state.guard} if state.guard else guards))


def _is_edge(guard: Guard | None, text: str) -> bool:
    return isinstance(guard, p.Edge) and guard.text == text


def _rules_out(guard: Guard, case: t.ItemTest) -> bool:
    """Whether no such item can come next where the guard holds."""
    if not isinstance(guard, Look):
        return _is_edge(guard, "$")
    state = guard.automaton.states[guard.automaton.entry]
    if guard.before:
        return _is_edge(state.guard, "$")
    one_item = state.op is Op.TAKE and state.then == ACCEPT
    return guard.negated and one_item and state.test is not None and implies(case, state.test)


def _cases(test: t.ItemTest) -> Iterable[t.ItemTest]:
    """Narrower tests that together pass the same items."""
    match test:
        case t.HasSymbol():
            return [t.HasSymbol((pattern,)) for pattern in test.patterns]
        case t.AnyOf():
            return [case for part in test.tests for case in _cases(part)]
        case t.AllOf() if any(isinstance(part, t.HeadIn) and not part.words for part in test.tests):
            return []
    return [test]
