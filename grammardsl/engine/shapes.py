"""From the path that a match took to what it builds: brackets, heads, features and new tags."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from grammardsl.engine.automaton import Agreed, AutomatonState, Lookup, Op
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
    heir_of: int = -1
    """The piece, if any, from which it takes its head."""
    lookups: tuple[tuple[Lookup, int, int], ...] = ()


@dataclass(slots=True)
class _Open:
    last_child: tuple[int, Piece] | None = None
    marked: tuple[int, Features, int] | None = None
    lookups: tuple[tuple[Lookup, int, int], ...] = ()

    def ending_at(self, index: int) -> tuple[int, Features, int]:
        """The head and features of the child that ends there, and its number if it is a piece."""
        if self.last_child and self.last_child[1].end == index:
            number, child = self.last_child
            return child.head, child.features, number
        return index - 1, (), -1


def shape_of(steps: Iterable[Step]) -> tuple[Piece, ...]:
    """The brackets that took at least one item, inner before outer."""
    pieces: list[Piece] = []
    starts = []
    constructs = [_Open()]
    for state, index in steps:
        mark = state.mark
        if mark is None:
            continue
        if isinstance(mark, Agreed):
            return tuple(_with_agreed(piece, dict(mark.values)) for piece in pieces)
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
        elif isinstance(mark, Lookup):
            inner.lookups += ((mark, start, index),)
        elif builds:
            head, inherited, child = inner.marked or inner.ending_at(index)
            features = merge_features(merge_features(inherited, mark.features), _pending(mark))
            piece = Piece(
                mark, start, index, head, features, len(constructs) == 1, child, inner.lookups
            )
            constructs[-1].last_child = len(pieces), piece
            pieces.append(piece)
        else:
            pieces.append(Piece(mark, start, index, start, (), False))
    return tuple(pieces)


def _pending(bracket: p.Bracket) -> Features:
    """Its variables stand in for their values until the match has ended."""
    return tuple(sorted((feature, f"\0{variable}") for feature, variable in bracket.shares))


def _with_agreed(piece: Piece, values: dict[str, str]) -> Piece:
    """A variable that no item gave a value gives no feature."""
    found = ((n, values.get(v[1:]) if v[:1] == "\0" else v) for n, v in piece.features)
    return piece._replace(features=tuple((n, value) for n, value in found if value is not None))
