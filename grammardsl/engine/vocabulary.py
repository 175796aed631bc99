"""Tests put into a corpus's own numbers, once for each corpus."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import filterfalse, repeat
from typing import TypeAlias
from weakref import WeakKeyDictionary, proxy

import numpy as np
from numpy.typing import NDArray

from grammardsl.engine.automaton import PhraseAhead
from grammardsl.language import item_tests as t
from grammardsl.model.columns import Bools, Ints
from grammardsl.model.spelling import twin
from grammardsl.model.tables import Tables
from grammardsl.model.tag_patterns import TagPattern

WordTest: TypeAlias = t.HeadIn | t.HeadMatches
_KEPT_TESTS = 8192
_UNTRIED, _FAILED, _PASSED = range(3)
_KEPT_VERDICTS = 1 << 23
"""In bytes. They spare a run on a few sentences a pass over the whole vocabulary."""
_vocabularies: WeakKeyDictionary[Tables, Vocabulary] = WeakKeyDictionary()


def vocabulary_of(tables: Tables) -> Vocabulary:
    found = _vocabularies.get(tables)
    if found is None or found.crowded:
        found = _vocabularies[tables] = Vocabulary(tables)
    return found


class Vocabulary:
    def __init__(self, tables: Tables) -> None:
        self._tables: Tables = proxy(tables)
        self._choices: dict[tuple[TagPattern, int], list[int]] = {}
        self._symbols: dict[int, tuple[t.HasSymbol, int, tuple[int, ...]]] = {}
        self._verdicts: dict[tuple[WordTest, ...], NDArray[np.uint8]] = {}
        self._word_tests: dict[WordTest, Ints] = {}
        self._tried: dict[WordTest, NDArray[np.uint8]] = {}
        self._phrase_tests: dict[PhraseAhead, list[Ints]] = {}

    @property
    def crowded(self) -> bool:
        return len(self._word_tests) + len(self._choices) + len(self._tried) > _KEPT_TESTS

    def symbols(self, test: t.HasSymbol) -> tuple[int, ...]:
        """The tags and labels that pass."""
        # By identity, as hashing a test is slow. The entry holds the test, so its id stays its own.
        known, count = self._symbols.get(id(test)), len(self._tables.symbols)
        if known is None or known[1] != count:
            if len(self._symbols) > _KEPT_TESTS:
                self._symbols.clear()
            known = self._symbols[id(test)] = test, count, (*self._find_symbols(test),)
        return known[2]

    def _find_symbols(self, test: t.HasSymbol) -> list[int]:
        symbols = self._tables.symbols
        found = []
        for choice in test.patterns:
            if len(choice.pieces) == 1 and not choice.is_regex:
                found.append(symbols.numbers.get(choice.pieces[0], 0))
                continue
            key = choice, len(symbols)  # a scan may have added labels since
            if key not in self._choices:
                self._choices[key] = [n for n in range(key[1]) if choice.matches(symbols.values[n])]
            found += self._choices[key]
        return found

    def verdicts(self, tests: Sequence[WordTest]) -> NDArray[np.uint8]:
        """For each word, a bit for each of up to eight tests."""
        found = self._verdicts.get(key := (*tests,))
        if found is None:
            found = self._find_verdicts(tests)
            if len(self._verdicts) >= min(_KEPT_TESTS, _KEPT_VERDICTS // len(found)):
                self._verdicts.clear()
            self._verdicts[key] = found
        return found

    def _find_verdicts(self, tests: Sequence[WordTest]) -> NDArray[np.uint8]:
        folded, numbers = self._tables.folded
        by_folded, by_word = np.zeros(len(folded), np.uint8), np.zeros(len(numbers), np.uint8)
        for digit, test in enumerate(tests):
            if test not in self._word_tests:
                self._word_tests[test] = self._look_up(test)
            table = by_folded if isinstance(test, t.HeadIn) else by_word
            table[self._word_tests[test]] |= 1 << digit
        by_word |= by_folded.take(numbers)
        by_word[0] = 0
        return by_word

    def needs_search(self, test: WordTest) -> bool:
        """Whether `verdicts` would have to try the test on the whole vocabulary."""
        return type(test) is t.HeadMatches and test not in self._word_tests and not test.finite()

    def partly_searched(self) -> list[WordTest]:
        """The tests that have been tried on some words, but not on all."""
        return [test for test in [*self._tried] if test not in self._word_tests]

    def verdicts_among(self, test: t.HeadMatches, words: Ints) -> Bools:
        """Which of those words pass. It tries only them, and none of them twice."""
        table, known = self._tables.words, self._tried.get(test)
        if known is None:
            known = np.full(len(table), _UNTRIED, np.uint8)
        if len(fresh := words[known.take(words) == _UNTRIED]):
            fresh = np.flatnonzero(np.bincount(fresh))
            spelled = [*map(table.values.__getitem__, fresh.tolist())]
            found = self._matching(test, spelled, "\n".join(["", *spelled, ""]))
            known = known.copy()  # another thread may be reading it
            known[fresh] = _FAILED
            known[_numbers(map(table.numbers.__getitem__, found))] = _PASSED
            if len(self._tried) * len(known) >= _KEPT_VERDICTS:
                self._tried.clear()
            self._tried[test] = known
        passed: Bools = known.take(words) == _PASSED
        return passed

    def _matching(self, test: t.HeadMatches, words: Sequence[str], lines: str) -> Iterable[str]:
        """Those of the words that pass as they are, and all that pass by their twins."""
        found = test.finite() or test.among(words, lines)
        if twins := self._twins:
            plain = test.among([*twins], "\n".join(["", *twins, ""]))
            found = [*found, *(word for each in plain for word in twins[each])]
        return found

    def phrases(self, test: PhraseAhead) -> list[Ints]:
        """A trie, level by level: each lists (rank of the prefix, next folded word) in order."""
        if test not in self._phrase_tests:
            numbers = (self._tables.twinned if test.exact else self._tables.folded)[0].numbers
            known = [phrase for phrase in test.phrases if all(map(numbers.__contains__, phrase))]
            table = _numbers(numbers[word] for phrase in known for word in phrase)
            levels: list[Ints] = []
            prefix = np.zeros(len(known), np.int64)
            for column in table.reshape(-1, test.length).T:
                level, prefix = np.unique((prefix << 32) + column, return_inverse=True)
                levels.append(level)
            self._phrase_tests[test] = levels
        return self._phrase_tests[test]

    @cached_property
    def _twins(self) -> dict[str, list[str]]:
        """The typeset words, by their twins."""
        found: dict[str, list[str]] = {}
        words = self._tables.words
        for word in () if words.lines().isascii() else filterfalse(str.isascii, words.values):
            if (plain := twin(word)) != word:
                found.setdefault(plain, []).append(word)
        return found

    def _look_up(self, test: WordTest) -> Ints:
        found: Iterable[str]
        if isinstance(test, t.HeadIn):
            words = self._tables.folded[0]
            found = test.words if len(test.words) < len(words) else test.words & {*words.values}
        else:
            words = self._tables.words
            found = self._matching(test, words.values, words.lines())
        # A word that the corpus lacks gets the sentinel's number, which never passes.
        return _numbers(map(words.numbers.get, found, repeat(0)))


def _numbers(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)
