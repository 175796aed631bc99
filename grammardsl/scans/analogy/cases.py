"""The case base: analysed sentences, filed under their sequences of phrases."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from grammardsl.model.sentence import Sentence
from grammardsl.model.tree import Node, constructs
from grammardsl.scans.analogy import phrases
from grammardsl.scans.analogy.phrases import Cluster, Key
from grammardsl.scans.analogy.stages import Stages
from grammardsl.scans.analogy.subcases import SubCases
from grammardsl.scans.common.treebank import forest

Shape = dict[tuple[str, int, int], str]
"""The tree above a cluster: each label with its range of phrases, and then its function."""


class Case(NamedTuple):
    sentence: Sentence
    items: Sequence[Node]
    cluster: Cluster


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
    """With `earlier`, the sentences are corrections to a copy of it. The last correction wins."""

    def __init__(self, sentences: Sequence[Sentence], earlier: CaseBase | None = None) -> None:
        trees = [forest(sentence) for sentence in sentences]
        self.verbs: dict[str, str] = earlier.verbs if earlier else phrases.verb_classes(trees)
        pairs = list(zip(sentences, trees, strict=True))
        self.parts: SubCases = SubCases(pairs, earlier.parts if earlier else None)
        self.stages = Stages(self.parts)
        self.corrections = {sentence.tags: sentence for sentence in sentences if earlier}
        self.exact: dict[Key, list[Case]] = dict(earlier.exact if earlier else {})
        self.fallback: dict[Key, list[Case]] = dict(earlier.fallback if earlier else {})
        self.clauses: dict[Key, Sentence] = dict(earlier.clauses if earlier else {})
        for sentence, items in pairs:
            whole = phrases.cluster(phrases.reference_phrases(items), self.verbs)
            case, required = Case(sentence, items, whole), whole.required()
            for index, key in ((self.exact, whole.key), (self.fallback, required.key)):
                if earlier:
                    index[key] = []
                index.setdefault(key, []).append(case)
            for key in phrases.clause_keys(items, required).values():
                if earlier or key not in self.clauses:
                    self.clauses[key] = sentence

    def find(self, key: Key, exact: bool) -> list[tuple[Case, Shape]]:
        """One case for each tree that the key has had, the commonest first."""
        cases = (self.exact if exact else self.fallback).get(key, [])
        first: dict[frozenset[tuple[str, int, int]], tuple[Case, Shape]] = {}
        votes: Counter[frozenset[tuple[str, int, int]]] = Counter()
        for case in cases:
            cluster = case.cluster if exact else case.cluster.required()
            found = shape(case.items, cluster, case.cluster)
            first.setdefault(above_phrases(found), (case, found))
            votes[above_phrases(found)] += 1
        return [first[tree] for tree, _ in votes.most_common()]
