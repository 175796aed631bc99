"""Boolean columns over a list of items, each held in one Python integer.

The first item is the highest bit, so `<< 1` steps back one item and `>> 1` steps on. An `&` over
200,000 items takes a few microseconds. Each test is evaluated once for each distinct word, tag or
set of features, and never for each item.

An automaton runs on all positions at once, from its last state to its first. The result is a
column for each state: the positions from which that state can still reach the end.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from grammardsl.columns import Bools, Ints, Items, contains
from grammardsl.corpus import Corpus
from grammardsl.engine.automaton import ACCEPT, Automaton, Guard, Look, Op, PhraseAhead
from grammardsl.engine.vocabulary import WordTest, vocabulary_of
from grammardsl.language import item_tests as t

_BATCH = 8
"""Word tests are evaluated together, one for each bit of a byte."""


class Bitsets:
    """The columns for one block of items. `word_tests` are those that are likely to be needed."""

    def __init__(self, corpus: Corpus, items: Items, word_tests: Sequence[WordTest] = ()) -> None:
        self.corpus = corpus
        self.items = items
        self.size = len(items)
        self.bytes = (self.size + 15) // 16 * 2
        self.everywhere = (1 << 8 * self.bytes) - 1
        self._vocabulary = vocabulary_of(corpus.tables)
        self._waiting = dict.fromkeys(word_tests)
        self._tests: dict[t.ItemTest, int] = {}
        self._met: dict[int, tuple[t.ItemTest, int]] = {}
        self._symbols = self._symbol_columns()
        self.real = self.everywhere ^ self._symbols.pop(0, 0)

    def pack(self, column: NDArray[np.bool_ | np.integer[Any]]) -> int:
        return int.from_bytes(np.packbits(column).tobytes().ljust(self.bytes, b"\0"))

    def unpack(self, bits: int) -> Bools:
        packed = np.frombuffer(bits.to_bytes(self.bytes), np.uint8)
        return np.unpackbits(packed, count=self.size).view(np.bool_)

    def passing(self, test: t.ItemTest) -> int:
        """The items that pass. A sentinel never does."""
        met = self._met.get(id(test))  # hashing a test is slower than the rest of a small run
        if met is None:
            bits = self._tests.get(test)
            if bits is None:
                bits = self._tests[test] = self._evaluate(test)
            met = self._met[id(test)] = test, bits
        return met[1]

    def alive(self, automaton: Automaton) -> list[int]:
        """For each state, the positions from which it can go on to accept."""
        states = automaton.states
        alive = [0] * len(states)
        alive[ACCEPT] = self.everywhere
        loop_heads: dict[int, int] = {}
        guards: dict[Guard, int] = {}
        number = ACCEPT + 1
        while number < len(states):
            state = states[number]
            bits = alive[state.then]
            if state.op is Op.LOOP:
                if state.test is None:
                    loop_heads[state.then] = number
                    bits |= alive[state.other]
                else:
                    bits = _through_runs(self.passing(state.test), alive[state.other])
            elif state.test is not None:
                passing = self.passing(state.test)
                bits = passing if state.then == ACCEPT else passing and passing & (bits + bits)
            elif state.op is Op.FORK:
                bits |= alive[state.other]
                head = loop_heads.get(number)
                if head is not None and bits != alive[head]:
                    alive[number] = alive[head] = bits
                    number = head + 1
                    continue
            elif state.guard is not None and bits:
                if state.guard not in guards:
                    guards[state.guard] = self.holding(state.guard)
                bits &= guards[state.guard]
            alive[number] = bits
            number += 1
        return alive

    def holding(self, guard: Guard) -> int:
        """The positions at which a guard holds."""
        if isinstance(guard, Look):
            inner = guard.automaton
            bits = self._ends(inner) if guard.before else self.alive(inner)[inner.entry]
            return bits ^ self.everywhere if guard.negated else bits
        if isinstance(guard, PhraseAhead):
            return self._phrase_starts(guard)
        sentinels = self.real ^ self.everywhere
        return sentinels >> 1 if guard.text == "^" else sentinels

    def _ends(self, automaton: Automaton) -> int:
        """The positions at which some match ends: `alive`, run the other way."""
        states = automaton.states
        reached = [0] * len(states)
        reached[automaton.entry] = self.everywhere
        number = automaton.entry
        while number > ACCEPT:
            state, bits = states[number], reached[number]
            number -= 1
            if not bits:
                continue
            if state.op is Op.LOOP:
                if bits != reached[state.then]:
                    number = state.then
            elif state.test is not None:
                bits = (bits & self.passing(state.test)) >> 1
            elif state.op is Op.FORK:
                reached[state.other] |= bits
            elif state.guard is not None:
                bits &= self.holding(state.guard)
            reached[state.then] |= bits
        return reached[ACCEPT]

    def _evaluate(self, test: t.ItemTest) -> int:
        tables = self.corpus.tables
        match test:
            case t.HasSymbol():
                bits = 0
                for number in self._vocabulary.symbols(test):
                    bits |= self._symbols.get(number, 0)
                return bits
            case t.HeadIn() | t.HeadMatches():
                self._waiting.pop(test, None)
                return self._evaluate_batch([test, *islice(self._waiting, _BATCH - 1)])
            case t.HasFeature():
                verdicts = np.array([*map(test.accepts, tables.features.values)])
                return self.pack(verdicts.take(self.items.features)) & self.real
            case t.IsWord():
                return self.pack(self.items.is_word)
            case t.Not():
                return self.real ^ self.passing(test.test)
            case t.AllOf():
                bits = self.real
                for part in test.tests:
                    bits = bits and bits & self.passing(part)
                return bits
        bits = 0
        for part in test.tests:
            bits |= self.passing(part)
        return bits

    def _symbol_columns(self) -> dict[int, int]:
        """The items that have each symbol, found by splitting them on one bit after another."""
        count = len(self.corpus.tables.symbols)
        symbols = self.items.symbol.astype(np.uint8) if count < 256 else self.items.symbol
        columns = {0: self.everywhere}
        for digit in range((count - 1).bit_length()):
            ones = self.pack(symbols & (1 << digit))
            for number, bits in list(columns.items()):
                if having := bits & ones:
                    columns[number] = bits ^ having
                    columns[number + (1 << digit)] = having
        return columns

    @cached_property
    def _heads(self) -> Ints:
        return self.corpus.words.take(self.items.head).astype(np.intp)

    def _evaluate_batch(self, tests: Sequence[WordTest]) -> int:
        """Remember the columns of all those tests, and return the first."""
        verdicts = np.zeros(len(self.corpus.tables.words), np.uint8)
        for digit, test in enumerate(tests):
            verdicts[self._vocabulary.words(test)] |= 1 << digit
        verdicts[0] = 0
        column = verdicts.take(self._heads)
        for digit, test in enumerate(tests):
            self._waiting.pop(test, None)
            self._tests[test] = self.pack(column & (1 << digit))
        return self._tests[tests[0]]

    @cached_property
    def _folded_words(self) -> Ints:
        return self.corpus.tables.folded[1].take(self._heads) * self.items.is_word

    def _phrase_starts(self, guard: PhraseAhead) -> int:
        first_words, *levels = self._vocabulary.phrases(guard)
        words = self._folded_words
        opens = np.zeros(len(self.corpus.tables.words), np.bool_)
        opens[first_words] = True
        starts = np.flatnonzero(opens.take(words))
        prefix = np.searchsorted(first_words, words[starts])
        for offset, level in enumerate(levels, 1):
            keys = (prefix << 32) + words[starts + offset]
            kept = contains(level, keys)
            starts, prefix = starts[kept], np.searchsorted(level, keys[kept])
        found = np.zeros(self.size, np.bool_)
        found[starts] = True
        return self.pack(found)


def _through_runs(passing: int, after: int) -> int:
    """The positions from which any number of passing items lead to a position in `after`.

    Adding a bit at the end of a run of ones carries through the whole run, and flips it.
    """
    last = passing & (after + after)
    return ((((last + passing) ^ passing) | last) & passing) | after
