"""Proving, with no corpus, that a rule cannot fire.

Every path through the rule is followed, together with the states that the earlier rules are then
sure to be in. If an earlier rule has accepted on every path, the rule is hidden; if no path is
possible, it matches nothing. Doubt always counts in the rule's favour, so a verdict is never wrong.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import lru_cache
from heapq import heappop, heappush
from typing import TypeAlias

from grammardsl.engine.automaton import ACCEPT, FAIL, Automaton, Guard, Look, Op
from grammardsl.language import item_tests as t
from grammardsl.language import patterns as p
from grammardsl.model.spelling import fold
from grammardsl.model.tag_patterns import TagPattern

_MOST_STEPS = 2000
_Rivals: TypeAlias = frozenset[tuple[int, int]]
"""Earlier rules' numbers, each with a state that it is sure to have reached."""


@lru_cache(maxsize=4096)
def blockers(rule: Automaton, earlier: tuple[Automaton, ...]) -> set[int] | None:
    """The earlier rules that win wherever this one matches, or None if it may fire.

    An empty set means that the rule matches nothing at all.
    """
    if rule.recursive:
        return None
    found: set[int] = set()
    sure = ((n, each.entry) for n, each in enumerate(earlier) if not each.shared_features)
    start = (rule.entry, frozenset(sure), True)
    # Most rules can fire, and the path with the fewest rivals is the quickest way to show it.
    waiting, seen = [(0, 0, 0, start)], {start}
    while waiting:
        number, rivals, first = heappop(waiting)[-1]
        for stop, guards in _stops(rule, number, first):
            rivals_here = _advance(earlier, rivals, {*map(_signature, guards)})
            if winners := [index for index, state in rivals_here if state == ACCEPT]:
                found.add(min(winners))
                continue
            if stop == ACCEPT or len(seen) > _MOST_STEPS:
                return None
            state = rule.states[stop]
            assert state.test is not None
            for case in _cases(state.test):
                if not any(_rules_out(guard, case) for guard in guards):
                    step = (state.then, _take(earlier, rivals_here, case), False)
                    if step not in seen:
                        seen.add(step)
                        heappush(waiting, (len(step[1]), state.then, len(seen), step))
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


def _advance(earlier: Sequence[Automaton], rivals: _Rivals, holding: set[Hashable]) -> _Rivals:
    """The rivals moved on to where they take an item or accept, through guards known to hold."""
    waiting, seen, stops = list(rivals), set(rivals), set()
    while waiting:
        index, number = waiting.pop()
        state = earlier[index].states[number]
        if number == ACCEPT or state.op is Op.TAKE:
            stops.add((index, number))
        elif number == FAIL or state.op is Op.CALL:
            continue
        elif state.guard is None or _signature(state.guard) in holding:
            ways = (state.then, state.other) if state.op is Op.FORK else (state.then,)
            fresh = {(index, way) for way in ways} - seen
            seen |= fresh
            waiting += fresh
    return frozenset(stops)


def _take(earlier: Sequence[Automaton], rivals: _Rivals, case: t.ItemTest) -> _Rivals:
    states = ((index, earlier[index].states[number]) for index, number in rivals)
    return frozenset((index, s.then) for index, s in states if s.test and _implies(case, s.test))


@lru_cache(maxsize=4096)
def _signature(guard: Guard) -> Hashable:
    """Equal for guards that are written alike, which within one scan mean the same."""
    if isinstance(guard, Look):
        return guard.before, *map(_own_text, p.walk(guard.pattern))
    return guard.text if isinstance(guard, p.Edge) else guard


def _own_text(node: p.Pattern) -> Hashable:
    if isinstance(node, p.Repeat):
        return node.least, node.most
    text = getattr(node, "text", ""), getattr(node, "exact", False)
    return type(node).__name__, text, len(p.parts_of(node))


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
    return guard.negated and one_item and state.test is not None and _implies(case, state.test)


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


def _implies(known: t.ItemTest, wanted: t.ItemTest) -> bool:
    match known, wanted:
        case _, t.AllOf():
            return all(_implies(known, part) for part in wanted.tests)
        case t.AnyOf(), _:
            return all(_implies(part, wanted) for part in known.tests)
        case _, t.AnyOf():
            return any(_implies(known, part) for part in wanted.tests)
        case t.AllOf(), _:
            return any(_implies(part, wanted) for part in known.tests)
        case t.HasSymbol(), _ if any(pattern.is_regex for pattern in known.patterns):
            pass
        case t.HasSymbol(), t.HasSymbol():
            return all(_covers(wanted, pattern) for pattern in known.patterns)
        case t.HasSymbol(), t.Not(t.HasSymbol() as barred):
            return all(len(x.pieces) == 1 and not _covers(barred, x) for x in known.patterns)
        case t.HeadIn(), t.HeadIn():
            return known.words <= wanted.words
        case t.HeadIs(), t.HeadIs():
            return known.words <= wanted.words
        case t.HeadIs(), t.HeadIn():
            return wanted.words.issuperset(map(fold, known.words))
        case t.Not(), t.Not():
            return _implies(wanted.test, known.test)
    return known == wanted


def _covers(test: t.HasSymbol, pattern: TagPattern) -> bool:
    # No pattern has this character in it, so only a star can match the place of a star.
    usable = [each for each in test.patterns if len(pattern.pieces) == 1 or not each.is_regex]
    return any(each.matches("\0".join(pattern.pieces)) for each in usable)
