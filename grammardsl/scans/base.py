"""What every kind of scan offers, so that nothing else needs to know which kind it has."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from grammardsl.diagnostics import Diagnostic
from grammardsl.language.reading import Example
from grammardsl.language.scope import Scope
from grammardsl.language.statements import Statement
from grammardsl.scans.explanation import Explanation, Move, Question, quoted
from grammardsl.scans.measures import Measure
from grammardsl.scans.parses import Parses
from grammardsl.sentence import Sentence, Span

if TYPE_CHECKING:
    from grammardsl.layer import Layer


class Lesson(NamedTuple):
    """The new text for one of a scan's files, and the scan as it is with that text."""

    path: Path
    text: str
    scan: Scan


class Scan(ABC):
    """Takes items and returns items. It never loses, adds or reorders a word."""

    reads_own_output = False
    """Whether its rules can use the constructs that it builds."""

    gives_tags = False
    """Whether it is a tagger."""

    local = False
    """Whether it only adds to a layer, and sees only a sentence's tags and outermost items."""

    needs_documents = False
    """Whether `run` must be given whole documents, as it looks beyond the sentence."""

    inner: Sequence[Scan] = ()
    """The scans that it runs as part of its own work."""

    def __init__(self, name: str, path: Path, examples: Sequence[Example] = ()) -> None:
        self.name = name
        self.path = path
        self.examples = tuple(examples)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"

    @property
    def key(self) -> Hashable:
        """Scans with equal keys give equal output."""
        return self

    @property
    @abstractmethod
    def labels(self) -> frozenset[str]:
        """The labels that it can build."""

    @property
    def tags(self) -> frozenset[str]:
        """The tags that it can give to words."""
        return frozenset()

    @property
    def needs_penn_tags(self) -> bool:
        """Whether it can do its work only on words with Penn Treebank tags."""
        return False

    @property
    def warnings(self) -> Sequence[Diagnostic]:
        """Doubts about the scan's own files."""
        return ()

    def warnings_after(self, earlier: Sequence[Scan], given: Layer | None) -> Sequence[Diagnostic]:
        """Doubts that depend on the earlier scans, or on the scan's input from a corpus."""
        return ()

    @property
    def notes(self) -> Sequence[Diagnostic]:
        """Facts for `check` to state, which are no cause for doubt."""
        return ()

    @abstractmethod
    def apply(self, sentence: Sentence) -> Sentence:
        """The scan's output for one sentence."""

    def run(self, layer: Layer, checkpoint: Callable[[], None]) -> Layer:
        """The scan's output for a corpus. `checkpoint` raises if the work is no longer wanted."""
        outputs = []
        for sentence in layer.sentences():
            checkpoint()
            outputs.append(self.apply(sentence))
        return layer.of_sentences(layer.corpus, outputs)

    @property
    def rule_statements(self) -> Sequence[Statement]:
        """Where each rule is written. `Origin.rule` and `Firings.rule` are indexes into this."""
        return ()

    @property
    def scope(self) -> Scope:
        """The definitions that it offers to a search."""
        return Scope()

    def without_rule(self, index: int) -> Scan | None:
        """The same scan with one of `rule_statements` left out, if its kind allows that."""
        return None

    @property
    def rule_keys(self) -> Sequence[Hashable]:
        """For a `local` scan: a key for each rule, equal where two rules act alike."""
        return ()

    def only_rules(self, indexes: Sequence[int]) -> Scan | None:
        """The same scan with just those of `rule_statements`, if its kind allows that."""
        return None

    def measures(
        self,
        before: Layer,
        after: Layer,
        labels: Mapping[str, tuple[str, ...]],
        checkpoint: Callable[[], None],
    ) -> Sequence[Measure]:
        """Its own figures for a corpus, given its input, its output and the grammar's `[labels]`.

        The reference is `before.corpus`. Call `checkpoint` often: it raises to stop the work.
        """
        return ()

    @property
    def has_measures(self) -> bool:
        return type(self).measures is not Scan.measures

    def why(self, question: Question, span: Span) -> Explanation:
        """How the scan built a construct of its output."""
        message = f"{self.name} built {span.label} on {quoted(question.after, *span[1:3])}."
        return Explanation("built", message, *span[:3], self.name, path=self.path, line=1)

    def why_not(self, question: Question, span: Span) -> Explanation:
        """Why the scan did not build a construct with one of its labels."""
        message = f"{self.name} builds {span.label}, and did not choose these words."
        return Explanation("not-chosen", message, *span[:3], self.name, path=self.path, line=1)

    def why_undone(self, question: Question, span: Span) -> Explanation:
        """Why a construct of the scan's input is not in its output."""
        message = f"It was built, and then {self.name} took it apart."
        return Explanation("undone", message, *span[:3], self.name, path=self.path, line=1)

    def why_tagged(self, question: Question, position: int) -> Explanation:
        """How the scan came to change a word's tag."""
        span = Span(question.after.tags[position], position, position + 1)
        message = f"{self.name} tagged {quoted(question.after, *span[1:3])} as {span.label}."
        return Explanation("retagged", message, *span[:3], self.name, path=self.path, line=1)

    def ranking(self, question: Question, most: int) -> Parses | None:
        """The likeliest analyses of a sentence, if its kind ranks them."""
        return None

    def taught(self, reference: Sentence) -> Lesson | None:
        """What a reference that the author saved teaches it, if its kind learns from them."""
        return None

    def moves(self, question: Question) -> list[Move]:
        """The way from the input to the output, in the smallest steps that mean something."""
        after = question.after
        changed = (after.tags, after.brackets) != (question.before.tags, question.before.brackets)
        return [Move(after, 0, len(after.words), f"{self.name} ran.")] if changed else []
