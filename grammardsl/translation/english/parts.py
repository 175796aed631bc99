"""The role of each phrase in a clause, from the grammar's word for it and from its verb."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from grammardsl.translation.english import words as english
from grammardsl.translation.english.building import (
    adding,
    cast,
    first_member,
    is_comma,
    is_nominal,
    with_parts,
)
from grammardsl.translation.english.joining import described, is_stranded
from grammardsl.translation.tree import Phrase


def completed(verb: Phrase, before: Sequence[Phrase], after: Sequence[Phrase]) -> Phrase:
    """The clause of `verb`, with the phrases on either side of it in their roles."""
    parts = [*_opening(verb, before), *verb.parts]
    subject = next((part for part in parts if part.role == "subject"), None)
    following: list[Phrase] = []
    for phrase in after:
        if phrase.word in ("not", "n't") and not phrase.parts and not following:
            verb = verb.having(negated="yes")
        elif _is_particle(verb, phrase, following):
            verb = verb.having(particle=phrase.word)
        elif _is_on_and_off(verb, phrase):
            verb = verb.having(particle=f"on {phrase.word} off")
        elif following and _describes(following, phrase):
            del following[len(following) - is_comma(following[-1]) :]
            if is_stranded(phrase) and phrase.word != "of":
                phrase = replace(phrase, kind="adverb")
            following[-1] = described(following[-1], phrase)
        else:
            role = _role(verb, phrase, following, subject)
            if role == "object" and following and following[-1].role == "object":
                following[-1] = cast(following[-1], "indirect")
            if role == "predicate" and phrase.kind == "adverb":
                phrase = replace(phrase, kind="adjective")
            if role == "complement":
                phrase = _asking(phrase)
            following.append(cast(phrase, role))
    parts += (part for part in following if not is_comma(part))
    if verb.get("type") == "relative":
        parts = _with_relative_pronoun(parts)
    return _as_perfect(with_parts(verb, parts))


def _asking(clause: Phrase) -> Phrase:
    """The "if" of "see if it works" means "whether"."""
    marker = clause.part("marker")
    if marker is None or marker.word != "if":
        return clause
    whether = replace(marker, word="whether")
    return with_parts(clause, (whether if part is marker else part for part in clause.parts))


def _as_perfect(clause: Phrase) -> Phrase:
    """To "have it installed" is to have installed it."""
    if clause.word != "have" or clause.get("perfect") or not clause.part("object"):
        return clause
    for at, part in enumerate(clause.parts):
        if part.get("form") == "participle" and clause.parts[at - 1].role == "object":
            if part.part("marker"):
                break
            verb = replace(clause, word=part.word, at=part.at)
            parts = (*clause.parts[:at], *part.parts, *clause.parts[at + 1 :])
            return with_parts(verb.having(perfect="yes", particle=part.get("particle")), parts)
    return clause


def _is_on_and_off(verb: Phrase, phrase: Phrase) -> bool:
    if phrase.kind != "list" or verb.word not in ("turn", "switch", "toggle"):
        return False
    return [member.word for member in phrase.walk()][1:] == ["on", "off"]


def _opening(verb: Phrase, phrases: Sequence[Phrase]) -> list[Phrase]:
    phrases = [phrase for phrase in phrases if not is_comma(phrase)]
    subjects = [at for at, phrase in enumerate(phrases) if phrase.role == "subject"] or [
        at for at, phrase in enumerate(phrases) if is_nominal(phrase) and not phrase.role
    ]
    if not subjects and verb.get("form") == "finite" and not verb.get("mood"):
        subjects = [at for at, phrase in enumerate(phrases) if _can_be_subject(phrase)]
    subject = subjects[-1] if subjects else len(phrases)
    parts = []
    for at, phrase in enumerate(phrases):
        if at == subject:
            parts.append(cast(phrase, "subject"))
        elif at > subject and parts[-1].role == "subject" and _follows_subject(phrase):
            parts[-1] = described(parts[-1], phrase)
        elif phrase.kind == "conjunction" and phrase.word not in ("and", "or", "but"):
            parts.append(cast(phrase, "marker"))
        else:
            role = "adjunct"
            if phrase.role == "object" or (is_nominal(phrase) and phrase.get("wh")):
                role = "predicate" if verb.word == "be" else "object"
            fronted = at < subject and (bool(subjects) or verb.get("mood") == "imperative")
            parts.append(cast(phrase.having(fronted="yes") if fronted else phrase, role))
    return parts


def _can_be_subject(phrase: Phrase) -> bool:
    if phrase.kind != "clause" or phrase.part("marker"):
        return False
    return phrase.get("form") == "gerund" or any(part.word == "what" for part in phrase.parts)


def _follows_subject(phrase: Phrase) -> bool:
    return (
        phrase.word == "of"
        or phrase.get("form") == "participle"
        or phrase.get("type") == "relative"
    )


def _is_particle(verb: Phrase, phrase: Phrase, earlier: Sequence[Phrase]) -> bool:
    if phrase.word not in english.PARTICLES or phrase.parts or verb.get("particle"):
        return False
    if phrase.kind == "preposition" and verb.get("type") == "relative":
        return verb.word in ("turn", "switch", "log", "plug")
    return (
        verb.word != "be"
        and phrase.kind in ("adverb", "preposition")
        and all(part.role == "object" or part.kind == "adverb" for part in earlier)
    )


def _describes(earlier: Sequence[Phrase], phrase: Phrase) -> bool:
    """Whether a phrase that the grammar left loose belongs to the noun before it."""
    fenced = is_comma(earlier[-1])
    if fenced and len(earlier) < 2:
        return False
    last, first = earlier[-1 - fenced], first_member(phrase)
    if not (is_nominal(last) or (last.kind == "preposition" and last.parts)):
        return False
    if first.kind == "clause":
        marker = first.part("marker")
        return first.get("type") == "relative" or bool(marker and marker.word == "of")
    if last.kind == "pronoun" or fenced:
        return False
    if phrase.get("open") == "(" or (phrase.word in ("above", "below") and not phrase.parts):
        return True
    return first.word == "of" or (first.kind == "name" and last.kind == "noun")


def _role(verb: Phrase, phrase: Phrase, earlier: Sequence[Phrase], subject: Phrase | None) -> str:
    first = first_member(phrase)
    taken = {part.role for part in earlier}
    if phrase.role == "subject":
        if subject is None:
            return "subject"
        return "complement" if first.kind == "clause" else "predicate"
    if first.kind == "clause":
        return "complement" if _is_complement(verb, phrase, earlier) else "adjunct"
    if phrase.role == "adjunct" or phrase.get("open") == "(" or "predicate" in taken:
        return "adjunct"
    passive = verb.get("voice") == "passive"
    if is_nominal(phrase):
        if verb.word in english.COPULAS:
            return "predicate"
        if verb.word in english.RESULTING and (passive or "object" in taken):
            return "predicate"
        if "object" not in taken:
            return "adjunct" if passive and earlier else "object"
        giving = verb.word in english.GIVING and "indirect" not in taken
        return "object" if giving and earlier[-1].role == "object" else "adjunct"
    if first.kind == "adjective" or first.word == "sure":
        linked = verb.word in english.LINKING or verb.word in english.RESULTING
        return "predicate" if linked else "adjunct"
    if verb.word == "be" and first.word in english.PARTICLES and not first.parts:
        return "predicate"
    return "adjunct"


def _is_complement(verb: Phrase, phrase: Phrase, earlier: Sequence[Phrase]) -> bool:
    clause = first_member(phrase)
    marker, form = clause.part("marker"), clause.get("form")
    taken = {part.role for part in earlier}
    if "complement" in taken or phrase.get("open") or clause.get("type") != "subordinate":
        return False
    if marker and marker.word == "of":
        return "predicate" in taken
    if marker:
        asked = verb.word in english.ASKING and not verb.get("voice")
        asked &= all(part.kind in ("pronoun", "adverb") for part in earlier)
        return marker.word in ("that", "whether") or (asked and marker.word in ("if", "where"))
    if form in ("finite", "bare") or (clause.parts and _asks(clause.parts[0], clause)):
        return True
    if earlier and is_comma(earlier[-1]):
        return False
    if form == "infinitive":
        if verb.word in english.COPULAS:
            return not any(part.role == "predicate" and is_nominal(part) for part in earlier)
        if "predicate" in taken:
            return True
        takers = english.TAKING_OBJECT_AND_INFINITIVE
        return verb.word in (takers if "object" in taken else english.TAKING_INFINITIVE)
    return form == "gerund" and verb.word in english.TAKING_GERUND and not earlier


def _asks(part: Phrase, clause: Phrase) -> bool:
    return bool(part.get("wh")) and part.start < clause.at


def _with_relative_pronoun(parts: list[Phrase]) -> list[Phrase]:
    """With the pronoun marked as relative, in the role that the clause leaves open."""
    opening = parts[0] if parts else None
    if opening and opening.kind == "preposition" and opening.parts:
        return [with_parts(opening, map(_relative, opening.parts)), *parts[1:]]
    if opening and opening.word in english.RELATIVES and not opening.parts:
        pronoun, parts = _relative(opening), parts[1:]
        if opening.role == "subject":
            return [pronoun, *parts]
    elif opening and (opening.role == "marker" or opening.get("wh")):
        return parts
    else:
        pronoun = Phrase("pronoun", "that", features={"relative": "yes"})
    stranded, parts = _without_stranded(parts)
    if stranded:
        return [
            adding(stranded, pronoun.having(fronted=""), "object").having(fronted="yes"),
            *parts,
        ]
    if all(part.role != "subject" for part in parts):
        return [cast(pronoun, "subject"), *parts]
    if any(part.role in ("object", "predicate") and is_nominal(part) for part in parts):
        # "the time you open it" is the time in which you open it.
        within = Phrase("preposition", "in", "adjunct", {"fronted": "yes"})
        return [with_parts(within, [cast(pronoun, "object")]), *parts]
    return [cast(pronoun.having(fronted="yes"), "object"), *parts]


def _without_stranded(parts: Sequence[Phrase]) -> tuple[Phrase | None, list[Phrase]]:
    """The preposition that lacks its object, here or in a complement, and all the rest."""
    for at, part in enumerate(parts):
        if is_stranded(part):
            return part, [*parts[:at], *parts[at + 1 :]]
        if part.role == "complement" and part.kind == "clause":
            stranded, inner = _without_stranded(part.parts)
            if stranded:
                return stranded, [*parts[:at], with_parts(part, inner), *parts[at + 1 :]]
    return None, list(parts)


def _relative(word: Phrase) -> Phrase:
    if word.word not in english.RELATIVES:
        return word
    return replace(word, kind="pronoun").having(relative="yes", wh="", number="")
