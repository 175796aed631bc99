"""Applying sub-cases bottom-up to a sequence of phrases, and keeping the best-attested result.

Every stretch of items keeps its few best constructs, finished and unfinished, so that a choice low
in the tree can wait for the evidence above it.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from math import inf, log
from operator import itemgetter

from grammardsl.model.tree import Node
from grammardsl.scans.analogy.stages import Advances, Child, Stage, Stages
from grammardsl.scans.analogy.subcases import END, Step, SubCases
from grammardsl.scans.common.treebank import head_child

Guide = Callable[[str, int, int], float]
"""Extra weight for a label over those words. Minus infinity forbids it."""

_WIDEST = 70
"""Items in one construct, which keeps the time linear in a very long sentence."""
_KEPT = 4
_BEAM = 5.0
_SENTENCE_BEAM = 9.0
"""How far an unfinished construct, with all before it, may trail the best that stops there."""
_EARLY_BEAM = 9.0
"""The same for a construct that is about to be begun, extended or finished, and the best so far."""
_PIECE = 22.0
"""What a loose piece costs."""
_CHAIN = 3
"""Constructs over the very same items, as in SBAR over S over VP."""

_Finished = dict[str, tuple[float, Node, Child]]
_Unfinished = dict[Stage, tuple[float, tuple[Node, ...], Node, float]]
"""A weight, the earlier children, the last child, and the weight of ending there."""
_Open = tuple[float, float, tuple[Node, ...], Mapping[str, Step], Advances]
"""A rank in the sentence, a weight, the children, and where a further child leads."""
_first = itemgetter(0)


def join(items: Sequence[Node], stages: Stages, guide: Guide | None = None) -> list[Node]:
    """The items in as few pieces as the sub-cases support."""
    ending: list[dict[int, _Finished]] = [{}]
    opened: list[dict[int, list[_Open]]] = [{}]  # by end, and then by start
    lead: list[float] = []  # by start: the weight of the best way to get there
    best, beam = 0.0, inf if guide else _SENTENCE_BEAM
    early = inf if guide else _EARLY_BEAM
    for end, item in enumerate(items, 1):
        lead.append(best - stages.parts.openings(item.symbol))
        following = items[end].symbol if end < len(items) else END
        cells: dict[int, _Finished] = {}
        reached: dict[int, _Unfinished] = {end - 1: {}}
        ranked, top = [], -inf
        earliest = max(end - _WIDEST, 0)
        for start in range(end - 1, earliest - 1, -1):
            if (unfinished := reached.get(start)) is None or not (unfinished or start == end - 1):
                continue
            finished: _Finished = {}
            if start == end - 1:
                finished[item.symbol] = 0.0, item, (item.symbol, item.word)
            floor = top - early - lead[start]
            _close(finished, unfinished, following, floor, stages, guide)
            if finished:
                cells[start] = finished
                _extend(opened[start], finished, earliest, top - early, reached)
            for rank, stage in _likeliest(unfinished, following, top - beam - lead[start]):
                rank += lead[start]
                ranked.append((rank, start, stage))
                if rank > top:
                    top = rank
        ending.append(cells)
        opened.append({})
        best = top if ranked else best - _PIECE
        for rank, start, stage in ranked:
            if rank >= best - beam:
                weight, children, last, _ = reached[start][stage]
                rank, advances = lead[start] + weight + stage.frequency, stages.advances
                kept = rank, weight, (*children, last), stage.steps, advances(stage, last.word)
                opened[end].setdefault(start, []).append(kept)
    return _fewest_pieces(ending, stages.parts)


def _extend(
    opened: dict[int, list[_Open]], finished: _Finished, earliest: int, floor: float,
    reached: dict[int, _Unfinished],
) -> None:  # fmt: skip
    """Give these children to each unfinished construct that stops where they start."""
    for start, waiting in opened.items():
        if start < earliest:
            break
        unfinished = reached.setdefault(start, {})
        for symbol, (weight, node, child) in finished.items():
            for rank, before, children, steps, advances in waiting:
                if symbol in steps and rank + weight + steps[symbol][1] > floor:
                    stage, step, ending = advances[child]
                    total = before + weight + step
                    if stage not in unfinished or total >= unfinished[stage][0]:
                        unfinished[stage] = total, children, node, ending


def _close(
    finished: _Finished, unfinished: _Unfinished, following: str, floor: float, stages: Stages,
    guide: Guide | None,
) -> None:  # fmt: skip
    """Finish what can be finished, and begin new constructs with the results, down to `floor`."""
    fresh, ready = dict(finished), unfinished
    best, never = -inf, -inf
    for _ in range(_CHAIN + 1):
        ranked = []
        for stage, (weight, children, last, ending) in ready.items():
            weight += ending
            if guide:
                weight += guide(stage.label, (children[0] if children else last).start, last.end)
            if weight + stage.frequency > floor:
                ranked.append((weight + stage.frequency, weight, stage, children, last))
        if not (ranked or fresh):
            return
        ranked.sort(key=_first, reverse=True)
        for rank, weight, stage, children, last in ranked:
            if rank < best - _BEAM and not guide:
                break
            symbol, label = stage.symbol, stage.label
            repeats = not children and last.label == label
            if not repeats and (symbol not in finished or weight > finished[symbol][0]):
                children = (*children, last)
                best, head = rank if rank > best else best, head_child(label, children)
                start = children[0].start
                node = Node(label, start, last.end, head.head, head.word, symbol, children)
                fresh[symbol] = finished[symbol] = weight, node, (symbol, head.word)
        ready = {}
        for weight, node, child in fresh.values():
            for promise, stage, step, ending in stages.beginnings(child, following):
                if weight + promise < floor:
                    break
                if stage not in unfinished or weight + step > unfinished[stage][0]:
                    unfinished[stage] = entry = weight + step, (), node, ending
                    if ending > never:
                        ready[stage] = entry
        if not ready:
            return
        fresh = {}


def _likeliest(unfinished: _Unfinished, following: str, floor: float) -> list[tuple[float, Stage]]:
    """The unfinished constructs that are worth keeping, given the item that comes next."""
    ranked = [
        (rank, stage)
        for stage, entry in unfinished.items()
        if entry[0] + stage.frequency > floor
        and (rank := entry[0] + stage.outlooks[following]) > floor
    ]
    if len(ranked) < 2:
        return ranked
    ranked.sort(key=_first, reverse=True)
    return [each for each in ranked[:_KEPT] if each[0] >= ranked[0][0] - _BEAM]


def _fewest_pieces(ending: Sequence[dict[int, _Finished]], parts: SubCases) -> list[Node]:
    best: list[tuple[float, int, Node | None]] = [(0.0, 0, None)]
    for end, cells in enumerate(ending[1:], 1):
        choices = []
        for start, finished in cells.items():
            for symbol, (weight, node, _) in finished.items():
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
