"""Parsing one sentence by analogy: the exact case, the fallback, clause by clause, or in part."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from math import inf
from typing import Literal

from grammardsl.model.sentence import Origin, Sentence, Span, merge_features
from grammardsl.model.tree import Node, constructs
from grammardsl.scans.analogy import phrases
from grammardsl.scans.analogy.cases import Case, CaseBase, Shape, above_phrases, phrase_range, shape
from grammardsl.scans.analogy.joining import Guide, join
from grammardsl.scans.analogy.pasting import paste
from grammardsl.scans.analogy.phrases import Cluster, Key
from grammardsl.scans.analogy.subcases import END
from grammardsl.scans.common.treebank import forest, is_basic

Mode = Literal["exact", "fallback", "clauses", "partial"]
MODES: tuple[Mode, ...] = ("exact", "fallback", "clauses", "partial")
_PULL = {True: 12.0, False: 3.0}
"""The weight of each of a case's constructs, in the exact mode and in the fallback."""


@dataclass(frozen=True)
class Analysis:
    """`model` is the case for the whole sentence, and `functions` the labels that it lends.

    Without one, `clauses` has the key of each clause. `unmatched` is that of a main clause which
    was left in pieces, as no case has it.
    """

    mode: Mode
    cluster: Cluster
    items: Sequence[Node]
    model: Sentence | None = None
    functions: Mapping[Node, str] = field(default_factory=dict)
    clauses: Mapping[Node, Key] = field(default_factory=dict)
    unmatched: Key = ()


def analyse(sentence: Sentence, base: CaseBase) -> Analysis:
    given = phrases.given_phrases(forest(sentence))
    whole = base.cluster(given)
    if model := base.corrections.get(sentence.tags):
        # The phrase rules may be what was wrong, so the corrected tree is taken whole.
        items = forest(Sentence(sentence.words, sentence.tags, model.spans))
        functions = {node: node.function for node in constructs(items)}
        for node in functions:
            node.given = None
        return Analysis("exact", whole, items, model, functions)
    items = join(phrases.loose_items(given), base.stages)
    clusters = [whole]
    if base.broad:
        # Words that no rule took stand in the key as tags, where a case has a phrase.
        for node in reversed(constructs(items)):
            node.basic = is_basic(node.label, node.children)
        whole = base.cluster(phrases.reference_phrases(items))
        clusters += [whole] if whole not in clusters else []
    for each, exact in product(clusters, (True, False)):
        if found := _by_case(sentence, items, each, exact, base):
            return found
    keys = phrases.clause_keys(items, whole.required())
    clauses = {node: key for node, key in keys.items() if not node.given}
    complete = len(items) == 1 and items[0] in clauses
    if complete and clauses[items[0]] not in base.clauses:
        host = clauses.pop(items[0])
        return Analysis("partial", whole, items[0].children, clauses=clauses, unmatched=host)
    complete = complete and all(key in base.clauses for key in clauses.values())
    return Analysis("clauses" if complete else "partial", whole, items, clauses=clauses)


def _by_case(
    sentence: Sentence, joined: Sequence[Node], whole: Cluster, exact: bool, base: CaseBase
) -> Analysis | None:
    """Of a key's trees, the one that the sub-cases favour for these words, else the commonest."""
    cluster = whole if exact else whole.required()
    cases = base.find(cluster.key, exact)
    if not (cases and cluster.key):
        return None

    def fits(items: Sequence[Node], case: Case, wanted: Shape) -> bool:
        same = above_phrases(shape(items, cluster, whole)) == above_phrases(wanted)
        return same and len(items) <= len(case.items)

    case, wanted = next((each for each in cases if fits(joined, *each)), cases[0])
    if not fits(joined, case, wanted):
        given = phrases.given_phrases(forest(sentence))
        guide = _guide(wanted, cluster, whole, _PULL[exact])
        joined = join(phrases.loose_items(given), base.stages, guide)
        if not fits(joined, case, wanted):
            if whole != base.cluster(given):
                return None  # only the rules' phrases can be pasted under a tree
            joined = paste(sentence, given, cluster, wanted, len(case.items) == 1)
    functions = {}
    for node in constructs(joined):
        place = (node.label, *phrase_range(cluster, whole, node.start, node.end))
        if place in wanted:
            function = wanted.pop(place)
            # Whether an adverbial is of time or of place depends on its words, not on the case.
            if node.label not in phrases.OPTIONAL or "PRD" in function:
                functions[node] = function
    return Analysis("exact" if exact else "fallback", whole, joined, case.sentence, functions)


def _guide(wanted: Shape, cluster: Cluster, whole: Cluster, pull: float) -> Guide:
    def weight(label: str, start: int, end: int) -> float:
        first, last = phrase_range(cluster, whole, start, end)
        if last - first < 2:
            return 0
        return pull if (label, first, last) in wanted else -inf

    return weight


def spans_of(analysis: Analysis, base: CaseBase, origin: Origin) -> tuple[Span, ...]:
    """The analysis as constructs, with function labels and the features of verb phrases."""
    features: dict[Node, dict[str, str]] = {}
    nodes = constructs(analysis.items)
    for parent in (None, *nodes):
        last = END
        for child in parent.children if parent else analysis.items:
            guessed = parent or (len(analysis.items) > 1 and child.label == "NP")
            within = parent.label if parent else "S"
            function = base.parts.function(within, last, child) if guessed else ""
            function = analysis.functions.get(child, function)
            features[child] = {"function": function} if function else {}
            last = child.symbol
    names = dict(zip(analysis.cluster.starts, analysis.cluster.key, strict=True))
    spans = []
    for node in nodes:
        name = names.get(node.start, "")
        if node.label == "VP" and name.startswith("VP:"):
            _, kind, form, *_ = *name.split(":"), "fin"
            features[node] |= {"verb": kind, "form": form}
        own = tuple(sorted(features[node].items()))
        span = node.given or node.span._replace(origin=origin)
        head = node.head if span.head is None else span.head
        spans.append(span._replace(head=head, features=merge_features(own, span.features)))
    return tuple(spans)
