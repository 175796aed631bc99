"""The paper's four structures, each stored as one diagram of yes-or-no feature tests.

A tree's leaf may lead on to another tree. In a hierarchy, it leads to the tree that chooses
within a group of actions. In a list, each tree picks out one class, so that its paths are that
class's rules, and its other leaves lead to the next tree.
"""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.progress import Report
from grammardsl.scans.common.diagrams import Diagram, Node
from grammardsl.scans.shift_reduce.actions import Action
from grammardsl.scans.shift_reduce.examples import Examples, Ints
from grammardsl.scans.shift_reduce.features import FeatureSet, Values

_Level = tuple[str, Callable[[Action], str]]
_KIND, _OUTLINE = (lambda action: action.kind), (lambda action: action.outline)
_LEVELS: dict[str, Sequence[_Level]] = {
    "list": [("list", str)],
    "hierarchical-list": [("list", _KIND), ("list", _OUTLINE), ("list", str)],
    "tree": [("tree", str)],
    "hybrid": [("list", _KIND), ("tree", _OUTLINE), ("tree", str)],
}


class Decisions(Diagram[Action]):
    def ranked(self, values: Values) -> Iterator[tuple[Action, float]]:
        yield self.walk(values)[0], 0.0

    def paths(
        self, values: Values, action: Action
    ) -> list[tuple[list[tuple[int, str, bool]], None]]:
        chosen, path = self.walk(values)
        return [(path, None)] if chosen == action else []

    def records(self) -> Iterator[str]:
        return map(json.dumps, self.nodes)

    @staticmethod
    def of_records(
        features: FeatureSet, actions: Sequence[Action], lines: Sequence[str]
    ) -> Decisions:
        nodes = json.loads(f"[{','.join(lines)}]")
        for number, node in enumerate(nodes or [None]):
            match node:
                case ["test", int(feature), str(), int(yes), int(no)]:
                    bounds = [(feature, len(features.names)), (yes, number), (no, number)]
                case ["do", int(action)]:
                    bounds = [(action, len(actions))]
                case ["within" | "else", int(then)]:
                    bounds = [(then, number)]
                case _:
                    raise ValueError(node)
            if not all(0 <= index < limit for index, limit in bounds):
                raise ValueError(node)
        return Decisions(actions, nodes)


def learn_decisions(examples: Examples, structure: str, report: Report) -> Decisions:
    builder = _Builder(examples, report)
    builder.choose(np.arange(len(examples.table), dtype=np.int32), _LEVELS[structure])
    return Decisions(examples.actions, builder.nodes)


class _Builder:
    """Each method adds nodes, and returns the number of the one to start from."""

    def __init__(self, examples: Examples, report: Report) -> None:
        try:
            from sklearn.preprocessing import OneHotEncoder
        except ImportError:
            raise GrammarDslError(
                'this structure needs scikit-learn. Use "vote", or run: '
                'pip install "grammardsl[shift-reduce]"'
            ) from None
        encoder = OneHotEncoder(dtype=np.float32)
        self.matrix = encoder.fit_transform(examples.table)
        self.tests = [
            (feature, examples.values[value])
            for feature, values in enumerate(encoder.categories_)
            for value in values
        ]
        self.examples, self.report, self.settled = examples, report, 0
        self.nodes: list[Node] = []

    def add(self, *node: object) -> int:
        self.nodes.append([*node])
        return len(self.nodes) - 1

    def choose(self, rows: Ints, levels: Sequence[_Level]) -> int:
        taken, actions = self.examples.taken[rows], self.examples.actions
        if not levels:
            self.settled += 1
            return self.add("do", int(taken[0]))
        shape, key = levels[0]
        keys = np.array([key(action) for action in actions])[taken]
        common = [name for name, _ in Counter(keys.tolist()).most_common()]
        within = {n: self.add("within", self.choose(rows[keys == n], levels[1:])) for n in common}
        if shape == "tree" and len(common) > 1:
            return self.tree(rows, keys, within)
        # Exceptions come first in a list, so it is built from its default upwards.
        start, left = within[common[0]], keys == common[0]
        for name in common[1:]:
            left = left | (keys == name)
            exits = {True: within[name], False: self.add("else", start)}
            start = self.tree(rows[left], keys[left] == name, exits)
        return start

    def tree(self, rows: Ints, classes: Any, exits: dict[Any, int]) -> int:
        from sklearn.tree import DecisionTreeClassifier

        self.report(self.settled, len(self.examples.actions))
        learner = DecisionTreeClassifier(criterion="entropy", random_state=0)
        tree = learner.fit(self.matrix[rows], classes).tree_
        winners = learner.classes_[tree.value[:, 0].argmax(axis=1)].tolist()
        numbers: dict[int, int] = {}
        for node in reversed(range(tree.node_count)):
            no, yes = tree.children_left[node], tree.children_right[node]
            if no < 0:
                numbers[node] = exits[winners[node]]
            else:
                test = self.tests[tree.feature[node]]
                numbers[node] = self.add("test", *test, numbers[yes], numbers[no])
        # A tree with no test adds no node, and the root must be the last.
        return numbers[0] if tree.node_count > 1 else self.add("within", numbers[0])
