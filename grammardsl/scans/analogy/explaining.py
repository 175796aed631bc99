"""Why the analogy parser built a construct, or did not: the mode, and the sentence it followed."""

from __future__ import annotations

from dataclasses import replace

from grammardsl.model.sentence import Sentence, Span
from grammardsl.model.tree import Node, constructs
from grammardsl.scans.analogy.cases import CaseBase
from grammardsl.scans.analogy.parser import Analysis
from grammardsl.scans.analogy.phrases import Key, given_phrases, loose_items
from grammardsl.scans.analogy.subcases import required_children
from grammardsl.scans.common.explanation import Explanation, Part, Question, quoted, taken_by
from grammardsl.scans.common.treebank import construct, forest

MODE_NAMES = {
    "exact": "exact mode",
    "fallback": "fallback mode, without optional phrases",
    "clauses": "clause-by-clause mode",
    "partial": "partial mode",
}


def why(analysis: Analysis, base: CaseBase, sentence: Sentence, span: Span) -> Explanation:
    nodes = constructs(analysis.items)
    node = next(each for each in nodes if (each.label, each.start, each.end) == span[:3])
    model, key = _model(analysis, base, node)
    built = f"{span.label} on {quoted(sentence, *span[1:3])} was built"
    message = f"{built} in {MODE_NAMES[analysis.mode]}, by analogy with {key}."
    parts = tuple(Part(child.symbol, child.start, child.end) for child in node.children)
    found = Explanation("built", message, *span[:3], parts=parts, notes=_shortfall(analysis, base))
    if model is None:
        return found
    notes = (f"The model: {model.text()}", *found.notes)
    return replace(found, notes=notes, path=model.place.path, line=model.place.line)


def _model(analysis: Analysis, base: CaseBase, node: Node) -> tuple[Sentence | None, str]:
    if analysis.model:
        cluster = analysis.cluster if analysis.mode == "exact" else analysis.cluster.required()
        return analysis.model, f"the case {' '.join(cluster.key)}"
    if (key := analysis.clauses.get(node, ())) in base.clauses:
        return base.sentence(base.clauses[key]), f"the clause {_written(key)}"
    children = required_children(node.children) or tuple(each.symbol for each in node.children)
    return base.model(node), f"the sub-case {_written((node.label, *children))}"


def _written(key: Key) -> str:
    return f"[{' '.join(key)}]"


def _shortfall(analysis: Analysis, base: CaseBase) -> tuple[str, ...]:
    """What kept the sentence from a better mode."""
    if analysis.model:
        return ()
    unknown = [analysis.unmatched, *(k for k in analysis.clauses.values() if k not in base.clauses)]
    notes = [f"No case has the clause {_written(key)}." for key in unknown if key]
    return (f"No case is {' '.join(analysis.cluster.required().key)}.", *notes)


def why_not(analysis: Analysis, base: CaseBase, question: Question, span: Span) -> Explanation:
    label, start, end = span[:3]
    items = loose_items(given_phrases(forest(question.before)))
    for item in items:
        cut = item.start < start < item.end or item.start < end < item.end
        if cut and item.given:
            return taken_by(item.given, span, (0,))
    mode, words = MODE_NAMES[analysis.mode], quoted(question.after, start, end)
    nodes = list(constructs(analysis.items))
    rivals = [n for n in nodes if n.start < start < n.end < end or start < n.start < end < n.end]
    rivals += [n for n in nodes if (n.start, n.end) == (start, end) and not n.given]
    kind, because = "not-chosen", None
    if rivals:
        rival = Span(rivals[0].label, rivals[0].start, rivals[0].end)
        message = f"In {mode}, {rival.label} on {quoted(question.after, *rival[1:3])} won instead."
        because = why(analysis, base, question.after, rival)
    elif analysis.model and nodes:
        message = f"In {mode}, the case for this sentence has no {label} on {words}."
        because = why(analysis, base, question.after, Span(*question.after.brackets[0]))
    elif analysis.unmatched and (start, end) == (0, len(question.after.words)):
        kind = "no-case"
        message = f"No case has the clause {_written(analysis.unmatched)}, so it stays in pieces."
    else:
        children = _within(analysis, start, end)
        key = _written((label, *(required_children(children) or [c.symbol for c in children])))
        if base.model(construct(label, children)):
            message = f"In {mode}, the sub-case {key} fits {words}, but another tree was likelier."
        else:
            kind, message = "no-case", f"In {mode}, no case or sub-case has {key}."
    notes = () if because else _shortfall(analysis, base)
    # Joining phrases is the cases' work, so they outrank a phrase rule that stopped part way.
    joins = sum(start <= item.start < end for item in items if item.children) > 1
    return Explanation(
        kind, message, label, start, end, notes=notes, because=because, nearness=(1 + joins,)
    )


def _within(analysis: Analysis, start: int, end: int) -> list[Node]:
    """The largest items that lie inside those words."""
    found, waiting = [], list(analysis.items[::-1])
    while waiting:
        node = waiting.pop()
        if start <= node.start and node.end <= end:
            found.append(node)
        else:
            waiting += node.children[::-1]
    return found
