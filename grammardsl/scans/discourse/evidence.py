"""What a document's complete parses show: each word's tags, and what modifies what."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

from grammardsl.model.spelling import fold
from grammardsl.model.tree import LEFT, RIGHT, Node, nodes_of
from grammardsl.scans.discourse.trees import Pieces, content_of, is_link, marker_of
from grammardsl.scans.discourse.words import OPEN_CLASSES, Thesaurus

LEVELS = ("the same words", "a synonym", "one word and a tag", *["the same tags"] * 2)
SAME_WORDS, SYNONYM, ONE_WORD, SAME_TAGS, ANY_PREPOSITION = range(5)
_Fact = TypeVar("_Fact")


class Shape(NamedTuple):
    """The construct that holds a relation, and the constructs round the modifier alone."""

    parent: str
    wrappers: tuple[str, ...] = ()


class Relation(NamedTuple):
    """`modifier` stands on that `side` of `head`. `link` is a comma or conjunction before it."""

    modifier: Node
    head: Node
    side: int
    link: str = ""

    @property
    def frame(self) -> Hashable:
        """All that two relations must share, whatever their words."""
        modifier, head = self.modifier, self.head
        form = marker_of(head) if head.children else ""
        return modifier.symbol, marker_of(modifier), head.symbol, form, self.side, self.link

    @property
    def outline(self) -> Hashable:
        """The tags alone: any preposition will do, and before the head a comma does not count."""
        modifier, head = self.modifier, self.head
        form = marker_of(modifier) if modifier.edge(LEFT)[-1].symbol != "preposition" else ""
        link = "" if (self.side, self.link) == (LEFT, ",") else self.link
        return modifier.symbol, form, head.symbol, marker_of(head), self.side, link

    @property
    def collocation(self) -> tuple[str, str, str, int]:
        return (
            content_of(self.modifier).word,
            marker_of(self.modifier),
            content_of(self.head).word,
            self.side,
        )

    def __str__(self) -> str:
        modifier, marker = content_of(self.modifier), marker_of(self.modifier)
        first = self.modifier.edge(LEFT)[-1]
        via = f"{marker} … " if first.symbol == "preposition" and first is not modifier else ""
        return f'"{via}{modifier.text}" modifies "{content_of(self.head).text}"'


class Usage(NamedTuple):
    """A word of a complete parse: its tag, the construct that it heads, and the word before."""

    tag: str
    heads: str | None
    before: str


class Witness(NamedTuple):
    """A sentence of the document, from 0, and the word in it that gave evidence."""

    sentence: int
    position: int


@dataclass(frozen=True)
class Support:
    level: int
    witnesses: Sequence[Witness]


def link_of(between: Iterable[Node]) -> str:
    kinds = {node.symbol if node.symbol == "conjunction" else node.label for node in between}
    if "conjunction" in kinds:
        return "conjunction"
    return ":" if ":" in kinds else "," if kinds & {",", "HYPH"} else ""


def relations_in(pieces: Pieces) -> Iterator[tuple[Relation, Shape]]:
    for node in nodes_of(pieces):
        children = node.children
        solid = [
            at for at, child in enumerate(children) if at == node.head_index or not is_link(child)
        ]
        for left, right in pairwise(solid):
            at, side = (left, LEFT) if left < node.head_index else (right, RIGHT)
            modifier, wrappers = children[at], list[str]()
            while len(modifier.children) == 1 and modifier.children[0].children:
                wrappers.append(modifier.label)
                modifier = modifier.children[0]
            link = link_of(children[left + 1 : right])
            yield (
                Relation(modifier, children[node.head_index], side, link),
                Shape(node.label, (*wrappers,)),
            )


def collocations_in(pieces: Pieces) -> dict[tuple[str, str, str, int], Relation]:
    """The relations between two content words."""
    return {
        relation.collocation: relation
        for relation, _ in relations_in(pieces)
        if {content_of(relation.modifier).symbol, content_of(relation.head).symbol}
        <= OPEN_CLASSES.keys()
    }


class Index(Generic[_Fact]):
    """Facts by key, with their places. Sentences must be added in order."""

    def __init__(self) -> None:
        self._places: defaultdict[Hashable, dict[_Fact, list[Witness]]] = defaultdict(dict)

    def add(self, key: Hashable, fact: _Fact, witness: Witness) -> None:
        self._places[key].setdefault(fact, []).append(witness)

    def near(self, key: Hashable, here: int, window: int | None) -> dict[_Fact, list[Witness]]:
        """The facts from sentences at most `window` from this one, which is itself left out."""
        found = {}
        reach = _FURTHEST if window is None else window
        for fact, places in self._places.get(key, {}).items():
            start, end = bisect_left(places, (here,)), bisect_right(places, (here + 1,))
            first = max(bisect_left(places, (here - reach,)), start - _NEAREST)
            last = min(bisect_right(places, (here + reach + 1,)), end + _NEAREST)
            if witnesses := places[first:start] + places[end:last]:
                found[fact] = witnesses
        return found


_FURTHEST = 1 << 40
_NEAREST = 200
"""Of one fact, so many uses on each side are counted. That keeps a long document linear."""


class Evidence:
    """One document's complete parses, indexed."""

    def __init__(self) -> None:
        self.uses = Index[Usage]()
        self.relations = Index[Shape]()

    def add(self, number: int, pieces: Pieces) -> None:
        nodes = [*nodes_of(pieces)]
        heads = {node.children[node.head_index]: node.label for node in nodes if node.children}
        words = [node for node in nodes if not node.children]
        for at, word in enumerate(words):
            use = Usage(word.label, heads.get(word), words[at - 1].word if at else "")
            self.uses.add(fold(word.text), use, Witness(number, at))
            self.uses.add((word.word,), use, Witness(number, at))
        for relation, shape in relations_in(pieces):
            modifier, head = content_of(relation.modifier), content_of(relation.head)
            witness = Witness(number, modifier.start)
            self.relations.add(relation.outline, shape, witness)
            for ours in (modifier.word, (modifier.symbol,)):
                for theirs in (head.word, (head.symbol,)):
                    self.relations.add((relation.frame, ours, theirs), shape, witness)


@dataclass(frozen=True)
class Window:
    """The evidence that sentence `here` may use."""

    evidence: Evidence
    here: int
    window: int | None
    thesaurus: Thesaurus

    def uses(self, word: Node, any_form: bool = False) -> dict[Usage, list[Witness]]:
        key = (word.word,) if any_form else fold(word.text)
        return self.evidence.uses.near(key, self.here, self.window)

    def support(self, relation: Relation, weakest: int = ANY_PREPOSITION) -> dict[Shape, Support]:
        """For each shape that the relation has elsewhere, the strongest evidence."""
        modifier, head = content_of(relation.modifier), content_of(relation.head)
        levels: list[Sequence[tuple[Hashable, Hashable]]] = [
            [(modifier.word, head.word)],
            similar_pairs(modifier, head, self.thesaurus),
            [((modifier.symbol,), head.word), (modifier.word, (head.symbol,))],
            [((modifier.symbol,), (head.symbol,))],
        ]
        found: dict[Shape, Support] = {}
        frame, index = relation.frame, self.evidence.relations
        keys: list[Sequence[Hashable]] = [[(frame, *pair) for pair in pairs] for pairs in levels]
        for level, own in enumerate([*keys, [relation.outline]][: weakest + 1]):
            for key in own:
                for shape, seen in index.near(key, self.here, self.window).items():
                    found.setdefault(shape, Support(level, seen))
        return found


def similar_pairs(modifier: Node, head: Node, thesaurus: Thesaurus) -> list[tuple[str, str]]:
    """The two words' lemmas, with a synonym on one side or the other."""
    ours, theirs = (thesaurus.synonyms(w.text, w.word, w.symbol) for w in (modifier, head))
    return [*((each, head.word) for each in ours), *((modifier.word, each) for each in theirs)]
