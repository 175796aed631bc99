"""Where else to look for a word that has no entry in its own class."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from grammardsl.model.lemmas import lemmas
from grammardsl.translation.dictionary.entries import ARTICLES
from grammardsl.translation.tree import Phrase

_NEIGHBOURS = {
    "noun": ("pronoun", "adjective", "number", "adverb", "determiner"),
    "adjective": ("determiner", "adverb", "number", "noun"),
    "adverb": ("adjective", "conjunction", "preposition", "determiner", "pronoun", "noun"),
    "determiner": ("adjective", "pronoun", "number", "adverb"),
    "pronoun": ("determiner", "adverb", "number", "noun"),
    "preposition": ("conjunction", "adverb", "adjective"),
    "conjunction": ("preposition", "adverb", "pronoun", "determiner"),
    "number": ("determiner", "adjective", "noun"),
}
_ROLES = {"determiner": "determiner", "adjective": "modifier"}
_ADJECTIVE_OF = (("ically", "ic"), ("ily", "y"), ("bly", "ble"), ("ly", ""), ("ly", "l"))


def readings(phrase: Phrase, surface: str) -> Iterator[tuple[str, str]]:
    """Each key and kind to try, likeliest first."""
    word, kind = phrase.word.lower(), phrase.kind
    is_inflected = kind in ("noun", "adjective", "adverb") and " " not in word
    forms = dict.fromkeys((surface, word) if is_inflected else (word, surface))
    if phrase.get("participle"):
        yield from ((surface, kind), (word, "clause"))
    yield from ((form, kind) for form in forms)
    if "-" in word:
        yield from ((word.replace("-", joint), kind) for joint in ("", " "))
    if kind == "adverb":
        for ending, base in _ADJECTIVE_OF:
            if surface.endswith(ending):
                yield surface.removesuffix(ending) + base, "adjective"
    for other in _NEIGHBOURS.get(kind, ()):
        yield from ((form, other) for form in forms)
    if kind in ("noun", "adjective", "preposition"):
        yield from ((lemma, "noun") for lemma in lemmas(surface, "NNS") if kind != "preposition")
        yield lemmas(surface, "VBG" if surface.endswith("ing") else "VBN")[0], "clause"
        yield word, "clause"


def participle_of(surface: str) -> str:
    return "present" if surface.endswith("ing") else "past"


def taken_apart(phrase: Phrase) -> Phrase | None:
    """Several words that the parser made one, such as "at the top of", one by one."""
    words = phrase.word.split()
    if phrase.kind == "preposition" and len(words) > 2 and words[-1] in ("of", "to", "with"):
        first, *between, noun, last = words
        kinds = {word: "determiner" if word in ARTICLES else "adjective" for word in between}
        parts = [Phrase(kind, word, _ROLES[kind]) for word, kind in kinds.items()]
        parts.append(Phrase("preposition", last, "adjunct", parts=phrase.parts))
        inner = Phrase("noun", noun, "object", {"number": "singular"}, tuple(parts))
        return replace(phrase, word=first, parts=(inner,), at=-1)
    if phrase.kind == "preposition" and len(words) == 2:
        inner = Phrase("preposition", words[1], "object", parts=phrase.parts)
        return replace(phrase, word=words[0], parts=(inner,), at=-1)
    return None


def pieces(word: str) -> list[str]:
    """The parts of a word with hyphens. None for any other."""
    return word.split("-") if re.fullmatch(r"\w+(-\w+){1,5}", word) else []
