"""Finding the traits that tell the places where an action gains from those where it loses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from grammardsl.learning.words.plans import Floats, Piece
from grammardsl.learning.words.traits import Traits
from grammardsl.model.columns import Bools, Ints

_BEAM = 5
_BRANCHES = 3
_SAMPLE = 800
_EXTRA_TESTS = 2
_MOST_FOUND = 6
_LEAST_GAIN = 0.3
"""Less than this is only an edge that has come right."""
_TEST_COST = 0.25
_PIECE_COST = 0.1

_Tests = tuple[tuple[int, int], ...]


def cost(piece: Piece) -> float:
    """What a piece must gain to be worth reading. Each further test is also a chance to overfit."""
    return _PIECE_COST + _TEST_COST * (2 * len(piece.tests) - piece.width if piece.tests else 1)


def best_pieces(
    traits: Traits, places: Ints, gains: Floats, width: int, role: str, context: Sequence[int]
) -> Iterator[tuple[float, Piece]]:
    """Pieces that gain at different places, each with its gain over its cost. A beam search."""
    if np.count_nonzero(gains > _LEAST_GAIN) < 2:
        return
    beam: list[tuple[_Tests, Ints]] = [((), np.flatnonzero(gains))]
    whole: list[tuple[Piece, Ints]] = []
    fitting = {n: _fitting(traits, role, n, width) for n in range(-1, width + 1)}
    for depth in range(width + _EXTRA_TESTS):
        grown: dict[_Tests, tuple[float, Ints]] = {}
        for tests, rows in beam:
            untested = [n for n in range(width) if n not in dict(tests)]
            offsets = untested or [*range(width), *context]
            allowed = {offset: fitting[offset] for offset in offsets}
            found = _next_tests(traits, places[rows], gains[rows], allowed, len(untested) <= 1)
            for offset, number in found:
                if (more := tuple(sorted({*tests, (offset, number)}))) not in grown:
                    kept = rows[traits.mask(number)[places[rows] + offset]]
                    if untested or len(kept) < len(rows):
                        won = gains[kept].clip(0).sum()
                        grown[more] = float(_promise(won, won - gains[kept].sum())), kept
        ranked = sorted(grown.items(), key=lambda each: -each[1][0])
        if depth >= width - 1:
            whole += ((Piece(width, tests), rows) for tests, (_, rows) in ranked)
        distinct = {promise: (tests, rows) for tests, (promise, rows) in reversed(ranked)}
        beam = [distinct[promise] for promise in sorted(distinct, reverse=True)[:_BEAM]]
    left, witness = gains.copy(), traits.text.witness[places]
    for _ in range(_MOST_FOUND):
        rated = [(sure_gain(np.bincount(witness[r], left[r], 1)) - cost(p), p, r) for p, r in whole]
        if not (rated := [each for each in rated if each[0] > 0]):
            return
        gain, piece, rows = max(rated, key=lambda each: each[0])
        yield gain, piece
        left[rows] = left[rows].clip(None, 0)
        whole = [(p, r) for _, p, r in rated]


def sure_gain(gains: Floats | Ints) -> float:
    """The sum over documents without the best of them, since one document proves nothing."""
    return float(gains.sum() - max(gains.max(), 0))


def _fitting(traits: Traits, role: str, offset: int, width: int) -> Bools:
    """The traits that make sense there. A list of what may precede needs something to precede."""
    inside = role != "exceptions" and 0 <= offset < width
    precedes = inside and (role == "openers" or offset < width - 1)
    follows = inside and (role == "tails" or offset > 0)
    barred = [
        *["modifiers", "stops-before"] * (not precedes),
        *["tails", "stops-after"] * (not follows),
    ]
    fitting = np.ones(len(traits.traits), np.bool_)
    fitting[[traits.list_numbers[name] for name in barred]] = False
    return fitting


def _promise(won: Floats, lost: Floats) -> Floats:
    return won * won / (won + lost + 1)


def _next_tests(
    traits: Traits, places: Ints, gains: Floats, allowed: dict[int, Bools], is_last: bool
) -> list[tuple[int, int]]:
    offsets = [*allowed]
    good, bad = np.flatnonzero(gains > 0), np.flatnonzero(gains < 0)
    won, lost = (_sums(traits, places[rows], gains[rows], offsets) for rows in (good, bad))
    live = np.flatnonzero((won > 1) & np.concatenate([*allowed.values()]))
    won, lost = won[live], -lost[live]
    ratings = [_promise(won, lost), *[won - lost] * is_last]
    best = (live[np.argsort(-rating, kind="stable")[:_BRANCHES]].tolist() for rating in ratings)
    found = (divmod(key, len(traits.traits)) for keys in best for key in keys)
    return [(offsets[place], number) for place, number in found]


def _sums(traits: Traits, places: Ints, gains: Floats, offsets: Sequence[int]) -> Floats:
    """The gain of each trait at each offset, estimated from an even sample."""
    stride, count = len(places) // _SAMPLE + 1, len(traits.traits)
    places, weights = places[::stride], np.repeat(gains[::stride] * stride, traits.table.shape[1])
    sums = np.array(
        [np.bincount(traits.table[places + n].ravel(), weights, count) for n in offsets]
    )
    sums[:, 0] = 0
    return np.asarray(sums, np.float64).ravel()
