"""Kinds of scan from other packages. They are held to the contract that built-in kinds keep."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pkgutil import resolve_name

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, GrammarError
from grammardsl.model.sentence import Sentence, Span, outer_first
from grammardsl.scans.common.explanation import Explanation, Question, quoted
from grammardsl.scans.common.protocol import Scan
from grammardsl.scans.common.scan_file import ScanFile


class PluginScan(Scan):
    """Runs another package's scan, and reports its faults at the file's `match` line."""

    def __init__(self, kind: str, target: str, file: ScanFile, line: int) -> None:
        super().__init__(file.name, file.path, file.examples)
        self._kind, self._line = f'the plugin "{kind}" ({target})', line
        with self._guard("cannot be loaded"):
            build: Callable[[ScanFile], object] = resolve_name(target)
        with self._guard("failed to start"):
            inner = build(file)
            if not isinstance(inner, Scan):
                raise self._fault(f"gave {type(inner).__name__}, which is not a Scan.")
            self._inner = inner
            self._labels, self._tags = frozenset(inner.labels), frozenset(inner.tags)

    @property
    def labels(self) -> frozenset[str]:
        return self._labels

    @property
    def tags(self) -> frozenset[str]:
        return self._tags

    def apply(self, sentence: Sentence) -> Sentence:
        words = quoted(sentence, 0, len(sentence.words))
        with self._guard(f"failed on {words}"):
            output = self._inner.apply(sentence)
            if fault := self._breach(sentence, output):
                raise self._fault(f"{fault}, in {words}.")
        features = tuple(tuple(sorted(own)) for own in output.features) or sentence.features
        spans = self._ordered(sentence, output)
        return replace(sentence, tags=tuple(output.tags), spans=spans, features=features)

    def why(self, question: Question, span: Span) -> Explanation:
        with self._guard("failed to explain"):
            return self._inner.why(question, span)

    def why_not(self, question: Question, span: Span) -> Explanation:
        with self._guard("failed to explain"):
            return self._inner.why_not(question, span)

    @staticmethod
    def _ordered(given: Sentence, output: Sentence) -> tuple[Span, ...]:
        """A new construct goes outside an old one over the same words, as a rule's does."""
        old = set(given.spans)
        spans = sorted(output.spans, key=old.__contains__)
        return outer_first(span._replace(head=span.head_position) for span in spans)

    def _breach(self, given: Sentence, output: object) -> str | None:
        if not isinstance(output, Sentence):
            return f"returned {type(output).__name__}, which is not a Sentence"
        if tuple(output.words) != given.words:
            return "lost, added, changed or reordered words"
        if len(output.tags) != len(given.words) or not all(isinstance(t, str) for t in output.tags):
            return "did not return one tag for each word"
        if len(output.features) not in (0, len(given.words)) or not all(
            isinstance(pair, tuple) and [*map(type, pair)] == [str, str]
            for own in output.features
            for pair in own
        ):
            return "did not return (name, value) pairs of strings as each word's features"
        if not all(isinstance(span, Span) for span in output.spans):
            return "returned a construct that is not a Span"
        known = self.labels | {span.label for span in given.spans}
        around: list[Span] = []
        for span in outer_first(output.spans):
            if not 0 <= span.start <= span.head_position < span.end <= len(given.words):
                return f"returned {_named(span)}, which is empty, out of range or without its head"
            if span.label not in known:
                return f'built {_named(span)}, and its "labels" do not have that label'
            while around and around[-1].end <= span.start:
                around.pop()
            if around and around[-1].end < span.end:
                return f"returned {_named(around[-1])} and {_named(span)}, which cross"
            around.append(span)
        return None

    def _fault(self, message: str) -> GrammarError:
        return GrammarError(Diagnostic(f"{self._kind} {message}", self.path, self._line, 1))

    @contextmanager
    def _guard(self, doing: str) -> Iterator[None]:
        try:
            yield
        except GrammarDslError:
            raise
        except (Exception, SystemExit) as error:
            raise self._fault(f"{doing}: {type(error).__name__}: {error}") from error


def _named(span: Span) -> str:
    return f"{span.label} {span.start}:{span.end}"
