"""Which two words keep a rule from matching, when all but their agreement fits."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from grammardsl.engine.agreement import OPEN, narrowed
from grammardsl.engine.automaton import Automaton, Look
from grammardsl.engine.backtracking import Match, Matcher
from grammardsl.engine.shapes import Step
from grammardsl.language import patterns as p


class Side(NamedTuple):
    item: int
    feature: str
    value: str


def disagreement(
    rule: Automaton, matcher: Matcher, start: int, end: int
) -> tuple[Side, Side] | None:
    """`rule` still has its variables, which the matcher passes over, and matches those items."""
    for match in matcher.all_matches(rule, start):
        if match.end == end:
            steps = [*match.steps(), *_context_steps(rule, matcher, match)]
            return _first_clash(sorted(steps, key=lambda step: step[1]), matcher)
    return None


def _context_steps(rule: Automaton, matcher: Matcher, match: Match) -> Iterator[Step]:
    for look in dict.fromkeys(s.guard for s in rule.states if isinstance(s.guard, Look)):
        if isinstance(look.pattern, p.Context):
            starts = range(match.start, -1, -1) if look.before else [match.end]
            found = (each for at in starts for each in matcher.all_matches(look.automaton, at))
            fitting = (each for each in found if not look.before or each.end == match.start)
            yield from context.steps() if (context := next(fitting, None)) else ()


def _first_clash(steps: list[Step], matcher: Matcher) -> tuple[Side, Side] | None:
    values, givers = OPEN, dict[str, Side]()
    for state, at in steps:
        for share in state.shares:
            features = matcher.items[at].features
            side = Side(at, share.feature, dict(features).get(share.feature, ""))
            if (after := narrowed(values, [share], features)) is None:
                return givers[share.variable], side
            if after != values:
                values, givers[share.variable] = after, side
    return None
