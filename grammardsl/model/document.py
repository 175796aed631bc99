"""A document keeps its text. A place counts code points from the start of that text."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

Extent: TypeAlias = tuple[int, int]
"""Some characters, as a slice."""


@dataclass(frozen=True, slots=True)
class Document:
    """`id` is the record's own, if it has one, and `fields` is whatever else the record held.

    A block of a stream has only a stretch of the text, which begins at the place `start`.
    With no `text`, the corpus makes one from the words.
    """

    id: str | None = None
    text: str | None = None
    fields: Mapping[str, object] = field(default_factory=dict)
    start: int = 0
    has_markup: bool = False
    target: str | None = None
    """In a file of pairs, the reference translation."""


class Record(NamedTuple):
    """What a tokenised file says of a sentence, besides its words, tags and constructs.

    `kept` is for the writer of the same `format`, which hands it on. If the file gives the
    sentence's text, that is `document.text`, and `extents` are the places of its words.
    """

    format: str
    kept: str = ""
    document: Document | None = None
    extents: tuple[Extent, ...] = ()
