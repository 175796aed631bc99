"""The chart parser's inner loops: plain Python that Numba can compile as it stands.

`fill` is CKY. `descend` walks back down a filled chart and lists the edges worth keeping, which
make a packed forest. `sweep` is inside-outside over such a forest, with hidden sub-classes.

A cell has a base layer (items and binary rules), one layer for each unary rule stacked on it,
and their total. Only the base and the total are stored.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any, cast

import numpy as np

from grammardsl.base.diagnostics import GrammarDslError

SUM, BEST = 0.0, -1.0
"""Ways to add. A positive way is a modulus."""
SAME, ITEM = -1, -2
"""In place of an edge's rule: from a cell's total to one of its layers; an input item."""

_USUAL = 8
"""The number of sub-classes that learning gives by default."""
_DENSE = 16
"""Once a left child has a rule for every so many symbols, pairing it with them all is quicker."""
_WORTH_COMPILING = 400_000
_TOO_SLOW = 30_000_000
_steps_taken = 0

Array = np.ndarray[Any, Any]


def fill(
    base: Array, total: Array, cells: Array, allowed: Array, first: Array, rules: Array,
    raised: Array, weights: Array, depth: int, way: float,
) -> None:  # fmt: skip
    """Rules are (parent, left, right). Those from `first[s]` start with s; unary ones come last.

    `raised` has the parents of the unary rules, in order.
    """
    length, symbols = len(cells) - 1, base.shape[1]
    below, above, pairs = np.zeros(symbols), np.zeros(symbols), np.zeros(symbols)
    # Each symbol's least and greatest width so far: from each start, and then up to each end.
    reach = np.zeros((4, length + 1, symbols), np.int32)
    for width in range(1, length + 1):
        for start in range(length - width + 1):
            end = start + width
            cell = cells[start, end]
            if not allowed[cell, symbols]:
                continue
            for symbol in range(symbols):
                if reach[0, start, symbol] == 0:
                    continue
                shortest, longest = reach[0, start, symbol], reach[1, start, symbol]
                if way == 0 and (first[symbol + 1] - first[symbol]) * _DENSE > symbols:
                    for k in range(symbols):
                        pairs[k] = 0.0
                    for split in range(start + shortest, start + longest + 1):
                        inner, right = total[cells[start, split], symbol], cells[split, end]
                        if inner != 0:
                            for k in range(symbols):
                                pairs[k] += inner * total[right, k]
                    for index in range(np.uint64(first[symbol]), np.uint64(first[symbol + 1])):
                        value = pairs[np.uint64(rules[index, 2])]
                        if value > 0:  # an overflow times zero is not a number
                            base[cell, np.uint64(rules[index, 0])] += weights[index] * value
                    continue
                for rule in range(first[symbol], first[symbol + 1]):
                    other = np.uint64(rules[rule, 2])
                    low = max(shortest, width - reach[3, end, other])
                    high = min(longest, width - reach[2, end, other])
                    if low > high:
                        continue
                    weight, held = weights[rule], base[cell, rules[rule, 0]]
                    for split in range(start + low, start + high + 1):
                        at = np.uint64(split)
                        inner = total[np.uint64(cells[start, at]), symbol]
                        outer = total[np.uint64(cells[at, end]), other]
                        if inner == 0 or outer == 0:
                            continue
                        value = weight * inner * outer
                        if way < 0:
                            held = max(held, value)
                        elif way > 0:
                            held += value - np.floor(value / way) * way
                        else:
                            held += value
                    base[cell, rules[rule, 0]] = held
            for symbol in range(symbols):
                if not allowed[cell, symbol]:
                    base[cell, symbol] = 0
                value = base[cell, symbol]
                if way > 0 and value != 0:
                    value %= way
                total[cell, symbol] = below[symbol] = value
            for layer in range(depth):
                for rule in range(first[symbols], len(rules)):
                    value = below[np.uint64(rules[rule, 1])]
                    if value != 0 and allowed[cell, rules[rule, 0]]:
                        held, value = above[rules[rule, 0]], weights[rule] * value
                        above[rules[rule, 0]] = max(held, value) if way < 0 else held + value
                for symbol in range(0 if layer else symbols):
                    below[symbol] = 0.0
                for symbol in raised:
                    value, held = above[symbol], total[cell, symbol]
                    held = max(held, value) if way < 0 else held + value
                    if way > 0 and value != 0:
                        value, held = value % way, held % way
                    below[symbol], above[symbol], total[cell, symbol] = value, 0.0, held
            for symbol in range(symbols):
                if total[cell, symbol] != 0:
                    if reach[0, start, symbol] == 0:
                        reach[0, start, symbol] = width
                    if reach[2, end, symbol] == 0:
                        reach[2, end, symbol] = width
                    reach[1, start, symbol] = reach[3, end, symbol] = width


def descend(
    base: Array, total: Array, outside: Array, cells: Array, allowed: Array, first: Array,
    rules: Array, raised: Array, weights: Array, depth: int, way: float, floor: float,
    counts: Array, edges: Array,
) -> int:  # fmt: skip
    """List the edges whose share of the sentence is above `floor`, parents first.

    An edge is (node, left, right, rule), and a node is (cell, layer, symbol) as one number.
    Returns how many there are, which may be more than `edges` has room for.
    """
    length, symbols = len(cells) - 1, base.shape[1]
    inner, outer = np.zeros((depth + 1, symbols)), np.zeros((depth + 1, symbols))
    live, pairs = np.zeros(len(rules), np.int64), np.zeros(symbols)
    size, top, last, found = (depth + 2) * symbols, (depth + 1) * symbols, len(edges) - 1, 0
    for width in range(length, 0, -1):
        for start in range(length - width + 1):
            cell = cells[start, start + width]
            wanted = False
            for symbol in range(symbols):
                wanted |= outside[cell, symbol] > 0
            if not wanted:
                continue
            for layer in range(depth + 1):
                for symbol in range(symbols):
                    inner[layer, symbol] = outer[layer, symbol] = 0.0
                for symbol in range(0 if layer else symbols):
                    inner[0, symbol] = base[cell, symbol]
                for rule in range(first[symbols], len(rules) if layer else 0):
                    parent, value = rules[rule, 0], weights[rule] * inner[layer - 1, rules[rule, 1]]
                    if value != 0 and allowed[cell, parent]:
                        held = inner[layer, parent]
                        inner[layer, parent] = max(held, value) if way < 0 else held + value
                for index in range(len(raised) if layer else symbols):
                    symbol = raised[index] if layer else index
                    if outside[cell, symbol] * inner[layer, symbol] > floor:
                        outer[layer, symbol] = outside[cell, symbol]
                        at, node = min(found, last), cell * size + symbol
                        edges[at, 0], edges[at, 1] = node + top, node + layer * symbols
                        edges[at, 2], edges[at, 3] = -1, SAME
                        found += 1
            for layer in range(depth, 0, -1):
                for rule in range(first[symbols], len(rules)):
                    parent, child = rules[rule, 0], rules[rule, 1]
                    value = outer[layer, parent] * weights[rule]
                    if value * inner[layer - 1, child] > floor:
                        counts[rule] += value * inner[layer - 1, child]
                        held = outer[layer - 1, child]
                        outer[layer - 1, child] = max(held, value) if way < 0 else held + value
                        at, node = min(found, last), cell * size + layer * symbols
                        edges[at, 0], edges[at, 1] = node + parent, node - symbols + child
                        edges[at, 2], edges[at, 3] = -1, rule
                        found += 1
            for symbol in range(symbols if width == 1 else 0):
                if outer[0, symbol] > 0:
                    at = min(found, last)
                    edges[at, 0], edges[at, 1] = cell * size + symbol, -1
                    edges[at, 2], edges[at, 3] = -1, ITEM
                    found += 1
            alive = 0
            # No edge has more than its rule's share, nor its node's. Doubling allows for rounding.
            for symbol in range(symbols):
                dense, met = (first[symbol + 1] - first[symbol]) * _DENSE > symbols, False
                for split in range(start + 1, start + width if dense else 0):
                    value, right = total[cells[start, split], symbol], cells[split, start + width]
                    if value != 0:
                        for k in range(0 if met else symbols):
                            pairs[k] = 0.0
                        for k in range(symbols):
                            pairs[k] += value * total[right, k]
                        met = True
                if dense and not met:
                    continue
                for place in range(np.uint64(first[symbol]), np.uint64(first[symbol + 1])):
                    owner, second = np.uint64(rules[place, 0]), np.uint64(rules[place, 2])
                    most = weights[place] * pairs[second] if dense else base[cell, owner]
                    if 2 * outer[0, owner] * most > floor:
                        live[alive] = place
                        alive += 1
            for split in range(start + 1, start + width):
                left, right = cells[start, split], cells[split, start + width]
                if not (allowed[left, symbols] and allowed[right, symbols]):
                    continue
                for index in range(alive):
                    rule = live[index]
                    symbol = rules[rule, 1]
                    if total[left, symbol] == 0:
                        continue
                    parent, other = rules[rule, 0], rules[rule, 2]
                    value = outer[0, parent] * weights[rule]
                    to_left = value * total[right, other]
                    if to_left * total[left, symbol] > floor:
                        counts[rule] += to_left * total[left, symbol]
                        to_right = value * total[left, symbol]
                        if way < 0:
                            outside[left, symbol] = max(outside[left, symbol], to_left)
                            outside[right, other] = max(outside[right, other], to_right)
                        else:
                            outside[left, symbol] += to_left
                            outside[right, other] += to_right
                        at = min(found, last)
                        edges[at, 0], edges[at, 3] = cell * size + parent, rule
                        edges[at, 1] = left * size + top + symbol
                        edges[at, 2] = right * size + top + other
                        found += 1
    return found


def climb(edges: Array, scores: Array, best: Array) -> None:
    """Add to each edge's log score the best of its children, and give each node its best edge's.

    The last of `best` stands for a missing child.
    """
    for edge in range(len(edges) - 1, -1, -1):
        scores[edge] = scores[edge] + best[edges[edge, 1]] + best[edges[edge, 2]]
        if scores[edge] > best[edges[edge, 0]]:
            best[edges[edge, 0]] = scores[edge]


def sweep(
    edges: Array, layout: Array, weights: Array, inside: Array, outside: Array, counts: Array,
    shares: Array,
) -> float:  # fmt: skip
    """Inside-outside over a forest whose root is node 0, and whose items are already in `inside`.

    A rule's `layout` is where its weights start, and its parent's and children's class counts.
    Gives each edge its share of the sentence. If `counts` is not empty, it gains each weight's
    expected count divided by that weight. Returns the root's inside score.
    """
    classes = inside.shape[1]
    for edge in range(len(edges) - 1, -1, -1):
        node, left, right, rule = edges[edge, 0], edges[edge, 1], edges[edge, 2], edges[edge, 3]
        if rule == SAME:
            for a in range(classes):
                inside[node, a] += inside[left, a]
        elif rule >= 0:
            at, width = np.uint64(layout[rule, 0]), np.uint64(layout[rule, 1])
            if width == _USUAL:  # a loop of a known length is unrolled
                for b in range(layout[rule, 2]):
                    for c in range(layout[rule, 3]):
                        pair = inside[left, b] * (inside[right, c] if right >= 0 else 1.0)
                        for a in range(_USUAL):
                            inside[node, a] += pair * weights[at + np.uint64(a)]
                        at += width
                continue
            for b in range(layout[rule, 2]):
                for c in range(layout[rule, 3]):
                    pair = inside[left, b] * (inside[right, c] if right >= 0 else 1.0)
                    for k in range(width):
                        inside[node, k] += pair * weights[at + np.uint64(k)]
                    at += width
    whole = inside[0, 0]
    if not 0 < whole < np.inf:
        return 0.0
    outside[0, 0] = 1 / whole
    for edge in range(len(edges)):
        node, left, right, rule = edges[edge, 0], edges[edge, 1], edges[edge, 2], edges[edge, 3]
        share = 0.0
        if rule == SAME:
            for a in range(classes):
                outside[left, a] += outside[node, a]
                share += outside[node, a] * inside[left, a]
        elif rule >= 0:
            at, width = np.uint64(layout[rule, 0]), np.uint64(layout[rule, 1])
            for b in range(layout[rule, 2]):
                to_left = 0.0
                for c in range(layout[rule, 3]):
                    other, value = inside[right, c] if right >= 0 else 1.0, 0.0
                    if width == _USUAL:
                        for a in range(_USUAL):
                            value += outside[node, a] * weights[at + np.uint64(a)]
                    else:
                        for k in range(width):
                            value += outside[node, k] * weights[at + np.uint64(k)]
                    if len(counts):
                        pair = inside[left, b] * other
                        for k in range(width):
                            counts[at + np.uint64(k)] += pair * outside[node, k]
                    to_left += value * other
                    if right >= 0:
                        outside[right, c] += value * inside[left, b]
                    at += width
                outside[left, b] += to_left
                share += to_left * inside[left, b]
        else:
            share = 1.0
        shares[edge] = share
    return float(whole)


def runnable(kernel: Callable[..., Any], steps: int) -> Callable[..., Any]:
    """The kernel, compiled once there has been enough work to repay loading Numba."""
    global _steps_taken
    _steps_taken += steps
    if _steps_taken < _WORTH_COMPILING:
        return kernel
    if steps > _TOO_SLOW:
        require_numba()
    return _compiled(kernel) or kernel


def require_numba() -> None:
    if _compiled(fill) is None:
        raise GrammarDslError(
            'A chart scan of this size needs Numba. Run: pip install "grammardsl[chart]"'
        )


@cache
def _compiled(kernel: Callable[..., Any]) -> Callable[..., Any] | None:
    try:
        import numba
    except ImportError:
        return None
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    if kernel is sweep:
        options["fastmath"] = {"reassoc", "contract"}
    try:
        return cast("Callable[..., Any]", numba.njit(cache=True, **options)(kernel))
    except RuntimeError:  # there is no folder to keep the cache in
        return cast("Callable[..., Any]", numba.njit(**options)(kernel))
