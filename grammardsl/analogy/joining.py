"""Applying sub-cases bottom-up to a sequence of phrases, and keeping the best-attested result.

Every stretch of items keeps its few best constructs, finished and unfinished, so that a choice low
in the tree can wait for the evidence above it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf, log
from typing import NamedTuple

from grammardsl.analogy.subcases import END, State, SubCases, label_of
from grammardsl.analogy.trees import Node, head_child

Guide = Callable[[str, int, int], float]
"""Extra weight for a label over those words. Minus infinity forbids it."""

_WIDEST = 70
"""Items in one construct, which keeps the time linear in a very long sentence."""
_KEPT = 10
_BEAM = 9.0
_PIECE = 22.0
"""What a loose piece costs."""
_CHAIN = 3
"""Constructs over the very same items, as in SBAR over S over VP."""

_Finished = dict[str, tuple[float, Node]]
_Unfinished = dict[State, tuple[float, tuple[Node, ...]]]


class _Offer(NamedTuple):
    """An unfinished construct, as seen by a child that could come next."""

    weight: float
    state: State
    children: tuple[Node, ...]
    context: tuple[str, str]


def join(items: Sequence[Node], parts: SubCases, guide: Guide | None = None) -> list[Node]:
    """The items in as few pieces as the sub-cases support."""
    ending: list[dict[int, _Finished]] = [{}]
    offers: list[dict[int, dict[str, list[_Offer]]]] = [{} for _ in items]
    fits: dict[tuple[tuple[str, str], str, str], float] = {}
    for end, item in enumerate(items, 1):
        cells: dict[int, _Finished] = {}
        ending.append(cells)
        for start in range(end - 1, max(end - _WIDEST, 0) - 1, -1):
            unfinished: _Unfinished = {}
            for middle, wanted in offers[start].items():
                for symbol, (weight, child) in cells.get(middle, {}).items():
                    for before, state, children, context in wanted.get(symbol, ()):
                        fit = fits.get((context, symbol, child.word))
                        if fit is None:
                            fit = fits[context, symbol, child.word] = parts.fit(*context, child)
                        total = before + weight + fit
                        if state not in unfinished or total > unfinished[state][0]:
                            unfinished[state] = total, (*children, child)
            finished: _Finished = {item.symbol: (0.0, item)} if start == end - 1 else {}
            if finished or unfinished:
                _close(finished, unfinished, parts, guide)
                cells[start] = finished
                if end < len(items):
                    offers[start][end] = _offers(unfinished, parts)
    return _fewest_pieces(ending, parts)


def _close(
    finished: _Finished, unfinished: _Unfinished, parts: SubCases, guide: Guide | None
) -> None:
    """Finish what can be finished, and begin new constructs with the results."""
    fresh, ready = dict(finished), dict(unfinished)
    best = -inf
    for _ in range(_CHAIN + 1):
        for state, (weight, children) in ready.items():
            step = parts.steps(state).get(END)
            if step is None:
                continue
            symbol, label, last = state[0], label_of(state[0]), children[-1]
            if len(children) == 1 and last.label == label:
                continue
            weight += step[1] + parts.after_word(label, last.symbol, last.word, END)
            if guide:
                weight += guide(label, children[0].start, last.end)
            rank = weight + parts.frequency(symbol)
            if weight > finished.get(symbol, (-inf,))[0] and (guide or rank > best - _BEAM):
                best, head = max(best, rank), head_child(label, children)
                node = Node(label, children[0].start, last.end, head.head, head.word, symbol)
                node.children = children
                fresh[symbol] = finished[symbol] = weight, node
        ready = {}
        for symbol, (weight, node) in fresh.items():
            for state, step_weight in parts.beginnings(symbol):
                total = weight + step_weight + parts.fit(label_of(state[0]), END, node)
                if state not in unfinished or total > unfinished[state][0]:
                    ready[state] = unfinished[state] = total, (node,)
        fresh = {}


def _offers(unfinished: _Unfinished, parts: SubCases) -> dict[str, list[_Offer]]:
    ranks = {state: entry[0] + parts.frequency(state[0]) for state, entry in unfinished.items()}
    kept = sorted(ranks, key=ranks.__getitem__, reverse=True)[:_KEPT]
    wanted: dict[str, list[_Offer]] = {}
    for state in kept:
        if ranks[state] < ranks[kept[0]] - _BEAM:
            break
        weight, children = unfinished[state]
        context, word = (label_of(state[0]), state[2]), children[-1].word
        for symbol, (following, step) in parts.steps(state).items():
            total = weight + step + parts.after_word(*context, word, symbol)
            wanted.setdefault(symbol, []).append(_Offer(total, following, children, context))
    return wanted


def _fewest_pieces(ending: Sequence[dict[int, _Finished]], parts: SubCases) -> list[Node]:
    best: list[tuple[float, int, Node | None]] = [(0.0, 0, None)]
    for end, cells in enumerate(ending[1:], 1):
        choices = []
        for start, finished in cells.items():
            for symbol, (weight, node) in finished.items():
                share = parts.as_sentence(symbol) if (start, end) == (0, len(ending) - 1) else 0
                own = log(share) if share else parts.frequency(symbol) - _PIECE
                choices.append((best[start][0] + weight + own, start, node))
        best.append(max(choices, key=lambda choice: choice[0]))
    pieces = []
    _, start, piece = best[-1]
    while piece:
        pieces.append(piece)
        _, start, piece = best[start]
    return pieces[::-1]
