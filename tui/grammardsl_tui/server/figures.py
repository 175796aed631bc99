"""What the corpus says of the text: inlay hints and hovers."""

from __future__ import annotations

import asyncio
import re

from lsprotocol import types as lsp

from grammardsl.analysis.rule_statistics import RuleStatistics
from grammardsl.base.diagnostics import counted
from grammardsl.editing.hovering import hover
from grammardsl.grammars.manifest import MANIFEST
from grammardsl.workspace.following import FollowedGrammar
from grammardsl.workspace.results import Filter, Results
from grammardsl_tui.drawing.deltas import shown_delta
from grammardsl_tui.drawing.terminal import harmless
from grammardsl_tui.server.documents import Document
from grammardsl_tui.server.grammars import Served

_MARK = "◂ "
"""Where colours are few, nothing else sets a hint apart from the rule before it."""
_HOVER_PATIENCE = 2.0
"""After so many seconds, a hover makes do with the figures of an earlier text."""


async def inlay_hints(document: Document, served: Served, shown: lsp.Range) -> list[lsp.InlayHint]:
    """They wait for the scores, since not every editor can be told to ask again."""
    await served.scored()
    grammar, rules = served.grammar, await served.rules(document)
    if not grammar.reads(document.path) and not document.has_rules:
        return []
    if grammar.manifest and any(map(document.path.is_relative_to, grammar.manifest.corpus)):
        return []
    labels = [(row, _figures(rule)) for row, (rule, edited) in rules.items() if not edited]
    if headline := _headline(document, grammar):
        labels.append((0, headline))
        # The first line is usually out of sight, so the change is also shown where it was made.
        results = None if grammar.stale else grammar.results
        if document.edited_row and results and len(results.sentences(Filter.CHANGED)):
            labels.append((document.edited_row, _score(results) or _changes(results)))
    hints: dict[int, list[str]] = {}
    for row, label in labels:
        if shown.start.line <= row <= shown.end.line:
            hints.setdefault(row, []).append(label)
    return [
        lsp.InlayHint(
            document.position(row, len(document.lines[row])),
            _MARK + " · ".join(parts),
            padding_left=True,
        )
        for row, parts in sorted(hints.items())
    ]


def _figures(rule: RuleStatistics) -> str:
    """As brief as the workbench's margin, since a hint that does not fit makes its line wrap."""
    return ", ".join(filter(None, [counted(rule.hits, "hit"), rule.share]))


def _headline(document: Document, grammar: FollowedGrammar) -> str:
    results, manifest = grammar.results, grammar.manifest
    if manifest and document.path in manifest.off:
        return f"switched off in {MANIFEST}"
    if grammar.location == document.path:
        return f"not among the scans of {MANIFEST}, so not scored"
    if results is None or not len(results.now.corpus):
        return "" if grammar.stale else f"for scores, name a corpus in {MANIFEST}"
    parts = filter(None, [_score(results), f"{_changes(results)} {results.since}"])
    return "stale: " * grammar.stale + " · ".join(parts)


def _score(results: Results) -> str:
    corpus, evaluation = results.now.corpus, results.now.evaluation
    if not corpus.has_reference:
        return counted(len(results.matches.now), "row") if results.is_for_extraction else ""
    if results.judged:
        return evaluation.overall.tally
    score = "partial " * bool(evaluation.chosen) + f"F1 {evaluation.overall.shown('f1', 1)}"
    if not corpus.annotated.all():
        score += f" on {counted(int(corpus.annotated.sum()), 'sentence')}"
    return f"{score} {shown_delta(results.comparison.overall.f1)}".rstrip()


def _changes(results: Results) -> str:
    fixed, broken, changed = (
        len(results.sentences(which)) for which in (Filter.FIXED, Filter.BROKEN, Filter.CHANGED)
    )
    if fixed or broken:
        return f"{fixed:,} fixed, {broken:,} broken"
    return f"{changed:,} changed" if changed else "no change"


async def hover_at(
    document: Document, served: Served, position: lsp.Position, markdown: bool
) -> lsp.Hover | None:
    if not document.has_rules:
        return None
    await served.scored(_HOVER_PATIENCE)
    row, column = document.place(position)
    around = (
        rule
        for first, (rule, edited) in (await served.rules(document)).items()
        if not edited and first <= row <= first + rule.statement.text.count("\n")
    )
    line, rule = document.lines[row], next(around, None)
    lines = await asyncio.to_thread(hover, line, column, document.path, served.run, rule)
    if not lines:
        return None
    text = harmless("\n".join(lines))
    if not markdown:
        return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.PlainText, text))
    # In a fence that nothing inside can close, no word of the corpus is read as Markdown.
    fence = "`" + max(["``", *re.findall("`+", text)], key=len)
    return lsp.Hover(lsp.MarkupContent(lsp.MarkupKind.Markdown, f"{fence}text\n{text}\n{fence}"))
