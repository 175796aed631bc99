"""What every kind of scan offers, so that nothing else needs to know which kind it has.

What only some kinds can do is in `abilities`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from enum import Flag, auto
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from grammardsl.language.patterns import OneItem
from grammardsl.language.reading import Example
from grammardsl.model.sentence import Sentence, Span
from grammardsl.scans.common.explanation import Explanation, Question, quoted

if TYPE_CHECKING:
    from grammardsl.model.layer import Layer
    from grammardsl.model.tag_patterns import TagPattern

ANY_VALUE = "?"


class Trait(Flag):
    """What must be known of a scan before it is run."""

    NONE = 0
    GIVES_TAGS = auto()
    NEEDS_PENN_TAGS = auto()
    NEEDS_DOCUMENTS = auto()


class Scan(ABC):
    """Takes items and returns items. It never loses, adds or reorders a word."""

    def __init__(self, name: str, path: Path, examples: Sequence[Example] = ()) -> None:
        self.name = name
        self.path = path
        self.examples = tuple(examples)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.name}>"

    @property
    @abstractmethod
    def labels(self) -> frozenset[str]:
        """The labels that it can build."""

    @property
    def tags(self) -> frozenset[str]:
        """The tags that it can give to words."""
        return frozenset()

    @property
    def features(self) -> frozenset[tuple[str, str]]:
        """The features and values that it is known to give. A variable gives `ANY_VALUE`."""
        return frozenset()

    @property
    def item_tests(self) -> Sequence[OneItem]:
        """All that its rules have in angle brackets."""
        return ()

    @cached_property
    def tested(self) -> frozenset[TagPattern]:
        """The tags and labels that its rules ask for."""
        return frozenset(tag for item in self.item_tests for tag in item.tags)

    @property
    def traits(self) -> Trait:
        return Trait.NONE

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

    def why(self, question: Question, span: Span) -> Explanation:
        """How the scan built a construct of its output."""
        message = f"{self.name} built {span.label} on {quoted(question.after, *span[1:3])}."
        return Explanation("built", message, *span[:3], self.name, path=self.path, line=1)

    def why_not(self, question: Question, span: Span) -> Explanation:
        """Why the scan did not build a construct with one of its labels."""
        message = f"{self.name} builds {span.label}, and did not choose these words."
        return Explanation("not-chosen", message, *span[:3], self.name, path=self.path, line=1)
