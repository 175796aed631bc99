"""The pieces of a parse as trees with heads, and the ways to hang one on the edge of another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from grammardsl.model.sentence import Origin, Sentence, Span
from grammardsl.model.spelling import fold
from grammardsl.model.tree import RIGHT, Node, constructs, nodes_of, trees_of
from grammardsl.scans.discourse.words import lemma, word_class

_FINITE = ("VBD", "VBP", "VBZ", "MD")


Pieces = tuple[Node, ...]


def is_punctuation(node: Node) -> bool:
    return not node.children and node.symbol == "punctuation"


def is_link(node: Node) -> bool:
    """Whether it only stands between pieces, as a comma or "and" does."""
    return not node.children and node.symbol in ("punctuation", "conjunction")


def content_of(node: Node) -> Node:
    """The word that it is about: its head, or what a preposition or an auxiliary introduces."""
    while node.children:
        first, *rest = node.children
        inner = [each for each in rest if each.children]
        if first.symbol != "preposition":
            verbal = first.symbol in ("verb", "auxiliary")
            inner = [each for each in inner if verbal and each.label == node.label]
        node = inner[0] if inner else node.children[node.head_index]
    return node


def marker_of(node: Node) -> str:
    """Its preposition, or the form of its verb: "finite", or else the tag."""
    while node.children:
        first = node.children[0]
        leads = first.symbol in ("preposition", "auxiliary") or first.label in _FINITE
        node = first if leads else node.children[node.head_index]
    if node.symbol == "preposition":
        return fold(node.text)
    if node.label in _FINITE:
        return "finite"
    return node.label if node.symbol == "verb" or node.label == "POS" else ""


def construct(
    label: str, children: Sequence[Node], head: int = 0, given: Span | None = None
) -> Node:
    """`head` indexes a child."""
    start, end, leader = children[0].start, children[-1].end, children[head]
    return Node(label, start, end, leader.head, leader.word, label, (*children,), given=given)


def with_children(node: Node, children: Sequence[Node], head: int | None = None) -> Node:
    return construct(node.label, children, node.head_index if head is None else head, node.given)


def extended(node: Node, side: int, added: Sequence[Node]) -> Node:
    """The construct with more children on that side."""
    if side == RIGHT:
        return with_children(node, [*node.children, *added])
    return with_children(node, [*added, *node.children], node.head_index + len(added))


def wrapped(label: str, node: Node, side: int, added: Sequence[Node]) -> Node:
    """A new construct, headed by `node`, with the others on that side."""
    return extended(construct(label, [node]), side, added)


def swapped(root: Node, side: int, depth: int, new: Node) -> Node:
    """The tree with `new` in place of the node at that depth of its edge."""
    for parent in reversed(root.edge(side)[:depth]):
        children = list(parent.children)
        children[side] = new
        new = with_children(parent, children)
    return new


def pieces_of(sentence: Sentence) -> Pieces:
    """A word is compared by its lemma, and its symbol is its class."""
    words = []
    for at, (text, tag) in enumerate(zip(sentence.words, sentence.tags, strict=True)):
        given = dict(sentence.features[at]).get("lemma") if sentence.features else None
        key = lemma(given) if given else lemma(text, tag)
        words.append(Node(tag, at, at + 1, at, key, word_class(tag), text=text))
    return (*trees_of(sentence, words, _headed),)


def _headed(span: Span, children: list[Node]) -> Node:
    head = sum(child.end <= span.head_position for child in children[:-1])
    # A head that nobody chose is the last item, which may well be a full stop.
    while head and is_punctuation(children[head]):
        head -= 1
    return construct(span.label, children, head, span)


def sentence_of(pieces: Pieces, given: Sentence, origin: Origin) -> Sentence:
    """`given` with those pieces. A construct that it did not have comes from `origin`."""
    old, spans = set(given.brackets), (node.span for node in constructs(pieces))
    return replace(
        given,
        tags=tuple(node.label for node in nodes_of(pieces) if not node.children),
        spans=tuple(span if span[:3] in old else span._replace(origin=origin) for span in spans),
    )


def count_pieces(pieces: Pieces) -> int:
    """Punctuation is no piece."""
    return sum(not is_punctuation(piece) for piece in pieces)


def is_complete(pieces: Pieces) -> bool:
    """Whether one construct holds every word but punctuation."""
    return count_pieces(pieces) == 1 and any(piece.children for piece in pieces)
