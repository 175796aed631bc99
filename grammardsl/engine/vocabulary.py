"""Tests put into a corpus's own numbers, once for each corpus."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TypeAlias
from weakref import WeakKeyDictionary, proxy

import numpy as np

from grammardsl.columns import Ints
from grammardsl.corpus import Tables
from grammardsl.engine.automaton import PhraseAhead
from grammardsl.language import item_tests as t
from grammardsl.language.finite_regex import spelled_out

WordTest: TypeAlias = t.HeadIn | t.HeadMatches
_KEPT_TESTS = 8192
_vocabularies: WeakKeyDictionary[Tables, Vocabulary] = WeakKeyDictionary()


def vocabulary_of(tables: Tables) -> Vocabulary:
    found = _vocabularies.get(tables)
    if found is None or found.crowded:
        found = _vocabularies[tables] = Vocabulary(tables)
    return found


class Vocabulary:
    def __init__(self, tables: Tables) -> None:
        self._tables: Tables = proxy(tables)
        self._symbol_tests: dict[tuple[t.HasSymbol, int], list[int]] = {}
        self._word_tests: dict[WordTest, Ints] = {}
        self._phrase_tests: dict[PhraseAhead, list[Ints]] = {}

    @property
    def crowded(self) -> bool:
        return len(self._word_tests) + len(self._symbol_tests) > _KEPT_TESTS

    def symbols(self, test: t.HasSymbol) -> list[int]:
        """The tags and labels that pass."""
        symbols = self._tables.symbols.values
        key = test, len(symbols)  # a scan may have added labels since
        if key not in self._symbol_tests:
            self._symbol_tests[key] = [n for n in range(1, key[1]) if test.accepts(symbols[n])]
        return self._symbol_tests[key]

    def words(self, test: WordTest) -> Ints:
        """The words that pass."""
        if test not in self._word_tests:
            self._word_tests[test] = self._look_up(test)
        return self._word_tests[test]

    def phrases(self, test: PhraseAhead) -> list[Ints]:
        """A trie, level by level: each lists (rank of the prefix, next folded word) in order."""
        if test not in self._phrase_tests:
            numbers = self._tables.folded[0].numbers
            known = [phrase for phrase in test.phrases if all(map(numbers.__contains__, phrase))]
            table = _numbers(numbers[word] for phrase in known for word in phrase)
            levels: list[Ints] = []
            prefix = np.zeros(len(known), np.int64)
            for column in table.reshape(-1, test.length).T:
                level, prefix = np.unique((prefix << 32) + column, return_inverse=True)
                levels.append(level)
            self._phrase_tests[test] = levels
        return self._phrase_tests[test]

    def _look_up(self, test: WordTest) -> Ints:
        words = self._tables.words
        if isinstance(test, t.HeadIn):
            spellings = self._spellings
            shared: Iterable[str] = test.words
            if len(test.words) > len(spellings):
                shared = filter(test.words.__contains__, spellings)
            return _numbers(number for word in shared for number in spellings.get(word, ()))
        found = spelled_out(test.source) or test.among(words.values, words.lines())
        return _numbers(words.numbers[word] for word in found if word in words.numbers)

    @cached_property
    def _spellings(self) -> dict[str, list[int]]:
        spellings: dict[str, list[int]] = {}
        for number, word in enumerate(self._tables.words.values):
            spellings.setdefault(word.casefold(), []).append(number)
        return spellings


def _numbers(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)
