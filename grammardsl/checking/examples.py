"""Checking a grammar against itself: its `test` lines, and warnings."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.grammars.grammar import Grammar
from grammardsl.language.example_notation import HOW
from grammardsl.language.raw_examples import MarkedText
from grammardsl.language.reading import Example
from grammardsl.model.sentence import Features, Sentence, Span
from grammardsl.scans.common.protocol import Scan


@dataclass(frozen=True, slots=True)
class TestResult:
    """`actual` is the output with only the constructs that the line is about."""

    __test__ = False

    scan: Scan
    example: Example
    actual: Sentence
    passed: bool
    marked: MarkedText | None = None
    """For a line on raw text, this is the output."""

    @property
    def diagnostic(self) -> Diagnostic:
        verdict = "passed" if self.passed else f"failed: got {self.marked or self.actual}"
        if not self.passed and _has_stray_features(self.example.expected):
            verdict = f"failed. {HOW}"
        elif wrong := next(self._wrong(), None):
            verdict = f"failed: {wrong}"
        return self.example.statement.problem(f"test {verdict}")

    def _wrong(self) -> Iterator[str]:
        if self.example.raw and self.marked:
            return _wrong_fields(self.example.raw, self.marked)
        return _wrong_features(self.example, self.actual)

    @property
    def comparison(self) -> list[tuple[str, str]]:
        """Headed lines for a failure: both sentences, then just the words on which they differ."""
        if self.example.raw and self.marked:
            return _text_comparison(self.example.raw, self.marked)
        expected, actual = self.example.expected, self.actual
        wanted, built = Counter(expected.brackets), Counter(actual.brackets)
        lines = [("expected", str(expected)), ("got", str(actual))]
        lines += [("missed", _alone(expected, *each)) for each in wanted - built]
        lines += [("spurious", _alone(actual, *each)) for each in built - wanted]
        if self.example.given is not None:
            tags = zip(actual.words, actual.tags, expected.tags, strict=True)
            lines += [("tag", f"{w}/{got}, not {w}/{tag}") for w, got, tag in tags if got != tag]
        lines += [("feature", wrong) for wrong in _wrong_features(self.example, actual)]
        return lines + [("note", HOW)] * _has_stray_features(expected)


def _wrong_features(example: Example, actual: Sentence) -> Iterator[str]:
    """A construct or word must have the features shown, and may have others."""
    expected = example.expected
    for span, got in _paired(expected.spans, actual.spans):
        owner = f"[{span.label} {expected.text(span.start, span.end)}]"
        yield from _differences(owner, span.features, got.features)
    for at, wanted in enumerate(expected.features if example.given else ()):
        found = actual.features[at] if actual.features else ()
        yield from _differences(f'"{expected.words[at]}"', wanted, found)


def _paired(wanted: Sequence[Span], built: Sequence[Span]) -> Iterator[tuple[Span, Span]]:
    """Each span that shows features, with the one most like it among those built in its place."""
    free = list(built)
    for span in sorted(wanted, key=lambda span: -len(span.features)):
        if span.features and (same := [each for each in free if each[:3] == span[:3]]):
            nearest = min(same, key=lambda each: len({*span.features} - {*each.features}))
            free.remove(nearest)
            yield span, nearest


def _wrong_fields(expected: MarkedText, actual: MarkedText) -> Iterator[str]:
    for mark, got in _paired(expected.marks, actual.marks):
        yield from _differences(_quoted(expected, *mark[:3]), mark.features, got.features)


def _quoted(marked: MarkedText, label: str, start: int, end: int) -> str:
    return f"[{label} {' '.join(marked.text[start:end].split())}]"


def _text_comparison(expected: MarkedText, actual: MarkedText) -> list[tuple[str, str]]:
    wanted, built = (Counter(mark[:3] for mark in each.marks) for each in (expected, actual))
    lines = [("expected", str(expected)), ("got", str(actual))]
    lines += [("missed", _quoted(expected, *each)) for each in wanted - built]
    lines += [("spurious", _quoted(actual, *each)) for each in built - wanted]
    return lines + [("field", wrong) for wrong in _wrong_fields(expected, actual)]


def _differences(owner: str, wanted: Features, found: Features) -> Iterator[str]:
    for name, value in wanted:
        if (got := dict(found).get(name)) is None:
            yield f"{owner} has no {name}, and should have {name}={value}"
        elif set(got.split(",")) != set(value.split(",")):
            yield f"{owner} has {name}={got}, not {value}"


def _has_stray_features(expected: Sentence) -> bool:
    """Whether features were written with spaces, and so were read as words or labels."""
    untagged = [word for word, tag in zip(expected.words, expected.tags, strict=True) if not tag]
    texts = [*(untagged if any(expected.tags) else ()), *(span.label for span in expected.spans)]
    return any("=" in text[1:-1] for text in texts)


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
    grammar = replace(grammar, scans=grammar.scans[: index + 1])
    if example.raw:
        from grammardsl.checking.raw_examples import built_in

        marked = built_in(example.raw, grammar)
        agrees = len(_text_comparison(example.raw, marked)) == len(("expected", "got"))
        return TestResult(scan, example, expected, agrees, marked)
    labels = scan.labels | {span.label for span in expected.spans}
    output = grammar.parse(example.given or expected)
    actual = replace(output, spans=tuple(s for s in output.spans if s.label in labels))
    passed = Counter(actual.brackets) == Counter(expected.brackets)
    passed = passed and (example.given is None or actual.tags == expected.tags)
    passed = passed and not any(_wrong_features(example, actual))
    return TestResult(scan, example, actual, passed)
