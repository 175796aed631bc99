"""Joining pieces when the document has no evidence.

The paper names two rules: a noun phrase joins the verb phrase after it, and by default a piece
joins the last node of the one before. The others here are of the same sort. They know the Penn
Treebank's labels, in either letter case; with other labels only the default applies.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from grammardsl.model.tree import LEFT, RIGHT, Node
from grammardsl.scans.discourse import trees
from grammardsl.scans.discourse.changes import Repair
from grammardsl.scans.discourse.evidence import link_of
from grammardsl.scans.discourse.joining import Gap
from grammardsl.scans.discourse.trees import content_of, is_punctuation, marker_of
from grammardsl.scans.discourse.words import lemma

_CLAUSES = ("S", "SINV", "SQ", "SBARQ")
_ASIDES = ("ADVP", "RB", "PRN")
_BUILT = ("S", "SINV", "NP", "VP", "SBAR", "PP", "WHNP", "WHADVP", "X")
LABELS = frozenset({*_BUILT, *map(str.lower, _BUILT)})
"""The labels that the heuristics can bring in."""
_RELATIVES = ("WHNP", "WHADVP", "WHPP", "WDT", "WP", "WRB")


def _is(node: Node, *labels: str) -> bool:
    return node.label.upper() in labels


def _like(node: Node, label: str) -> str:
    """The label in the letter case of that construct's."""
    return label.lower() if node.label.islower() else label


def _is_predicate(node: Node) -> bool:
    return _is(node, "VP") and marker_of(node) == "finite"


def _is_opener(node: Node) -> bool:
    """A word that needs a clause or a phrase after it."""
    return _is(node, *_RELATIVES) or (
        node.end - node.start == 1 and content_of(node).symbol == "preposition"
    )


def _is_main(node: Node) -> bool:
    """Whether it could be a sentence's main clause, or the predicate of that."""
    return _is(node, *_CLAUSES, "VP") and marker_of(node) in ("finite", "VB")


def must_wait(gap: Gap) -> bool:
    """Whether the second piece belongs with what follows it: as its subject, for example."""
    later = [piece for piece in gap.pieces[gap.second + 1 :] if not is_punctuation(piece)]
    if _is_opener(gap.right) or gap.right.label == "DT":
        return bool(later)
    if _is(gap.right, "NP"):
        if _is(gap.left, "NP"):
            return False
        verb = next((piece for piece in later if not _is(piece, "PP", *_ASIDES)), None)
        return verb is not None and _is_predicate(verb)
    fronted = _is(gap.right, "PP", "SBAR", "S") and bool(gap.between) and not _is_main(gap.right)
    return (
        (fronted or _is(gap.right, *_ASIDES))
        and not _is_main(gap.left)
        and any(map(_is_main, later))
    )


def must_lead(gap: Gap) -> bool:
    """Whether the second piece is the main clause, so that it cannot modify the first."""
    if not _is_main(gap.right) or _is_opener(gap.left):
        return False
    before, after = gap.pieces[: gap.second], gap.pieces[gap.second + 1 :]
    return not any(map(_is_main, before)) and not (
        _is(gap.left, "NP") and any(map(_is_predicate, after))
    )


def _subject(gap: Gap) -> Node | None:
    left, right = gap.left, gap.right
    if not _is(right, "VP") or not _is_main(right):
        return None
    quoted = _is(left, "S") and link_of(gap.between) == "," and _is_predicate(right)
    inverted = quoted and any(_is(piece, "NP") for piece in gap.pieces[gap.second + 1 :])
    if _is(left, "NP") or inverted:
        label = _like(right, "SINV" if inverted else "S")
        return trees.wrapped(label, right, LEFT, [left, *gap.between])
    return None


def _opener(gap: Gap) -> Node | None:
    left, right = gap.left, gap.right
    if not _is_opener(left) or not right.children:
        return None
    relative = _is(left, *_RELATIVES)
    label = "SBAR" if relative or _is(right, "S") else "PP"
    if _is(right, "VP"):
        right = trees.construct(_like(right, "S"), [right])
    if _is(left, "PP", "SBAR"):
        left = content_of(left)
    elif relative and not left.children:
        left = trees.construct(_like(right, "WHADVP" if _is(left, "WRB") else "WHNP"), [left])
    return trees.wrapped(_like(right, label), left, RIGHT, [*gap.between, right])


def _coordination(gap: Gap) -> Node | None:
    right, link = gap.right, link_of(gap.between)
    if link != "conjunction" and not (link and _is(right, "NP", "S")):
        return None
    left = as_clause(gap.left) if _is(right, "S") else gap.left
    edge = list(enumerate(left.edge(RIGHT)))
    alike = [(depth, node) for depth, node in edge if node.children and node.label == right.label]
    if _is(right, "VP"):
        alike = [each for each in alike if marker_of(each[1]) == marker_of(right)] or alike
    if not alike:
        return None
    depth, node = alike[0 if _is(right, "S") else -1]
    return trees.swapped(
        left, RIGHT, depth, trees.wrapped(node.label, node, RIGHT, [*gap.between, right])
    )


def _fronted(gap: Gap) -> Node | None:
    left, right = gap.left, gap.right
    reports = _is(left, "S") and _is(right, "S") and content_of(right).word == lemma("say")
    if not must_lead(gap) and not (reports and link_of(gap.between) == ","):
        return None
    if _is(right, "VP"):
        return trees.wrapped(_like(right, "S"), right, LEFT, [left, *gap.between])
    return trees.extended(right, LEFT, [left, *gap.between])


def _last_node(gap: Gap) -> Node:
    left, right = gap.left, gap.right
    if not left.children:
        if left.symbol in ("verb", "auxiliary") and right.children:
            return trees.wrapped(_like(right, "VP"), left, RIGHT, [*gap.between, right])
        if right.children:
            return trees.extended(right, LEFT, [left, *gap.between])
        nominal = right.symbol == "noun" or left.label == "DT"
        return trees.wrapped("NP" if nominal else "X", right, LEFT, [left, *gap.between])
    if _is(left, "SINV"):
        return trees.extended(left, RIGHT, [*gap.between, right])
    edge = left.edge(RIGHT)[:-1]
    verbs = [depth for depth, node in enumerate(edge) if _is(node, "VP")]
    follows_noun = _is(right, "PP", "SBAR") or (
        _is(right, "VP") and marker_of(right) in ("VBN", "VBG")
    )
    depth = len(edge) - 1
    if verbs and not (follows_noun and _is(edge[-1], "NP", "ADJP") and not gap.between):
        depth = verbs[-1]
    node = edge[depth]
    if _is(right, "VP") and _is(node, "VP") and marker_of(right) in ("to", "VBG"):
        right = trees.construct(_like(right, "S"), [right])
    elif _is(right, "S") and marker_of(right) == "finite":
        right = trees.construct(_like(right, "SBAR"), [right])
    added = [*gap.between, right]
    if _is(node, "NP") and right.children:
        return trees.swapped(left, RIGHT, depth, trees.wrapped(node.label, node, RIGHT, added))
    return trees.swapped(left, RIGHT, depth, trees.extended(node, RIGHT, added))


_RULES: dict[str, Callable[[Gap], Node | None]] = {
    "a noun phrase joins the verb phrase after it": _subject,
    "a preposition or a relative word takes what follows it": _opener,
    "what stands before the main clause joins it": _fronted,
    "like joins like across a conjunction or a comma": _coordination,
    "a piece joins the last node of the one before": _last_node,
}


def guess(among: Sequence[Gap]) -> Repair:
    """The first rule that fits the first gap that need not wait."""
    gap = next((each for each in among if not must_wait(each)), among[-1])
    name, tree = next((name, tree) for name, rule in _RULES.items() if (tree := rule(gap)))
    reason = f"the document has no evidence, and by a heuristic {name}"
    return Repair("guessed", gap.closed(tree), tree.start, tree.end, reason)


def as_clause(root: Node) -> Node:
    """A verb phrase that is a whole sentence is a clause."""
    return trees.construct(_like(root, "S"), [root]) if _is(root, "VP") else root
