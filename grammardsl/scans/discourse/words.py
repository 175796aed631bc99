"""What makes two words the same, or alike: lemmas, word classes and synonyms."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

from grammardsl.model.spelling import fold

_CLASSES = {
    **dict.fromkeys(("NN", "NNS", "NNP", "NNPS", "NOUN", "PROPN"), "noun"),
    **dict.fromkeys(("VB", "VBD", "VBG", "VBN", "VBP", "VBZ", "VERB"), "verb"),
    **dict.fromkeys(("JJ", "JJR", "JJS", "ADJ"), "adjective"),
    **dict.fromkeys(("RB", "RBR", "RBS", "ADV"), "adverb"),
    **dict.fromkeys(("IN", "TO", "ADP", "SCONJ"), "preposition"),
    **dict.fromkeys(("CC", "CCONJ"), "conjunction"),
    **dict.fromkeys(("MD", "AUX"), "auxiliary"),
    **dict.fromkeys((",", ".", ":", "``", "''", "-LRB-", "-RRB-", "HYPH", "PUNCT"), "punctuation"),
}
OPEN_CLASSES = {"noun": "n", "verb": "v", "adjective": "a", "adverb": "r"}
"""The classes of content words, with WordNet's letter for each."""
_IRREGULAR = {
    **dict.fromkeys(("am", "is", "are", "was", "were", "been", "being", "'s", "'re", "'m"), "be"),
    **dict.fromkeys(("has", "had", "'ve"), "have"),
    **dict.fromkeys(("does", "did", "done"), "do"),
    "said": "say",
    "made": "make",
    **dict.fromkeys(("took", "taken"), "take"),
    **dict.fromkeys(("gave", "given"), "give"),
    **dict.fromkeys(("went", "gone"), "go"),
}
_ENDINGS = {"NNS": "s", "NNPS": "s", "VBZ": "s", "VBD": "ed", "VBN": "ed", "VBG": "ing"}


def word_class(tag: str) -> str:
    """Penn and universal tags are grouped. Any other tag is a class of its own."""
    return _CLASSES.get(tag, tag)


@lru_cache(maxsize=1 << 16)
def lemma(word: str, tag: str = "") -> str:
    """A key that the forms of an English word share. It is for comparing, and may be no word."""
    word = fold(word)
    if tag.startswith("VB") and word in _IRREGULAR:
        word = _IRREGULAR[word]
    elif len(stem := word.removesuffix(_ENDINGS.get(tag, ""))) > 1:
        word = stem
    if len(word) > 2:  # "move" and "mov-ed", "copy" and "copi-ed", "stop" and "stopp-ed"
        word = re.sub(r"(.)\1$", r"\1", re.sub("y$", "i", word.removesuffix("e")))
    return word


@dataclass(frozen=True, eq=False)
class Thesaurus:
    """`listed` holds each lemma's synonyms from the user's list."""

    listed: Mapping[str, frozenset[str]] = field(default_factory=dict)
    wordnet: bool = False

    def synonyms(self, word: str, key: str, kind: str) -> list[str]:
        """The lemmas of a word's synonyms, given its own lemma and its class."""
        found = self.listed.get(key, frozenset())
        if self.wordnet and kind in OPEN_CLASSES:
            found |= _from_wordnet(fold(word), OPEN_CLASSES[kind])
        return sorted(found - {key})


def synonym_sets(lines: Iterable[Iterable[str]]) -> dict[str, frozenset[str]]:
    """Each lemma with all those that share a line with it."""
    found: dict[str, frozenset[str]] = {}
    for line in lines:
        group = frozenset(map(lemma, line))
        found |= {each: found.get(each, group) | group for each in group}
    return found


@cache
def installed_wordnet() -> Any:
    """NLTK's WordNet, or None if NLTK or its data is absent. Nothing is downloaded."""
    try:
        from nltk.corpus import wordnet  # type: ignore[import-untyped,unused-ignore]

        with warnings.catch_warnings(action="ignore"):
            wordnet.ensure_loaded()
    except (ImportError, LookupError, OSError):
        return None
    return wordnet


@lru_cache(maxsize=1 << 14)
def _from_wordnet(word: str, letter: str) -> frozenset[str]:
    wordnet = installed_wordnet()
    senses = wordnet.synsets(word, letter) if wordnet is not None else ()
    return frozenset(lemma(name) for sense in senses for name in sense.lemma_names())
