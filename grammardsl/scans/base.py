"""What every kind of scan offers, so that nothing else needs to know which kind it has."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from grammardsl.diagnostics import Diagnostic
from grammardsl.language.reading import Example
from grammardsl.sentence import Sentence

if TYPE_CHECKING:
    from grammardsl.layer import Layer


class Scan(ABC):
    """Takes items and returns items. It never loses, adds or reorders a word."""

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
    def warnings(self) -> Sequence[Diagnostic]:
        """Doubts about the scan's own files."""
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
