"""Following all the rules of a scan at once, along items of which only a test is known.

The rules' states are numbered in one run, so those of the rules above any rule are a prefix. A step
from a group of states is worked out once for the whole scan, and each rule reads its own prefix.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import TypeAlias

from grammardsl.engine.automaton import ACCEPT, FAIL, Automaton, Guard, Look, Op
from grammardsl.language import item_tests as t
from grammardsl.language import patterns as p
from grammardsl.scans.rules.implication import Implications


class _Group:
    """Some states, and where they lead while they take no item and meet no guard."""

    __slots__ = ("after", "gates", "states", "takes", "through", "winner")

    def __init__(self, states: tuple[int, ...]) -> None:
        self.states = states
        self.winner: int | None = None
        self.takes: dict[int, list[int]] = {}
        self.gates: dict[Hashable, list[int]] = {}
        self.after: dict[frozenset[int], _Group] = {}
        self.through: dict[Hashable, _Group] = {}


_Reach: TypeAlias = tuple[bool, list[tuple[int, int]], list[tuple[Hashable, int]]]
"""Whether a state accepts, and the tests and guards that it comes to, each with the next state."""
Rivals: TypeAlias = Collection[_Group]
"""States that rules are sure to have reached."""


class Steps:
    """The steps of a scan's rules, each worked out when it is first needed."""

    def __init__(self, rules: Sequence[Automaton]) -> None:
        self.rules = rules
        self.starts = [0, *accumulate(len(rule.states) for rule in rules)]
        self._owners = [number for number, rule in enumerate(rules) for _ in rule.states]
        self._tests: dict[t.ItemTest, int] = {}
        self._test_at = [
            self._tests.setdefault(s.test, len(self._tests)) if s.op is Op.TAKE and s.test else -1
            for rule in rules
            for s in rule.states
        ]
        self.implied = lru_cache(None)(Implications(self._tests).of)
        self._reaches: dict[int, _Reach] = {}
        self._groups: dict[tuple[int, ...], _Group] = {}
        self.start = self.group(
            self.starts[n] + rule.entry for n, rule in enumerate(rules) if not rule.shared_features
        )

    def group(self, members: Iterable[int]) -> _Group:
        states = tuple(sorted(set(members)))
        if (group := self._groups.get(states)) is None:
            group = _Group(states)
            for state in states:
                accepts, takes, gates = self._reaches.get(state) or self._reach(state)
                if accepts and group.winner is None:
                    group.winner = self._owners[state]
                for test, then in takes:
                    group.takes.setdefault(test, []).append(then)
                for guard, then in gates:
                    group.gates.setdefault(guard, []).append(then)
            self._groups[states] = group
        return group

    def _reach(self, origin: int) -> _Reach:
        owner = self._owners[origin]
        states, base = self.rules[owner].states, self.starts[owner]
        takes, gates = [], []
        waiting, seen = [origin - base], set()
        while waiting:
            if (number := waiting.pop()) in seen:
                continue
            seen.add(number)
            state = states[number]
            if (test := self._test_at[base + number]) >= 0:
                takes.append((test, base + state.then))
            elif state.guard is not None:
                gates.append((signature(state.guard), base + state.then))
            elif state.op is Op.FORK:
                waiting += (state.then, state.other)
            elif number not in (FAIL, ACCEPT) and state.op is not Op.CALL:
                waiting.append(state.then)
        reach = self._reaches[origin] = (ACCEPT in seen, takes, gates)
        return reach


class Earlier:
    """The first `count` rules of a scan."""

    def __init__(self, steps: Steps, count: int) -> None:
        self._steps, self._count, self._end = steps, count, steps.starts[count]

    def at_start(self) -> Rivals:
        return [self._steps.start] if self._count else []

    def advance(self, rivals: Rivals, guards: Collection[Guard]) -> Rivals:
        """The rivals, and where they get to through guards that are known to hold."""
        if not guards:
            return rivals
        holding, groups = {*map(signature, guards)}, list(rivals)
        for group in groups:
            for guard in group.gates.keys() & holding:
                if guard not in group.through:
                    group.through[guard] = self._steps.group(group.gates[guard])
                if group.through[guard] not in groups:
                    groups.append(group.through[guard])
        return groups

    def winner(self, rivals: Rivals) -> int | None:
        """The first rule that has accepted."""
        first = self._count
        for group in rivals:
            if group.winner is not None and group.winner < first:
                first = group.winner
        return first if first < self._count else None

    def take(self, rivals: Rivals, case: t.ItemTest) -> Rivals:
        """Where the rivals are after any item that passes `case`."""
        found: set[_Group] = set()
        implied = self._steps.implied(case) if rivals else frozenset()
        for group in rivals:
            if (after := group.after.get(implied)) is None:
                takes = group.takes
                few, many = (takes, implied) if len(takes) < len(implied) else (implied, takes)
                after = self._steps.group(s for test in few if test in many for s in takes[test])
                group.after[implied] = after
            if after.states and after.states[0] < self._end:
                found.add(after)
        return found

    def states(self, rivals: Rivals) -> tuple[int, ...]:
        """Equal for rivals that are in the same states, however those are grouped."""
        parts = [group.states[: bisect_left(group.states, self._end)] for group in rivals]
        return parts[0] if len(parts) == 1 else tuple(sorted(set[int]().union(*parts)))


@lru_cache(maxsize=4096)
def signature(guard: Guard) -> Hashable:
    """Equal for guards that are written alike, which within one scan mean the same."""
    if isinstance(guard, Look):
        return guard.before, *map(_own_text, p.walk(guard.pattern))
    return guard.text if isinstance(guard, p.Edge) else guard


def _own_text(node: p.Pattern) -> Hashable:
    if isinstance(node, p.Repeat):
        return node.least, node.most
    text = getattr(node, "text", ""), getattr(node, "exact", False)
    return type(node).__name__, text, len(p.parts_of(node))
