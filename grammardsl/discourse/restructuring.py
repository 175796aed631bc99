"""Mending the pieces of an incomplete parse where the document disagrees with them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from grammardsl.diagnostics import counted
from grammardsl.discourse.changes import Change
from grammardsl.discourse.evidence import SAME_WORDS, SYNONYM, Relation, Use, View, Witness
from grammardsl.discourse.joining import Join, attachments, new_heads
from grammardsl.discourse.trees import RIGHT, Node, Pieces, construct, swapped
from grammardsl.discourse.words import OPEN_CLASSES, lemma, word_class


def retaggings(pieces: Pieces, view: View, least: int) -> Iterator[Change]:
    """Retag each content word that the document uses at least so often, always in another class."""
    words = [node for piece in pieces for node in piece.nodes() if not node.children]
    for at, word in enumerate(words):
        uses = view.uses(word) if word.kind in OPEN_CLASSES else {}
        classes = {word_class(use.tag) for use in uses}
        witnesses = sorted(each for places in uses.values() for each in places)
        if len(witnesses) < least or len(classes) != 1 or not classes <= OPEN_CLASSES.keys():
            continue
        if any(word_class(use.tag) == word.kind for use in view.uses(word, any_form=True)):
            continue
        # Many a word truly has two classes, so one use must follow the same word too.
        if (words[at - 1].lemma if at else "") not in {use.before for use in uses}:
            continue
        tag, label = _commonest(uses)
        new = replace(word, label=tag, lemma=lemma(word.text, tag))
        pieces = _rebuilt(pieces, word, new, label, view)
        reason = (
            f'"{word.text}" is used {counted(len(witnesses), "time")} in complete parses, '
            f"always as {'an' if new.kind[0] == 'a' else 'a'} {new.kind}"
        )
        yield Change("retagged", pieces, at, at + 1, reason, witnesses)


def _commonest(uses: dict[Use, list[Witness]]) -> tuple[str, str | None]:
    counts = Counter((use.tag, use.heads) for use, places in uses.items() for _ in places)
    return counts.most_common(1)[0][0]


def _rebuilt(pieces: Pieces, old: Node, new: Node, label: str | None, view: View) -> Pieces:
    """What was built on the wrong tag comes apart, and the word takes its usual place."""
    at = sum(piece.end <= old.start for piece in pieces)
    path = _path(pieces[at], old)
    if len(path) > 1 and path[-2].head_word is not old:
        return tuple(_replaced(piece, old, new) for piece in pieces)
    loose = [*pieces, *(child for node in path for child in node.children)]
    before = sorted((n for n in loose if n.end <= old.start), key=lambda node: node.start)
    after = sorted((n for n in loose if n.start >= old.end), key=lambda node: node.start)
    if before and (joins := [*new_heads(before[-1], new, view)]):
        return (*before[:-1], min(joins, key=lambda join: join.rank).tree, *after)
    return (*before, construct(label, [new]) if label else new, *after)


def reattachments(pieces: Pieces, view: View) -> Iterator[Change]:
    """Move each modifier that the document never shows with its head, but shows with another."""
    moved: set[int] = set()
    while found := next(_moves(pieces, view, moved), None):
        old, new, join = found
        modifier = join.relation.modifier
        moved.add(modifier.start)
        pieces = tuple(_replaced(piece, old, new) for piece in pieces)
        place = modifier.start, modifier.end
        yield Change("restructured", pieces, *place, join.reason, join.support.witnesses)


def _moves(pieces: Pieces, view: View, moved: set[int]) -> Iterator[tuple[Node, Node, Join]]:
    for node in (node for piece in pieces for node in piece.nodes()):
        for size in range(node.head + 2, len(node.children) + 1):
            start, rest = node.with_children(node.children[:size]), node.children[size:]
            for remainder, modifier in _unsupported(start, view, moved):
                joins = attachments(remainder, RIGHT, (), modifier, view, SYNONYM)
                for join in sorted(joins, key=lambda join: join.rank):
                    if join.tree.label == node.label:
                        yield node, join.tree.with_children([*join.tree.children, *rest]), join


def _unsupported(root: Node, view: View, moved: set[int]) -> Iterator[tuple[Node, Node]]:
    """The tree without each prepositional phrase that ends it and lacks evidence, and that."""
    for depth, node in enumerate(root.edge(RIGHT)[:-1]):
        *kept, last = node.children
        if node.head == len(kept) or last.start in moved or not _is_prepositional(last.children):
            continue
        if not view.support(Relation(last, kept[node.head], RIGHT), SAME_WORDS):
            alone = len(kept) == 1 and kept[0].label == node.label
            yield swapped(root, RIGHT, depth, kept[0] if alone else node.with_children(kept)), last


def _is_prepositional(children: Sequence[Node]) -> bool:
    return len(children) > 1 and children[0].kind == "preposition"


def _replaced(root: Node, old: Node, new: Node) -> Node:
    if not root.start <= old.start < root.end:
        return root
    path = _path(root, old)
    for parent, child in zip(path[-2::-1], path[::-1], strict=False):
        new = parent.with_children([new if each is child else each for each in parent.children])
    return new


def _path(root: Node, node: Node) -> list[Node]:
    path = [root]
    while path[-1] is not node:
        path.append(next(child for child in path[-1].children if child.end > node.start))
    return path
