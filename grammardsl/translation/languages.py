"""What translation needs of a target language, and the languages that there are."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from importlib import import_module
from typing import NamedTuple, Protocol

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.translation.results import TargetWord
from grammardsl.translation.tree import Phrase

LANGUAGES = {"german": ("grammardsl.translation.german.language", "German")}


class Token(NamedTuple):
    """A word of running text in the target language."""

    word: str
    lemma: str
    kind: str


SLOT = Token("", "", "slot")


class Language(Protocol):
    def __hash__(self) -> int:
        """What it has read is cached under it."""

    def entry(self, text: str, kind: str) -> Phrase:
        """One translation in a dictionary entry, as a tree. `kind` is the source's kind."""

    def doubt(self, entry: Phrase) -> str:
        """What had to be guessed about an entry, and how to settle it. Empty if nothing."""

    def as_noun(self, entry: Phrase) -> Phrase:
        """A verb's or an adjective's entry, for where the source uses the word as a noun."""

    def generate(self, phrase: Phrase) -> tuple[TargetWord, ...]:
        """The words of a tree: ordered, inflected and punctuated."""

    def lemmas(self, words: Sequence[str]) -> list[tuple[str, str]]:
        """The lemma and the kind of each word of a sentence."""

    def citations(self, tokens: Sequence[Token], kind: str) -> list[str]:
        """The ways to write a few words in an entry, in the form that `entry` reads, if any.

        A verb comes last, after its reflexive pronoun and its slots.
        """


@cache
def language(name: str) -> Language:
    if name not in LANGUAGES:
        known = ", ".join(LANGUAGES)
        raise GrammarDslError(f'There is no target language "{name}". Choose from: {known}.')
    module, class_name = LANGUAGES[name]
    found: Language = getattr(import_module(module), class_name)()
    return found
