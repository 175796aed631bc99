"""The pieces of a parse as trees with heads, and the ways to hang one on the edge of another."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from grammardsl.discourse.words import lemma, word_class
from grammardsl.sentence import Features, Origin, Sentence, Span

_FINITE = ("VBD", "VBP", "VBZ", "MD")
RIGHT, LEFT = -1, 0
"""The sides of a node, as indexes into its children."""


@dataclass(frozen=True, eq=False)
class Node:
    """A construct, or with no children a word, whose label is its tag. `head` indexes a child."""

    label: str
    start: int
    end: int
    children: tuple[Node, ...] = ()
    head: int = 0
    text: str = ""
    lemma: str = ""
    features: Features = ()
    origin: Origin | None = None

    @cached_property
    def kind(self) -> str:
        """A construct's label, or a word's class."""
        return self.label if self.children else word_class(self.label)

    @property
    def is_punctuation(self) -> bool:
        return not self.children and self.kind == "punctuation"

    @cached_property
    def is_link(self) -> bool:
        """Whether it only stands between pieces, as a comma or "and" does."""
        return not self.children and self.kind in ("punctuation", "conjunction")

    @cached_property
    def head_word(self) -> Node:
        node = self
        while node.children:
            node = node.children[node.head]
        return node

    @cached_property
    def content(self) -> Node:
        """The word that it is about: its head, or what a preposition or an auxiliary introduces."""
        node = self
        while node.children:
            first, *rest = node.children
            inner = (
                each
                for each in rest
                if each.children
                and (
                    first.kind == "preposition"
                    or (first.kind in ("verb", "auxiliary") and each.label == node.label)
                )
            )
            node = next(inner, node.children[node.head])
        return node

    @cached_property
    def marker(self) -> str:
        """Its preposition, or the form of its verb: "finite", or else the tag."""
        node = self
        while node.children:
            first = node.children[0]
            leads = first.kind in ("preposition", "auxiliary") or first.label in _FINITE
            node = first if leads else node.children[node.head]
        if node.kind == "preposition":
            return node.text.casefold()
        if node.label in _FINITE:
            return "finite"
        return node.label if node.kind == "verb" or node.label == "POS" else ""

    def edge(self, side: int) -> list[Node]:
        """Itself, and each node below on that side. Only these can be joined without crossing."""
        nodes = [self]
        while nodes[-1].children:
            nodes.append(nodes[-1].children[side])
        return nodes

    def nodes(self) -> Iterator[Node]:
        """Outer before inner."""
        waiting = [self]
        while waiting:
            yield (node := waiting.pop())
            waiting += reversed(node.children)

    def with_children(self, children: Sequence[Node], head: int | None = None) -> Node:
        start, end, head = children[0].start, children[-1].end, self.head if head is None else head
        return replace(self, start=start, end=end, children=(*children,), head=head)


Pieces = tuple[Node, ...]


def construct(label: str, children: Sequence[Node], head: int = 0) -> Node:
    return Node(label, 0, 0).with_children(children, head)


def extended(node: Node, side: int, added: Sequence[Node]) -> Node:
    """The construct with more children on that side."""
    if side == RIGHT:
        return node.with_children([*node.children, *added])
    return node.with_children([*added, *node.children], node.head + len(added))


def wrapped(label: str, node: Node, side: int, added: Sequence[Node]) -> Node:
    """A new construct, headed by `node`, with the others on that side."""
    return extended(construct(label, [node]), side, added)


def swapped(root: Node, side: int, depth: int, new: Node) -> Node:
    """The tree with `new` in place of the node at that depth of its edge."""
    for parent in reversed(root.edge(side)[:depth]):
        children = list(parent.children)
        children[side] = new
        new = parent.with_children(children)
    return new


def pieces_of(sentence: Sentence) -> Pieces:
    stack: list[list[Node]] = [[]]
    for opening, at, closing in sentence.walk():
        stack.extend([] for _ in opening)
        text, tag = sentence.words[at], sentence.tags[at]
        given = dict(sentence.features[at]).get("lemma") if sentence.features else None
        key = lemma(given) if given else lemma(text, tag)
        stack[-1].append(Node(tag, at, at + 1, text=text, lemma=key))
        for span in closing:
            children = stack.pop()
            head = sum(child.end <= span.head_position for child in children[:-1])
            # A head that nobody chose is the last item, which may well be a full stop.
            while head and children[head].is_punctuation:
                head -= 1
            node = Node(*span[:3], (*children,), head, features=span.features, origin=span.origin)
            stack[-1].append(node)
    return (*stack[0],)


def sentence_of(pieces: Pieces, given: Sentence, origin: Origin) -> Sentence:
    """`given` with those pieces. A construct that it did not have comes from `origin`."""
    nodes = [node for piece in pieces for node in piece.nodes()]
    old = set(given.brackets)
    spans = (
        Span(node.label, node.start, node.end, node.head_word.start, node.features, node.origin)
        for node in nodes
        if node.children
    )
    return replace(
        given,
        tags=tuple(node.label for node in nodes if not node.children),
        spans=tuple(span if span[:3] in old else span._replace(origin=origin) for span in spans),
    )


def count_pieces(pieces: Pieces) -> int:
    """Punctuation is no piece."""
    return sum(not piece.is_punctuation for piece in pieces)


def is_complete(pieces: Pieces) -> bool:
    """Whether one construct holds every word but punctuation."""
    return count_pieces(pieces) == 1 and any(piece.children for piece in pieces)
