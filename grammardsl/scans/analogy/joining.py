"""Applying sub-cases bottom-up to a sequence of phrases, and keeping the best-attested result.

Every stretch of items keeps its few best constructs, finished and unfinished, so that a choice low
in the tree can wait for the evidence above it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import inf, log
from operator import itemgetter

from grammardsl.model.tree import Node
from grammardsl.scans.analogy.subcases import END, Continuations, State, SubCases, label_of
from grammardsl.scans.common.treebank import head_child

Guide = Callable[[str, int, int], float]
"""Extra weight for a label over those words. Minus infinity forbids it."""

_WIDEST = 70
"""Items in one construct, which keeps the time linear in a very long sentence."""
_KEPT = 4
_BEAM = 5.0
_PIECE = 22.0
"""What a loose piece costs."""
_CHAIN = 3
"""Constructs over the very same items, as in SBAR over S over VP."""

_Finished = dict[str, tuple[float, Node]]
_Unfinished = dict[State, tuple[float, tuple[Node, ...]]]
_Open = tuple[float, tuple[Node, ...], Continuations]


def join(items: Sequence[Node], parts: SubCases, guide: Guide | None = None) -> list[Node]:
    """The items in as few pieces as the sub-cases support."""
    ending: list[dict[int, _Finished]] = [{}]
    opened: list[dict[int, list[_Open]]] = [{} for _ in items]
    for end, item in enumerate(items, 1):
        cells: dict[int, _Finished] = {}
        ending.append(cells)
        following = items[end].symbol if end < len(items) else END
        for start in range(end - 1, max(end - _WIDEST, 0) - 1, -1):
            unfinished = _extend(opened[start], cells)
            finished: _Finished = {item.symbol: (0.0, item)} if start == end - 1 else {}
            if finished or unfinished:
                _close(finished, unfinished, parts, guide)
                if finished:
                    cells[start] = finished
                if kept := _likeliest(unfinished, following, parts):
                    opened[start][end] = kept
    return _fewest_pieces(ending, parts)


def _extend(opened: dict[int, list[_Open]], cells: dict[int, _Finished]) -> _Unfinished:
    """Give each unfinished construct the child that starts where it stops."""
    unfinished: _Unfinished = {}
    for middle, waiting in opened.items():
        if middle not in cells:
            continue
        for symbol, (weight, child) in cells[middle].items():
            for before, children, ways in waiting:
                if symbol in ways.steps:
                    state, step = ways[symbol, child.word]
                    total = before + weight + step
                    if state not in unfinished or total > unfinished[state][0]:
                        unfinished[state] = total, (*children, child)
    return unfinished


def _close(
    finished: _Finished, unfinished: _Unfinished, parts: SubCases, guide: Guide | None
) -> None:
    """Finish what can be finished, and begin new constructs with the results."""
    fresh, ready = dict(finished), dict(unfinished)
    best = -inf
    for _ in range(_CHAIN + 1):
        ranked = []
        for state, (weight, children) in ready.items():
            last = children[-1]
            weight += parts.continuations(state, last.word).ending
            if guide:
                weight += guide(label_of(state[0]), children[0].start, last.end)
            if weight > -inf:
                ranked.append((weight + parts.frequency[state[0]], weight, state[0], children))
        for rank, weight, symbol, children in sorted(ranked, key=itemgetter(0), reverse=True):
            if rank < best - _BEAM and not guide:
                break
            label, first = label_of(symbol), children[0]
            repeats = len(children) == 1 and first.label == label
            if not repeats and (symbol not in finished or weight > finished[symbol][0]):
                best, head = max(best, rank), head_child(label, children)
                end = children[-1].end
                node = Node(label, first.start, end, head.head, head.word, symbol, children)
                fresh[symbol] = finished[symbol] = weight, node
        ready = {}
        for symbol, (weight, node) in fresh.items():
            for state, step, can_end in parts.beginnings(symbol, node.word):
                if state not in unfinished or weight + step > unfinished[state][0]:
                    unfinished[state] = entry = weight + step, (node,)
                    if can_end:
                        ready[state] = entry
        if not ready:
            return
        fresh = {}


def _likeliest(unfinished: _Unfinished, following: str, parts: SubCases) -> list[_Open]:
    """The unfinished constructs that are worth keeping, given the item that comes next."""
    ranked = [
        (entry[0] + outlook, state)
        for state, entry in unfinished.items()
        if (outlook := parts.outlook(state, following)) > -inf
    ]
    ranked.sort(key=itemgetter(0), reverse=True)
    kept = []
    for rank, state in ranked[:_KEPT]:
        if rank >= ranked[0][0] - _BEAM:
            weight, children = unfinished[state]
            kept.append((weight, children, parts.continuations(state, children[-1].word)))
    return kept


def _fewest_pieces(ending: Sequence[dict[int, _Finished]], parts: SubCases) -> list[Node]:
    best: list[tuple[float, int, Node | None]] = [(0.0, 0, None)]
    for end, cells in enumerate(ending[1:], 1):
        choices = []
        for start, finished in cells.items():
            for symbol, (weight, node) in finished.items():
                share = parts.as_sentence(symbol) if (start, end) == (0, len(ending) - 1) else 0
                own = log(share) if share else parts.frequency.get(symbol, 0) - _PIECE
                choices.append((best[start][0] + weight + own, start, node))
        best.append(max(choices, key=lambda choice: choice[0]))
    pieces = []
    _, start, piece = best[-1]
    while piece:
        pieces.append(piece)
        _, start, piece = best[start]
    return pieces[::-1]
