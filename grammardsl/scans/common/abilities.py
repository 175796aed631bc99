"""What a scan may be able to do besides. Ask whether it has the ability, never for its kind."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.language.raw_examples import MarkedText
from grammardsl.language.scope import Scope
from grammardsl.language.statements import Statement
from grammardsl.model.sentence import Sentence, Span
from grammardsl.scans.common.explanation import Explanation, Move, Question, quoted
from grammardsl.scans.common.measures import Measure
from grammardsl.scans.common.parses import Parses
from grammardsl.scans.common.protocol import Scan

if TYPE_CHECKING:
    from grammardsl.model.layer import Layer


class Ruled(Scan):
    """It is written as rules, which can be counted, searched with and run apart."""

    reads_own_output = False
    local = False
    """Whether it only adds to a layer, and sees only a sentence's tags and outermost items."""
    only_adds = False
    """Whether it only adds to a layer, in one pass, whatever it sees of a sentence or document."""
    key: Hashable
    """Scans with equal keys give equal output."""
    scope: Scope
    rule_statements: Sequence[Statement]
    """Where each rule is written. `Origin.rule` and `Firings.rule` are indexes into this."""
    rule_keys: Sequence[Hashable] = ()
    """For a `local` scan: a key for each rule, equal where two rules act alike."""

    features_named: Collection[str] = ()
    """The features that its brackets give."""
    features_computed: frozenset[str] = frozenset()
    """Those that formulas give, whose values cannot be known beforehand."""

    def only_rules(self, indexes: Sequence[int]) -> Ruled | None:
        """The same scan with just those rules, if its kind allows that."""
        return None


def rules_of(scan: Scan) -> Sequence[Statement]:
    return scan.rule_statements if isinstance(scan, Ruled) else ()


class Narrating(Scan):
    """It can tell of more than the constructs that it builds."""

    def why_undone(self, question: Question, span: Span) -> Explanation:
        """Why a construct of the scan's input is not in its output."""
        message = f"It was built, and then {self.name} took it apart."
        return Explanation("undone", message, *span[:3], self.name, path=self.path, line=1)

    def why_tagged(self, question: Question, position: int) -> Explanation:
        """How the scan came to change a word's tag."""
        span = Span(question.after.tags[position], position, position + 1)
        message = f"{self.name} tagged {quoted(question.after, *span[1:3])} as {span.label}."
        return Explanation("retagged", message, *span[:3], self.name, path=self.path, line=1)

    def moves(self, question: Question) -> list[Move]:
        """The way from the input to the output, in the smallest steps that mean something."""
        after = question.after
        changed = (after.tags, after.brackets) != (question.before.tags, question.before.brackets)
        return [Move(after, 0, len(after.words), f"{self.name} ran.")] if changed else []


class _PlainNarrator(Narrating):
    labels = frozenset()

    def apply(self, sentence: Sentence) -> Sentence:
        return sentence


def narrator(scan: Scan) -> Narrating:
    """The scan, or else something that speaks for it in general terms."""
    return scan if isinstance(scan, Narrating) else _PlainNarrator(scan.name, scan.path)


class Ranking(Scan):
    """It chooses among several analyses."""

    @abstractmethod
    def ranking(self, question: Question, most: int) -> Parses:
        """The likeliest analyses of a sentence."""


class Surroundings(NamedTuple):
    """A scan's place in its grammar. `layers` are a corpus, if any, and each scan's output."""

    scans: Sequence[Scan]
    place: int
    layers: Sequence[Layer] | None
    input_for: Callable[[Sentence], Sentence]
    checkpoint: Callable[[], object]
    output_for: Callable[[MarkedText], Layer]
    """The scan's output for the raw text of a `test` line."""


class Doubting(Scan):
    """It has something to say to `check`."""

    def notes(self) -> Iterable[Diagnostic]:
        """Facts to state, which are no cause for doubt."""
        return ()

    def doubts(self, around: Surroundings) -> Iterable[Diagnostic]:
        return ()

    def definitions(self) -> Iterable[tuple[Path, Statement, Diagnostic | None]]:
        """Each definition that a file of rules sees, with a warning if those rules never use it."""
        return ()


class Workload(NamedTuple):
    """A scan's input and output on a corpus, and `[labels]`. `checkpoint` raises to stop."""

    before: Layer
    after: Layer
    labels: Mapping[str, tuple[str, ...]]
    checkpoint: Callable[[], None]


class Measuring(Scan):
    """It has figures of its own, beside the common scores."""

    @abstractmethod
    def measures(self, work: Workload) -> Sequence[Measure]: ...


class Mending(Scan):
    """It changes what the earlier scans built, on evidence from the rest of the document."""


class Imitating(Scan):
    """It learns from the parse actions that the author shows it."""


class Lesson(NamedTuple):
    """The new text for one of a scan's files, and the scan as it is with that text."""

    path: Path
    text: str
    scan: Scan


class Teachable(Scan):
    """It learns from the references that the author saves."""

    @abstractmethod
    def taught(self, reference: Sentence) -> Lesson | None: ...
