"""What a scan is asked about one sentence, and how it answers. Positions count words from 0."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from grammardsl.base.diagnostics import shown_path
from grammardsl.model.sentence import Sentence, Span

if TYPE_CHECKING:
    from grammardsl.model.layer import Layer

_WORDS_QUOTED = 8


@dataclass(frozen=True)
class Question:
    """A scan's input and output for one sentence.

    `lacking` are the reference's constructs that the input does not have, under our labels.
    `layer` is the scan's whole input, of which this is sentence `index`, if there is a corpus.
    `reference` is the whole reference, if there is one, and `labels` the grammar's `[labels]`.
    """

    before: Sentence
    after: Sentence
    lacking: tuple[Span, ...] = ()
    layer: Layer | None = None
    index: int = 0
    reference: Sentence | None = None
    labels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


class Part(NamedTuple):
    """A piece of evidence, such as a part of a pattern, and the words that it took."""

    text: str
    start: int
    end: int
    names: tuple[str, ...] = ()
    """The definitions through which the pattern reached it, outermost first."""


class Definition(NamedTuple):
    """A definition that a rule went through, and what it `wanted` where the rule stopped."""

    name: str
    path: Path
    line: int
    wanted: str = ""


class Rival(NamedTuple):
    """The match that took the words instead."""

    scan: str
    rule: int
    start: int
    end: int


@dataclass(frozen=True)
class Explanation:
    """Why `words[start:end]` is, or is not, a construct: one sentence, and where to look.

    A rule scan's kinds are "built" and "retagged", and for an absence "stopped", "context",
    "outranked", "overlapped", "preferred", "taken", "needs" and "no-rule".
    """

    kind: str
    message: str
    label: str
    start: int
    end: int
    scan: str | None = None
    rule: int | None = None
    path: Path | None = None
    line: int = 0
    parts: tuple[Part, ...] = ()
    notes: tuple[str, ...] = ()
    """Further lines of evidence, such as the rule's text."""
    position: int | None = None
    """The word at which the rule stopped."""
    rival: Rival | None = None
    needs: Span | None = None
    taker: Span | None = None
    because: Explanation | None = None
    nearness: tuple[int, ...] = ()
    """Of the causes that several scans give for one absence, the greatest is the likeliest."""
    definitions: tuple[Definition, ...] = ()
    """Those that the rule's own line names come first."""

    def chain(self) -> Iterator[Explanation]:
        """This explanation, then what lies behind it, down to the root."""
        link: Explanation | None = self
        while link:
            yield link
            link = link.because

    @property
    def root(self) -> Explanation:
        """The last of the chain that has a line to go to."""
        return [self, *(link for link in self.chain() if link.line)][-1]

    @property
    def places(self) -> list[tuple[Path, int]]:
        """Where to look: the rule at the root, then the definitions that it went through."""
        root = self.root
        inner = ((each.path, each.line) for each in root.definitions)
        return [*dict.fromkeys([(root.path, root.line), *inner])] if root.path else []

    def to_json(self) -> dict[str, object]:
        return {
            "kind": self.kind,
            "message": self.message,
            "label": self.label,
            "span": [self.start, self.end],
            "scan": self.scan,
            "file": shown_path(self.path) if self.path else None,
            "line": self.line or None,
            "parts": [
                {"pattern": part.text, "span": [part.start, part.end], "names": list(part.names)}
                for part in self.parts
            ],
            "notes": list(self.notes),
            "definitions": [
                {"name": name, "file": shown_path(path), "line": line, "wanted": wanted or None}
                for name, path, line, wanted in self.definitions
            ],
            "because": self.because.to_json() if self.because else None,
        }


class Move(NamedTuple):
    """One thing that a scan did, over `words[start:end]`, and the sentence after it."""

    output: Sentence
    start: int
    end: int
    message: str
    line: int = 0


def taken_by(taker: Span, span: Span, nearness: tuple[int, ...]) -> Explanation:
    """A construct in the input holds words that `span` needs. Its own scan supplies the rest."""
    return Explanation("taken", "", *span[:3], taker=taker, nearness=nearness)


def quoted(sentence: Sentence, start: int, end: int) -> str:
    """Those words in quotes, with the middle of a long stretch left out."""
    if end - start <= _WORDS_QUOTED:
        return f'"{sentence.text(start, end)}"'
    return f'"{sentence.text(start, start + 3)} … {sentence.text(end - 3, end)}"'
