"""Parsing one sentence by analogy: the exact case, the fallback, clause by clause, or in part."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Literal

from grammardsl.analogy import phrases
from grammardsl.analogy.cases import CaseBase, Shape, above_phrases, phrase_range, shape
from grammardsl.analogy.joining import Guide, join
from grammardsl.analogy.phrases import Cluster, Key
from grammardsl.analogy.subcases import END
from grammardsl.analogy.trees import CLAUSES, Node, constructs, forest
from grammardsl.sentence import Origin, Sentence, Span, merge_features

Mode = Literal["exact", "fallback", "clauses", "partial"]
MODES: tuple[Mode, ...] = ("exact", "fallback", "clauses", "partial")
_PULL = {True: 12.0, False: 3.0}
"""The weight of each of a case's constructs, in the exact mode and in the fallback."""


@dataclass(frozen=True)
class Analysis:
    """`model` is the case for the whole sentence, and `functions` the labels that it lends.

    Without one, `clauses` has the key of each clause.
    """

    mode: Mode
    cluster: Cluster
    items: Sequence[Node]
    model: Sentence | None = None
    functions: Mapping[Node, str] = field(default_factory=dict)
    clauses: Mapping[Node, Key] = field(default_factory=dict)


def analyse(sentence: Sentence, base: CaseBase) -> Analysis:
    given = phrases.given_phrases(forest(sentence))
    whole = phrases.cluster(given, base.verbs)
    if model := base.corrections.get(sentence.tags):
        # The phrase rules may be what was wrong, so the corrected tree is taken whole.
        items = forest(Sentence(sentence.words, sentence.tags, model.spans))
        functions = {node: node.function for node in constructs(items)}
        for node in functions:
            node.given = None
        return Analysis("exact", whole, items, model, functions)
    loose = [item for phrase in given for item in phrase.items]
    items, required = join(loose, base.parts), whole.required()
    for exact, cluster in ((True, whole), (False, required)):
        if cluster.key and (found := _by_case(loose, items, cluster, whole, exact, base)):
            return found
    clauses = {
        node: phrases.clause_key(node, required)
        for node in constructs(items)
        if not node.given and (node.label in CLAUSES or [node] == items)
    }
    complete = len(items) == 1 and items[0] in clauses
    if complete and clauses[items[0]] not in base.clauses:
        return Analysis("partial", whole, items[0].children, clauses=clauses)
    complete = complete and all(key in base.clauses for key in clauses.values())
    return Analysis("clauses" if complete else "partial", whole, items, clauses=clauses)


def _by_case(
    loose: Sequence[Node],
    joined: Sequence[Node],
    cluster: Cluster,
    whole: Cluster,
    exact: bool,
    base: CaseBase,
) -> Analysis | None:
    """Of a key's trees, the one that the sub-cases favour for these words, else the commonest."""
    cases = base.find(cluster.key, exact)
    if not cases:
        return None
    ours = above_phrases(shape(joined, cluster, whole))
    case, wanted = next((each for each in cases if above_phrases(each[1]) == ours), cases[0])
    if above_phrases(wanted) != ours or len(joined) > len(case.items):
        joined = join(loose, base.parts, _guide(wanted, cluster, whole, _PULL[exact]))
        ours = above_phrases(shape(joined, cluster, whole))
        if above_phrases(wanted) != ours or len(joined) > len(case.items):
            return None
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
    nodes = list(constructs(analysis.items))
    for parent in (None, *nodes):
        last = END
        for child in parent.children if parent else analysis.items:
            guessed = parent or (len(analysis.items) > 1 and child.label == "NP")
            function = base.parts.function(parent, last, child) if guessed else ""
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
        span = node.given or Span(node.label, node.start, node.end, origin=origin)
        head = node.head if span.head is None else span.head
        spans.append(span._replace(head=head, features=merge_features(own, span.features)))
    return tuple(spans)
