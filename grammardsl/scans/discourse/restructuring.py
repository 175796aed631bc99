"""Mending the pieces of an incomplete parse where the document disagrees with them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from grammardsl.base.diagnostics import counted
from grammardsl.model.tree import RIGHT, Node, nodes_of
from grammardsl.scans.discourse import evidence
from grammardsl.scans.discourse.changes import Repair
from grammardsl.scans.discourse.evidence import Relation, Usage, Window, Witness
from grammardsl.scans.discourse.joining import Join, attachments, new_heads
from grammardsl.scans.discourse.trees import Pieces, construct, swapped, with_children
from grammardsl.scans.discourse.words import OPEN_CLASSES, lemma, word_class


def retaggings(pieces: Pieces, view: Window, least: int) -> Iterator[Repair]:
    """Retag each content word that the document uses at least so often, always in another class."""
    words = [node for node in nodes_of(pieces) if not node.children]
    for at, word in enumerate(words):
        uses = view.uses(word) if word.symbol in OPEN_CLASSES else {}
        classes = {word_class(use.tag) for use in uses}
        witnesses = sorted(each for places in uses.values() for each in places)
        if len(witnesses) < least or len(classes) != 1 or not classes <= OPEN_CLASSES.keys():
            continue
        if any(word_class(use.tag) == word.symbol for use in view.uses(word, any_form=True)):
            continue
        # Many a word truly has two classes, so one use must follow the same word too.
        if (words[at - 1].word if at else "") not in {use.before for use in uses}:
            continue
        tag, label = _commonest(uses)
        new = replace(word, label=tag, word=lemma(word.text, tag), symbol=word_class(tag))
        pieces = _rebuilt(pieces, word, new, label, view)
        reason = (
            f'"{word.text}" is used {counted(len(witnesses), "time")} in complete parses, '
            f"always as {'an' if new.symbol[0] == 'a' else 'a'} {new.symbol}"
        )
        yield Repair("retagged", pieces, at, at + 1, reason, witnesses)


def _commonest(uses: dict[Usage, list[Witness]]) -> tuple[str, str | None]:
    counts = Counter((use.tag, use.heads) for use, places in uses.items() for _ in places)
    return counts.most_common(1)[0][0]


def _rebuilt(pieces: Pieces, old: Node, new: Node, label: str | None, view: Window) -> Pieces:
    """What was built on the wrong tag comes apart, and the word takes its usual place."""
    at = sum(piece.end <= old.start for piece in pieces)
    path = _path(pieces[at], old)
    if len(path) > 1 and path[-2].head != old.start:
        return tuple(_replaced(piece, old, new) for piece in pieces)
    loose = [*pieces, *(child for node in path for child in node.children)]
    before = sorted((n for n in loose if n.end <= old.start), key=lambda node: node.start)
    after = sorted((n for n in loose if n.start >= old.end), key=lambda node: node.start)
    if before and (joins := [*new_heads(before[-1], new, view)]):
        return (*before[:-1], min(joins, key=lambda join: join.rank).tree, *after)
    return (*before, construct(label, [new]) if label else new, *after)


def reattachments(pieces: Pieces, view: Window) -> Iterator[Repair]:
    """Move each modifier that the document never shows with its head, but shows with another."""
    moved: set[int] = set()
    while found := next(_moves(pieces, view, moved), None):
        old, new, join = found
        modifier = join.relation.modifier
        moved.add(modifier.start)
        pieces = tuple(_replaced(piece, old, new) for piece in pieces)
        place = modifier.start, modifier.end
        yield Repair("restructured", pieces, *place, join.reason, join.support.witnesses)


def _moves(pieces: Pieces, view: Window, moved: set[int]) -> Iterator[tuple[Node, Node, Join]]:
    for node in nodes_of(pieces):
        for size in range(node.head_index + 2, len(node.children) + 1):
            start, rest = with_children(node, node.children[:size]), node.children[size:]
            for remainder, modifier in _unsupported(start, view, moved):
                joins = attachments(remainder, RIGHT, (), modifier, view, evidence.SYNONYM)
                for join in sorted(joins, key=lambda join: join.rank):
                    if join.tree.label == node.label:
                        yield node, with_children(join.tree, [*join.tree.children, *rest]), join


def _unsupported(root: Node, view: Window, moved: set[int]) -> Iterator[tuple[Node, Node]]:
    """The tree without each prepositional phrase that ends it and lacks evidence, and that."""
    for depth, node in enumerate(root.edge(RIGHT)[:-1]):
        *kept, last = node.children
        if (
            node.head_index == len(kept)
            or last.start in moved
            or not _is_prepositional(last.children)
        ):
            continue
        if not view.support(Relation(last, kept[node.head_index], RIGHT), evidence.SAME_WORDS):
            alone = len(kept) == 1 and kept[0].label == node.label
            yield swapped(root, RIGHT, depth, kept[0] if alone else with_children(node, kept)), last


def _is_prepositional(children: Sequence[Node]) -> bool:
    return len(children) > 1 and children[0].symbol == "preposition"


def _replaced(root: Node, old: Node, new: Node) -> Node:
    if not root.start <= old.start < root.end:
        return root
    path = _path(root, old)
    for parent, child in zip(path[-2::-1], path[::-1], strict=False):
        new = with_children(parent, [new if each is child else each for each in parent.children])
    return new


def _path(root: Node, node: Node) -> list[Node]:
    path = [root]
    while path[-1] is not node:
        path.append(next(child for child in path[-1].children if child.end > node.start))
    return path
