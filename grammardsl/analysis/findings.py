"""One sentence under investigation: a verdict and a cause for each bracket, and its steps."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from grammardsl.analysis import misfits
from grammardsl.analysis.why import Trace
from grammardsl.base.diagnostics import shown_path
from grammardsl.model.aligning import UNREACHABLE
from grammardsl.model.sentence import Sentence, Span
from grammardsl.scans.common.explanation import Explanation, Move, quoted

if TYPE_CHECKING:
    from grammardsl.scoring.evaluation import Evaluation
    from grammardsl.scoring.fields import FieldValue


class ScoredSpan(NamedTuple):
    """A construct of the output or of the reference, and how it was scored."""

    span: Span
    side: Literal["output", "reference"]
    verdict: str
    wrong_fields: tuple[FieldValue, ...] = ()

    @property
    def wrong(self) -> bool:
        return self.verdict in ("spurious", "missed")


@dataclass(frozen=True)
class Finding:
    """An answer to "why?" or "why not?".

    The verdict on a construct is "correct", "spurious", "helper" or (with no reference, or for
    a label that is left out) "unscored".
    On an absence it is "missed" or "absent", and on a new tag "retagged".
    `instead` is what the other side has in the place of an error.
    """

    verdict: str
    question: str
    explanation: Explanation
    sentence: Sentence
    instead: tuple[Span, ...] = ()
    wrong_fields: tuple[FieldValue, ...] = ()

    @property
    def summary(self) -> str:
        """The cause in brief: missing parts are followed down, and only the last one is named."""
        chain = list(self.explanation.chain())
        needs = [at for at, link in enumerate(chain[:-1]) if link.needs]
        said = [link.message for link in chain[needs[-1] + 1 if needs else 0 :]]
        if needs and (part := chain[needs[-1]].needs):
            said.insert(0, f"It needs {self.named(part)}.")
        return " ".join([self.contrast, *said] if self.wrong_fields else said)

    @property
    def contrast(self) -> str:
        """`instead`, or the wrong fields, as a sentence."""
        if self.wrong_fields:
            return " ".join(["The span is right.", *(v.complaint for v in self.wrong_fields)])
        other = "output" if self.verdict == "missed" else "reference"
        listed = ", ".join(map(self.named, self.instead))
        return f"The {other} has {listed}." if listed else ""

    def named(self, span: Span) -> str:
        return f"{span.label} on {quoted(self.sentence, span.start, span.end)}"

    def to_json(self) -> dict[str, object]:
        cause, root = self.explanation, self.explanation.root
        fields = [each.to_json() for each in self.wrong_fields]
        return {
            "verdict": self.verdict,
            "text": self.sentence.text(cause.start, cause.end),
            **cause.to_json(),
            "instead": [list(span[:3]) for span in self.instead],
            "root": _place(root.path, root.line),
            **({"wrong_fields": fields} if fields else {}),
        }


@dataclass(frozen=True)
class Snapshot:
    """The sentence after one move of scan number `scan`, from 0. The input's is -1.

    Each of its spans has a mark, and is `fresh` if this move built it.
    """

    scan: int
    name: str
    path: Path | None
    move: Move
    marks: Sequence[str]
    fresh: Sequence[bool]
    retagged: frozenset[int]

    def to_json(self) -> dict[str, object]:
        return {
            "scan": self.name if self.path else None,
            **_place(self.path, self.move.line),
            "span": [self.move.start, self.move.end],
            "message": self.move.message,
            "output": str(self.move.output),
        }


@dataclass(frozen=True)
class Inquiry:
    """`evaluation` is of the whole corpus, which alone can tell which labels are helpers."""

    trace: Trace
    evaluation: Evaluation

    @cached_property
    def brackets(self) -> list[ScoredSpan]:
        """The output's constructs and the missed ones: left to right, outer before inner."""
        output, reference = self.trace.output, self.trace.reference
        wanted = zip(
            reference.spans, self.evaluation.marks(output, reference).reference, strict=True
        )
        found = [ScoredSpan(span, "reference", mark) for span, mark in wanted if mark == "missed"]
        unfit = self.evaluation.missed_misfits(output, reference)
        found += (ScoredSpan(span, "reference", "missed") for span in unfit)
        built = zip(output.spans, self.marks(output), strict=True)
        found += (
            ScoredSpan(span, "output", mark, self._wrong_fields(span) if mark == "correct" else ())
            for span, mark in built
        )
        return sorted(found, key=lambda each: (each.span.start, -each.span.end))

    def _wrong_fields(self, span: Span) -> tuple[FieldValue, ...]:
        own = self.evaluation.wrong_fields
        if not own or self.trace.reference.words != self.evaluation.corpus.words_of(
            self.trace.index
        ):
            return ()  # a typed sentence has no place in the corpus
        place, labels = (self.trace.index, *span[1:3]), self.evaluation.targets(span.label)
        return tuple(v for v in own if v[:3] == place and v.label in labels)

    @property
    def errors(self) -> list[ScoredSpan]:
        return [bracket for bracket in self.brackets if bracket.wrong or bracket.wrong_fields]

    def labelled(self, label: str) -> list[ScoredSpan]:
        """The brackets with that label, which may be ours or the reference's."""
        return [bracket for bracket in self.brackets if self._alike(bracket.span.label, label)]

    def marks(self, output: Sentence) -> Sequence[str]:
        reference = self.trace.reference
        if not (reference.annotated or reference.spans):
            return ["unscored"] * len(output.spans)
        marks = self.evaluation.marks(output, reference).output
        return [
            "unscored" if mark == "helper" and self.evaluation.targets(span.label) else mark
            for span, mark in zip(output.spans, marks, strict=True)
        ]

    def finding(self, bracket: ScoredSpan) -> Finding:
        span, trace = bracket.span, self.trace
        if bracket.side == "output":
            cause = trace.why(span)
        elif span in trace.reference.misfits and misfits.cause_of(span) in UNREACHABLE:
            message = (
                f"The reference's {misfits.described(span)}, so no rule can find it. "
                + misfits.advice(span, trace.reference)
            )
            cause = Explanation("splitting", message, *span[:3])
        else:
            cause = trace.why_not(*span[:3])
        instead = tuple(
            other.span
            for other in (self.errors if bracket.wrong else ())
            if other.wrong and other.side != bracket.side and self._rivals(span, other.span)
        )
        found = self._finding(bracket.verdict, span.label, cause, instead)
        return replace(found, wrong_fields=bracket.wrong_fields)

    def explain(self, start: int, end: int, label: str | None = None) -> list[Finding]:
        """What is, or should be, on those words: errors first. Failing that, the nearest miss.

        Raises GrammarDslError for a span outside the sentence.
        """
        self.trace.check_span(start, end)
        among = self.labelled(label) if label else self.brackets
        here = [bracket for bracket in among if bracket.span[1:3] == (start, end)]
        found = [*map(self.finding, sorted(here, key=lambda bracket: not bracket.wrong))]
        if not found:
            cause = self.trace.explain(start, end, label)[0]
            found.append(self._finding("absent", label or cause.label, cause))
        if end - start == 1 and (cause_of_tag := self.trace.why_tagged(start)):
            place = len(found) if here or label else 0
            found.insert(place, self._finding("retagged", cause_of_tag.label, cause_of_tag))
        return found

    def frames(self) -> list[Snapshot]:
        frames, previous = [], self.trace.stages[0]
        for index, move in self.trace.steps():
            scan, output = self.trace.grammar.scans[index] if index >= 0 else None, move.output
            name, path = (scan.name, scan.path) if scan else ("input", None)
            fresh = [not kept for kept in shared(output.spans, previous.spans)]
            retagged = frozenset(i for i, tag in enumerate(output.tags) if tag != previous.tags[i])
            frames.append(Snapshot(index, name, path, move, self.marks(output), fresh, retagged))
            previous = output
        return frames

    def _finding(
        self, verdict: str, label: str, cause: Explanation, instead: tuple[Span, ...] = ()
    ) -> Finding:
        output = self.trace.output
        no = "no " * (verdict in ("missed", "absent"))
        question = f"Why {no}{label} at {quoted(output, cause.start, cause.end)}?"
        return Finding(verdict, question, cause, output, instead)

    def _alike(self, one: str, other: str) -> bool:
        targets = self.evaluation.targets
        return one == other or one in targets(other) or other in targets(one)

    def _rivals(self, one: Span, other: Span) -> bool:
        overlap = one.start < other.end and other.start < one.end
        return one[1:3] == other[1:3] or (overlap and self._alike(one.label, other.label))


def shared(spans: Sequence[Span], others: Iterable[Span]) -> list[bool]:
    """Which spans have a twin among the others. Of two alike, the inner is taken as the older."""
    unused = Counter(span[:3] for span in others)
    twinned = []
    for span in reversed(spans):
        twinned.append(unused[span[:3]] > 0)
        unused[span[:3]] -= 1
    return twinned[::-1]


def next_scan(frames: Sequence[Snapshot], at: int, distance: int) -> int:
    """The last frame of the next (1) or previous (-1) scan that did something."""
    ends = [i for i, frame in enumerate(frames[:-1]) if frames[i + 1].scan != frame.scan]
    if distance > 0:
        return next((end for end in ends if end > at), len(frames) - 1)
    return next((end for end in reversed(ends) if end < at), 0)


def _place(path: Path | None, line: int) -> dict[str, object]:
    return {"file": shown_path(path) if path else None, "line": line or None}
