"""A diagram of yes-or-no feature tests, which decides a parser's action or a word's translation."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Generic, TypeVar

Outcome = TypeVar("Outcome")
Node = list[Any]
"""["test", feature, value, yes, no], ["do", action], ["within", next] or ["else", next].

A node leads only to earlier nodes, and the last is the root.
"""


class Diagram(Generic[Outcome]):
    def __init__(self, actions: Sequence[Outcome], nodes: Sequence[Node]) -> None:
        self.actions, self.nodes = actions, nodes

    def walk(self, values: Sequence[str]) -> tuple[Outcome, list[tuple[int, str, bool]]]:
        """The tests of a list's rules that did not apply are left out."""
        node, settled = self.nodes[-1], 0
        path: list[tuple[int, str, bool]] = []
        while node[0] != "do":
            if node[0] == "test":
                holds = values[node[1]] == node[2]
                path.append((node[1], node[2], holds))
                node = self.nodes[node[3] if holds else node[4]]
                continue
            if node[0] == "else":
                del path[settled:]
            node, settled = self.nodes[node[1]], len(path)
        return self.actions[node[1]], path
