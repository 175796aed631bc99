"""Recasts the clauses that German has no form for, such as gerunds, and settles negation.

What German grammar forces is done here, so that it holds for a grammar with no structural rules.
What is a matter of wording is left to those rules.
"""

from __future__ import annotations

import re
from dataclasses import replace

from grammardsl.translation.german.prepositions import USUAL_CASE, fused
from grammardsl.translation.german.shapes import gender, is_clause, is_plural, leading, members
from grammardsl.translation.german.verbs import takes_sein, verb
from grammardsl.translation.tree import Phrase

POLITE = Phrase("pronoun", "Sie", "subject")
_WITH_ZU = ("um", "ohne", "statt", "anstatt", "außer", "als")
_CONJUNCTIONS = {
    "durch": "indem",
    "von": "indem",
    "mit": "indem",
    "vor": "bevor",
    "nach": "nachdem",
    "bei": "wenn",
    "für": "um",
    "zu": "um",
    "zum": "um",
    "anstelle": "anstatt",
    "anstelle von": "anstatt",
}
_NEED_NO_OBJECT = ("klicken", "warten", "rollen", "fort|fahren", "versuchen", "tippen", "blättern")
_NEGATIVES = {"etwas": "nichts", "irgendetwas": "nichts", "jemand": "niemand", "eines": "keines"}
_INDEFINITE = ("ein", "irgendein", "beliebig", "ein beliebiger", "irgendwelche", "etwas")


def with_parts(clause: Phrase, *parts: Phrase) -> Phrase:
    return replace(clause, parts=(*parts, *clause.parts))


def _swapped(clause: Phrase, old: Phrase, new: Phrase) -> Phrase:
    return replace(clause, parts=tuple(new if part is old else part for part in clause.parts))


def recast(clause: Phrase, role: str, outer: Phrase | None, after_noun: bool) -> Phrase:
    """A finite clause or an infinitive. `outer` is the clause that holds this one."""
    form, marker, subject = clause.get("form"), clause.part("marker"), clause.part("subject")
    if form in ("", "finite"):
        unmarked = role in ("complement", "predicate") and not marker and subject
        if unmarked and not clause.get("mood") and not any(map(opens_clause, clause.parts)):
            return _marked(clause, "dass")
        return clause
    if form == "participle":
        clause = clause.having(voice="passive", tense="")
    finite = clause.having(form="finite", type="subordinate")
    word = re.sub(r"\W+zu$", "", marker.word) if marker else ""
    if marker and not subject and (not word or (word in ("von", "zu") and after_noun)):
        return _swapped(clause, marker, replace(marker, word="")).having(form="infinitive")
    if form == "gerund":
        word = _CONJUNCTIONS.get(word, word)
    if marker:
        marker = replace(marker, word=word)
        clause, finite = (_swapped(c, c.part("marker") or c, marker) for c in (clause, finite))
    if any(part.get("wh") for part in clause.parts):
        return finite if subject else with_parts(finite, POLITE)
    if subject and form != "bare" and role not in ("", "piece"):
        if marker and word in ("um", "für"):
            return _swapped(finite, marker, replace(marker, word="damit"))
        return finite if marker else _marked(finite, "wobei" if role == "adjunct" else "dass")
    if subject and form != "bare":
        return finite.having(type="main")
    if marker and word not in _WITH_ZU:
        if word in USUAL_CASE and word not in ("während", "bis", "wie", "seit"):
            pointer = replace(marker, word=fused("da", word) or word)
            return _swapped(clause, marker, pointer.having(pointer="yes")).having(form="infinitive")
        perfect = "yes" if word == "nachdem" else finite.get("perfect")
        return with_parts(finite.having(perfect=perfect), _understood(outer, form, word))
    if marker:
        return clause.having(form="infinitive")
    if after_noun and form in ("gerund", "participle"):
        relative = Phrase("pronoun", "der", "subject", {"relative": "yes"})
        return with_parts(finite.having(type="relative"), relative)
    if role == "adjunct" and not after_noun and form != "bare":
        if form == "infinitive":
            return _marked(clause, "um")
        if form == "gerund":
            return _marked(with_parts(finite, _understood(outer, form, "indem")), "indem")
    if form == "gerund":
        return clause.having(form="bare" if role in ("", "piece") else "infinitive")
    return clause


def _marked(clause: Phrase, word: str) -> Phrase:
    return with_parts(clause, Phrase("conjunction", word, "marker"))


def _understood(outer: Phrase | None, form: str, conjunction: str) -> Phrase:
    """The subject that English leaves out: the reader, or in a passive the thing spoken of."""
    subject, passive = outer.part("subject") if outer else None, form == "participle"
    if subject and subject.kind == "pronoun" and not passive and subject.word in ("ich", "wir"):
        return Phrase("pronoun", subject.word, "subject")
    is_thing = subject is not None and subject.kind == "noun" and outer and not outer.get("voice")
    if not passive and not (is_thing and conjunction == "indem"):
        return POLITE
    plural = subject is not None and subject.kind != "pronoun" and is_plural(subject)
    return Phrase("pronoun", "sie" if plural else "es", "subject")


def opens_clause(part: Phrase) -> bool:
    """Whether it is or holds a relative pronoun or a question word."""
    if part.kind == "clause":
        return False
    return bool(part.get("relative") or part.get("wh")) or any(map(opens_clause, part.parts))


def with_shared_object(clauses: Phrase) -> Phrase:
    """In "mount or modify a disk" the object serves both verbs. German names it with the first."""
    found = members(clauses)
    if len(found) != 2 or any(member.kind != "clause" or member.get("voice") for member in found):
        return clauses
    first, second = found
    shared = second.part("object")
    if shared is None or is_clause(shared) or not 0 < second.at - first.at <= 3:
        return clauses
    has_more = any(
        p.role not in ("subject", "marker")
        and not p.get("fronted")
        and not (p.kind == "adverb" and p.at < first.at)
        for p in first.parts
    )
    alone = first.get("reflexive") or takes_sein(first.word) or first.word in _NEED_NO_OBJECT
    if has_more or alone or second.part("subject") or first.get("unknown"):
        return clauses
    has_auxiliary = first.get("modal") or first.get("perfect") or first.get("tense") == "future"
    if first.get("mood") == "imperative" or (first.get("type") == "main" and not has_auxiliary):
        again = Phrase("pronoun", "sie" if is_plural(shared) else "es", "object")
        rest = _swapped(second, shared, again.having(gender=gender(leading(shared))))
    else:
        rest = replace(second, parts=tuple(part for part in second.parts if part is not shared))
    both = _swapped(clauses, first, replace(first, parts=(*first.parts, shared)))
    return _swapped(both, second, rest)


def as_noun(clause: Phrase) -> Phrase:
    """A gerund as a noun: "das Speichern der Datei"."""
    parts = [Phrase("determiner", "der", "determiner")]
    for part in clause.parts:
        if part.role in ("object", "subject") and not is_clause(part):
            parts.append(replace(part, role="possessor").having(case=""))
        elif part.kind == "adverb" and part.word.endswith(("lich", "isch", "ig", "ell", "eut")):
            parts.append(replace(part, kind="adjective", role="modifier"))
        else:
            parts.append(replace(part, role="adjunct"))
    if clause.get("negated"):
        parts.append(Phrase("text", "Nicht", "compound"))
    word = clause.word if clause.get("unknown") else verb(clause.word).infinitive.capitalize()
    return replace(clause, kind="noun", word=word, parts=tuple(parts)).having(gender="n")


def without_reflexive_passive(clause: Phrase) -> Phrase:
    """A reflexive verb has no passive, so its doer or "man" is the subject."""
    if not (clause.get("reflexive") and clause.get("voice")) or clause.part("subject"):
        return clause
    if clause.get("form") not in ("", "finite") or not any(p.get("case") for p in clause.parts):
        return clause
    active = clause.having(voice="", state="")
    for part in clause.parts:
        if part.word == "von" and part.get("target") and (doer := part.part("object")):
            return _swapped(active, part, replace(doer, role="subject"))
    return with_parts(active, Phrase("pronoun", "man", "subject"))


def with_kein(clause: Phrase) -> Phrase:
    """Moves the negation into an indefinite object, if there is one: "keine Datei"."""
    for part in clause.parts if clause.get("negated") else ():
        if part.role in ("object", "predicate") and (negative := _negative(part)):
            return _swapped(clause, part, negative).having(negated="")
    return clause


def _negative(part: Phrase) -> Phrase | None:
    if part.kind == "list" and (first := leading(part)) is not part:
        negative = _negative(first) if first in part.parts else None
        return negative and _swapped(part, first, negative)
    if part.kind == "pronoun" and part.word in _NEGATIVES:
        return replace(part, word=_NEGATIVES[part.word])
    if part.kind == "text" and re.match("ein(e[nmr]?)? [A-ZÄÖÜ]", part.word):
        return replace(part, word="k" + part.word)
    if part.kind != "noun" or part.part("quantity") or part.part("possessor"):
        return None
    if (article := part.part("determiner")) is None:
        return with_parts(part, Phrase("determiner", "kein", "determiner"))
    if article.word in _INDEFINITE:
        return _swapped(part, article, replace(article, word="kein"))
    return None
