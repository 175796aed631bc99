"""Boolean columns over a list of items, each held in one Python integer.

The first item is the highest bit, so `<< 1` steps back one item and `>> 1` steps on. An `&` over
200,000 items takes a few microseconds. Each test is evaluated once for each distinct word, tag or
set of features, and never for each item.

An automaton runs on all positions at once, from its last state to its first. The result is a
column for each state: the positions from which that state can still reach the end.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from grammardsl.columns import Bools, Ints, Items, contains
from grammardsl.corpus import Corpus
from grammardsl.engine.automaton import ACCEPT, Automaton, Guard, Look, Op, PhraseAhead
from grammardsl.language import item_tests as t

_FEW = 4
"""Up to this many comparisons over a column are quicker than one look-up for each item."""
_KEPT_VERDICTS = 4096
_verdicts: WeakKeyDictionary[Corpus, dict[object, list[Ints]]] = WeakKeyDictionary()


class Bitsets:
    """The columns for one block of items."""

    def __init__(self, corpus: Corpus, items: Items) -> None:
        self.corpus = corpus
        self.items = items
        self.size = len(items)
        self.bytes = (self.size + 7) // 8
        self.everywhere = (1 << 8 * self.bytes) - 1
        self.real = self.pack(items.symbol != 0)
        self._tests: dict[t.ItemTest, int] = {}
        self._symbols: dict[int, int] = {}

    def pack(self, column: Bools) -> int:
        return int.from_bytes(np.packbits(column).tobytes())

    def unpack(self, bits: int) -> Bools:
        packed = np.frombuffer(bits.to_bytes(self.bytes), np.uint8)
        return np.unpackbits(packed, count=self.size).view(np.bool_)

    def passing(self, test: t.ItemTest) -> int:
        """The items that pass. A sentinel never does."""
        bits = self._tests.get(test)
        if bits is None:
            bits = self._tests[test] = self._evaluate(test)
        return bits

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
                for number in self._symbols_present:
                    if test.accepts(tables.symbols.values[number]):
                        bits |= self._with_symbol(number)
                return bits
            case t.HeadIn():
                return self._among(self._folded_heads, self._vocabulary(test)[0])
            case t.HeadMatches():
                return self._among(self._heads, self._vocabulary(test)[0])
            case t.HasFeature():
                bundles = enumerate(tables.features.values)
                return self._among(
                    self.items.features, _numbers(n for n, f in bundles if test.accepts(f))
                )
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

    @cached_property
    def _narrow_symbols(self) -> Ints:
        small = len(self.corpus.tables.symbols) <= np.iinfo(np.int8).max
        return self.items.symbol.astype(np.int8) if small else self.items.symbol

    @cached_property
    def _symbols_present(self) -> range:
        return range(1, int(self._narrow_symbols.max(initial=0)) + 1)

    def _with_symbol(self, number: int) -> int:
        if number not in self._symbols:
            self._symbols[number] = self.pack(self._narrow_symbols == number)
        return self._symbols[number]

    @cached_property
    def _heads(self) -> Ints:
        return self.corpus.words.take(self.items.head)

    @cached_property
    def _folded_heads(self) -> Ints:
        return self.corpus.folded[1].take(self.items.head)

    def _among(self, column: Ints, wanted: Ints) -> int:
        if not len(wanted):
            return 0
        if len(wanted) <= _FEW:
            first, *rest = wanted.tolist()
            found = column == first
            for number in rest:
                found |= column == number
        else:
            table = np.zeros(int(wanted.max()) + 2, np.bool_)
            table[wanted] = True
            found = table.take(column, mode="clip")
        return self.pack(found) & self.real

    def _vocabulary(self, test: t.HeadIn | t.HeadMatches | PhraseAhead) -> list[Ints]:
        """The test in the corpus's own numbers, worked out once for each corpus."""
        known = _verdicts.setdefault(self.corpus, {})
        found = known.get(test)
        if found is None:
            if len(known) >= _KEPT_VERDICTS:
                known.clear()
            found = known[test] = _look_up(self.corpus, test)
        return found

    def _phrase_starts(self, guard: PhraseAhead) -> int:
        first_words, *levels = self._vocabulary(guard)
        words = np.where(self.items.is_word, self._folded_heads, 0)
        starts = np.flatnonzero(self.unpack(self._among(words, first_words)))
        prefix = np.searchsorted(first_words, words[starts])
        for offset, level in enumerate(levels, 1):
            keys = (prefix << 32) + words[starts + offset]
            kept = contains(level, keys)
            starts, prefix = starts[kept], np.searchsorted(level, keys[kept])
        found = np.zeros(self.size, np.bool_)
        found[starts] = True
        return self.pack(found)


def _look_up(corpus: Corpus, test: t.HeadIn | t.HeadMatches | PhraseAhead) -> list[Ints]:
    if isinstance(test, t.HeadMatches):
        words = corpus.tables.words
        return [_numbers(map(words.numbers.__getitem__, test.among(words.values, words.lines())))]
    numbers = corpus.folded[0].numbers
    if isinstance(test, t.HeadIn):
        shared = test.words.intersection(numbers) if len(test.words) > len(numbers) else test.words
        return [_numbers(numbers[word] for word in shared if word in numbers)]
    # A trie, level by level: each level lists (rank of the prefix, next word) in order.
    possible = [phrase for phrase in test.phrases if all(map(numbers.__contains__, phrase))]
    table = _numbers(numbers[word] for phrase in possible for word in phrase)
    levels: list[Ints] = []
    prefix = np.zeros(len(possible), np.int64)
    for column in table.reshape(-1, test.length).T:
        level, prefix = np.unique((prefix << 32) + column, return_inverse=True)
        levels.append(level)
    return levels


def _numbers(numbers: Iterable[int]) -> Ints:
    return np.fromiter(numbers, np.int64)


def _through_runs(passing: int, after: int) -> int:
    """The positions from which any number of passing items lead to a position in `after`.

    Adding a bit at the end of a run of ones carries through the whole run, and flips it.
    """
    last = passing & (after + after)
    return ((((last + passing) ^ passing) | last) & passing) | after
