"""Explanations of the chosen sentence, worked out on demand and off the owner's thread."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import partial
from pathlib import Path
from typing import Generic, TypeVar

from grammardsl.analysis.findings import Finding, Inquiry, ScoredSpan, Snapshot
from grammardsl.analysis.why import Trace
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.workspace.background import LatestJob
from grammardsl.workspace.choice import Chosen, SentenceChoice

_Item = TypeVar("_Item")
_Post = Callable[[Callable[[], object]], None]


class _Answer(Generic[_Item]):
    """The answer to the latest question. It is None until it is ready."""

    def __init__(self, name: str, post: _Post, ready: Callable[[], None]) -> None:
        self.job = LatestJob(name)
        self._post, self._ready = post, ready
        self._question: Hashable = None
        self._answer: list[_Item] | GrammarDslError | None = None

    def to(self, question: Hashable, work: Callable[[], list[_Item]]) -> list[_Item] | None:
        if question != self._question:
            self._question, self._answer = question, None
            self.job.submit(lambda _replaced: self._run(question, work))
        if isinstance(self._answer, GrammarDslError):
            raise self._answer
        return self._answer

    def _run(self, question: Hashable, work: Callable[[], list[_Item]]) -> None:
        answer: list[_Item] | GrammarDslError
        try:
            answer = work()
        except GrammarDslError as error:
            answer = error
        except Exception as error:  # a fault of ours must not cost the author the session
            answer = GrammarDslError(f"grammardsl cannot explain this, which is a bug: {error!r}")
        self._post(partial(self._accept, question, answer))

    def _accept(self, question: Hashable, answer: list[_Item] | GrammarDslError) -> None:
        if question == self._question:
            self._answer = answer
            self._ready()


class Explainer:
    """`findings` and `frames` give None while they are being worked out; `ready` then follows.

    Both raise GrammarDslError if the sentence cannot be explained.
    """

    def __init__(self, choice: SentenceChoice, post: _Post, ready: Callable[[], None]) -> None:
        self._choice = choice
        self._findings = _Answer[Finding]("why", post, ready)
        self._frames = _Answer[Snapshot]("steps", post, ready)
        self._subject: Hashable = None
        self._case: Inquiry | None = None
        self._led_to: tuple[Path, int] | None = None

    @property
    def busy(self) -> bool:
        return self._findings.job.busy or self._frames.job.busy

    def close(self) -> None:
        self._findings.job.close()
        self._frames.job.close()

    @property
    def case(self) -> Inquiry | None:
        """The sentence that is shown, if there is one."""
        choice, results = self._choice, self._choice.results
        subject = results, choice.typed or choice.position
        if results and subject != self._subject:
            now, trace = results.now, None
            if choice.typed:
                trace = Trace.of_sentence(now.grammar, choice.typed)
            elif len(now.corpus):
                trace = Trace.of_layers(now.grammar, now.layers, choice.position)
            self._subject, self._case = subject, Inquiry(trace, now.evaluation) if trace else None
        return self._case

    @property
    def chosen(self) -> Chosen | None:
        """What the author chose, or else a field that the edit broke, or else the first error."""
        if (case := self.case) is None:
            return None
        errors = sorted(case.errors, key=lambda bracket: not self._had_right_field(bracket))
        return self._choice.span or next(map(_as_chosen, errors), None)

    def _had_right_field(self, bracket: ScoredSpan) -> bool:
        results = self._choice.results
        if not (bracket.wrong_fields and results) or results.recut:
            return False
        was = results.before.evaluation.field_values
        return any(each._replace(ours=each.reference) in was for each in bracket.wrong_fields)

    def findings(self) -> list[Finding] | None:
        case, chosen = self.case, self.chosen
        if case is None or chosen is None:
            return []
        return self._findings.to((self._subject, chosen), partial(case.explain, *chosen[:3]))

    def lead(self, finding: Finding, cursor: tuple[Path, int] | None) -> tuple[Path, int] | None:
        """The rule's place or, if the cursor is still where this last led, the next definition."""
        places = finding.explanation.places
        again = cursor == self._led_to and cursor in places
        later = places[places.index(cursor) + 1 :] if cursor and again else []
        self._led_to = next(iter(later or places), None)
        return self._led_to

    def frames(self) -> list[Snapshot] | None:
        case = self.case
        return self._frames.to(self._subject, case.frames) if case else []

    def step(self, distance: int, errors_only: bool = False) -> None:
        """Go round the brackets, or only round the errors if there are any."""
        if (case := self.case) is None or not case.brackets:
            return
        among = case.errors if errors_only and case.errors else case.brackets
        stops, here = list(dict.fromkeys(map(_as_chosen, among))), self.chosen
        if here in stops:
            at = stops.index(here) + distance
        else:
            passed = sum((s.start, -s.end) < (here.start, -here.end) for s in stops) if here else 0
            at = passed + min(distance, 0)
        self._choice.point(stops[at % len(stops)])

    def stretch(self, start: int, end: int) -> None:
        """Move the edges of the chosen span by that many words. It keeps at least one word."""
        if case := self.case:
            here, size = self.chosen or Chosen(0, 1), len(case.trace.output.words)
            first, last = here.start + start, here.end + end
            if 0 <= first < last <= size:
                self._choice.point(Chosen(first, last, None, here.side))

    def touch(self, word: Chosen) -> None:
        """Choose a word or, if one word is chosen already, all from that one to this."""
        here = self._choice.span
        if here and here.label is None and here.end - here.start == 1:
            word = word._replace(start=min(here.start, word.start), end=max(here.end, word.end))
        self._choice.point(word)


def _as_chosen(bracket: ScoredSpan) -> Chosen:
    return Chosen(bracket.span.start, bracket.span.end, bracket.span.label, bracket.side)
