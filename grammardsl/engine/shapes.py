"""From the path that a match took to what it builds: brackets, heads, features and new tags."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from grammardsl.engine.automaton import AutomatonState, Op
from grammardsl.language import patterns as p
from grammardsl.model.sentence import Features, merge_features

Step: TypeAlias = tuple[AutomatonState, int]
"""A state, and the index of the item at which the match passed through it."""


class Piece(NamedTuple):
    """A bracket over the items `start:end`. `features` go on top of those of item `head`."""

    bracket: p.Bracket
    start: int
    end: int
    head: int
    features: Features
    outermost: bool


@dataclass(slots=True)
class _Open:
    last_child: Piece | None = None
    marked: tuple[int, Features] | None = None

    def ending_at(self, index: int) -> tuple[int, Features]:
        """The head and features of the child that ends there."""
        child = self.last_child
        return (child.head, child.features) if child and child.end == index else (index - 1, ())


def shape_of(steps: Iterable[Step]) -> tuple[Piece, ...]:
    """The brackets that took at least one item, inner before outer."""
    pieces = []
    starts = []
    constructs = [_Open()]
    for state, index in steps:
        mark = state.mark
        if mark is None:
            continue
        builds = isinstance(mark, p.Bracket) and not mark.retag
        if state.op is Op.OPEN:
            starts.append(index)
            if builds:
                constructs.append(_Open())
            continue
        start = starts.pop()
        inner = constructs.pop() if builds else constructs[-1]
        if start == index:
            continue
        if isinstance(mark, p.Head):
            inner.marked = inner.ending_at(index)
        elif builds:
            head, inherited = inner.marked or inner.ending_at(index)
            features = merge_features(inherited, mark.features)
            piece = Piece(mark, start, index, head, features, len(constructs) == 1)
            constructs[-1].last_child = piece
            pieces.append(piece)
        else:
            pieces.append(Piece(mark, start, index, start, (), False))
    return tuple(pieces)
