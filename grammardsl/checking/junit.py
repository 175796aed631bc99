"""A verdict as JUnit XML, which CI services display: a test case for each check."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from grammardsl.base.diagnostics import shown_path
from grammardsl.base.lazy import expression
from grammardsl.base.result_files import write_results
from grammardsl.checking.verdict import Check, Verdict

_NOT_XML = expression(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_junit(path: Path, verdict: Verdict) -> None:
    name = verdict.grammar.name
    root = Element("testsuites", _totals("grammardsl", verdict.checks))
    suite = SubElement(root, "testsuite", _totals(name, verdict.checks))
    figures: dict[str, object] = {}
    if verdict.evaluation and verdict.evaluation.corpus.has_reference:
        figures |= verdict.evaluation.overall.to_json()
        if verdict.judged:
            estimate = verdict.judged.overall.estimate
            figures = {name: figures[name] for name in ("reference", "candidate", "correct")}
            figures |= estimate.to_json() if estimate else {}
    if verdict.translation and verdict.translation.scores:
        figures |= verdict.translation.scores.to_json()
    if figures:
        properties = SubElement(suite, "properties")
        for measure, value in figures.items():
            SubElement(properties, "property", name=measure, value=str(value))
    seen: Counter[tuple[str, str]] = Counter()
    for check in verdict.checks:
        # CI services merge cases that share a name.
        seen[check.kind, check.name] += 1
        repeat = seen[check.kind, check.name]
        case = SubElement(suite, "testcase", classname=f"{name}.{check.kind}")
        case.set("name", check.name if repeat == 1 else f"{check.name} ({repeat})")
        if check.path:
            case.attrib |= {"file": shown_path(check.path), "line": str(check.line)}
        if not check.passed:
            failure = SubElement(case, "failure", message=check.message, type=check.kind)
            failure.text = "\n".join([check.message, *check.details])
    indent(root)
    body = _NOT_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", tostring(root, "unicode"))
    text = f'<?xml version="1.0" encoding="utf-8"?>\n{body}\n'
    write_results(path, text, "JUnit report", "<testsuite")


def _totals(name: str, checks: Sequence[Check]) -> dict[str, str]:
    failures = sum(not check.passed for check in checks)
    return {"name": name, "tests": str(len(checks)), "failures": str(failures), "errors": "0"}
