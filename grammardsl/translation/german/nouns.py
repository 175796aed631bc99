"""The forms of a noun: from its entry, else from the lexicon, else from its ending."""

from __future__ import annotations

import re

from grammardsl.translation.german.lexicon import look_up
from grammardsl.translation.tree import Phrase

_FEMININE = re.compile("(ung|heit|keit|schaft|ion|tät|ik|ur|enz|anz|ei|e)$")
_NEUTER = re.compile("(chen|lein|ment|um|nis|ing|en|o|ma|il|em|at|et)$")
_WEAK = re.compile("(name|buchstabe|kunde|kollege|experte|gedanke|mensch|ist|istent|student)$")
_GENITIVE_IN_NS = ("name", "buchstabe", "gedanke")
_GENITIVE_IN_ES = re.compile("(s|ß|x|z|sch|bild|buch|feld|wort|gerät|tag|land|kind)$")
_NO_GENITIVE_ENDING = re.compile("(us|os|[A-Z0-9])$")
_LINK_S = re.compile(
    "(ung|heit|keit|schaft|ion|tät|ling|tum|arbeit|betrieb|zugriff|sicht|zustand|eingang|ausgang"
    "|verkehr|geburt|leben|verlauf|zugang|vorgang|auftrag|empfang|befehl|kunft|bedarf|zeitraum|vertrag|eintrag|begriff|versuch)$"
)
_NO_LINK = re.compile("(gabe|nahme|ie|ee|ware|hilfe|eige|frage|age|stärke|sage|phone|line)$")
_STEMS = {
    "suche": "such",
    "farbe": "farb",
    "sprache": "sprach",
    "adresse": "adress",
    "kontrolle": "kontroll",
    "sperre": "sperr",
    "ende": "end",
    "gerät": "geräte",
    "name": "namens",
    "nachricht": "nachrichten",
    "medium": "medien",
    "vorlage": "vorlagen",
    "person": "personen",
    "familie": "familien",
    "batterie": "batterien",
}


def is_copied(noun: Phrase) -> bool:
    """Names and unknown words keep their spelling."""
    return noun.kind != "noun" or bool(noun.get("unknown"))


def gender_of(noun: Phrase) -> str:
    if given := noun.get("gender"):
        return given
    if not is_copied(noun) and (listed := look_up(noun.word)) and listed.gender:
        return listed.gender
    word = noun.word.lower()
    return "f" if _FEMININE.search(word) else "n" if _NEUTER.search(word) else "m"


def plural_of(noun: Phrase) -> str:
    if given := noun.get("plural"):
        return given
    word, gender = noun.word, gender_of(noun)
    if listed := look_up(word):
        return listed.plural or word
    if word.endswith(("en", "lein", "ware")):
        return word
    if re.search("([aiouy]|[A-Z]|ing)$", word) and not word.endswith(("ei", "au")):
        return word + "s"
    if word.endswith(("nis", "um")):
        return word + "se" if word.endswith("nis") else word[:-2] + "en"
    if word.endswith(("e", "el", "er")):
        return word + "n" * (gender == "f" or word.endswith("e"))
    if gender == "f":
        return word + ("nen" if word.endswith("erin") else "en")
    return word + ("en" if word.endswith("or") or _is_weak(noun) else "e")


def _is_weak(noun: Phrase) -> bool:
    if noun.get("weak"):
        return True
    if not noun.get("gender") and (listed := look_up(noun.word)):
        return listed.weak
    return gender_of(noun) == "m" and bool(_WEAK.search(noun.word.lower()))


def declined(noun: Phrase, case: str, plural: bool) -> str:
    word = noun.word
    if is_copied(noun) or not word:
        return word
    if plural:
        form = plural_of(noun)
        return form + "n" * (case == "dat" and form.endswith(("e", "er", "el")) and " " not in form)
    if case == "gen" and noun.get("genitive"):
        return noun.get("genitive")
    if case == "nom" or gender_of(noun) == "f":
        return word
    if _is_weak(noun):
        form = word + ("n" if word.endswith(("e", "Herr", "ar")) else "en")
        return form + "s" * (case == "gen" and word.lower().endswith(_GENITIVE_IN_NS))
    if case != "gen":
        return word
    if not noun.get("gender") and (listed := look_up(word)) and listed.genitive:
        return listed.genitive
    if word.endswith(("nis", "Bus")):
        return word + "ses"
    if _NO_GENITIVE_ENDING.search(word) and not word.endswith("aus"):
        return word
    return word + ("es" if _GENITIVE_IN_ES.search(word.lower()) else "s")


def joining_form(noun: Phrase) -> str:
    """The noun as the first part of a compound: "Sicherung" makes "Sicherungs"."""
    word, lower = noun.word, noun.word.lower()
    if link := noun.get("link"):
        return word + link.strip("-")
    for end, stem in _STEMS.items():
        if lower.endswith(end):
            return word[: len(word) - len(end) + 1] + stem[1:]
    if _LINK_S.search(lower):
        return word + "s"
    if noun.get("weak"):
        return declined(noun, "dat", plural=False)
    takes_n = lower.endswith("e") and gender_of(noun) == "f" and not _NO_LINK.search(lower)
    return word + "n" * takes_n
