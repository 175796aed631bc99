"""Reads the German side of a dictionary entry, such as "sich zu ETWAS_DAT_1 äußern"."""

from __future__ import annotations

import re
from dataclasses import replace

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.translation.german.prepositions import USUAL_CASE
from grammardsl.translation.tree import Phrase

_SLOT = re.compile(r"(?:ETWAS|JEMAND(EM|EN)?)(?:_(NOM|ACC|DAT|GEN))?_(\d+)")
_LIKE_A_SLOT = re.compile(r"(ETWAS|JEMAND|SOMETHING|SOMEBODY)\w*|[A-Z]+_(NOM|ACC|AKK|DAT|GEN)\w*")
_NOTE = re.compile(r"\s*\(([^()]*)\)\s*$")
_GENDERS = {"der": "m", "die": "f", "das": "n"}
_NOTES = {
    "noun": {
        "plural": ("number", "plural"),
        "singular": ("number", "singular"),
        "weak": ("weak", "yes"),
    },
    "clause": {
        "sein": ("auxiliary", "sein"),
        "subjunctive": ("subjunctive", "yes"),
        "state": ("state", "yes"),
        "dat": ("reflexive", "dat"),
    },
    "modal": {"subjunctive": ("subjunctive", "yes")},
}
_VALUES = {"noun": ("genitive", "link")}


def read_entry(text: str, kind: str) -> Phrase:
    if kind == "name":
        return Phrase("name", text.strip())
    text, features = _without_notes(text, kind)
    if not text:
        raise GrammarDslError("The translation is empty. Write the German after the = sign.")
    if kind == "noun":
        noun = _noun(text).having(**features)
        return noun.having(plural=noun.word) if noun.get("number") else noun
    words = text.split()
    if kind == "clause":
        return _clause(words).having(**features)
    if kind == "preposition":
        return _preposition(words)
    if kind == "adjective" and any(map(_slot, words)):
        return _adjective(words)
    if any(map(_slot, words)):
        return Phrase("text", parts=_parts(words))
    return Phrase(kind, " ".join(words), features=features)


def _without_notes(text: str, kind: str) -> tuple[str, dict[str, str]]:
    """Takes off what stands in brackets at the end: (plural), (sein), (genitive Namens)."""
    notes, values = _NOTES.get(kind, {}), _VALUES.get(kind, ())
    features: dict[str, str] = {}
    while found := _NOTE.search(text):
        for note in map(str.strip, found[1].split(",")):
            name, _, value = note.replace("=", " ").partition(" ")
            if note in notes:
                features.update([notes[note]])
            elif name in values and value:
                features[name] = value.strip()
            elif note.islower() and note.isalpha():
                known = ", ".join(f"({name})" for name in [*notes, *(f"{v} ..." for v in values)])
                advice = f"It can have {known}." if known else "Take it out."
                raise GrammarDslError(f'"({note})" means nothing in this kind of entry. {advice}')
            else:
                return text.strip(), features
        text = text[: found.start()]
    return text.strip(), features


def _slot(word: str) -> Phrase | None:
    if found := _SLOT.fullmatch(word):
        case = (found[2] or {"EM": "dat", "EN": "acc"}.get(found[1], "")).lower()
        return Phrase("slot", found[3], "object").having(case=case)
    if _LIKE_A_SLOT.fullmatch(word):
        raise GrammarDslError(
            f'"{word}" is not a slot. Write one like ETWAS_ACC_1, with NOM, ACC, DAT or GEN.'
        )
    return None


def _parts(words: list[str]) -> tuple[Phrase, ...]:
    """Slots, each with the preposition before it, and runs of fixed words."""
    parts: list[Phrase] = []
    fixed: list[str] = []
    for word in words:
        if (slot := _slot(word)) is None:
            fixed.append(word)
            continue
        if fixed and fixed[-1] in USUAL_CASE:
            slot = Phrase("preposition", fixed.pop(), "adjunct", parts=(slot,))
        if fixed:
            parts.append(Phrase("text", " ".join(fixed), "adjunct"))
        parts.append(slot)
        fixed = []
    if fixed:
        parts.append(Phrase("text", " ".join(fixed), "adjunct"))
    return tuple(parts)


def _noun(text: str) -> Phrase:
    singular, _, plural = text.partition(",")
    words, plurals = singular.split(), plural.split()
    if not words or "," in plural:
        raise GrammarDslError(
            f'"{text}" is not a noun and its plural. Write it like "die Datei, Dateien", '
            "with semicolons between translations."
        )
    gender = _GENDERS[words.pop(0)] if words[0] in _GENDERS and len(words) > 1 else ""
    heads = [at for at, word in enumerate(words) if not word.islower() and not _slot(word)]
    at = heads[0] if heads else 0
    if _slot(words[at]) or not all(re.search("e[rsnm]?$", word) for word in words[:at]):
        if any(map(_slot, words)):
            return Phrase("text", parts=_parts(words))
        at = 0
    end = at + 1
    while end in heads:
        end += 1
    adjectives = [
        Phrase("adjective", re.sub("e[rsnm]?$", "", word), "modifier", {"fixed": "yes"})
        for word in words[:at]
    ]
    after = [
        replace(part, role="possessor") if part.kind == "slot" else part
        for part in _parts(words[end:] + _from_slot(plurals))
    ]
    word = " ".join(words[at:end])
    plural = " ".join([form for form in plurals if not form.islower()][: end - at])
    if plurals and plurals[0].startswith("-"):
        plural = word + plurals[0][1:]
    return Phrase("noun", word, parts=(*adjectives, *after)).having(gender=gender, plural=plural)


def _from_slot(plurals: list[str]) -> list[str]:
    """What follows the plural in "der Zugriff, Zugriffe auf ETWAS_ACC_1"."""
    return plurals[1:] if any(map(_slot, plurals)) else []


def _clause(words: list[str]) -> Phrase:
    *before, verb = words
    if not re.fullmatch(r"([^\W\d_]+\|)?[\w-]*[^\W\d_]n", verb) or not verb[0].islower():
        raise GrammarDslError(
            f'"{verb}" is not an infinitive. End the translation with one, as in '
            '"auf ETWAS_ACC_1 klicken" or "aus|wählen".'
        )
    found = _parts([word for word in before if word not in ("sich", "nicht")])
    parts = []
    for at, part in enumerate(found):
        if part.kind == "slot":
            role = {"dat": "indirect", "nom": "subject"}.get(part.get("case"), "object")
            if role == "subject" and verb in ("sein", "werden", "bleiben"):
                role = "predicate"
        elif part.kind == "preposition":
            role = "adjunct"
        elif part.word == "es":
            part, role = Phrase("pronoun", "es", features={"gender": "n"}), "subject"
        else:
            is_noun = not part.word.islower() and part.word.split()[0] not in USUAL_CASE
            role = "object" if is_noun and at + 1 < len(found) else "predicate"
        parts.append(replace(part, role=role))
    has_object = any(part.role == "object" for part in parts)
    return Phrase("clause", verb, parts=tuple(parts)).having(
        reflexive=("dat" if has_object else "acc") * ("sich" in before),
        negated="yes" * ("nicht" in before),
    )


def _preposition(words: list[str]) -> Phrase:
    for at, word in enumerate(words):
        if slot := _slot(word):
            phrase = Phrase("preposition", " ".join(words[:at]), parts=(slot,))
            return phrase.having(after=" ".join(words[at + 1 :]))
    return Phrase("preposition", " ".join(words))


def _adjective(words: list[str]) -> Phrase:
    at = 0 if _slot(words[-1]) else len(words) - 1
    parts = [replace(part, role="adjunct") for part in _parts(words[:at] + words[at + 1 :])]
    return Phrase("adjective", words[at], parts=tuple(parts))
