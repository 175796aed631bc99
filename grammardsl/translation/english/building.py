"""Making phrases, so that each knows which source words it covers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from grammardsl.translation.english.nodes import Node
from grammardsl.translation.tree import Phrase

NOMINAL = ("noun", "name", "pronoun", "number")


def leaf(kind: str, node: Node, word: str | None = None, **features: str) -> Phrase:
    kept = {name: value for name, value in features.items() if value} | node.features
    word = node.word if word is None else word
    return Phrase(kind, word, "", kept, (), node.start, node.end, node.end - 1)


def cast(phrase: Phrase, role: str) -> Phrase:
    """The phrase in that role."""
    return _copy(phrase, role, phrase.parts, phrase.start, phrase.end)


def with_parts(phrase: Phrase, parts: Iterable[Phrase]) -> Phrase:
    """The phrase with these parts in place of its own."""
    parts = tuple(parts)
    placed = [each for each in (phrase, *parts) if each.start >= 0] or [phrase]
    start, end = min(each.start for each in placed), max(each.end for each in placed)
    return _copy(phrase, phrase.role, parts, start, end)


def adding(phrase: Phrase, part: Phrase, role: str) -> Phrase:
    part = cast(part, role)
    before = part.start < phrase.start
    return with_parts(phrase, (part, *phrase.parts) if before else (*phrase.parts, part))


def opening_with(phrase: Phrase, part: Phrase, role: str) -> Phrase:
    """Like `adding`, but a list hands the part to its first member."""
    if phrase.kind == "list":
        return with_parts(phrase, (opening_with(phrase.parts[0], part, role), *phrase.parts[1:]))
    return adding(phrase, part, role)


def listing(members: Sequence[Phrase], conjunction: Phrase | None) -> Phrase:
    word, at = (conjunction.word, conjunction.at) if conjunction else ("", -1)
    whole = Phrase("list", "and" if word == "&" else word, members[0].role, at=at)
    return with_parts(whole, (cast(member, "member") for member in members))


def first_member(phrase: Phrase) -> Phrase:
    """The phrase itself, or what a list of such phrases begins with."""
    while phrase.kind == "list":
        phrase = phrase.parts[0]
    return phrase


def is_nominal(phrase: Phrase) -> bool:
    return first_member(phrase).kind in NOMINAL


def is_comma(phrase: Phrase) -> bool:
    return phrase.kind == "mark" and phrase.word == ","


def _copy(phrase: Phrase, role: str, parts: tuple[Phrase, ...], start: int, end: int) -> Phrase:
    # Several times as fast as dataclasses.replace.
    return Phrase(phrase.kind, phrase.word, role, phrase.features, parts, start, end, phrase.at)
