"""How near a rule comes to building a given construct.

Every path through the rule's automaton is followed, not only the one that Perl prefers, under one
condition: a bracket with the wanted label must open and close at the target's edges. A path may
also walk through guards that fail, so that "only its context stops it" can be told from "its
pattern does not fit".
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from grammardsl.engine.automaton import ACCEPT, Automaton, AutomatonState, Op, PhraseAhead
from grammardsl.engine.backtracking import Matcher
from grammardsl.language import patterns as p

_MOST_STEPS = 100_000
"""Only a recursive rule can come near this, as its calls are not memoised here."""
_BEFORE, _AFTER = "before", "after"
_Phase: TypeAlias = str | tuple[p.Bracket, int]
"""Before or after the target, or else its open bracket and the depth of calls there."""
_Calls: TypeAlias = tuple[tuple[Automaton, AutomatonState, int], ...]
_Failures: TypeAlias = tuple[tuple[AutomatonState, int], ...]
_Place: TypeAlias = tuple[list[AutomatonState], int, int, _Phase, _Calls, _Failures]


class Target(NamedTuple):
    """A construct with this label over the items `start:end`."""

    label: str
    start: int
    end: int


class Path(NamedTuple):
    """A complete way through the rule, with the guards that fail on it and their positions."""

    start: int
    end: int
    failures: _Failures


@dataclass
class Attempt:
    """`progress` counts the target's items that fit: -1 if its bracket never opens, and one more
    than all of them if it closes and the rest of the rule fails.

    The furthest path began at `start`, and at `position` needed one of `wanted`.
    """

    paths: list[Path] = field(default_factory=list)
    progress: int = -2
    start: int = 0
    position: int = 0
    wanted: list[AutomatonState] = field(default_factory=list)


def attempt(rule: Automaton, matcher: Matcher, target: Target, starts: Sequence[int]) -> Attempt:
    """The rule, tried at each of those items."""
    found, items = Attempt(), matcher.items
    for start in starts:
        seen: set[tuple[AutomatonState, int, _Phase, _Calls]] = set()
        # Paths with fewer failures are taken first, so each place is reached in the best way.
        waiting: deque[_Place] = deque([(rule.states, rule.entry, start, _BEFORE, (), ())])
        while waiting and len(seen) < _MOST_STEPS:
            states, number, position, phase, calls, failures = waiting.popleft()
            while number > ACCEPT or (number == ACCEPT and calls):
                if number == ACCEPT:
                    (caller, call, began), calls = calls[-1], calls[:-1]
                    states, number = caller.states, call.then if position > began else call.other
                    continue
                state = states[number]
                op, mark = state.op, state.mark
                if op is Op.FORK:
                    if (state, position, phase, calls) in seen:
                        break
                    seen.add((state, position, phase, calls))
                    waiting.appendleft((states, state.other, position, phase, calls, failures))
                elif op is Op.TAKE:
                    limit = len(items) if phase is _AFTER else target.end
                    limit = target.start if phase is _BEFORE else limit
                    if position >= limit or not (state.test and state.test.passes(items[position])):
                        break
                    position += 1
                elif state.callee is not None:
                    running = calls[-1][1].callee if calls else None
                    calls = (*calls, (running or rule, state, position))
                    states, number = state.callee.states, state.callee.entry
                    continue
                elif state.guard is not None and not matcher.holds(state.guard, position):
                    if not isinstance(state.guard, PhraseAhead):
                        failed = (*failures, (state, position))
                        waiting.append((states, state.then, position, phase, calls, failed))
                    break
                elif op is Op.CLOSE and phase == (mark, len(calls)):
                    if position != target.end:
                        break
                    phase = _AFTER
                elif phase is _BEFORE and position == target.start and opens(state, target):
                    assert isinstance(mark, p.Bracket)
                    waiting.appendleft((states, state.then, position, phase, calls, failures))
                    phase = (mark, len(calls))
                number = state.then
            else:
                if number == ACCEPT and phase is _AFTER:
                    found.paths.append(Path(start, position, failures))
                continue
            if not failures and op is not Op.FORK:
                _note_stop(found, _progress(phase, position, target), start, position, state)
    return found


def opens(state: AutomatonState, target: Target) -> bool:
    mark = state.mark
    builds = state.op is Op.OPEN and isinstance(mark, p.Bracket) and not mark.retag
    return builds and getattr(mark, "label", None) == target.label


def _note_stop(
    found: Attempt, progress: int, start: int, position: int, state: AutomatonState
) -> None:
    if (progress, position) > (found.progress, found.position):
        found.progress, found.position, found.start, found.wanted = progress, position, start, []
    same = (progress, position, start) == (found.progress, found.position, found.start)
    if same and state.op is not Op.CLOSE:
        found.wanted.append(state)


def _progress(phase: _Phase, position: int, target: Target) -> int:
    if phase is _BEFORE:
        return -1
    return target.end - target.start + 1 if phase is _AFTER else position - target.start
