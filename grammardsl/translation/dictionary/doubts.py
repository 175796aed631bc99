"""Warnings about a dictionary: entries that repeat, whose slots don't pair, or that never match."""

from __future__ import annotations

from collections.abc import Iterator

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.translation.dictionary.dictionary import Dictionary
from grammardsl.translation.dictionary.entries import ANY_NAME, Term
from grammardsl.translation.languages import Language
from grammardsl.translation.tree import Cause

_AUXILIARIES = ("can", "could", "may", "might", "must", "shall", "should", "would")


def doubts(dictionary: Dictionary, language: Language) -> list[Diagnostic]:
    found: list[Diagnostic] = []
    for file in dictionary.files:
        found += file.warnings
        latest: dict[tuple[str, tuple[str, ...], str], Cause] = {}
        for term, cause in reversed(file.entries):
            messages = [*_faults(term, language)]
            key = term.kind, term.words, term.source if term.kind == "name" else ""
            later = latest.setdefault(key, cause)
            is_own_row = cause.text.startswith(f"{term.source} ") or not term.in_glossary
            if later.line != cause.line and is_own_row:
                messages.append(
                    f"line {later.line} has the same entry, so this one is never used. "
                    'Join their translations with ";".'
                )
            found += (
                Diagnostic(message, cause.path, cause.line, 1, len(term.source), "warning")
                for message in messages
            )
    return sorted(set(found), key=lambda each: (str(each.path), each.line, each.message))


def _faults(term: Term, language: Language) -> Iterator[str]:
    slots = {slot[1:] for slot in term.slots}
    if len(slots) < len(term.slots):
        yield "two slots have the same number. Number them 1 and 2."
    if term.words == (ANY_NAME,):
        return
    if term.slots and term.kind not in ("clause", "noun", "adjective"):
        yield "this entry can never match: only a verb, a noun or an adjective has slots inside it."
    elif term.is_slot(0):
        yield "this entry can never match, as it starts with a slot. Start with its own word."
    elif term.slots and term.kind != "clause" and term.is_slot(1):
        yield 'this entry can never match. A verb starts with "to", as in "to open SOMETHING_1".'
    elif term.kind == "clause" and term.words[0] in _AUXILIARIES:
        yield f'this entry can never match. Write "{term.words[0]} (modal)".'
    for option in term.options:
        target = language.entry(option, term.kind)
        paired = {part.word for part in target.walk() if part.kind == "slot"}
        if term.kind != "preposition":
            for number in sorted(slots - paired):
                yield f'"{option}" has no place for slot {number}.'
            for number in sorted(paired - slots):
                yield f'"{option}" has a slot {number}, which the English side lacks.'
        if doubt := language.doubt(target):
            yield doubt
