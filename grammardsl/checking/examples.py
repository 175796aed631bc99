"""Checking a grammar against itself: its `test` lines, and warnings."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.grammars.grammar import Grammar
from grammardsl.language.reading import Example
from grammardsl.model.sentence import Sentence, Span
from grammardsl.scans.common.protocol import Scan

if TYPE_CHECKING:
    pass


@dataclass(frozen=True, slots=True)
class TestResult:
    """`actual` is the output with only the constructs that the line is about."""

    __test__ = False

    scan: Scan
    example: Example
    actual: Sentence
    passed: bool

    @property
    def diagnostic(self) -> Diagnostic:
        verdict = "passed" if self.passed else f"failed: got {self.actual}"
        return self.example.statement.problem(f"test {verdict}")

    @property
    def comparison(self) -> list[tuple[str, str]]:
        """Headed lines for a failure: both sentences, then just the words on which they differ."""
        expected, actual = self.example.expected, self.actual
        wanted, built = Counter(expected.brackets), Counter(actual.brackets)
        lines = [("expected", str(expected)), ("got", str(actual))]
        lines += [("missed", _alone(expected, *each)) for each in wanted - built]
        lines += [("spurious", _alone(actual, *each)) for each in built - wanted]
        if self.example.given is not None:
            tags = zip(actual.words, actual.tags, expected.tags, strict=True)
            lines += [("tag", f"{w}/{got}, not {w}/{tag}") for w, got, tag in tags if got != tag]
        return lines


def _alone(sentence: Sentence, label: str, start: int, end: int) -> str:
    words, tags = sentence.words[start:end], sentence.tags[start:end]
    return str(Sentence(words, tags, (Span(label, 0, end - start),)))


def run_tests(grammar: Grammar) -> list[TestResult]:
    """Put each `test` line's words through the scans up to its own."""
    return [
        run_test(grammar, index, example)
        for index, scan in enumerate(grammar.scans)
        for example in scan.examples
    ]


def run_test(grammar: Grammar, index: int, example: Example) -> TestResult:
    """One `test` line of the scan at that index."""
    scan, expected = grammar.scans[index], example.expected
    labels = scan.labels | {span.label for span in expected.spans}
    output = replace(grammar, scans=grammar.scans[: index + 1]).parse(example.given or expected)
    actual = replace(output, spans=tuple(s for s in output.spans if s.label in labels))
    passed = Counter(actual.brackets) == Counter(expected.brackets)
    passed = passed and (example.given is None or actual.tags == expected.tags)
    return TestResult(scan, example, actual, passed)
