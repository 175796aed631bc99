"""The parses that give a reference's tree exactly, down to its stacks of brackets on one span."""

from __future__ import annotations

import numpy as np

from grammardsl.scans.chart.chart import stands_for
from grammardsl.scans.chart.graph import Graph
from grammardsl.scans.chart.kernels import ITEM
from grammardsl.scans.chart.model import Constraint
from grammardsl.scans.chart.tables import RuleArrays


def exactly(graph: Graph, tables: RuleArrays, constraint: Constraint) -> Graph | None:
    """Split each node by how many of its span's brackets it has built, and demand them all.

    A label that is stacked on itself counts once.
    """
    stacks: dict[tuple[int, int], list[str]] = {}
    for label, start, end in reversed(constraint.brackets):
        stack = stacks.setdefault((start, end), [])
        if stack[-1:] != [label]:
            stack.append(label)
    symbols, places = tables.grammar.symbols, graph.nodes.tolist()
    wanted = [stacks.get((start, end), []) for _, start, end in places]
    copies: list[dict[int, int]] = [{} for _ in places]
    copies[0][0] = 0
    originals, edges = [0], []
    for node, left, right, rule in reversed(graph.edges.tolist()):
        if rule == ITEM:
            ways = [(0, -1, -1)]
        elif right >= 0 or node == 0:
            first = copies[left].get(len(wanted[left]))
            second = copies[right].get(len(wanted[right])) if right >= 0 else -1
            ways = [] if first is None or second is None else [(0, first, second)]
        else:
            ways = [(built, copy, -1) for built, copy in copies[left].items()]
        symbol, stack = places[node][0], wanted[node]
        for built, one, other in ways:
            if node and rule >= 0 and symbol < len(symbols) and symbols[symbol].label:
                if built == len(stack) or stack[built] not in stands_for(
                    tables, constraint, symbol
                ):
                    continue
                built += 1
            if built not in copies[node]:
                copies[node][built] = len(originals)
                originals.append(node)
            edges.append((copies[node][built], one, other, rule))
    used, kept = {0}, []
    for edge in reversed(edges):
        if edge[0] in used:
            used.update(edge[1:3])
            kept.append(edge)
    return Graph(np.array(kept, np.int64), graph.nodes[originals]) if kept else None
