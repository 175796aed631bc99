"""A row's two sides as words, with the links between them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from grammardsl.base.lazy import expression
from grammardsl.grammars.translating import TranslatedRow
from grammardsl.learning.translation.alignment import Compounds, Floats, Unit, align
from grammardsl.translation.languages import Language, Token
from grammardsl.translation.results import Translation

_WORD = expression(r"\w+(?:[-'’./+]\w+)*|\S")
_LONGEST = 120
"""A longer row is a paragraph: its links are slow to find, and mostly wrong."""


@dataclass(frozen=True)
class Reference:
    """`extents` are the tokens' places in the text."""

    text: str
    tokens: tuple[Token, ...]
    extents: tuple[tuple[int, int], ...]

    @staticmethod
    def of(text: str, language: Language) -> Reference:
        found = list(_WORD.finditer(text))
        words = [each[0] for each in found] if len(found) <= _LONGEST else []
        tokens = (
            Token(word, *rest) for word, rest in zip(words, language.lemmas(words), strict=True)
        )
        return Reference(text, tuple(tokens), tuple(each.span() for each in found))

    def written(self, span: range) -> str:
        return " ".join(self.text[self.extents[span[0]][0] : self.extents[span[-1]][1]].split())


@dataclass(frozen=True)
class Aligned:
    """One sentence of a row. `links[source word, reference token]` runs from 0 to 1."""

    row: int
    sentence: int
    translation: Translation
    reference: Reference
    links: Floats


def aligned(rows: Sequence[TranslatedRow], references: Sequence[Reference]) -> Iterator[Aligned]:
    compounds = Compounds(t.lemma for each in references for t in each.tokens if t.kind != "name")
    sides = [
        (_source_units(row, compounds), _target_units(reference, compounds))
        for row, reference in zip(rows, references, strict=True)
    ]
    sides = [(left, right if len(left) <= _LONGEST else []) for left, right in sides]
    for number, ((_, units), found) in enumerate(zip(sides, align(sides), strict=True)):
        if not units:
            continue
        links = np.zeros((len(found), len(references[number].tokens)))
        for column, unit in enumerate(units):
            links[:, unit.word] += found[:, column]
        start = 0
        for index, each in enumerate(rows[number].translations):
            own = np.minimum(links[start : start + len(each.parse.words)], 1)
            yield Aligned(number, index, each, references[number], own)
            start += len(own)


def _source_units(row: TranslatedRow, compounds: Compounds) -> list[Unit]:
    """A word's place is where our own translation put it, so word order is already allowed for."""
    units: list[Unit] = []
    before, size = 0, sum(len(each.words) for each in row.translations) or 1
    for each in row.translations:
        phrases = {p.at: p for p in each.source.walk() if p.word and " " not in p.word}
        places: dict[int, int] = {}
        seeds: dict[int, set[str]] = {}
        for place, word in enumerate(each.words):
            places.setdefault(word.phrase.at, place)
        for phrase in each.target.walk():
            seeds.setdefault(phrase.at, set()).update(_pieces(phrase.word, phrase.kind, compounds))
        place = 0
        for at, text in enumerate(each.parse.words):
            place = places.get(at, place)
            lemma, kind = (phrases[at].word, phrases[at].kind) if at in phrases else (text, "")
            kind = "noun" if kind == "name" else kind
            units.append(Unit(lemma.lower(), (before + place) / size, at, kind, seeds.get(at, ())))
        before += len(each.words)
    return units


def _target_units(reference: Reference, compounds: Compounds) -> list[Unit]:
    return [
        Unit(piece, at / len(reference.tokens), at, "noun" if kind == "name" else kind)
        for at, (_, lemma, kind) in enumerate(reference.tokens)
        for piece in _pieces(lemma, kind, compounds)
    ]


def _pieces(lemma: str, kind: str, compounds: Compounds) -> tuple[str, ...]:
    return compounds.pieces(lemma) if kind in ("noun", "name") else (lemma.lower(),)
