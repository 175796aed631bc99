"""Turns the sentence in view into a `test` line of the scan that answers for it."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from grammardsl.diagnostics import GrammarDslError
from grammardsl.references.edits import crosses
from grammardsl.sentence import Sentence, Span, outer_first
from grammardsl.workspace.results import Results
from grammardsl.workspace.steps import Step, steps_of

WIDTH = 96
_PIECE = re.compile(r"(?:\[(?:\\.|\S)+ )*(?:\\.|\S)+")


def pin(results: Results, chosen: int | Sentence, editing: Path | None) -> tuple[Path, str]:
    """The scan, and its new statement.

    The scan is one that gets the sentence wrong, or else one that builds something in it. Among
    those, the one being edited comes first.
    """
    steps = steps_of(results, chosen)
    scans = {scan.path: scan for scan in results.now.grammar.scans if scan.path.suffix == ".scan"}
    able = [(step.path, step) for step in steps.scans if step.path and step.path in scans]
    if not able:
        raise GrammarDslError("There is no scan of rules to hold a test line.")
    scored = steps.source.annotated
    wrong = [pair for pair in able if scored and _is_wrong(pair[1])]
    fitting = wrong or [pair for pair in able[::-1] if not pair[1].idle] or able
    path, step = next((pair for pair in fitting if pair[0] == editing), fitting[0])
    labels = scans[path].labels
    missed = _missed(results, step, labels) if scored else []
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
    return path, statement_for(replace(steps.source, spans=outer_first(spans)))


def statement_for(sentence: Sentence) -> str:
    """A long one goes on in indented lines."""
    lines = ["test"]
    for piece in _PIECE.findall(str(sentence)):
        piece = re.sub(r"(?<!\S)#(?=[^\s/]*$)", r"\\u0023", piece)  # or it would start a comment
        if len(lines[-1]) + 1 + len(piece) > WIDTH and lines[-1] != "test":
            lines.append("    ")
        lines[-1] += f" {piece}"
    return "\n".join(lines)


def with_statement(text: str, statement: str) -> tuple[str, int]:
    """A scan's text with the statement at its end, unless it is there already, and its line."""
    if (at := f"\n{text}\n".find(f"\n{statement}\n")) >= 0:
        return text, text.count("\n", 0, at) + 1
    text += "\n" * (bool(text) and not text.endswith("\n"))
    last = text.rstrip("\n").rpartition("\n")[2]
    text += "\n" * (bool(last) and not last.startswith(("test ", "     ")) and text[-2:] != "\n\n")
    return f"{text}{statement}\n", text.count("\n") + 1


def _is_wrong(step: Step) -> bool:
    return step.at_fault or ("spurious", True) in zip(
        step.output.marks, step.output.fresh, strict=True
    )


def _missed(results: Results, step: Step, labels: frozenset[str]) -> list[Span]:
    """The reference's constructs that this scan owes, under the scan's own labels."""
    targets, other = results.now.evaluation.targets, step.other
    ours = {target: label for label in sorted(labels) for target in targets(label)}
    return [
        span._replace(
            label=span.label if span.label in labels else ours.get(span.label, span.label)
        )
        for span, mark, fresh in zip(other.sentence.spans, other.marks, other.fresh, strict=True)
        if fresh and mark == "missed"
    ]
