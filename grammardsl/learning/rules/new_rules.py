"""Proposing exceptions: rules for the top of a scan, which bracket a few items or retag a word."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field

import numpy as np

from grammardsl.language.item_tests import FlatItem
from grammardsl.learning.rules.mining import Gains, Mined, Miner, Neighbours
from grammardsl.learning.rules.probes import Effect, probe
from grammardsl.learning.rules.trials import Standing, covered, holds
from grammardsl.model.columns import Bools, Ints, ints
from grammardsl.scoring.evaluation import UNSCORED, score_layer

_WIDEST = 5
_MOST_NEW_TAGS = 14
_HARM = -2.0
"""What an action is taken to cost where the output is right: a bracket lost, and a wrong one."""
_FORBIDDEN = -1e6


def takes_exceptions(standing: Standing, index: int) -> bool:
    onward = range(index, len(standing.grammar.scans))
    return all(n in standing.editable for n in onward) and standing.editable[index].local


@dataclass
class ProbeMemory:
    """Gains measured at one scan. They are kept while their sentence's output stays the same."""

    prints: Ints | None = None
    gains: dict[Effect, tuple[Ints, Ints]] = field(default_factory=dict)
    """Word positions, and the gain at each."""

    def follow(self, standing: Standing) -> None:
        prints = standing.evaluation.fingerprints.astype(np.int64)
        same = np.zeros(len(prints), np.bool_) if self.prints is None else prints == self.prints
        for action, (positions, gains) in self.gains.items():
            kept = same[standing.corpus.sentence_at[positions]]
            self.gains[action] = positions[kept], gains[kept]
        self.prints = prints


@dataclass
class Exceptions:
    """The search at scan `index`. `focus` marks the positions of the errors to be fixed."""

    standing: Standing
    index: int
    focus: Bools
    least_cases: int
    memory: ProbeMemory = field(default_factory=ProbeMemory)

    def __post_init__(self) -> None:
        self.layer = self.standing.layers[self.index]
        self.items = self.layer.items
        self.around = Neighbours(self.layer)
        self.memory.follow(self.standing)
        self.gains: dict[Effect, Gains] = {}

    def try_brackets(self, labels: Collection[str]) -> None:
        """Probe each missed construct that one of those labels of ours could stand for."""
        standing, reference = self.standing, self.standing.corpus.reference
        symbols = standing.corpus.tables.symbols
        missed = reference.take(standing.missed)
        first, width = self._as_items(missed.start, missed.end)
        # A bracket around a wrong construct would score, and leave nonsense in the output.
        so_far = score_layer(self.layer, standing.grammar.manifest.labels)
        wrong = self.layer.constructs.start[(so_far.scored_as != UNSCORED) & ~so_far.correct]
        wrong.sort()
        width[np.searchsorted(wrong, missed.start) < np.searchsorted(wrong, missed.end)] = 0
        output, right = standing.layers[-1].constructs, standing.evaluation.correct
        built_first, built_width = self._as_items(output.start, output.end)
        wanted: dict[Effect, Ints] = {}
        free: dict[Effect, Ints] = {}
        for label in sorted(labels):
            ours = np.isin(missed.label, [*map(symbols.number, standing.evaluation.targets(label))])
            there = right & (output.label == symbols.number(label))
            for size in range(1, _WIDEST + 1):
                rows = np.unique(first[ours & (width == size)])
                if self.focus[self.items.start[rows]].sum() >= self.least_cases:
                    wanted[Effect(label, False, size)] = rows
                    free[Effect(label, False, size)] = built_first[there & (built_width == size)]
        self._measure(wanted, free)

    def try_tags(self, most_probes: int) -> None:
        """Probe the words in wrong brackets with each kind of tag that later rules tell apart."""
        tags = self._telling_tags()
        rows = self._troubled_words(most_probes // max(len(tags), 1))
        self._try_tags(dict.fromkeys(tags, rows))

    def try_known_tags(self, most_probes: int, words_with: Callable[[int], Bools]) -> None:
        """Probe those words with each tag that they have elsewhere, and forbid all others."""
        corpus, rows = self.standing.corpus, self._troubled_words(most_probes)
        names = corpus.tables.symbols.values
        tags = [tag for tag in np.unique(corpus.tags).tolist() if names[tag][:1].isalpha()]
        # A rule that gives a word its own tag would only hide the word from the rules below.
        known = {
            tag: words_with(tag)[self.items.start] & (self.items.symbol != tag) for tag in tags
        }
        self._try_tags({tag: rows[suits[rows]] for tag, suits in known.items()})
        for tag, suits in known.items():
            self.gains[Effect(names[tag], True)][~suits] = _FORBIDDEN

    def _troubled_words(self, room: int) -> Ints:
        items, symbols = self.items, self.standing.corpus.tables.symbols
        rows = np.flatnonzero(items.is_word & self.standing.troubled[items.start])
        if len(rows) > room:
            # Only the tags that are commonest in the focus can be afforded.
            counts = np.bincount(items.symbol[rows], self.focus[items.start[rows]], len(symbols))
            order = np.lexsort((~self.focus[items.start[rows]], -counts[items.symbol[rows]]))
            rows = np.sort(rows[order[:room]])
        return rows

    def _try_tags(self, places: dict[int, Ints]) -> None:
        items, symbols = self.items, self.standing.corpus.tables.symbols
        fired = self.standing.layers[self.index + 1].firings
        touched = covered(fired.start, fired.end, len(self.focus))[items.start]
        wanted, free = {}, {}
        for tag, rows in places.items():
            idle = (items.symbol == tag) & ~touched
            wanted[Effect(symbols.values[tag], True)] = rows[~idle[rows]]
            done = self.standing.layers[self.index + 1].tags[items.start] == tag
            free[Effect(symbols.values[tag], True)] = np.flatnonzero(
                idle | (done & (items.symbol != tag))
            )
        self._measure(wanted, free)

    def mine(self, most_sequences: int, most_each: int = 2) -> Iterator[Mined]:
        """Rules that pay in the search and hold outside it, from the likeliest sequences down."""
        searched = self.standing.searched[self.items.start]
        focus = self.focus[self.items.start]
        seeds = []
        for action, gains in self.gains.items():
            miner = Miner(self.around, action, gains * searched, focus, self.least_cases)
            seeds += [(total, sequence, miner) for total, sequence in miner.sequences()]
        for _, sequence, miner in sorted(seeds, key=lambda seed: -seed[0])[:most_sequences]:
            self.standing.checkpoint()
            for mined in miner.rules(sequence, most_each):
                held = self.gains[miner.action][mined.rows].sum() - mined.gain
                if holds(mined.gain, held) or not self.standing.held.any():
                    yield mined

    def _as_items(self, start: Ints, end: Ints) -> tuple[Ints, Ints]:
        """Each stretch's first item and its number of items, which is 0 if it cuts into one."""
        number = np.full(len(self.focus), -1, np.intp)
        number[self.items.start] = np.arange(len(self.items))
        first, last = number[start], number[end]
        return first, np.where((first >= 0) & (last >= 0), last - first, 0)

    def _telling_tags(self) -> list[int]:
        scans = [scan for n, scan in self.standing.editable.items() if n > self.index]
        rules = [rule for scan in scans for rule in scan.program.rules]
        tests = list({id(s.test): s.test for r in rules for s in r.states if s.test}.values())
        symbols = self.standing.corpus.tables.symbols.values
        counts = np.bincount(self.items.symbol[self.items.is_word], minlength=1)
        kinds: dict[tuple[bool, ...], int] = {}
        for tag in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist():
            item = FlatItem(symbols[tag], "", (), True, 0, 1, 0)
            if symbols[tag][:1].isalpha():  # a word disguised as a comma would puzzle any reader
                kinds.setdefault(tuple(test.passes(item) for test in tests), tag)
        return list(kinds.values())[:_MOST_NEW_TAGS] if tests else []

    def _measure(self, wanted: dict[Effect, Ints], free: dict[Effect, Ints]) -> None:
        """Fill in `gains`. At its `free` items an action changes nothing."""
        actions, start, known = list(wanted), self.items.start, self.memory.gains
        fresh = [
            rows[~np.isin(start[rows], known.get(action, (ints(),))[0])]
            for action, rows in wanted.items()
        ]
        which = np.repeat(np.arange(len(actions)), [len(rows) for rows in fresh])
        measured = probe(
            self.standing, self.index, actions, which, np.concatenate([ints(), *fresh])
        )
        harm = (
            _HARM * np.append(self.standing.corpus.annotated, False)[self.layer.corpus.sentence_at]
        )
        for number, action in enumerate(actions):
            old = known.get(action, (ints(), ints()))
            new = start[fresh[number]], measured[which == number]
            positions, gains = (np.concatenate(pair) for pair in zip(old, new, strict=True))
            known[action] = positions, gains
            by_position = harm.copy()
            by_position[start[free[action]]] = 0
            by_position[positions] = gains
            self.gains[action] = by_position[start]
