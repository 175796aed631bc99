"""Boolean columns over a list of items, each held in one Python integer.

An `&` over 200,000 items takes a few microseconds. Each test is evaluated once for each distinct
word, tag or set of features, and never for each item.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, reduce
from itertools import islice
from operator import and_
from typing import Any

import numpy as np
from numpy.typing import NDArray

from grammardsl.engine.automaton import PhraseAhead
from grammardsl.engine.reachability import Reachability, SimpleTest
from grammardsl.engine.vocabulary import WordTest, vocabulary_of
from grammardsl.language import item_tests as t
from grammardsl.model.columns import Bools, Ints, Items, contains, numbered
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Features

_BATCH = 8
"""Word tests are evaluated together, one for each bit of a byte."""
_LARGE = 1 << 15
"""In a block of this many items, a regular expression is tried only where it can matter.

A smaller block carries on in that way with the expressions that a large one has begun.
"""
_PARTIAL_TRIES = 3
"""An expression that a block wants more often is tried on all words, and that answer is kept."""
_SPARSE = 5
"""If it can matter at more than one item in so many, it is tried on the whole vocabulary."""


class Bitsets(Reachability):
    """The columns for one block of items. `word_tests` are those that are likely to be needed.

    The items' features are numbers in `bundles`, or failing that in the corpus's table.
    """

    def __init__(
        self,
        corpus: Corpus,
        items: Items,
        word_tests: Sequence[WordTest] = (),
        bundles: Sequence[Features] = (),
    ) -> None:
        self._bundles = bundles or corpus.tables.features.values
        self._values: dict[str, tuple[list[Features], Ints]] = {}
        self._compared: dict[bool, Ints] = {}
        self.corpus = corpus
        self.items = items
        self.size = len(items)
        self.bytes = (self.size + 7) // 8
        self.everywhere = (1 << 8 * self.bytes) - 1
        self._vocabulary = vocabulary_of(corpus.tables)
        self._waiting = dict.fromkeys(word_tests)
        if self.size >= _LARGE:
            searches = [*filter(self._vocabulary.needs_search, word_tests)]
        else:
            searches = self._vocabulary.partly_searched()
        self._partial: dict[SimpleTest, tuple[int, int, int]] = dict.fromkeys(searches, (0, 0, 0))
        """How often each was tried, on which items, and those that passed."""
        for test in searches:
            self._waiting.pop(test, None)
        self._tests: dict[SimpleTest, int] = {}
        self._unions: dict[tuple[int, ...], int] = {}
        self._symbols = self._symbol_columns()
        super().__init__(self.everywhere, self.everywhere ^ self._symbols.pop(0, 0))

    def pack(self, column: NDArray[np.bool_ | np.integer[Any]]) -> int:
        return int.from_bytes(np.packbits(column).tobytes())

    def unpack(self, bits: int) -> Bools:
        packed = np.frombuffer(bits.to_bytes(self.bytes), np.uint8)
        return np.unpackbits(packed, count=self.size).view(np.bool_)

    def _evaluate(self, test: SimpleTest) -> int:
        if isinstance(test, t.HasSymbol):
            return self._among(self._vocabulary.symbols(test))
        bits = self._tests.get(test)
        if bits is not None:
            return bits
        if isinstance(test, t.HasFeature):
            bits = self._having(test)
        elif isinstance(test, t.IsWord):
            bits = self.pack(self.items.is_word)
        else:
            self._waiting.pop(test, None)
            bits = self._evaluate_batch([test, *islice(self._waiting, _BATCH - 1)])
        self._tests[test] = bits
        return bits

    def _evaluate_within(self, test: SimpleTest, wanted: tuple[int, ...]) -> int | None:
        if type(test) is not t.HeadMatches or test not in self._partial or test in self._tests:
            return None
        tries, tried, passed = self._partial[test]
        if fresh := reduce(and_, wanted, self.real ^ tried):
            if tries == _PARTIAL_TRIES or fresh.bit_count() * _SPARSE > self.size:
                return None
            column = self.unpack(fresh)
            places = np.flatnonzero(column)
            column[places] = self._vocabulary.verdicts_among(test, self._heads.take(places))
            passed |= self.pack(column)
            self._partial[test] = tries + 1, tried | fresh, passed
        return passed

    def _among(self, symbols: tuple[int, ...]) -> int:
        bits = self._unions.get(symbols)
        if bits is None:
            bits = 0
            for number in symbols:
                bits |= self._symbols.get(number, 0)
            self._unions[symbols] = bits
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
        verdicts = self._vocabulary.verdicts(tests)
        column = verdicts.take(self._heads)
        for digit, test in enumerate(tests):
            self._waiting.pop(test, None)
            self._tests[test] = self.pack(column & (1 << digit))
        return self._tests[tests[0]]

    def _compared_words(self, exact: bool) -> Ints:
        if exact not in self._compared:
            tables = self.corpus.tables
            numbers = (tables.twinned if exact else tables.folded)[1]
            self._compared[exact] = numbers.take(self._heads) * self.items.is_word
        return self._compared[exact]

    def _having(self, test: t.HasFeature) -> int:
        """The test is tried once on each value that its feature has."""
        if test.name not in self._values:
            own = [tuple(f for f in each if f[0] == test.name) for each in self._bundles]
            values, numbers = numbered(own)
            self._values[test.name] = values, numbers.take(self.items.features)
        values, numbers = self._values[test.name]
        return self.pack(np.array([*map(test.accepts, values)]).take(numbers)) & self.real

    def _phrase_starts(self, guard: PhraseAhead) -> int:
        first_words, *levels = self._vocabulary.phrases(guard)
        words = self._compared_words(guard.exact)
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
