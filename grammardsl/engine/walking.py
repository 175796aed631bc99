"""Finding a scan's matches in a block of items, with no backtracking.

The bitsets say where each rule can match, and at each fork whether its preferred branch can
still succeed. So the path that Perl would take can be read off directly. All start positions
advance in step, one fork at a time; then the leftmost matches are kept. A path is recorded as
the bits of its decisions, and its brackets are worked out once for each distinct path.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, count
from typing import NamedTuple

import numpy as np

from grammardsl.engine.automaton import Automaton
from grammardsl.engine.bitsets import Bitsets
from grammardsl.engine.routes import DONE, Route, route_of
from grammardsl.engine.shapes import Piece, shape_of
from grammardsl.model.columns import Bools, Ints, ascending, ints

_PATH_BITS = 40
_UNRECORDED = 0
_DIGEST = (1 << 4000) - 1
_SMALL_KEYS = 1 << 16
_MUCH_WALKING = 1 << 23
"""From this many forks times starts, it pays to leave out the starts that a scan passes over."""
_ROUNDS = 6


class Matches(NamedTuple):
    """Matches over items, left to right. `shape` is an index into `shapes`."""

    start: Ints
    end: Ints
    shape: Ints
    shapes: list[tuple[int, tuple[Piece, ...]]]
    """A rule's number, and its pieces counted from the start of the match."""


class _Walker:
    """The forks of the rules that match somewhere in a block, as one table."""

    def __init__(self, bitsets: Bitsets) -> None:
        self.width = bitsets.bytes
        self.rules: list[int] = []
        self.routes: list[Route] = []
        self.first_fork: list[int] = []
        self.rows: list[int] = []
        """For each fork, the column that says where its preferred branch is alive."""
        self.columns = bytearray(self.width) + b"\xff" * self.width
        """End to end, each `width` bytes long."""
        self._seen: dict[int, tuple[int, int]] = {}

    def add(self, rule: int, automaton: Automaton, alive: list[int]) -> int:
        route = route_of(automaton)
        self.rules.append(rule)
        self.routes.append(route)
        self.first_fork.append(len(self.rows))
        for fork, branch in zip(route.forks, route.preferred, strict=True):
            preferred = alive[branch]
            # A walk reaches a fork only where it is alive, so many forks decide nothing.
            if not preferred or preferred == alive[fork]:
                self.rows.append(bool(preferred))
                continue
            key = preferred & _DIGEST
            bits, row = self._seen.get(key, (0, 0))
            if bits != preferred:
                row = len(self.columns) // self.width
                self._seen[key] = preferred, row
                self.columns += preferred.to_bytes(self.width)
            self.rows.append(row)
        return len(self.rules) - 1

    @cached_property
    def _tables(self) -> tuple[Ints, Ints, Ints, Ints, Ints]:
        """Each rule's first edge and items taken; each edge's next edge, items taken and column.

        A finished walk idles at one more fork, until enough have finished to be worth dropping.
        """
        routes, idle = self.routes, len(self.rows)
        edges = chain((r.entry for r in routes), *(r.edges for r in routes), [(DONE, 0)] * 2)
        forks, taken = ints(chain.from_iterable(edges)).reshape(-1, 2).T.copy()
        counts = [*(len(route.edges) for route in routes), 2]
        base = np.append(self.first_fork, np.repeat([*self.first_fork, idle], counts))
        edge = 2 * np.where(forks == DONE, idle, forks + base).astype(np.intp)
        column = np.repeat(ints([*self.rows, 0]) * self.width, 2)
        rules = len(routes)
        return edge[:rules], taken[:rules], edge[rules:], taken[rules:], column

    def walk(self, start: Ints, which: Ints) -> tuple[Ints, Ints]:
        """The end and the path of the match of rule `which` from each start."""
        entry_edge, entry_taken, next_edge, taken, column = self._tables
        end = start.astype(np.int32) + entry_taken.take(which)
        paths = np.ones(len(start), np.int64)
        if not self.rows:
            return end, paths
        idle = len(self.rows)
        alive = np.frombuffer(self.columns, np.uint8)
        recording = any(route.only_bracket is None for route in self.routes)
        edge = entry_edge.take(which)
        walking = np.flatnonzero(edge != 2 * idle)
        edge, position, path = edge.take(walking), end.take(walking), paths[: len(walking)]
        path = path.copy() if recording else path
        going = np.ones(len(walking), np.bool_)
        step = 0
        while len(walking):
            step += 1
            byte = alive.take(column.take(edge, mode="wrap") + (position >> 3), mode="wrap")
            decision = (byte << (position.astype(np.uint8) & 7)) >> 7
            if recording:
                path <<= going
                path |= decision
            edge += decision
            position += taken.take(edge, mode="wrap")
            edge = next_edge.take(edge, mode="wrap")
            going = edge != 2 * idle
            if 3 * np.count_nonzero(going) <= 2 * len(going) or step == _PATH_BITS - 1:
                end[walking] = position
                kept = np.flatnonzero(going)
                if recording:
                    paths[walking] = path if step < _PATH_BITS else _UNRECORDED
                    path = path.take(kept)
                walking, edge, position = walking.take(kept), edge.take(kept), position.take(kept)
                going = np.ones(len(kept), np.bool_)
        return end, paths

    def long_shape(self, which: int, start: int) -> tuple[Piece, ...]:
        """The pieces of a match that made too many decisions to record."""
        route, base = self.routes[which], self.first_fork[which]
        rows = {fork: self.rows[base + n] * self.width for n, fork in enumerate(route.forks)}

        def preferred(fork: int, offset: int) -> bool:
            byte, bit = divmod(start + offset, 8)
            return bool(self.columns[rows[fork] + byte] << bit & 128)

        return shape_of(route.steps(preferred))


def find_matches(
    rules: Sequence[Automaton], longest: bool, bitsets: Bitsets, checkpoint: Callable[[], None]
) -> Matches:
    """The matches that a left-to-right scan of the block acts on."""
    walker = _Walker(bitsets)
    # Within a group the first rule that matches wins. For the longest match, rules of one fixed
    # length form a group, any other rule stands alone, and the groups then compete.
    groups: dict[int, _Winners] = {}
    for rule, automaton in enumerate(rules):
        checkpoint()
        alive = bitsets.alive(automaton)
        if alive[automaton.entry]:
            fork, length = route_of(automaton).entry
            key = 0 if not longest else length if fork == DONE else -1 - rule
            winners = groups.setdefault(key, _Winners())
            if won := alive[automaton.entry] ^ (alive[automaton.entry] & winners.taken):
                winners.add(walker.add(rule, automaton, alive), won)
    if not groups:
        return Matches(ints(), ints(), ints(), [])
    candidates = [winners.unpack(bitsets) for winners in groups.values()]
    start, which = candidates[0]
    if len(groups) > 1:
        start, which = (np.concatenate(column) for column in zip(*candidates, strict=True))
    checkpoint()
    if len(groups) == 1 and len(walker.rows) * len(start) >= _MUCH_WALKING:
        start, which, end, path = _walk_likely(walker, start, which)
    else:
        end, path = walker.walk(start, which)
    if len(groups) > 1:
        order = np.lexsort((which, -end, start))
        best = order[np.diff(start[order], prepend=-1) != 0]
        start, end, which, path = start[best], end[best], which[best], path[best]
    kept = np.flatnonzero(leftmost(start, end))
    start, end, which, path = start.take(kept), end.take(kept), which.take(kept), path.take(kept)
    return Matches(start, end, *_shapes(walker, start, end, which, path))


def _walk_likely(walker: _Walker, start: Ints, which: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """The start, rule, end and path of some matches, among them all that a scan would keep.

    The first of each run of adjacent starts is walked, and then the next start after each end.
    """
    end, path = np.zeros(len(start), np.int32), np.zeros(len(start), np.int64)
    walked = np.diff(start, prepend=-2) > 1
    rows = np.flatnonzero(walked)
    is_start = np.zeros(8 * walker.width + 1, np.bool_)
    is_start[start] = True
    for rounds in count(1):
        ends, path[rows] = walker.walk(start.take(rows), which.take(rows))
        end[rows] = ends
        # After an end that is not itself a start, the next start is the first of its run.
        rows = ascending(np.searchsorted(start, ends[is_start.take(ends)]))
        rows = rows[~walked.take(rows)]
        if not len(rows):
            break
        if rounds >= _ROUNDS:  # a long chain of matches: walk all the rest of its run
            runs = np.cumsum(np.diff(start, prepend=-2) > 1)
            rows = np.flatnonzero(~walked & (np.isin(runs, runs.take(rows)) | (rounds > _ROUNDS)))
        walked[rows] = True
    rows = np.flatnonzero(walked)
    return start.take(rows), which.take(rows), end.take(rows), path.take(rows)


@dataclass
class _Winners:
    """Which rule wins at each position: a bitset for each binary digit of its index."""

    taken: int = 0
    digits: list[int] = field(default_factory=list)
    indexes: list[int] = field(default_factory=list)

    def add(self, index: int, won: int) -> None:
        local = len(self.indexes)
        self.indexes.append(index)
        self.taken |= won
        self.digits += [0] * (local.bit_length() - len(self.digits))
        for digit in range(local.bit_length()):
            if local >> digit & 1:
                self.digits[digit] |= won

    def unpack(self, bitsets: Bitsets) -> tuple[Ints, Ints]:
        start = np.flatnonzero(bitsets.unpack(self.taken))
        local: Ints = np.zeros(bitsets.size, np.int8 if len(self.digits) < 8 else np.int32)
        for bits in reversed(self.digits):
            local += local
            local += bitsets.unpack(bits)
        return start, np.array(self.indexes, np.intp).take(local.take(start))


def leftmost(start: Ints, end: Ints) -> Bools:
    """Which matches, in order of their distinct starts, a left-to-right scan would keep."""
    kept = np.ones(len(start) + 1, np.bool_)
    reach = np.maximum.accumulate(end)
    kept[1:-1] = start[1:] >= reach[:-1]
    # What no earlier match overlaps is certain. The rest is found by following on from those,
    # which matters only where some overlapping match reaches further than they do.
    certain = np.flatnonzero(kept)
    frontier = certain[:-1][reach.take(certain[1:] - 1) > end.take(certain[:-1])]
    while len(frontier):
        following = np.searchsorted(start, end[frontier])
        frontier = following[~kept[following]]
        kept[frontier] = True
    return kept[:-1]


def _shapes(
    walker: _Walker, start: Ints, end: Ints, which: Ints, path: Ints
) -> tuple[Ints, list[tuple[int, tuple[Piece, ...]]]]:
    by_length = np.array([route.only_bracket is not None for route in walker.routes])
    path = end - start if by_length.all() else np.where(by_length.take(which), end - start, path)
    distinct, shape = _distinct(path * np.int64(len(by_length)) + which, len(by_length))
    shapes = []
    for key in distinct.tolist():
        decisions, index = divmod(key, len(by_length))
        shapes.append((walker.rules[index], walker.routes[index].shape(decisions)))
    for row in np.flatnonzero(path == _UNRECORDED).tolist():
        shape[row], index = len(shapes), int(which[row])
        shapes.append((walker.rules[index], walker.long_shape(index, int(start[row]))))
    return shape, shapes


def _distinct(keys: Ints, least: int) -> tuple[Ints, Ints]:
    """The different keys from `least` up, in order, and each key's place among them."""
    # Most paths are short, and small keys can be numbered without sorting.
    large = np.flatnonzero(keys >= _SMALL_KEYS)
    small = np.minimum(keys, _SMALL_KEYS)
    present = np.zeros(int(small.max()) + 1, np.bool_)
    present[small] = True
    present[:least] = present[_SMALL_KEYS:] = False
    distinct = np.flatnonzero(present)
    places = np.zeros(len(present), np.intp)
    places[distinct] = np.arange(len(distinct))
    places = places.take(small)
    others, places[large] = np.unique(keys[large], return_inverse=True)
    places[large] += len(distinct)
    return np.concatenate([distinct, others]), places
