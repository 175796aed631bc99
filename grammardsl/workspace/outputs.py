"""One sentence's way through the scans, with a verdict on every bracket."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from grammardsl.analysis.findings import shared
from grammardsl.grammars.documents import trace_in
from grammardsl.grammars.grammar import Grammar
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import Sentence, Span
from grammardsl.workspace.results import Results

_UNDONE = ("missed", "gone")


@dataclass(frozen=True)
class Marked:
    """A sentence with a mark for each span. `fresh` says which spans are this step's business.

    Output is "correct", "spurious" or "helper"; a reference is "correct", "missed" or "later"
    (a later scan builds it). With no reference, spans are "new", "gone" or "same".
    """

    sentence: Sentence
    marks: Sequence[str]
    fresh: Sequence[bool]
    retagged: frozenset[int] = frozenset()


@dataclass(frozen=True)
class MarkedOutput:
    """A scan's output, and what to hold it against.

    `idle` says that the scan changed nothing; `at_fault`, that it lacks a bracket whose label
    no later scan builds.
    """

    name: str
    path: Path | None
    output: Marked
    other: Marked
    idle: bool = False
    at_fault: bool = False


@dataclass(frozen=True)
class Outcome:
    """The final output, its reference if it has one, and what the last edit did to it.

    Each `new` or `gone` span has its verdict, or with no reference, that word.
    """

    output: Marked
    reference: Marked | None
    new: Sequence[tuple[Span, str]]
    gone: Sequence[tuple[Span, str]]
    given_tags: Sequence[str]
    old_tags: Sequence[str]

    @property
    def first_change(self) -> Span | None:
        return min((span for span, _ in (*self.new, *self.gone)), key=_start, default=None)


def _start(span: Span) -> int:
    return span.start


@dataclass(frozen=True)
class MarkedOutputs:
    """`before` is the final output at the comparison point, if it was cut otherwise, or if it
    differs and can be scored.
    """

    source: Sentence
    scans: Sequence[MarkedOutput]
    before: MarkedOutput | None
    outcome: Outcome
    misfits: Sequence[Span] = ()
    """The missed spans of the reference that brackets cannot show."""


@dataclass(frozen=True)
class Preview:
    """The steps of one sentence under an edit whose totals have yet to arrive."""

    chosen: int | Sentence
    steps: MarkedOutputs


def outputs_of(
    results: Results, chosen: int | Sentence, edited: Grammar | None = None
) -> MarkedOutputs:
    """The steps of a sentence of the corpus, or of one that was typed.

    With `edited`, they are those of that grammar, which need not have been run on the corpus.
    """
    now, before = results.now, results.before
    grammar = edited or now.grammar
    if isinstance(chosen, Sentence):
        source = chosen
        outputs = grammar.trace(source.bare())
    else:
        source = now.corpus[chosen]
        if edited:
            outputs = trace_in(edited, now.corpus, chosen)
        else:
            outputs = [layer.sentence(chosen) for layer in now.layers[1:]]
    old = results.earlier(chosen)
    final = outputs[-1] if outputs else source.bare()
    other = source if source.annotated else old
    verdicts, in_the_end = _marks(results, final, other, source.annotated)
    old_verdicts = before.evaluation.marks(old, source).output if source.annotated else in_the_end
    changed_tags = frozenset(at for at, tag in enumerate(final.tags) if tag != source.tags[at])
    outcome = Outcome(
        Marked(final, verdicts, [True] * len(verdicts), changed_tags),
        Marked(source, in_the_end, [True] * len(in_the_end)) if source.annotated else None,
        _lacking(final, verdicts, old),
        _lacking(old, old_verdicts, final),
        source.tags,
        old.tags,
    )
    steps: list[MarkedOutput] = []
    previous, met = source.bare(), set[str]()
    duties = [set(scan.labels) for scan in grammar.scans]
    if source.annotated:
        duties = [{t for label in own for t in now.evaluation.targets(label)} for own in duties]
    if duties:  # what no scan builds is the last one's to answer for
        duties[-1] |= {span.label for span in other.spans}.difference(*duties)
    for scan, output, built in zip(grammar.scans, outputs, duties, strict=True):
        own, theirs = _marks(results, output, other, source.annotated)
        theirs = [
            mark if mark == last or mark not in _UNDONE else "later"
            for mark, last in zip(theirs, in_the_end, strict=True)
        ]
        last_chance = built.difference(*duties[len(steps) + 1 :])
        at_fault = any(
            mark in _UNDONE and span.label in last_chance
            for span, mark in zip(other.spans, theirs, strict=True)
        )
        met |= built
        fresh = [not kept for kept in shared(output.spans, previous.spans)]
        retagged = frozenset(i for i, tag in enumerate(output.tags) if tag != previous.tags[i])
        idle = output.brackets == previous.brackets and not retagged
        marked = Marked(output, own, fresh, retagged)
        beside = _only(other, theirs, met, built)
        steps.append(MarkedOutput(scan.name, scan.path, marked, beside, idle, at_fault))
        previous = output
    unfit = now.evaluation.missed_misfits(final, source)
    if not isinstance(chosen, Sentence) and (as_cut := _cut_otherwise(results, chosen, final)):
        return MarkedOutputs(source, steps, as_cut, outcome, unfit)
    if not source.annotated or old.brackets == final.brackets:
        return MarkedOutputs(source, steps, None, outcome, unfit)
    marks = before.evaluation.marks(old, source)
    lost = [not kept for kept in shared(old.spans, final.spans)]
    reference = Marked(source, marks.reference, [False] * len(source.spans))
    earlier = MarkedOutput("", None, Marked(old, marks.output, lost), reference)
    return MarkedOutputs(source, steps, earlier, outcome, unfit)


def _lacking(sentence: Sentence, marks: Sequence[str], other: Sentence) -> list[tuple[Span, str]]:
    """The sentence's spans that the other lacks, with their marks."""
    kept = shared(sentence.spans, other.spans)
    return [(span, marks[at]) for at, span in enumerate(sentence.spans) if not kept[at]]


def _cut_otherwise(results: Results, index: int, final: Sentence) -> MarkedOutput | None:
    """The earlier output in the words that it had, unless those are the same.

    Beside it is the reference that it had, or else the `final` output under the name "now".
    """
    if (recut := results.recut) is None or not (sources := recut.sources(index)):
        return None
    before, now = results.before, results.now
    if [*map(before.corpus.words_of, sources)] == [now.corpus.words_of(index)]:
        return None
    old = recut.as_it_was(before.layers[-1], index)
    if before.corpus.annotated[sources].all():
        other = replace(recut.as_it_was(Layer.of_reference(before.corpus), index), annotated=True)
        marks = before.evaluation.marks(old, other)
        own, theirs = list[str](marks.output), list[str](marks.reference)
    else:
        other, own, theirs = final, ["same"] * len(old.spans), ["same"] * len(final.spans)
    beside = Marked(other, theirs, [False] * len(theirs))
    return MarkedOutput("now" * (other is final), None, Marked(old, own, [True] * len(own)), beside)


def _marks(
    results: Results, output: Sentence, other: Sentence, scored: bool
) -> tuple[Sequence[str], Sequence[str]]:
    if scored:
        marks = results.now.evaluation.marks(output, other)
        return marks.output, marks.reference
    return (
        ["same" if kept else "new" for kept in shared(output.spans, other.spans)],
        ["same" if kept else "gone" for kept in shared(other.spans, output.spans)],
    )


def _only(sentence: Sentence, marks: Sequence[str], shown: set[str], fresh: set[str]) -> Marked:
    kept = [i for i, span in enumerate(sentence.spans) if span.label in shown]
    spans = tuple(sentence.spans[i] for i in kept)
    return Marked(
        replace(sentence, spans=spans),
        [marks[i] for i in kept],
        [span.label in fresh for span in spans],
    )
