"""The case base: analysed sentences, filed under their sequences of phrases."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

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


@dataclass
class CaseBase:
    """Cases are filed by number, and `sentence` fetches one only when it is needed."""

    sentence: Callable[[int], Sentence]
    verbs: dict[str, str]
    parts: SubCases
    exact: dict[Key, list[int]]
    fallback: dict[Key, list[int]]
    clauses: dict[Key, int]
    corrections: dict[tuple[str, ...], Sentence]
    broad: bool

    def __post_init__(self) -> None:
        self.stages = Stages(self.parts)
        self._case = cache(self._read)

    @classmethod
    def of(cls, sentences: Mapping[int, Sentence], broad: bool = False) -> CaseBase:
        trees = {number: forest(sentence) for number, sentence in sentences.items()}
        verbs = phrases.verb_classes(trees.values())
        parts = SubCases().plus(trees.items(), corrections=False)
        base = cls(sentences.__getitem__, verbs, parts, {}, {}, {}, {}, broad)
        base._file(trees, overrule=False)
        return base

    def corrected(self, sentences: Sequence[Sentence]) -> CaseBase:
        """A copy with corrections, whose numbers are negative. The last correction wins."""
        trees = {~n: forest(sentence) for n, sentence in enumerate(sentences)}
        base = CaseBase(
            lambda number: sentences[~number] if number < 0 else self.sentence(number),
            self.verbs,
            self.parts.plus(trees.items(), corrections=True),
            dict(self.exact),
            dict(self.fallback),
            dict(self.clauses),
            {sentence.tags: sentence for sentence in sentences},
            self.broad,
        )
        base._file(trees, overrule=True)
        return base

    def to_json(self) -> dict[str, Any]:
        keyed = [list(index.items()) for index in (self.exact, self.fallback, self.clauses)]
        return {"verbs": self.verbs, "parts": self.parts.to_json(), "keys": keyed}

    @classmethod
    def from_json(
        cls, data: Mapping[str, Any], sentence: Callable[[int], Sentence], broad: bool
    ) -> CaseBase:
        exact, fallback, clauses = ({tuple(k): v for k, v in index} for index in data["keys"])
        parts = SubCases.from_json(data["parts"])
        return cls(sentence, data["verbs"], parts, exact, fallback, clauses, {}, broad)

    def cluster(self, found: Sequence[phrases.Phrase]) -> Cluster:
        return phrases.cluster(found, self.verbs, self.broad)

    def _file(self, trees: Mapping[int, Sequence[Node]], overrule: bool) -> None:
        for number, items in trees.items():
            whole = self.cluster(phrases.reference_phrases(items))
            required = whole.required()
            for index, key in ((self.exact, whole.key), (self.fallback, required.key)):
                if overrule:
                    index[key] = []
                index.setdefault(key, []).append(number)
            for key in phrases.clause_keys(items, required).values():
                if overrule or key not in self.clauses:
                    self.clauses[key] = number

    def _read(self, number: int) -> Case:
        sentence = self.sentence(number)
        items = forest(sentence)
        return Case(sentence, items, self.cluster(phrases.reference_phrases(items)))

    def model(self, node: Node) -> Sentence | None:
        """A training sentence with a construct that has the same required children."""
        number = self.parts.model(node)
        return None if number is None else self.sentence(number)

    def find(self, key: Key, exact: bool) -> list[tuple[Case, Shape]]:
        """One case for each tree that the key has had, the commonest first."""
        cases = map(self._case, (self.exact if exact else self.fallback).get(key, []))
        first: dict[frozenset[tuple[str, int, int]], tuple[Case, Shape]] = {}
        votes: Counter[frozenset[tuple[str, int, int]]] = Counter()
        for case in cases:
            cluster = case.cluster if exact else case.cluster.required()
            found = shape(case.items, cluster, case.cluster)
            first.setdefault(above_phrases(found), (case, found))
            votes[above_phrases(found)] += 1
        return [first[tree] for tree, _ in votes.most_common()]
