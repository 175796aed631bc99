"""A translated sentence, with each stage and the reason for each word."""

from __future__ import annotations

from dataclasses import dataclass

from grammardsl.model.sentence import Sentence
from grammardsl.translation.tree import Phrase


@dataclass(frozen=True, slots=True)
class TargetWord:
    """`phrase` has its entry, rules and choice. `inflection` explains its form and place."""

    text: str
    phrase: Phrase
    inflection: str = ""
    space_before: bool = True


@dataclass(frozen=True, slots=True)
class Translation:
    """`consulted` holds every key that was looked up, found or not, so that an edit of the
    dictionary knows which sentences it can touch."""

    parse: Sentence
    source: Phrase
    restructured: Phrase
    target: Phrase
    words: tuple[TargetWord, ...]
    consulted: frozenset[str] = frozenset()

    @property
    def text(self) -> str:
        return "".join(" " * word.space_before + word.text for word in self.words).lstrip()

    @property
    def unknown(self) -> list[Phrase]:
        """The words that the dictionary lacks, which were copied."""
        return [phrase for phrase in self.target.walk() if phrase.get("unknown")]
