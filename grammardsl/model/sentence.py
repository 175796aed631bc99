"""A sentence: tagged words, and the constructs over them.

A sentence is stored flat, as words and spans, so that no depth of nesting needs recursion.
`Sentence.items` gives the same thing as trees, and `Sentence.walk` as a stream.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple, TypeAlias

from grammardsl.base.lazy import expression
from grammardsl.model.document import Extent, Record

Features: TypeAlias = tuple[tuple[str, str], ...]
"""Name and value pairs, sorted by name."""


def merge_features(inherited: Features, own: Features) -> Features:
    """Both sets of features, with `own` winning where they disagree."""
    if not inherited or not own:
        return inherited or own
    return tuple(sorted((dict(inherited) | dict(own)).items()))


class Origin(NamedTuple):
    """What built a construct: a scan's name, its rule (from 0), and how the construct prints."""

    scan: str
    rule: int = 0
    term: str | None = None


class Span(NamedTuple):
    """A construct over `words[start:end]`. With no `head`, its last word is its head."""

    label: str
    start: int
    end: int
    head: int | None = None
    features: Features = ()
    origin: Origin | None = None

    @property
    def head_position(self) -> int:
        return self.end - 1 if self.head is None else self.head


class Place(NamedTuple):
    """Where a sentence was read: its first and last line, and its document within the file."""

    path: Path | None = None
    line: int = 0
    last_line: int = 0
    document: int = 0


@dataclass(frozen=True, slots=True)
class Word:
    """A tagged word, as a leaf of `Sentence.items`."""

    text: str
    tag: str
    position: int
    features: Features = ()


@dataclass(frozen=True, slots=True)
class Construct:
    """A labelled bracket around items, as a branch of `Sentence.items`."""

    span: Span
    children: tuple[Word | Construct, ...]

    @property
    def label(self) -> str:
        return self.span.label


Item: TypeAlias = Word | Construct


@dataclass(frozen=True, slots=True)
class Sentence:
    """Words, their tags ("" for none) and the constructs over them, outer before inner.

    `features` is empty, or has one entry for each word. `annotated` says that the spans are a
    reference, so that having none means "there is no construct here" and not "nobody looked".
    """

    words: tuple[str, ...]
    tags: tuple[str, ...]
    spans: tuple[Span, ...] = ()
    features: tuple[Features, ...] = ()
    annotated: bool = field(default=False, compare=False)
    place: Place = field(default=Place(), compare=False)
    offsets: tuple[Extent, ...] = field(default=(), compare=False)
    """For raw text, each word's characters in the decoded text, as a slice."""
    misfits: tuple[Span, ...] = field(default=(), compare=False, repr=False)
    """Reference spans that brackets around these words cannot show. See `aligning`."""
    record: Record | None = field(default=None, compare=False, repr=False)
    layout: tuple[int, ...] = field(default=(), compare=False, repr=False)
    """For raw text, how each word stands in it. See `layout`."""
    mentions: tuple[Features, ...] = field(default=(), compare=False, repr=False)
    """For each word, what a scan's rules will see of the rest of its document, if that is known."""
    rejected: tuple[Span, ...] | None = field(default=None, compare=False, repr=False)
    """If only some spans were judged, the wrong ones. `spans` are then the accepted ones."""

    def __str__(self) -> str:
        """The bracket notation: `[np the/DT [ng file/NN]]`."""
        pieces = [escape_word(word, tag) for word, tag in zip(self.words, self.tags, strict=True)]
        for span in reversed(self.spans):
            pieces[span.start] = f"[{escape(span.label)} {pieces[span.start]}"
            pieces[span.end - 1] += "]"
        return " ".join(pieces)

    @property
    def is_complete(self) -> bool:
        """Whether the spans are a whole reference, and not only those that were accepted."""
        return self.annotated and self.rejected is None

    @property
    def brackets(self) -> list[tuple[str, int, int]]:
        """Each construct as (label, start, end)."""
        return [span[:3] for span in self.spans]

    @property
    def items(self) -> tuple[Item, ...]:
        """The sentence as a list of words and trees."""
        stack: list[list[Item]] = [[]]
        for opening, position, closing in self.walk():
            stack.extend([] for _ in opening)
            features = self.features[position] if self.features else ()
            stack[-1].append(Word(self.words[position], self.tags[position], position, features))
            for span in closing:
                children = tuple(stack.pop())
                stack[-1].append(Construct(span, children))
        return tuple(stack[0])

    def walk(self) -> Iterator[tuple[list[Span], int, list[Span]]]:
        """For each word: the constructs that open before it, its position, those that close."""
        spans = iter(self.spans)
        upcoming = next(spans, None)
        stack: list[Span] = []
        for position in range(len(self.words)):
            opening, closing = [], []
            while upcoming is not None and upcoming.start == position:
                opening.append(upcoming)
                upcoming = next(spans, None)
            stack += opening
            while stack and stack[-1].end == position + 1:
                closing.append(stack.pop())
            yield opening, position, closing

    def text(self, start: int = 0, end: int | None = None) -> str:
        """Those words, with spaces between them."""
        return " ".join(self.words[start:end])

    def untagged(self) -> Sentence:
        """The same sentence without its tags."""
        return replace(self, tags=("",) * len(self.words))

    def bare(self) -> Sentence:
        """The tagged words alone."""
        plain = not (self.spans or self.annotated)
        if plain:
            return self
        return replace(self, spans=(), annotated=False, misfits=(), rejected=None)


def outer_first(spans: Iterable[Span]) -> tuple[Span, ...]:
    """Spans in a sentence's order. Those over the same words keep the order that they came in."""
    return tuple(sorted(spans, key=lambda span: (span.start, -span.end)))


_SPECIAL = expression(r"[\\\[\]\s]")
_SPECIAL_OR_SLASH = expression(r"[\\\[\]\s/]")


def escape(text: str, special: re.Pattern[str] = _SPECIAL_OR_SLASH) -> str:
    """`text` as one token of the bracket notation."""
    if not special.search(text):
        return text
    return special.sub(
        lambda found: (
            "\\" + found[0] if found[0] in "\\[]/ " else f"\\u{ord(found[0]):04x}"  # other spaces
        ),
        text,
    )


def escape_word(word: str, tag: str) -> str:
    """`word/TAG`. The last bare slash starts the tag, so a tagged word's own need no escape."""
    return f"{escape(word, _SPECIAL)}/{escape(tag)}" if tag else escape(word)
