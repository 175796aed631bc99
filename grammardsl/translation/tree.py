"""The tree that every stage of translation reads or writes, in either language.

A phrase is a head word with its parts, and each part has a role. It says who does what, and
nothing of word order or endings, so one dictionary entry serves every tense, voice and order.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple


class Cause(NamedTuple):
    """A line that had a hand in a phrase. `kind` is "entry" or "rule"."""

    kind: str
    path: Path
    line: int
    text: str


class Choice(NamedTuple):
    """How an entry with several translations was settled. `at` is the source word's position."""

    source: str
    options: tuple[str, ...]
    chosen: int
    at: int
    reason: str = ""
    context: tuple[tuple[str, str], ...] = ()
    """The word's features and their values, which are all that an example keeps."""


@dataclass(frozen=True, slots=True)
class Phrase:
    """`word` is the head's lemma, and `parts` stand in the source's order.

    `start`, `end` and `at` are positions of source words: all that it covers, and its head.
    They are -1 in a phrase that has no source of its own.
    """

    kind: str
    word: str = ""
    role: str = ""
    features: Mapping[str, str] = field(default_factory=dict)
    parts: tuple[Phrase, ...] = ()
    start: int = -1
    end: int = -1
    at: int = -1
    causes: tuple[Cause, ...] = ()
    choice: Choice | None = None

    def get(self, feature: str) -> str:
        return self.features.get(feature, "")

    def having(self, **features: str) -> Phrase:
        """With those features too. An empty value takes one away."""
        merged = {**self.features, **features}
        return replace(self, features={name: value for name, value in merged.items() if value})

    def part(self, role: str) -> Phrase | None:
        return next((part for part in self.parts if part.role == role), None)

    def walk(self) -> Iterator[Phrase]:
        """Itself and every phrase inside it, outer before inner."""
        waiting = [self]
        while waiting:
            yield (phrase := waiting.pop())
            waiting += phrase.parts[::-1]

    def __str__(self) -> str:
        head = f"{self.role}:{self.kind}" if self.role else self.kind
        word = [f'"{self.word}"'] if self.word else []
        features = [f"{name}={value}" for name, value in sorted(self.features.items())]
        return f"[{' '.join([head, *word, *features, *map(str, self.parts)])}]"
