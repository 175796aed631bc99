"""Joining neighbouring pieces on a document's evidence.

The root of either piece may modify a node on the facing edge of the other, so nothing crosses.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from grammardsl.model.tree import LEFT, RIGHT, Node
from grammardsl.scans.discourse import evidence, trees
from grammardsl.scans.discourse.changes import Repair
from grammardsl.scans.discourse.evidence import LEVELS, Relation, Shape, Support, Window
from grammardsl.scans.discourse.trees import Pieces, is_link, marker_of


class Join(NamedTuple):
    """`depth` is how far down its edge the modified node lies."""

    tree: Node
    relation: Relation
    support: Support
    depth: int

    @property
    def rank(self) -> tuple[int, int, int]:
        """The least is the best: the strongest level, the most uses, the nearest node."""
        return self.support.level, -len(self.support.witnesses), -self.depth

    @property
    def reason(self) -> str:
        return f"{self.relation}, on the evidence of {LEVELS[self.support.level]}"


class Gap(NamedTuple):
    """Two neighbouring pieces, by their indexes. Only links lie between them."""

    pieces: Pieces
    first: int
    second: int

    @property
    def left(self) -> Node:
        return self.pieces[self.first]

    @property
    def right(self) -> Node:
        return self.pieces[self.second]

    @property
    def between(self) -> Pieces:
        return self.pieces[self.first + 1 : self.second]

    def closed(self, tree: Node) -> Pieces:
        return (*self.pieces[: self.first], tree, *self.pieces[self.second + 1 :])


def gaps(pieces: Pieces) -> list[Gap]:
    solid = (at for at, piece in enumerate(pieces) if not is_link(piece))
    return [Gap(pieces, *pair) for pair in pairwise(solid)]


def best_join(gap: Gap, view: Window, second_leads: bool) -> Repair | None:
    joins = [
        *(() if second_leads else attachments(gap.left, RIGHT, gap.between, gap.right, view)),
        *attachments(gap.right, LEFT, gap.between, gap.left, view),
        *(new_heads(gap.left, gap.right, view) if not gap.between else ()),
    ]
    if not joins:
        return None
    best = min(joins, key=lambda join: join.rank)
    place = gap.left.start, gap.right.end
    return Repair("joined", gap.closed(best.tree), *place, best.reason, best.support.witnesses)


def attachments(
    root: Node,
    side: int,
    between: Sequence[Node],
    modifier: Node,
    view: Window,
    weakest: int = evidence.ANY_PREPOSITION,
) -> Iterator[Join]:
    """Each way, with evidence, to hang `modifier` on that side of `root`."""
    link = evidence.link_of(between)

    def added(shape: Shape) -> list[Node]:
        node = modifier
        for label in reversed(shape.wrappers):
            node = trees.construct(label, [node])
        return [*between, node] if side == RIGHT else [node, *between]

    for depth, node in enumerate(root.edge(side)):
        if node.children:
            relation = Relation(modifier, node.children[node.head_index], side, link)
            for shape, support in view.support(relation, weakest).items():
                if shape.parent == node.label and not _is_filled(node, modifier, side, link):
                    tree = trees.swapped(
                        root, side, depth, trees.extended(node, side, added(shape))
                    )
                    yield Join(tree, relation, support, depth)
        if node.children or not depth:
            relation = Relation(modifier, node, side, link)
            for shape, support in view.support(relation, weakest).items():
                # Below the root, a new label would change what the node is to its own parent.
                if (not depth or shape.parent == node.label) and not _is_layered(node, shape):
                    tree = trees.swapped(
                        root, side, depth, trees.wrapped(shape.parent, node, side, added(shape))
                    )
                    yield Join(tree, relation, support, depth)


def new_heads(root: Node, word: Node, view: Window) -> Iterator[Join]:
    """Each way for a loose word to head the construct before it: "the left" and "side"."""
    if word.children:
        return
    for depth, node in enumerate(root.edge(RIGHT)[:-1]):
        for kept in (node.children, (node,)):
            relation = Relation(kept[-1], word, LEFT)
            if support := view.support(relation).get(Shape(node.label)):
                tree = trees.swapped(
                    root, RIGHT, depth, trees.with_children(node, [*kept, word], len(kept))
                )
                yield Join(tree, relation, support, depth)


def _is_filled(node: Node, modifier: Node, side: int, link: str) -> bool:
    """One use shows that a verb takes a subject or an object, and not that it takes two."""
    others = (
        node.children[node.head_index + 1 :] if side == RIGHT else node.children[: node.head_index]
    )
    bare = not link and bool(modifier.children) and marker_of(modifier) in ("", "finite")
    return bare and any(
        (n.symbol, marker_of(n)) == (modifier.symbol, marker_of(modifier)) for n in others
    )


def _is_layered(node: Node, shape: Shape) -> bool:
    """Whether the node is such a construct already, so that the modifier belongs inside it."""
    if not node.children:
        return False
    return node.label == shape.parent == node.children[node.head_index].label
