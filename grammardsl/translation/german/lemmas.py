"""From German text back to entries, for learning a dictionary from sentence pairs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.translation.german import lexicon, nouns
from grammardsl.translation.tree import Phrase

_KINDS = {
    "NN": "noun",
    "NE": "name",
    "FM": "name",
    "XY": "name",
    "VM": "modal",
    "VA": "auxiliary",
    "VV": "clause",
    "ADJ": "adjective",
    "ADV": "adverb",
    "PROAV": "adverb",
    "PWAV": "adverb",
    "AP": "preposition",
    "ART": "determiner",
    "KO": "conjunction",
    "PRF": "reflexive",
    "CARD": "number",
    "PTK": "particle",
    "$": "mark",
}
_SEPARABLE = re.compile(
    "(herunter|hinunter|zusammen|wiederher|zurück|heraus|hinzu|hervor|weiter|bereit|sicher(?=st)"
    "|voraus|durch(?=f|les)|statt|nach|fest|fort|frei|fehl|hoch|teil(?=n)|dar|auf|aus|bei|ein|her"
    "|hin|mit|vor|weg|ab|an|um(?!fass|geb|geh|ring)|zu)(?=[^aeiouäöü]*[aeiouäöü].*(en|[lr]n)$)"
)
_NOT_SEPARABLE = re.compile("antwort|anim|analy|anonym|abonn|absol|abstr|einig|beinhalt|angel|zuck")
_ARTICLES = {"m": "der", "f": "die", "n": "das"}


@cache
def _tagger() -> Any:
    try:
        from HanTa.HanoverTagger import HanoverTagger
    except ImportError:
        raise GrammarDslError(f"Reading German needs a tagger. Run: {lexicon.INSTALL}") from None
    return HanoverTagger("morphmodel_ger.pgz")


def lemmas(words: Sequence[str]) -> list[tuple[str, str]]:
    """A separated prefix joins its verb's lemma ("aus|wählen"), and is itself a "particle"."""
    found: list[tuple[str, str]] = []
    finite = None
    tagged = _tagger().tag_sent([word or "-" for word in words]) if words else []
    for at, (word, lemma, tag) in enumerate(tagged):
        kind = next((kind for start, kind in _KINDS.items() if tag.startswith(start)), None)
        kind = kind or ("determiner" if tag.endswith("AT") else "pronoun")
        if kind == "clause":
            lemma = _with_bar(lemma.lower())
        elif kind == "name" or word == "Sie" or word.lower().endswith("daten"):
            lemma = word
        if kind == "clause" and tag.endswith(("(FIN)", "(IMP)")) and "|" not in lemma:
            finite = at
        elif tag == "PTKVZ" and finite is not None:
            found[finite] = (f"{word.lower()}|{found[finite][0]}", "clause")
            finite = None
        found.append((lemma, kind))
    return found


def _with_bar(infinitive: str) -> str:
    if "|" in infinitive or _NOT_SEPARABLE.match(infinitive):
        return infinitive
    return _SEPARABLE.sub(r"\1|", infinitive, 1) if _SEPARABLE.match(infinitive) else infinitive


def citation(lemma: str, kind: str) -> str:
    if kind == "clause":
        return _with_bar(lemma)
    if kind != "noun":
        return lemma
    if lemma.lower().endswith("daten"):
        return f"die {lemma} (plural)"
    noun = Phrase("noun", lemma)
    listed = lexicon.look_up(lemma)
    weak = " (weak)" if listed and listed.weak else ""
    return f"{_ARTICLES[nouns.gender_of(noun)]} {lemma}, {nouns.plural_of(noun)}{weak}"
