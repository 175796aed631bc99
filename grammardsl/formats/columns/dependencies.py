"""Base noun phrases, prepositional phrases and verb groups, from Universal Dependencies.

A phrase is a head with the close dependents that stand next to it. Nothing here knows a word or
a word order, so a postposition makes a `pp` just as a preposition does. A phrase never takes a
word that another has, so none cross, even where the dependencies do.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from grammardsl.model.sentence import Span, outer_first

_NOUNS = {"NOUN", "PROPN", "PRON"}
_NOUN_LIKE = {"NUM", "SYM", "X", "DET", "ADJ"}
_ARGUMENTS = {"nsubj", "obj", "iobj", "obl", "nmod", "appos"}
_SAME_WORD = {"fixed", "flat", "goeswith"}
_MODIFIERS = {"det", "amod", "nummod", "compound", "clf", *_SAME_WORD}
_AUXILIARIES = {"aux", "auxpass", "cop"}


class Dependent(NamedTuple):
    """A word's universal tag, its head's position (-1 for a root), and its relation to that."""

    tag: str
    head: int
    relation: str

    @property
    def kind(self) -> str:
        """The relation without its subtype: `nmod` for `nmod:poss`."""
        return self.relation.partition(":")[0]


def derive(nodes: Sequence[Dependent]) -> tuple[Span, ...] | None:
    """The sentence's `np`, `pp` and `vg` constructs. None if its heads go round in a circle."""
    tree = _Tree(nodes)
    if len(tree.downwards) < len(nodes):
        return None
    spans: list[Span] = []
    for head in tree.downwards:
        if head not in tree.taken and _is_nominal(nodes[head]):
            spans += tree.noun_phrase(head)
    for head in tree.downwards:
        spans += tree.verb_groups(head)
    return outer_first(spans)


def _is_nominal(node: Dependent) -> bool:
    if node.tag in _NOUNS:
        return node.kind not in ("fixed", "case", "mark")
    return node.tag in _NOUN_LIKE and node.kind in _ARGUMENTS


def _span(label: str, start: int, end: int, head: int) -> Span:
    return Span(label, start, end, None if head == end - 1 else head)


class _Tree:
    """A sentence's dependencies, and the words that phrases have taken so far."""

    def __init__(self, nodes: Sequence[Dependent]) -> None:
        self.nodes = nodes
        self.taken: set[int] = set()
        self.children: list[list[int]] = [[] for _ in range(len(nodes) + 1)]
        for position, node in enumerate(nodes):
            self.children[node.head].append(position)
        self.downwards = self._reach(self.children[-1], lambda _: True)
        self._punctuation = {at for at, node in enumerate(nodes) if node.tag == "PUNCT"}

    def noun_phrase(self, head: int) -> list[Span]:
        """The `np`, inside a `pp` if an adposition stands on either side of it."""
        members = self._reach([head], lambda at: self._modifies(at, head))
        start, end = self._grow(head, head + 1, set(members), self._punctuation)
        phrase = _span("np", start, end, head)
        cases = [at for at in self.children[head] if self.nodes[at].kind == "case"]
        markers = set(self._reach(cases, lambda at: self.nodes[at].kind in _SAME_WORD))
        left, right = self._grow(start, end, markers, self._punctuation)
        if (left, right) == (start, end):
            return [phrase]
        return [_span("pp", left, right, left if left < start else right - 1), phrase]

    def verb_groups(self, head: int) -> list[Span]:
        """A predicate's verbs. An auxiliary that stands apart is a group of its own."""
        nodes, children = self.nodes, self.children[head]
        verbs = [at for at in children if nodes[at].kind in _AUXILIARIES]
        if nodes[head].tag in ("VERB", "AUX") and nodes[head].kind not in ("fixed", "case", "mark"):
            verbs.insert(0, head)
        if not verbs:
            return []
        parts = [at for at in children if at in verbs or self._serves_verb(at)]
        members = {*verbs, *self._reach(parts, lambda at: nodes[at].kind in _SAME_WORD)}
        adverbs = {at for at in children if nodes[at].kind in ("advmod", "neg")}
        return [
            _span("vg", *self._grow(verb, verb + 1, members, adverbs), verb)
            for verb in verbs
            if verb not in self.taken
        ]

    def _modifies(self, position: int, head: int) -> bool:
        node = self.nodes[position]
        if node.kind in _MODIFIERS or node.relation == "nmod:poss":
            return True
        if node.head == head:
            return False
        # What belongs to a modifier: "very large", "red or green", "the user 's".
        if node.kind == "case":
            return node.tag == "PART"
        return node.kind in ("advmod", "conj", "cc")

    def _serves_verb(self, position: int) -> bool:
        node = self.nodes[position]
        if node.kind != "mark":
            return node.kind == "compound"
        # An infinitive's "to", or a link to a further verb, as in Japanese "te iru".
        links = (self.nodes[at].tag in ("VERB", "AUX") for at in self.children[position])
        return node.tag == "PART" if position < node.head else any(links)

    def _reach(self, starts: Sequence[int], follows: Callable[[int], bool]) -> list[int]:
        """Those words and the dependents reached from them, each after its head."""
        found = list(starts)
        for position in found:
            found.extend(filter(follows, self.children[position]))
        return found

    def _grow(
        self, start: int, end: int, members: Collection[int], fillers: Collection[int]
    ) -> tuple[int, int]:
        """Take a slice and the free members beside it. Fillers may stand inside, not at an edge."""
        edges = [start, end - 1]
        for side, step in enumerate((-1, 1)):
            at = edges[side] + step
            while at not in self.taken and (at in members or at in fillers):
                if at in members:
                    edges[side] = at
                at += step
        self.taken.update(range(edges[0], edges[1] + 1))
        return edges[0], edges[1] + 1
