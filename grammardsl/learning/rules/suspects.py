"""The words in and around a grammar's errors, as candidates for its classes."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TypeAlias

import numpy as np

from grammardsl.learning.rules.filling import Candidates, Filler, Places
from grammardsl.model.columns import Bools, Constructs, Ints

Spans: TypeAlias = list[tuple[int, int]]
_LONGEST_ENTRY = 7
_LONGEST_SPAN = 12


class Vocabulary:
    """Finds words and phrases in the corpus."""

    def __init__(self, filler: Filler) -> None:
        self.filler, self.corpus = filler, filler.standing.corpus
        self._spelt = self.corpus.tables.words.values
        self._orders: dict[bool, tuple[Ints, Ints, Ints]] = {}

    def text(self, start: int, end: int) -> str:
        return " ".join(self._spelt[word] for word in self.corpus.words[start:end].tolist())

    def phrases(self, spans: Spans, exact: bool = False) -> Candidates:
        """What those spans say, if enough documents have it, each in its commonest spelling."""
        words = self._order(exact)[0]
        groups: dict[tuple[int, ...], Spans] = defaultdict(list)
        for start, end in spans:
            key = tuple(words[max(start, 0) : end].tolist())
            if key and all(key) and len(key) <= _LONGEST_ENTRY:
                groups[key].append((start, end))
        found = {}
        for key, own in groups.items():
            if self._attested(start for start, _ in own):
                spellings = Counter(self.text(*span) for span in own)
                text = max(spellings, key=lambda each: (each.islower(), spellings[each]))
                pieces = text.split()
                if len(pieces) == len(key) and "#" not in pieces:
                    found[text] = Places(self._starts(key, exact), len(key))
        return found

    def kinds(self, positions: Iterable[int], kinds: Callable[[str], Iterable[str]]) -> Candidates:
        """What several different words at those positions have in common, such as an ending."""
        groups: dict[str, list[int]] = defaultdict(list)
        for position in positions:
            for kind in kinds(self.text(position, position + 1)):
                groups[kind].append(position)
        members: dict[str, list[int]] = {
            kind: []
            for kind, own in groups.items()
            if self._attested(own) and len(np.unique(self._order(False)[0][own])) > 1
        }
        for number, word in enumerate(self._spelt if members else ()):
            for kind in kinds(word):
                if kind in members:
                    members[kind].append(number)
        return {
            kind: Places(np.concatenate([self._starts((word,), True) for word in words]))
            for kind, words in members.items()
        }

    def matching(self, expression: str) -> Bools:
        """The positions of the words that the expression matches."""
        fits = np.array([bool(re.fullmatch(expression, word)) for word in self._spelt])
        return fits.take(self.corpus.words)

    def _attested(self, positions: Iterable[int]) -> bool:
        return len(set(self.filler.homes[list(positions)].tolist())) >= self.filler.least

    def _order(self, exact: bool) -> tuple[Ints, Ints, Ints]:
        if exact not in self._orders:
            corpus = self.corpus
            words = corpus.words if exact else corpus.tables.folded[1].take(corpus.words)
            order = np.argsort(words, kind="stable")
            self._orders[exact] = words, order, words[order].astype(np.int64)
        return self._orders[exact]

    def _starts(self, key: tuple[int, ...], exact: bool) -> Ints:
        words, order, ordered = self._order(exact)
        starts = order[ordered.searchsorted(key[0]) : ordered.searchsorted(key[0], "right")]
        for offset, word in enumerate(key[1:], 1):
            starts = starts[words.take(starts + offset, mode="clip") == word]
        return starts


class Suspects:
    """The searched errors in `focus`. With a `label` of the reference, only those that have it."""

    def __init__(self, filler: Filler, focus: Bools, label: int | None = None) -> None:
        standing = self.standing = filler.standing
        corpus, built = standing.corpus, standing.layers[-1].constructs
        missed, wrong = np.setdiff1d(standing.missed, corpus.unreachable), standing.spurious
        if label is not None:
            missed = missed[corpus.reference.label[missed] == label]
            wrong = wrong[standing.evaluation.scored_as[wrong] == label]
        self._seen, self._wanted = standing.searched & focus, filler.wanted
        self.missed = self._spans(corpus.reference.take(missed))
        self.wrong = self._spans(built.take(wrong))

    def _spans(self, table: Constructs) -> Spans:
        table = table.take(self._seen[table.start] & (table.end - table.start <= _LONGEST_SPAN))
        return list(zip(table.start.tolist(), table.end.tolist(), strict=True))

    @cached_property
    def lacking_before(self) -> Spans:
        """Each word that a construct should have started with."""
        starts = {end: start for start, end in self.wrong}
        return [(at, at + 1) for a, b in self.missed for at in range(a, starts.get(b, a))]

    @cached_property
    def lacking_after(self) -> Spans:
        """The words that a construct should have gone on with."""
        ends = dict(self.wrong)
        return [(ends[start], end) for start, end in self.missed if ends.get(start, end) < end]

    @cached_property
    def untouched(self) -> Spans:
        """The missed constructs of which no part was found."""
        touched = {at for start, end in self.wrong for at in range(start, end)}
        return [span for span in self.missed if touched.isdisjoint(range(*span))]

    @cached_property
    def intruding(self) -> Spans:
        """The wrong constructs that start outside the reference's."""
        return [(start, end) for start, end in self.wrong if not self._wanted[start]]

    @cached_property
    def baseless(self) -> Spans:
        """Those that lie wholly outside."""
        return [(start, end) for start, end in self.intruding if not self._wanted[start:end].any()]


def plain(candidates: Candidates) -> Candidates:
    """Those with no digit or mark. A neighbour that has one is seldom a reason."""
    return {text: places for text, places in candidates.items() if text.replace(" ", "").isalpha()}


def firsts(spans: Spans) -> Spans:
    return [(start, start + 1) for start, _ in spans]


def lasts(spans: Spans) -> Spans:
    return [(end - 1, end) for _, end in spans]


def before(spans: Spans, size: int = 1) -> Spans:
    return [(start - size, start) for start, _ in spans]


def after(spans: Spans) -> Spans:
    return [(end, end + 1) for _, end in spans]
