"""How phrases that stand side by side combine: brackets, prepositions, lists and attachment."""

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
    listing,
    opening_with,
    with_parts,
)
from grammardsl.translation.english.nouns import graded
from grammardsl.translation.tree import Phrase

COORDINATORS = ("and", "or", "but", "nor", "&")
_DEEPEST = 8


def joined(phrases: Sequence[Phrase]) -> list[Phrase]:
    if len(phrases) < 2:
        return list(phrases)
    return _lists(_governed(graded(_bracketed(phrases))))


def _bracketed(phrases: Sequence[Phrase]) -> list[Phrase]:
    done: list[Phrase] = []
    opened = -1
    for phrase in phrases:
        if phrase.kind == "mark" and opened >= 0:
            opening = done[opened]
            if english.OPENING[opening.word] == phrase.word:
                inner, at, opened = attached(joined(done[opened + 1 :])), opened, -1
                if len(inner) == 1 and not inner[0].get("open"):
                    whole = inner[0].having(open=opening.word, close=phrase.word)
                    done[at:] = [replace(whole, start=opening.start, end=phrase.end)]
                else:
                    done.append(phrase)
                continue
        if phrase.kind == "mark" and phrase.word in english.OPENING:
            opened = len(done)
        done.append(phrase)
    return done


def is_stranded(phrase: Phrase) -> bool:
    return phrase.kind == "preposition" and not phrase.parts


def _governed(phrases: Sequence[Phrase]) -> list[Phrase]:
    """With each loose preposition over what follows it."""
    done: list[Phrase] = []
    for phrase in phrases:
        if done and done[-1].word == "what" and phrase.get("form") == "infinitive":
            phrase = opening_with(phrase, done.pop(), "object")
        if done and is_stranded(done[-1]) and not done[-1].role:
            first = first_member(phrase)
            if first.get("form") == "gerund" and not first.part("marker"):
                phrase = opening_with(phrase, replace(done.pop(), kind="conjunction"), "marker")
            elif (
                (is_nominal(phrase) and phrase.role != "subject")
                or _is_question(first)
                or (
                    first.kind in ("adjective", "adverb") and done[-1].word not in english.PARTICLES
                )
            ):
                phrase = adding(done.pop(), phrase, "object")
        done.append(phrase)
    return done


def _is_question(clause: Phrase) -> bool:
    return clause.kind == "clause" and any(
        part.get("wh") or part.word in ("whether", "where") for part in clause.parts[:1]
    )


def _family(phrase: Phrase) -> str:
    first = first_member(phrase)
    if is_nominal(first):
        return "noun"
    if first.kind == "clause":
        return first.get("form") + first.get("type")
    return "adverb" if first.kind == "adjective" or is_stranded(first) else first.kind


def _lists(phrases: Sequence[Phrase]) -> list[Phrase]:
    done: list[Phrase] = []
    for phrase in phrases:
        if len(done) > 1 and done[-1].kind == "conjunction" and done[-1].word in COORDINATORS:
            at = len(done) - 2 - (len(done) > 2 and is_comma(done[-2]))
            family = _family(phrase)
            alike = _family(done[at]) == family != "mark" and phrase.role != "subject"
            if alike and _nesting(done[at]) < _DEEPEST:
                members = [done[at], phrase]
                while at > 1 and is_comma(done[at - 1]) and _family(done[at - 2]) == family:
                    at -= 2
                    members.insert(0, done[at])
                if members[0].kind == "list" and members[0].word in ("", done[-1].word):
                    role = members[0].role
                    members[:1] = [cast(member, role) for member in members[0].parts]
                done[at:] = [listing(members, done[-1])]
                continue
            if family == "noun" and not phrase.role and _has_noun_object(done[at]):
                both = listing([done[at].parts[-1], phrase], done[-1])
                done[at:] = [with_parts(done[at], (*done[at].parts[:-1], both))]
                continue
        done.append(phrase)
    return done


def _nesting(phrase: Phrase) -> int:
    return 1 + _nesting(phrase.parts[0]) if phrase.kind == "list" else 0


def _has_noun_object(phrase: Phrase) -> bool:
    last = phrase.parts[-1] if phrase.kind == "preposition" and phrase.parts else None
    return last is not None and last.kind in ("noun", "name") and not phrase.get("close")


def attached(phrases: Sequence[Phrase]) -> list[Phrase]:
    """With all that can describe the first phrase inside it."""
    if len(phrases) < 2:
        return list(phrases)
    head, *rest = phrases
    if head.kind in ("adverb", "adjective") and rest[0].kind not in ("mark", "conjunction"):
        head = opening_with(rest.pop(0), head, "modifier")
    elif head.word == "for" and head.parts and head.parts[0].word in ("example", "instance"):
        rest = rest[is_comma(rest[0]) and len(rest) > 1 :]
        if is_nominal(rest[0]):
            head = opening_with(rest.pop(0), head, "adjunct")
    if not (is_nominal(head) or first_member(head).kind == "preposition"):
        return [head, *rest]
    for at, phrase in enumerate(rest):
        if is_comma(phrase) and at + 1 < len(rest):
            continue
        if phrase.kind == "conjunction" and phrase.word in COORDINATORS and at + 1 < len(rest):
            other, *left = attached(rest[at + 1 :]) if len(rest) < 40 else rest[at + 1 :]
            if head.kind == "preposition" and is_nominal(other) and head.parts:
                both = listing([head.parts[-1], other], phrase)
                return [with_parts(head, (*head.parts[:-1], both)), *left]
            return [listing([head, other], phrase), *left]
        if phrase.kind in ("mark", "conjunction"):
            return [head, *rest[at:]]
        head = described(head, phrase)
    return [head]


def described(head: Phrase, phrase: Phrase, depth: int = 0) -> Phrase:
    """`head` with a phrase that follows it, under the nearest noun that it can describe."""
    if head.get("wh") and phrase.get("type") == "relative" and phrase.kind == "clause":
        # "what you see" is a question, and what it asks for fills the clause's gap.
        gap = phrase.parts[0]
        if gap.get("relative"):
            asked = cast(head.having(fronted=gap.get("fronted")), gap.role)
            return with_parts(phrase.having(type="subordinate"), (asked, *phrase.parts[1:]))
    last = head.parts[-1] if head.parts else None
    if last and depth < _DEEPEST and not last.get("close"):
        through = head.kind in ("list", "preposition") and last.role in ("member", "object")
        nearer = last.kind == "preposition" and last.parts and _prefers_nearest(phrase)
        if through or (nearer and last.start > head.at):
            return with_parts(head, (*head.parts[:-1], described(last, phrase, depth + 1)))
    if phrase.kind == "noun" and last and last.get("open") == "(" and not phrase.parts:
        # In "the next (marked) window" the head comes after the brackets.
        parts = (*head.parts[:-1], cast(replace(head, parts=()), "compound"))
        return with_parts(cast(phrase, head.role), (*parts, cast(last, "modifier")))
    return adding(head, phrase, "apposition" if is_nominal(phrase) else "adjunct")


def _prefers_nearest(phrase: Phrase) -> bool:
    return phrase.kind != "preposition" or phrase.word == "of"
