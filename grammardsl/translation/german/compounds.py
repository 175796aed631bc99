"""Joins nouns into one word: "Sicherungsdatei", "USB-Laufwerk", "Audio- und Videodateien"."""

from __future__ import annotations

from dataclasses import replace

from grammardsl.translation.german import nouns
from grammardsl.translation.german.punctuation import Words
from grammardsl.translation.results import TargetWord
from grammardsl.translation.tree import Phrase


def split_compound(noun: Phrase) -> tuple[list[Phrase], list[Phrase]]:
    """The words that join the noun, and its other parts. A label follows the noun instead."""
    first: list[Phrase] = []
    others: list[Phrase] = []
    for part in map(_as_prefix, noun.parts):
        if _is_mixed(part):
            *describing, last = part.parts
            gap = Phrase("text", role="member")
            others.append(replace(part, parts=(*describing, gap)))
            first.append(replace(last, role="compound"))
        elif part.role != "compound" and (
            part.role != "modifier" or part.kind not in ("name", "noun")
        ):
            others.append(part)
        elif part.kind == "adjective":
            others.append(replace(part, role="modifier"))
        elif part.kind == "list" and all(_is_one_word(m) and not m.parts for m in part.parts):
            first.append(part)
        elif _is_one_word(part) and part.kind != "list":
            inner, rest = split_compound(part)
            first += [*inner, part]
            others += rest
        else:
            others.append(replace(part, role="apposition"))
    return first, others


def _is_mixed(part: Phrase) -> bool:
    """A list whose last member joins the noun: "lokale und Netzwerkdrucker"."""
    if part.kind != "list" or part.role != "modifier" or len(part.parts) < 2:
        return False
    last = part.parts[-1]
    return part.parts[0].kind == "adjective" and last.kind == "noun" and not last.parts


def _as_prefix(part: Phrase) -> Phrase:
    """An adjective whose entry ends in a hyphen, like "Standard-", joins its noun."""
    if part.kind != "adjective" or part.role != "modifier" or part.get("unknown"):
        return part
    if part.word in ("online", "offline"):
        return replace(part, kind="name", role="compound", word=part.word.capitalize())
    if part.word.endswith("-"):
        return replace(part, kind="text", role="compound", word=part.word[:-1])
    return part


def _is_one_word(part: Phrase) -> bool:
    if part.get("open") or part.get("close") or part.kind in ("clause", "preposition", "mark"):
        return False
    return part.word[-1:].isalnum() and " " not in part.word


def compound(first: list[Phrase], head: TargetWord) -> Words:
    words: Words = []
    for part in first:
        listed = part.parts if part.kind == "list" else ()
        for member in listed[:-1]:
            last = member is listed[-2] and part.word
            _add(words, _first_part(member, "-" if last else "-,"), spaced=member is not listed[0])
        if listed:
            words.append(TargetWord(part.word, part, "joins the members of a list"))
        _add(words, _first_part(listed[-1] if listed else part, ""), spaced=bool(listed))
    _add(words, head, spaced=False)
    return words


def _first_part(part: Phrase, end: str) -> TargetWord:
    text = part.word if nouns.is_copied(part) else nouns.joining_form(part)
    link = text.removeprefix(part.word) if text.startswith(part.word) else ""
    note = "the first part of a compound" + f", joined with -{link}" * bool(link)
    return TargetWord(text + end, part, note)


def _add(words: Words, word: TargetWord, spaced: bool) -> None:
    if not words or spaced or (word.phrase.kind == "name" and words[-1].phrase.kind != "noun"):
        words.append(word)
    elif _needs_hyphen(words[-1].phrase) or _needs_hyphen(word.phrase):
        words[-1] = replace(words[-1], text=words[-1].text + "-")
        words.append(replace(word, space_before=False))
    else:
        words.append(replace(word, text=word.text.lower(), space_before=False))


def _needs_hyphen(part: Phrase) -> bool:
    if part.kind == "text":
        return not part.word.istitle()
    return nouns.is_copied(part) or not (part.word.isalpha() and part.word[1:].islower())
