"""Finds the entries of several fixed words, such as "interest rate" and "in the background".

Each becomes one phrase, whose word is the whole expression. Its words have to be neighbours in the
text and hang together in the tree, so "in the background image" is left alone.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from grammardsl.translation.dictionary.entries import Entry, Term
from grammardsl.translation.tree import Phrase

_HEADS = {"noun": ("noun",), "name": ("noun",), "adjective": ("adjective", "noun", "adverb")}
_LOOSE = ("adjunct", "complement")


def with_expressions(
    tree: Phrase, words: Sequence[str], find: Callable[[str], Sequence[Entry]]
) -> Phrase:
    surface = [word.lower() for word in words]
    lemma = list(surface)
    for phrase in tree.walk():
        if phrase.kind == "noun" and 0 <= phrase.at < len(words):
            lemma[phrase.at] = phrase.word.lower()
    found = []
    for start in range(len(words) - 1):
        for second in {surface[start + 1]: 0, lemma[start + 1]: 0}:
            for term, _ in find(f"{surface[start]} {second} +"):
                last = start + len(term.words) - 1
                if (
                    last < len(words)
                    and tuple(surface[start:last]) == term.words[:-1]
                    and term.words[-1] in (surface[last], lemma[last])
                    and (term.kind != "name" or term.names(" ".join(words[start : last + 1])))
                ):
                    found.append((term, range(start, last + 1)))
    found.sort(key=lambda each: (not each[0].in_glossary, -len(each[1]), -each[1].start))
    taken: set[int] = set()
    for term, span in found:
        if taken.isdisjoint(span) and (joined := _joined(tree, term, span, words)):
            tree = joined
            taken.update(span)
    return tree


def _joined(tree: Phrase, term: Term, span: range, words: Sequence[str]) -> Phrase | None:
    def inside(phrase: Phrase) -> bool:
        return phrase.at in span and phrase.kind != "sentence"

    parents = [p for p in tree.walk() if not inside(p) and any(map(inside, p.parts))]
    if len(parents) != 1:
        return None
    tops = [part for part in parents[0].parts if inside(part)]
    members = [phrase for top in tops for phrase in top.walk() if inside(phrase)]
    text = f" {' '.join(words[span.start : span.stop])} "
    for each in members:
        sticks_out = " " in each.word and f" {each.word.lower()} " not in text.lower()
        if each.kind == "clause" or each.get("target") or sticks_out:
            return None
    head = tops[-1]
    outside = [(p, part) for p in members for part in p.parts if not inside(part)]
    if any(inside(inner) for _, part in outside for inner in part.walk()):
        return None
    if head.kind not in _HEADS.get(term.kind, (head.kind,)) and head.at != span[-1]:
        return None
    if len(tops) > 1 and term.kind in _HEADS and head.role not in ("compound", "modifier"):
        return None
    if term.kind == "adverb" and head.causes and head.role in ("subject", "object"):
        return None  # a rule has taken the expression apart
    if head.kind == "name" and len(members) == 1:
        return None
    parts = [part for _, part in outside]
    if term.kind == "preposition":
        parts = _with_object(parts, span)
        if not parts:
            return None
    elif term.kind not in _HEADS and any(p.role not in _LOOSE or p.word == "of" for p in parts):
        return None
    keeps = term.kind == head.kind or term.kind == "noun"
    features = {
        k: v for k, v in head.features.items() if keeps or k in ("fronted", "open", "close")
    }
    whole = replace(
        head,
        kind=term.kind,
        word=text.strip() if term.kind == "name" else " ".join(term.words),
        role="modifier" if (term.kind, head.role) == ("adjective", "compound") else head.role,
        features=features,
        parts=tuple(sorted(parts, key=lambda part: part.start)),
        start=min(head.start, span.start),
    )
    if term.kind == "noun" and head.role == "modifier":
        whole = replace(whole, role="compound")
    parts = [whole if p is head else p for p in parents[0].parts if p is head or not inside(p)]
    return _replaced(tree, parents[0], replace(parents[0], parts=tuple(parts)))


def _with_object(parts: list[Phrase], span: range) -> list[Phrase]:
    """A preposition needs an object that follows it."""
    follows = all(part.start >= span.stop for part in parts)
    return parts if follows and any(part.role == "object" for part in parts) else []


def _replaced(tree: Phrase, old: Phrase, new: Phrase) -> Phrase:
    if tree is old:
        return new
    if not tree.parts:
        return tree
    return replace(tree, parts=tuple(_replaced(part, old, new) for part in tree.parts))
