"""Tries a change to the dictionary or the choices on just the rows that it can touch."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from grammardsl.grammars.translating import TranslatedRow
from grammardsl.scoring import translation as scoring
from grammardsl.translation.choices.chooser import Chooser
from grammardsl.translation.dictionary.dictionary import Dictionary, keys_of
from grammardsl.translation.dictionary.entries import ARTICLES, Entry, Term
from grammardsl.translation.translator import Translator
from grammardsl.translation.tree import Cause

Headword = tuple[str, str]
_GLIMPSE = 30
"""After so many changed rows, a trial that is losing badly is given up."""


def headword(term: Term) -> Headword:
    """Two terms with the same one are rivals."""
    return term.kind, term.source if term.kind == "name" else " ".join(term.words)


class Draft(Dictionary):
    """A dictionary with learned entries after its own. A glossary still overrides them."""

    def __init__(self, start: Dictionary) -> None:
        super().__init__(start.files)
        self.given = {
            headword(e.term): e.term for found in self.index.values() for e in found[::-1]
        }
        self.learned: dict[Headword, Term] = {}

    def term(self, head: Headword) -> Term | None:
        return self.learned.get(head) or self.given.get(head)

    def put(self, head: Headword, term: Term | None) -> None:
        """With no term, the learned entry is taken out."""
        if old := self.learned.pop(head, None):
            for key in keys_of(old):
                self.index[key] = [entry for entry in self.index[key] if entry.term is not old]
        if term:
            self.learned[head] = term
            entry = Entry(term, Cause("entry", Path(), 0, term.source))
            for key in keys_of(term):
                found = self.index.setdefault(key, [])
                found.insert(sum(each.term.in_glossary for each in found), entry)


class Outcome(NamedTuple):
    """`gain` is of chrF plus BLEU, times the number of rows: 2 takes a row from nothing to right.

    `better` and `worse` count documents.
    """

    gain: float
    better: int
    worse: int
    rows: dict[int, TranslatedRow]


class Trials:
    """The rows as the draft translates them now."""

    def __init__(
        self, translator: Translator, rows: Sequence[TranslatedRow], documents: Sequence[int]
    ) -> None:
        self.translator, self.rows, self.documents = translator, list(rows), documents
        self._by_key: dict[str, set[int]] = defaultdict(set)
        self._words = [_words_of(row) for row in rows]
        self._statistics: dict[tuple[int, str], scoring.Statistics] = {}
        self._total = scoring.total(row.statistics for row in rows)
        self._note(range(len(rows)))

    def touched(self, term: Term) -> list[int]:
        numbers = set().union(*(self._by_key.get(key, ()) for key in keys_of(term)))
        if len(term.fixed) > 1:
            needed = set(term.fixed).difference(ARTICLES)
            numbers = {number for number in numbers if needed <= self._words[number]}
        # In a scattered order, so that the first few are a fair glimpse.
        return sorted(numbers, key=lambda number: number * 7919 % 1009)

    def tried(
        self, numbers: Iterable[int], chooser: Chooser | None = None, whole: bool = False
    ) -> Outcome:
        translator = replace(self.translator, chooser=chooser or self.translator.chooser)
        gains: dict[int, float] = defaultdict(float)
        rows, signs, now = {}, [], _merit(self._total)
        for number in numbers:
            old = self.rows[number]
            new = rows[number] = again(translator, old)
            if new.text == old.text:
                continue
            gain = (_merit(self._with(number, new)) - now) * len(self.rows)
            gains[self.documents[number]] += gain
            signs.append(gain > 0)
            if not whole and len(signs) >= _GLIMPSE and sum(signs) < 0.25 * len(signs):
                return Outcome(-1, 0, len(gains), {})
        better = sum(gain > 0 for gain in gains.values())
        return Outcome(sum(gains.values()), better, len(gains) - better, rows)

    def keep(self, outcome: Outcome) -> None:
        for number, row in outcome.rows.items():
            self._total, self.rows[number] = self._with(number, row), row
        self._note(outcome.rows)

    def _with(self, number: int, row: TranslatedRow) -> scoring.Statistics:
        counts = self._total, self._counted(number, self.rows[number]), self._counted(number, row)
        return tuple(total - old + new for total, old, new in zip(*counts, strict=True))

    def _counted(self, number: int, row: TranslatedRow) -> scoring.Statistics:
        if (number, row.text) not in self._statistics:
            self._statistics[number, row.text] = row.statistics
        return self._statistics[number, row.text]

    def _note(self, numbers: Iterable[int]) -> None:
        for number in numbers:
            for each in self.rows[number].translations:
                for key in each.consulted:
                    self._by_key[key].add(number)


def again(translator: Translator, row: TranslatedRow) -> TranslatedRow:
    """The row with another dictionary or other choices."""
    new = (translator.transferred(t.parse, t.source, t.restructured) for t in row.translations)
    return TranslatedRow(row.row, tuple(new))


def _merit(total: scoring.Statistics) -> float:
    return sum(scoring.scores([total]))


def _words_of(row: TranslatedRow) -> set[str]:
    found: set[str] = set()
    for each in row.translations:
        lemmas = (word for phrase in each.restructured.walk() for word in phrase.word.split())
        found.update(word.lower() for word in (*each.parse.words, *lemmas))
    return found
