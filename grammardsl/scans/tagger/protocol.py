"""What every tagger offers."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from grammardsl.model.spelling import twin


def twins(words: Sequence[str]) -> list[str]:
    """The words as every tagger sees them, so that typeset text is tagged as plain text is."""
    return [word if word.isascii() else twin(word) or word for word in words]


class Tagger(Protocol):
    """`given` has a tag or "" for each word. A given tag is kept, and informs its neighbours."""

    @property
    def tags(self) -> frozenset[str]:
        """The tags that it can give, as far as that is known without loading anything."""

    def tag(self, words: Sequence[str], given: Sequence[str]) -> list[str]:
        """A tag for each word."""

    def reasons(self, words: Sequence[str], given: Sequence[str], position: int) -> list[str]:
        """The evidence for one word's tag, in sentences."""
