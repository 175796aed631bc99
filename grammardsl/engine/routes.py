"""An automaton reduced to its forks, and what each path through them builds.

A path is a number: a 1, then a bit for each fork that says whether its preferred branch was taken.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from grammardsl.engine.automaton import ACCEPT, Automaton, Op
from grammardsl.engine.shapes import Piece, Step, shape_of
from grammardsl.language.patterns import Bracket

DONE = -1
_KEPT_SHAPES = 20_000
_TAKE, _FORK = Op.TAKE, Op.FORK


@dataclass(eq=False)
class Route:
    """An automaton reduced to its forks. An edge is the next fork and the items taken."""

    automaton: Automaton
    forks: list[int]
    preferred: list[int]
    """For each fork, the state that starts its preferred branch."""
    entry: tuple[int, int]
    edges: list[tuple[int, int]]
    """Two for each fork: if its preferred branch is dead, and if it is alive."""
    only_bracket: Piece | None
    """If every match builds just this, its path does not matter."""
    shapes: dict[int, tuple[Piece, ...]] = field(default_factory=dict)

    def shape(self, path: int) -> tuple[Piece, ...]:
        """The pieces for a path; or, given `only_bracket`, for a length."""
        shape = self.shapes.get(path)
        if shape is None:
            if self.only_bracket:
                bracket, start, _, _, *rest = self.only_bracket
                shape = (Piece._make((bracket, start, path, path - 1, *rest)),)
            else:
                shape = shape_of(self.steps_along(path))
            if len(self.shapes) < _KEPT_SHAPES:
                self.shapes[path] = shape
        return shape

    def steps_along(self, path: int) -> Iterator[Step]:
        decisions = iter(bin(path)[3:])
        return self.steps(lambda _state, _offset: next(decisions) == "1")

    def steps(self, preferred: Callable[[int, int], bool]) -> Iterator[Step]:
        number, offset = self.automaton.entry, 0
        while number > ACCEPT:
            state = self.automaton.states[number]
            yield state, offset
            offset += state.op is _TAKE
            refused = state.op is _FORK and not preferred(number, offset)
            number = state.other if refused else state.then


@lru_cache(maxsize=8192)
def route_of(automaton: Automaton) -> Route:
    states = automaton.states
    forks: list[int] = []
    rank: dict[int, int] = {}

    def edge(number: int) -> tuple[int, int]:
        taken = 0
        while number > ACCEPT and states[number].op is not _FORK:
            taken += states[number].op is _TAKE
            number = states[number].then
        if number > ACCEPT and number not in rank:
            rank[number] = len(forks)
            forks.append(number)
        return rank.get(number, DONE), taken

    entry = edge(automaton.entry)
    edges = []
    for fork in forks:  # grows as new forks are met
        edges += [edge(states[fork].other), edge(states[fork].then)]
    marked = [state for state in states if state.mark]
    marks = {state.mark for state in marked}
    only = None
    if len(marks) == 1 and automaton.entry and isinstance(next(iter(marks)), Bracket):
        opening = next(state for state in marked if state.op is Op.OPEN)
        closing = next(state for state in marked if state.op is Op.CLOSE)
        (only,) = shape_of([(opening, 0), (closing, 1)])
    return Route(automaton, forks, [states[fork].then for fork in forks], entry, edges, only)
