"""What a phrase is, seen from outside: a clause or not, and its gender and number."""

from __future__ import annotations

from grammardsl.translation.german import nouns
from grammardsl.translation.tree import Phrase

_PLURAL_PRONOUNS = frozenset("Sie wir alle beide einige viele andere mehrere manche".split())


def members(phrase: Phrase) -> list[Phrase]:
    return [part for part in phrase.parts if part.role == "member"]


def leading(phrase: Phrase) -> Phrase:
    """The first member of a list, or else the phrase itself."""
    while phrase.kind == "list" and (found := members(phrase)):
        phrase = found[0]
    return phrase


def is_clause(phrase: Phrase) -> bool:
    return leading(phrase).kind == "clause"


def is_plural(phrase: Phrase) -> bool:
    if phrase.kind == "list" and (found := members(phrase)):
        return not is_clause(phrase) and (phrase.word in ("und", "") or is_plural(found[-1]))
    if phrase.kind == "pronoun" and phrase.word in _PLURAL_PRONOUNS:
        return True
    if phrase.kind == "name" and phrase.word[2:].endswith("s") and phrase.word[:-1].isupper():
        return True  # DVDs
    if phrase.kind == "number":
        return phrase.word not in ("1", "ein", "eins")
    if phrase.kind == "pronoun" and phrase.word == "sie":
        return phrase.get("number") != "singular" and phrase.get("gender") != "f"
    return phrase.get("number") == "plural"


def gender(phrase: Phrase) -> str:
    """Its column in the tables of endings: m, f, n, or p for any plural."""
    if is_plural(phrase):
        return "p"
    if phrase.kind == "pronoun":
        by_word = "f" if phrase.word == "sie" else "m" if phrase.word.endswith("er") else "n"
        return phrase.get("gender") or by_word
    return nouns.gender_of(phrase)
