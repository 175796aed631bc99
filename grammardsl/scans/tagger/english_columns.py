"""The English tagger on a whole layer. It gives the tags that it gives sentence by sentence.

Each distinct word is looked up once, and each contextual rule is tried at all its places at once.
The sentences are laid end to end, with a margin between them that no rule can look across.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from grammardsl.model.columns import Bools, Ints, Table
from grammardsl.model.layer import Layer
from grammardsl.scans.tagger import brill_data
from grammardsl.scans.tagger.brill_data import EDGE, ContextRule
from grammardsl.scans.tagger.english import (
    MARGIN,
    OPENERS,
    EnglishTagger,
    Guess,
    guess_between,
    rules_among,
)
from grammardsl.scans.tagger.protocol import twins


def tag_layer(
    tagger: EnglishTagger, layer: Layer, wanted: Bools, checkpoint: Callable[[], None]
) -> Ints:
    """The layer's tags, with a new one at each wanted position."""
    corpus, symbols = layer.corpus, layer.corpus.tables.symbols
    is_word = np.ones(len(wanted), np.bool_)
    is_word[corpus.sentinels] = False
    places = np.arange(len(wanted)) + (MARGIN - 1) * np.cumsum(~is_word)
    block = _Block(layer, is_word, places[is_word], int(places[-1]) + 1)
    targets = places[wanted]
    block.guess(tagger, targets)
    for number, candidates in block.candidates(targets):
        checkpoint()
        block.apply(brill_data.context_rules()[number], candidates)
    found = block.tags.take(targets)
    used = np.flatnonzero(np.bincount(found))
    numbers = np.zeros(len(block.symbols), np.int32)
    numbers[used] = symbols.column([block.symbols.values[n] for n in used.tolist()])
    tags = layer.tags.copy()
    tags[wanted] = numbers.take(found)
    return tags


class _Block:
    """`forms` and `tags` are numbers in tables of its own, where 0 is the margin."""

    def __init__(self, layer: Layer, is_word: Bools, places: Ints, size: int) -> None:
        tables = layer.corpus.tables
        self.words, self.symbols = Table(EDGE), Table(EDGE)
        self.choice_sets = Table(frozenset[str]())
        self.forms, self.tags, self.choices = (np.zeros(size, np.int32) for _ in range(3))
        self.margin = np.ones(size, np.bool_)
        self.margin[places] = False
        used, words = _distinct(layer.corpus.words[is_word])
        spellings = twins([tables.words.values[n] for n in used])
        self.forms[places] = self.words.column(spellings).take(words)
        self.tags[places] = self.symbols.column([*tables.symbols.values]).take(layer.tags[is_word])

    def guess(self, tagger: EnglishTagger, targets: Ints) -> None:
        """Give each target its first tag."""
        written, words = self.forms.copy(), self.words.values
        is_quote = written == self.words.numbers.get('"', -1)
        quotes, targets = targets[is_quote.take(targets)], targets[~is_quote.take(targets)]
        if len(quotes):
            so_far = np.cumsum(is_quote)
            own = so_far.take(quotes) - so_far.take(_latest(self.margin).take(quotes))
            self.tags[quotes] = self.symbols.column(["''", "``"]).take(own % 2)
        keys, which = _distinct(2 * written.take(targets) + self._starting().take(targets - 1))
        self._set(targets, [tagger.first_guess(words[k // 2], k % 2 == 1) for k in keys], which)
        unknown = targets[self.tags.take(targets) == self.symbols.numbers.get("", -1)]
        # The word before has had its turn, and the word after has not.
        around = self.forms.take(unknown - 1), written.take(unknown), written.take(unknown + 1)
        triples = zip(*(map(words.__getitem__, each.tolist()) for each in around), strict=True)
        guesses = Table[Guess]()
        which = guesses.column([guess_between(*triple) for triple in triples])
        self._set(unknown, guesses.values, which)

    def _starting(self) -> Bools:
        """Whether a word after each place would be as good as the first of its sentence."""
        words = self.words.values
        opens = np.array([word in OPENERS for word in words]).take(self.forms) | self.margin
        letters = np.array([word[:1].isalpha() for word in words]).take(self.forms)
        starting: Bools = opens.take(_latest(opens | letters))
        return starting

    def _set(self, places: Ints, guesses: Sequence[Guess], which: Ints) -> None:
        self.forms[places] = self.words.column([each.form for each in guesses]).take(which)
        self.tags[places] = self.symbols.column([each.tag for each in guesses]).take(which)
        choices = self.choice_sets.column([each.choices for each in guesses])
        self.choices[places] = choices.take(which)

    def candidates(self, targets: Ints) -> list[tuple[int, Ints]]:
        """The rules in order, each with the places of the words that it may change."""
        rules = [*map(rules_among, self.choice_sets.values)]
        targets = targets[np.array([*map(bool, rules)]).take(self.choices.take(targets))]
        choices = self.choices.take(targets)
        ends = np.cumsum(np.bincount(choices, minlength=len(rules)))
        groups = np.split(targets.take(np.argsort(choices, kind="stable")), ends[:-1])
        owners: dict[int, tuple[int, ...]] = defaultdict(tuple)
        for group, numbers in enumerate(rules):
            for number in numbers:
                owners[number] += (group,)
        places = {each: np.concatenate([groups[n] for n in each]) for each in {*owners.values()}}
        return [(number, places[owners[number]]) for number in sorted(owners)]

    def apply(self, rule: ContextRule, places: Ints) -> None:
        """A rule goes from left to right, so it sees its own changes before a word, not after."""
        if rule.old != "*":
            places = places[self.tags.take(places) == self.symbols.numbers.get(rule.old, -1)]
        new, behind = self.symbols.number(rule.new), []
        for on_words, offsets, value in rule.conditions:
            if not on_words and offsets[0] < 0 and (rule.old in ("*", value) or rule.new == value):
                behind.append((offsets, self.symbols.numbers.get(value, -1)))
            else:
                column, table = (self.forms, self.words) if on_words else (self.tags, self.symbols)
                places = places[_near(column, places, offsets, table.numbers.get(value, -1))]
        old = self.tags.take(places)
        # Each round settles at least one more of a run of places that depend on each other.
        while True:
            fires = np.ones(len(places), np.bool_)
            for offsets, number in behind:
                fires &= _near(self.tags, places, offsets, number)
            tags = np.where(fires, new, old)
            if np.array_equal(tags, self.tags.take(places)):
                return
            self.tags[places] = tags


def _near(column: Ints, places: Ints, offsets: Sequence[int], value: int) -> Bools:
    found: Bools = column.take(places + offsets[0]) == value
    for offset in offsets[1:]:
        found |= column.take(places + offset) == value
    return found


def _latest(marked: Bools) -> Ints:
    """For each place, the last marked one up to it."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), 0))


def _distinct(numbers: Ints) -> tuple[list[int], Ints]:
    """The small numbers that occur, and each one's rank among them."""
    present = np.bincount(numbers) > 0
    return np.flatnonzero(present).tolist(), (np.cumsum(present) - 1).take(numbers)
