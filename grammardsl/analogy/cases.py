"""The case base: analysed sentences, filed under their sequences of phrases."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from grammardsl.analogy import phrases
from grammardsl.analogy.phrases import Cluster, Key
from grammardsl.analogy.subcases import SubCases
from grammardsl.analogy.trees import CLAUSES, Node, constructs, forest
from grammardsl.sentence import Sentence

_CORRECTION_WEIGHT = 5
"""A correction counts as this many training sentences."""

Shape = dict[tuple[str, int, int], str]
"""The tree above a cluster: each label with its range of phrases, and then its function."""


class Case(NamedTuple):
    sentence: Sentence
    items: Sequence[Node]
    cluster: Cluster
    corrected: bool


def phrase_range(cluster: Cluster, whole: Cluster, start: int, end: int) -> tuple[int, int]:
    """Which phrases of `cluster` those words touch. `whole` has the optional ones too."""
    opening = whole.starts[bisect_right(whole.starts, start) - 1]
    return bisect_left(cluster.starts, opening), bisect_left(cluster.starts, end)


def shape(items: Sequence[Node], cluster: Cluster, whole: Cluster) -> Shape:
    found: Shape = {}
    for node in constructs(items):
        first, last = phrase_range(cluster, whole, node.start, node.end)
        if last > first:
            found.setdefault((node.label, first, last), node.function)
    return found


def above_phrases(found: Shape) -> frozenset[tuple[str, int, int]]:
    """The constructs that join phrases, which a sentence like the case must have too."""
    return frozenset(each for each in found if each[2] - each[1] > 1)


class CaseBase:
    """`corrections` outrank `sentences`, and a later correction outranks an earlier one."""

    def __init__(self, sentences: Sequence[Sentence], corrections: Sequence[Sentence] = ()) -> None:
        everything = [*sentences, *corrections]
        trees = [forest(sentence) for sentence in everything]
        self.verbs = phrases.verb_classes(trees)
        self.parts = SubCases()
        self.corrections = {sentence.tags: sentence for sentence in corrections}
        self.exact: dict[Key, list[Case]] = defaultdict(list)
        self.fallback: dict[Key, list[Case]] = defaultdict(list)
        self.clauses: dict[Key, Sentence] = {}
        for number, (sentence, items) in enumerate(zip(everything, trees, strict=True)):
            whole = phrases.cluster(phrases.reference_phrases(items), self.verbs)
            case, required = (
                Case(sentence, items, whole, number >= len(sentences)),
                whole.required(),
            )
            self.exact[whole.key].append(case)
            self.fallback[required.key].append(case)
            self.parts.add(sentence, items, _CORRECTION_WEIGHT if case.corrected else 1)
            for node in constructs(items):
                if node.label in CLAUSES or node in items:
                    key = phrases.clause_key(node, required)
                    if case.corrected or key not in self.clauses:
                        self.clauses[key] = sentence

    def find(self, key: Key, exact: bool) -> list[tuple[Case, Shape]]:
        """One case for each tree that the key has had, the commonest first."""
        cases = (self.exact if exact else self.fallback).get(key, [])
        corrected = [case for case in cases if case.corrected]
        first: dict[frozenset[tuple[str, int, int]], tuple[Case, Shape]] = {}
        votes: Counter[frozenset[tuple[str, int, int]]] = Counter()
        for case in corrected[-1:] or cases:
            cluster = case.cluster if exact else case.cluster.required()
            found = shape(case.items, cluster, case.cluster)
            first.setdefault(above_phrases(found), (case, found))
            votes[above_phrases(found)] += 1
        return [first[tree] for tree, _ in votes.most_common()]
