"""Turns the sentence in view into a `test` line of the scan that answers for it."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from grammardsl.analysis.findings import Inquiry
from grammardsl.analysis.why import Trace
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.grammars.evaluating import Run
from grammardsl.language.example_notation import pieces_of
from grammardsl.language.statements import Statement, split_statements
from grammardsl.language.tokens import is_test_line
from grammardsl.model.edits import crosses
from grammardsl.model.sentence import Sentence, Span, outer_first
from grammardsl.workspace.outputs import Marked, MarkedOutput, outputs_of
from grammardsl.workspace.references.pinned_part import part_of, with_tested_features
from grammardsl.workspace.references.pinned_text import text_pin
from grammardsl.workspace.results import Results

WIDTH = 60


class Pin(NamedTuple):
    """A `test` statement, and the line of the rule that it is about, or 0 if none is known."""

    statement: str
    rule_line: int = 0


def pin(
    results: Results,
    chosen: int | Sentence,
    editing: Path | None,
    part: tuple[int, int] | None = None,
) -> tuple[Path, Pin]:
    """The scan, and its new statement, for the whole sentence or a `part` of its words.

    The scan is one that gets the sentence wrong, or else one that builds something in it. Among
    those, the one being edited comes first.
    """
    steps = outputs_of(results, chosen)
    scans = {scan.path: scan for scan in results.now.grammar.scans if scan.path.suffix == ".scan"}
    able = [(step.path, step) for step in steps.scans if step.path and step.path in scans]
    if not able:
        raise GrammarDslError("There is no scan of rules to hold a test line.")
    scored = steps.source.annotated
    owed = {at: _missed(results, step, scans[at].labels, part) for at, step in able if scored}
    wrong = [pair for pair in able if scored and _is_wrong(pair[1], owed[pair[0]], part)]
    fitting = wrong or [pair for pair in able[::-1] if _acts(pair[1], part)] or able
    path, step = next((pair for pair in fitting if pair[0] == editing), fitting[0])
    labels = scans[path].labels
    missed = owed.get(path, [])
    built = [
        span
        for span, mark in zip(step.output.sentence.spans, step.output.marks, strict=True)
        if span.label in labels and mark != "spurious"
        if not any(crosses(span, other) for other in missed)
    ]
    # Over the same words, the reference says which bracket is the outer one.
    order = {bracket: rank for rank, bracket in enumerate(steps.source.brackets)}
    spans = [*missed, *built]
    if all(span[:3] in order for span in spans):
        spans.sort(key=lambda span: order[span[:3]])
    grammar = results.now.grammar
    grammar = replace(grammar, scans=grammar.scans[: grammar.scans.index(scans[path]) + 1])
    expected = replace(steps.source, spans=outer_first(spans))
    if expected.layout and (raw := text_pin(grammar, results.now.corpus, chosen, expected)):
        return path, Pin(raw.statement(), _rule_line(results, chosen, path, part))
    expected = part_of(grammar, expected, *part) if part else expected
    statement = statement_for(with_tested_features(grammar, expected))
    return path, Pin(statement, _rule_line(results, chosen, path, part))


def statement_for(sentence: Sentence) -> str:
    """A long one goes on in indented lines."""
    lines = ["test"]
    for piece in pieces_of(sentence):
        piece = re.sub(r"(?<!\S)#(?=[^\s/]*$)", r"\\u0023", piece)  # or it would start a comment
        if len(lines[-1]) + 1 + len(piece) > WIDTH and lines[-1] != "test":
            lines.append("    ")
        lines[-1] += f" {piece}"
    return "\n".join(lines)


def with_statement(text: str, new: Pin) -> tuple[str, int]:
    """A scan's text with the statement in it, once, and the statement's line."""
    statements = [s for s in split_statements(text, Path()) if isinstance(s, Statement)]
    for statement in statements:
        if statement.text.split() == new.statement.split():
            return text, statement.line
    lines = text.rstrip("\n").split("\n") if text.strip() else []
    at = _end_of_group(statements, lines, new.rule_line) or len(lines)
    paragraph = "\n".join(lines[:at]).rpartition("\n\n")[2]
    # Under a comment or a rule, it would seem to be an example of that.
    above = [""] * (at > 0 and not (is_test_line(paragraph) and "\n#" not in paragraph))
    below = [""] * (at < len(lines) and bool(lines[at].strip()))
    lines[at:at] = [*above, new.statement, *below]
    return "\n".join(lines) + "\n", at + len(above) + 1


def _end_of_group(statements: list[Statement], lines: list[str], rule_line: int) -> int:
    """The last line of that rule, those that touch it, and their tests up to the next comment."""
    end, in_tests = 0, False
    for statement in statements:
        if not end:
            end = statement.last_line * (statement.line <= rule_line <= statement.last_line)
            continue
        between, is_test = lines[end : statement.line - 1], is_test_line(statement.text)
        if "".join(between).strip() or (not is_test and (between or in_tests)):
            break
        end, in_tests = statement.last_line, is_test
    return end


def _rule_line(
    results: Results, chosen: int | Sentence, path: Path, part: tuple[int, int] | None
) -> int:
    """That scan's rule behind an error, or else behind a new bracket, or else the longest."""
    case = Inquiry(_trace(results.now, chosen), results.now.evaluation)
    old = results.earlier(chosen).brackets
    brackets = sorted(
        (b for b in case.brackets if _touches(b.span, part)),
        key=lambda b: (not b.wrong, b.span[:3] in old, b.span.start - b.span.end),
    )
    causes = (link for bracket in brackets for link in case.finding(bracket).explanation.chain())
    return next((cause.line for cause in causes if cause.path == path and cause.line), 0)


def _trace(run: Run, chosen: int | Sentence) -> Trace:
    if isinstance(chosen, Sentence):
        return Trace.of_sentence(run.grammar, chosen)
    return Trace.of_layers(run.grammar, run.layers, chosen)


def _touches(span: Span, part: tuple[int, int] | None) -> bool:
    return part is None or (span.start < part[1] and part[0] < span.end)


def _fresh_marks(side: Marked, part: tuple[int, int] | None) -> list[str]:
    """How the constructs that are this scan's affair are marked, in that part."""
    rows = zip(side.sentence.spans, side.marks, side.fresh, strict=True)
    return [mark for span, mark, fresh in rows if fresh and _touches(span, part)]


def _acts(step: MarkedOutput, part: tuple[int, int] | None) -> bool:
    return bool(_fresh_marks(step.output, part)) if part else not step.idle


def _is_wrong(step: MarkedOutput, missed: list[Span], part: tuple[int, int] | None) -> bool:
    owes = step.at_fault and any(_touches(span, part) for span in missed)
    return owes or "spurious" in _fresh_marks(step.output, part)


def _missed(
    results: Results, step: MarkedOutput, labels: frozenset[str], part: tuple[int, int] | None
) -> list[Span]:
    """The reference's constructs that this scan owes, under the scan's own labels.

    It owes a label that it never builds only if it has no rules yet, or the author chose that one.
    """
    targets, other = results.now.evaluation.targets, step.other
    ours = {target: label for label in sorted(labels) for target in targets(label)}
    return [
        span._replace(
            label=span.label if span.label in labels else ours.get(span.label, span.label)
        )
        for span, mark, fresh in zip(other.sentence.spans, other.marks, other.fresh, strict=True)
        if fresh and mark == "missed"
        if span.label in labels or span.label in ours or not labels or span[1:3] == part
    ]
