"""A tally of what a format could not hold, so that it is said once and with counts."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from grammardsl.base.diagnostics import counted
from grammardsl.model.sentence import Sentence

if TYPE_CHECKING:
    from grammardsl.model.layer import Layer


class Losses:
    """Counts by kind. A kind is a phrase with {} where the counted noun goes.

    Without `details`, heads and features are not counted here, nor are document breaks.
    """

    def __init__(self, details: bool = True) -> None:
        self.details = details
        self._counts: Counter[tuple[str, str]] = Counter()

    def add(self, phrase: str, noun: str, count: int = 1) -> None:
        if count:
            self._counts[phrase, noun] += count

    def include(self, other: Losses) -> None:
        self._counts.update(other._counts)

    def add_details(self, sentence: Sentence, kept: str = "") -> None:
        """Count the sentence's features and heads, apart from the constructs' feature `kept`."""
        if self.details:
            self.add("dropped the features of {}", "word", sum(map(bool, sentence.features)))
        self.add_construct_details(sentence, kept)

    def add_layer_details(self, layer: Layer) -> None:
        """The same for every sentence of a layer."""
        if self.details:
            self.add("dropped the features of {}", "word", int((layer.features != 0).sum()))
            table = layer.constructs
            self.add("dropped the features of {}", "construct", int((table.features != 0).sum()))
            self.add(
                "dropped the head of {}", "construct", int((table.head != table.end - 1).sum())
            )

    def add_construct_details(self, sentence: Sentence, kept: str = "") -> None:
        """The same, for a format that holds the features of words."""
        for span in sentence.spans if self.details else ():
            if span.features and any(name != kept for name, _ in span.features):
                self.add("dropped the features of {}", "construct")
            if span.head is not None and span.head != span.end - 1:
                self.add("dropped the head of {}", "construct")

    def message(self, format: str) -> str:
        """One line that says it all, or "" if nothing was lost."""
        parts = [phrase.format(counted(n, noun)) for (phrase, noun), n in self._counts.items()]
        return f"{format} cannot hold everything: {'; '.join(parts)}." if parts else ""
