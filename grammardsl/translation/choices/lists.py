"""Learning a decision list from examples of one word's choice.

A parser's structures fit every logged step. Examples of word choice are few and disagree, as
translators do, so a rule needs several that agree, and what no rule covers keeps the default.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from grammardsl.scans.common.diagrams import Diagram, Node
from grammardsl.translation.choices.contexts import Test

_FEWEST = 2
_SURE = 0.6
"""The share of the examples under a rule that must agree, with one more counted against it."""
_SECOND_TEST = 1.5
"""How many more examples a rule must put right to be worth a second test."""


class Rule(NamedTuple):
    """Take `option` where all the tests hold. An example is a rule that tests its whole context."""

    option: str
    tests: tuple[Test, ...]
    seen: int = 1


def learn_list(examples: Sequence[Rule], default: str) -> list[Rule]:
    """The rule that puts most examples right comes first, and the next is learned from the rest."""
    under: dict[tuple[Test, ...], list[int]] = defaultdict(list)
    for number, example in enumerate(examples):
        for tests in _conditions(example.tests):
            under[tests].append(number)
    rules: list[Rule] = []
    covered: set[int] = set()
    while True:
        best, most = None, 0.0
        for tests, numbers in list(under.items()):
            votes = Counter(examples[n].option for n in numbers if n not in covered)
            total, lost = votes.total(), votes.pop(default, 0)
            option, won = votes.most_common(1)[0] if votes else ("", 0)
            if won < _FEWEST:
                del under[tests]
                continue
            share = won / (total + 1)
            gain = (won - lost) * share - _SECOND_TEST * (len(tests) - 1)
            if share >= _SURE and gain > most:
                best, most = Rule(option, tests, won), gain
        if best is None:
            return rules
        rules.append(best)
        covered.update(under.pop(best.tests))


def _conditions(tests: Collection[Test]) -> Iterator[tuple[Test, ...]]:
    yield from combinations(tests, 1)
    yield from combinations(tests, 2)


def diagram_of(rules: Sequence[Rule], features: Sequence[str]) -> Diagram[int]:
    """It gives the number of the first rule that holds, or else the number of rules."""
    nodes: list[Node] = [["do", len(rules)]]
    for number, rule in reversed(list(enumerate(rules))):
        nodes += [["else", len(nodes) - 1], ["do", number]]
        failed = len(nodes) - 2
        for feature, value in reversed(rule.tests):
            nodes.append(["test", features.index(feature), value, len(nodes) - 1, failed])
    return Diagram(range(len(rules) + 1), nodes)
