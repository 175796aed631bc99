"""Agreement: a rule with variables becomes a rule without any, for the values that the input has.

A variable holds the values that are still possible. An item with the feature narrows them to those
that it has too, and fails if none is left. An item without the feature agrees with anything.

The automaton is copied once for each state that the variables can be in, and an item that narrows
them leads from one copy into a narrower one. Which copy depends only on the item, so the rule's
order of preference is kept, and every matcher runs the result as it runs any other rule.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import lru_cache
from typing import TypeAlias

from grammardsl.base.limits import MAX_STATES
from grammardsl.engine.automaton import (
    ACCEPT,
    FAIL,
    Agreed,
    Automaton,
    AutomatonState,
    Look,
    Op,
    TooLargeError,
)
from grammardsl.language import item_tests as t
from grammardsl.language import patterns as p
from grammardsl.model.sentence import Features

Values: TypeAlias = frozenset[tuple[str, frozenset[str]]]
"""The values that each variable may still have. One that is not here may have any."""
_Place: TypeAlias = tuple[Values, int]
OPEN: Values = frozenset()


def narrowed(values: Values, shares: Collection[p.Shared], features: Features) -> Values | None:
    """The values after an item with those features, or None if it disagrees."""
    found, own = dict(values), dict(features)
    for feature, variable in shares:
        if own.get(feature):
            offered = frozenset(own[feature].split(","))
            found[variable] = found.get(variable, offered) & offered
            if not found[variable]:
                return None
    return frozenset(found.items())


def projected(bundles: Collection[Features], names: Collection[str]) -> frozenset[Features]:
    """What those sets of features say of the named ones."""
    return frozenset({(), *(tuple(f for f in bundle if f[0] in names) for bundle in bundles)})


@lru_cache(maxsize=1024)
def agreeing(rule: Automaton, bundles: frozenset[Features]) -> Automaton:
    """The rule, for items whose `projected` features are among those. Raises TooLargeError."""
    return _Copier(sorted(bundles)).copy(rule, OPEN, marked=True)


class _Copier:
    def __init__(self, bundles: list[Features]) -> None:
        self._bundles = bundles
        self._work = 0
        self._ways: dict[tuple[AutomatonState, Values], list[tuple[Values, AutomatonState]]] = {}

    def copy(
        self, old: Automaton, start: Values, marked: bool = False, only: Values | None = None
    ) -> Automaton:
        """With `only`, it accepts with just those values. With `marked`, it says which it has."""
        new = Automaton(recursive=old.recursive)
        numbers: dict[_Place, int] = {}
        loops: list[tuple[AutomatonState, _Place]] = []

        def add(state: AutomatonState) -> int:
            new.states.append(state)
            return len(new.states) - 1

        # A state's successors must come before it, so the narrowest values come first.
        for values, number in sorted(self._reached(old, start), key=_narrowest_first):
            state, entry = old.states[number], FAIL
            if number == ACCEPT and only in (None, values):
                agreed = Agreed(tuple((name, ",".join(sorted(own))) for name, own in values))
                entry = add(AutomatonState(Op.CLOSE, ACCEPT, mark=agreed)) if marked else ACCEPT
            elif state.op is Op.LOOP:
                entry = add(head := replace(state, other=numbers[values, state.other]))
                loops.append((head, (values, state.then)))
            elif number > ACCEPT:
                other = numbers[values, state.other]
                for after, way in self._ways_on(state, values):
                    own = add(replace(way, then=numbers[after, state.then], other=other))
                    entry = add(AutomatonState(Op.FORK, own, entry)) if entry else own
            numbers[values, number] = entry
        for head, place in loops:
            head.then = numbers[place]
        new.entry = numbers[start, old.entry]
        return new

    def _reached(self, old: Automaton, start: Values) -> set[_Place]:
        reached, waiting = {(start, old.entry)}, [(start, old.entry)]
        while waiting:
            values, number = waiting.pop()
            state = old.states[number]
            following = {(after, state.then) for after, _ in self._ways_on(state, values)}
            self._work += len(following)
            if self._work > MAX_STATES:
                raise TooLargeError
            following.add((values, state.other))
            waiting += following - reached
            reached |= following
        return reached

    def _ways_on(
        self, state: AutomatonState, values: Values
    ) -> list[tuple[Values, AutomatonState]]:
        """The state without variables: one way for each state that it can leave them in."""
        if (state, values) not in self._ways:
            guard = state.guard
            if state.shares:
                found = [*self._takes(state, values)]
            elif isinstance(guard, Look) and guard.automaton.shared_features:
                found = [(a, replace(state, guard=look)) for a, look in self._looks(guard, values)]
            else:
                found = [(values, state)]
            self._ways[state, values] = found
        return self._ways[state, values]

    def _takes(
        self, state: AutomatonState, values: Values
    ) -> Iterator[tuple[Values, AutomatonState]]:
        names = sorted({each.feature for each in state.shares})
        groups: dict[Values, dict[t.ItemTest, None]] = {}
        self._work += len(self._bundles) // 20
        for bundle in self._bundles:
            if (after := narrowed(values, state.shares, bundle)) is not None:
                own = dict(bundle)
                tests: list[t.ItemTest] = [
                    t.HasExactly(n, frozenset([own.get(n, "")])) for n in names
                ]
                groups.setdefault(after, {})[t.all_of(tests)] = None
        assert state.test is not None
        for after, choices in groups.items():
            yield after, replace(state, test=t.AllOf((state.test, t.AnyOf((*choices,)))), shares=())

    def _looks(self, look: Look, values: Values) -> Iterator[tuple[Values, Look]]:
        """Only the context before a bracket hands its values on. Any other is just tested."""
        inner, ends = look.automaton, list[Values | None]([None])
        if look.before:
            places = sorted(self._reached(inner, values), key=_narrowest_first)
            ends = [after for after, number in reversed(places) if number == ACCEPT]
        for end in ends:
            # Guards are remembered by their pattern, so each copy needs its own.
            own = replace(
                look, automaton=self.copy(inner, values, only=end), pattern=replace(look.pattern)
            )
            yield values if end is None else end, own


def _narrowest_first(place: _Place) -> tuple[int, int, list[tuple[str, list[str]]], int]:
    values, number = place
    spelled = sorted((name, sorted(own)) for name, own in values)
    return -len(values), sum(len(own) for _, own in values), spelled, number
