"""A label's rules as the search holds them, and a quick imitation of what they would find.

Each rule is `trigger [label opener* core tail*]`, and each of those parts is a choice of pieces.
Exceptions hide words from the rules, and document-wide rules come last.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from grammardsl.learning.words.lists import occurrences
from grammardsl.learning.words.traits import MARGIN, Traits
from grammardsl.model.columns import Bools, Ints, ints, ranges

Floats = NDArray[np.float64]
ROLES = ("openers", "cores", "tails")
RIGHT, WRONG = 0.63, -0.37
"""What a span is worth. At an F1 near 75, F1 rises just when the sum of these does."""
_MOST_PIECES_IN_A_ROW = 12
CLOSERS = (")", ";", ",")


class Piece(NamedTuple):
    """Traits by their offsets, of which -1 and `width` are context. Or else a list of phrases."""

    width: int
    tests: tuple[tuple[int, int], ...] = ()
    phrases: str = ""


@dataclass(frozen=True)
class Rule:
    cores: tuple[Piece, ...] = ()
    openers: tuple[Piece, ...] = ()
    tails: tuple[Piece, ...] = ()

    @property
    def is_triggered(self) -> bool:
        """Such a rule has one core and no openers, as context can only stand before a bracket."""
        return any(offset < 0 for core in self.cores for offset, _ in core.tests)

    def pieces(self, role: str) -> tuple[Piece, ...]:
        return {"openers": self.openers, "cores": self.cores, "tails": self.tails}[role]

    def having(self, role: str, *pieces: Piece) -> Rule:
        """A choice takes the first piece that matches, so lists and then wide pieces go first."""
        ordered = sorted(set(pieces), key=lambda piece: (not piece.phrases, -piece.width, piece))
        return replace(self, **{role: tuple(ordered)})


@dataclass(frozen=True)
class Plan:
    rules: tuple[Rule, ...] = ()
    exceptions: tuple[Piece, ...] = ()
    defined: bool = False
    """Whether a short form in brackets after a span is one too, throughout its document."""
    abbreviations: bool = False
    """Whether listed abbreviations are spans, unless the document defines them otherwise."""
    repeated: bool = False
    """Whether the words of a span are one throughout its document."""

    @property
    def size(self) -> int:
        """The most rules that it is written as."""
        wide = 2 * self.defined + 3 * self.abbreviations + self.repeated
        return len(self.rules) + len(self.exceptions) + wide

    def having(self, index: int, *rules: Rule) -> Plan:
        kept = (rule for rule in rules if rule.cores)
        return replace(self, rules=(*self.rules[:index], *kept, *self.rules[index + 1 :]))

    def adding(self, index: int, role: str, piece: Piece) -> Plan:
        """An index past the last rule makes a new one."""
        if role == "exceptions":
            return replace(self, exceptions=(*self.exceptions, piece))
        rule = self.rules[index] if index < len(self.rules) else Rule()
        return self.having(index, rule.having(role, *rule.pieces(role), piece))

    def reductions(self) -> Iterator[tuple[Piece, Plan]]:
        """Each piece, and the plan without it."""
        for piece in self.exceptions:
            yield piece, replace(self, exceptions=tuple(e for e in self.exceptions if e != piece))
        for index, rule in enumerate(self.rules):
            for role in ROLES:
                for piece in rule.pieces(role):
                    others = (each for each in rule.pieces(role) if each != piece)
                    yield piece, self.having(index, rule.having(role, *others))

    def simplifications(self) -> Iterator[tuple[Piece, Piece]]:
        """Each piece, and the same without a test that is context or shares its word."""
        for piece, _ in self.reductions():
            for test in piece.tests:
                rest = tuple(each for each in piece.tests if each != test)
                if set(range(piece.width)) <= dict(rest).keys():
                    yield piece, piece._replace(tests=rest)

    def swapping(self, old: Piece, new: Piece) -> Plan:
        def swapped(pieces: tuple[Piece, ...]) -> tuple[Piece, ...]:
            return (*dict.fromkeys(new if piece == old else piece for piece in pieces),)

        rules = (Rule(*map(swapped, (r.cores, r.openers, r.tails))) for r in self.rules)
        return replace(self, rules=(*rules,), exceptions=swapped(self.exceptions))


class Spans(NamedTuple):
    """In order. `rule` is -1 for a span from a document-wide rule."""

    start: Ints
    end: Ints
    rule: Ints


class Imitation:
    """Runs plans with lists that never know the document at hand."""

    def __init__(self, traits: Traits) -> None:
        self.traits, self.text, self.size = traits, traits.text, len(traits.table)
        text = self.text
        self.wanted = np.pad(text.ends, (0, MARGIN))
        self._is_end = np.bincount(text.ends, minlength=self.size) > 0
        self._owner = np.pad(text.owner, (0, MARGIN))
        self.leniency = 0.0
        """What a wrong span gets back for one right edge. Inside a right span it gets half."""
        self._shorts = shorts = np.flatnonzero(text.short)
        keys = text.document[shorts].astype(np.int64) * len(text.corpus.tables.words)
        self._short_keys = np.unique(keys + text.corpus.words[shorts], return_inverse=True)[1]
        self._bracketed = np.array(
            [text.words[n - 1] == "(" and text.words[n + 1] in CLOSERS for n in shorts.tolist()],
            np.bool_,
        )
        self.places = lru_cache(4096)(self._places)
        self.hidden = lru_cache(4)(self._hidden)
        self.matches = lru_cache(128)(self._matches)
        self._visible = lru_cache(1024)(self._visible_places)

    def worth(self, start: Ints, end: Ints) -> Floats:
        wanted = self.wanted[start]
        inside = self.wanted[self._owner[start]] > end
        near = np.maximum((wanted > 0) | self._is_end[end], inside / 2)
        return np.where(wanted == end, RIGHT, WRONG + self.leniency * near)

    def scores(self, plan: Plan) -> Floats:
        """The worth of the plan's spans in each document."""
        start, end, _ = self.run(plan)
        witness = self.text.witness
        return np.bincount(witness[start], self.worth(start, end), int(witness[-1]) + 1).astype(
            float
        )

    def run(self, plan: Plan) -> Spans:
        reach, maker = np.zeros(self.size, np.int32), np.zeros(self.size, np.int32)
        for index, rule in enumerate(plan.rules):
            start, end = self.matches(rule, plan.exceptions)
            longer = end > reach[start]
            reach[start[longer]], maker[start[longer]] = end[longer], index
        start = _leftmost(reach)
        spans = Spans(start, reach[start], maker[start])
        if plan.defined or plan.abbreviations:
            spans = self._with_short_forms(plan, spans)
        return self._with_repeats(plan, spans) if plan.repeated else spans

    def tail_ends(self, rule: Rule, exceptions: tuple[Piece, ...], ends: Ints) -> Ints:
        """Where the rule's tails carry those ends."""
        step = np.zeros(self.size, np.int32)
        for piece in reversed(rule.tails):
            start, end = self._visible(piece, exceptions)
            step[start] = end - start
        while (steps := step[ends]).any():
            ends = ends + steps
        return ends

    def opener_starts(self, rule: Rule, exceptions: tuple[Piece, ...], starts: Ints) -> Ints:
        """Roughly where the rule's openers carry those starts."""
        step = np.zeros(self.size, np.int32)
        for piece in reversed(rule.openers):
            start, end = self._visible(piece, exceptions)
            step[end] = end - start
        while (steps := step[starts]).any():
            starts = starts - steps
        return starts

    def _places(self, piece: Piece) -> tuple[Ints, Ints]:
        if piece.phrases:
            lengths = self.traits.phrases[piece.phrases].lengths
            start = np.flatnonzero(lengths)
            return start, start + lengths[start]
        (offset, first), *others = piece.tests
        start = np.flatnonzero(self.traits.mask(first)) - offset
        for offset, number in others:
            start = start[self.traits.mask(number)[start + offset]]
        return start, start + piece.width

    def _hidden(self, exceptions: tuple[Piece, ...]) -> Ints:
        """How many words before each position no rule can see."""
        hidden = np.pad(self.text.taken, (0, MARGIN))
        for piece in exceptions:
            hidden[self.places(piece)[0]] = True
        return np.append(0, np.cumsum(hidden, dtype=np.int32))

    def _visible_places(self, piece: Piece, exceptions: tuple[Piece, ...]) -> tuple[Ints, Ints]:
        (start, end), hidden = self.places(piece), self.hidden(exceptions)
        offsets = [offset for offset, _ in piece.tests]
        seen = hidden[start - (-1 in offsets)] == hidden[end + (piece.width in offsets)]
        return start[seen], end[seen]

    def _matches(self, rule: Rule, exceptions: tuple[Piece, ...]) -> tuple[Ints, Ints]:
        reach = np.zeros(self.size, np.int32)
        for piece in reversed(rule.cores):
            start, end = self._visible(piece, exceptions)
            reach[start] = end
        if rule.openers:
            places = [self._visible(piece, exceptions) for piece in reversed(rule.openers)]
            start, end = (np.concatenate(column) for column in zip(*places, strict=True))
            before = ints()
            for _ in range(_MOST_PIECES_IN_A_ROW):
                further = reach[end]
                if np.array_equal(further, before):
                    break
                live, before = np.flatnonzero(further > 0), further
                reach[start[live]] = further[live]
        start = np.flatnonzero(reach > 0)
        return start, self.tail_ends(rule, exceptions, reach[start])

    def _free(self, plan: Plan, spans: Spans) -> Bools:
        hidden = self.hidden(plan.exceptions)
        free: Bools = hidden[1:] == hidden[:-1]
        free[ranges(spans.start, spans.end - spans.start)] = False
        return free

    def _with_short_forms(self, plan: Plan, spans: Spans) -> Spans:
        shorts, keys = self._shorts, self._short_keys
        free, follows = self._free(plan, spans)[shorts], np.zeros(self.size + 1, np.bool_)
        follows[spans.end + 1] = True
        ours, others = np.zeros((2, len(shorts)), np.bool_)
        defining = self._bracketed & free & follows[shorts] & plan.defined
        foreign = self._bracketed & free & ~defining & plan.abbreviations
        ours[keys[defining]] = others[keys[foreign]] = True
        free &= ~foreign
        listed = self.traits.phrases["abbreviations"].lengths[shorts] > 0
        found = shorts[free & (ours[keys] | (plan.abbreviations & listed & ~others[keys]))]
        return _joined(spans, found, found + 1)

    def _with_repeats(self, plan: Plan, spans: Spans) -> Spans:
        words, document = self.text.words, self.text.document.tolist()
        pairs = zip(spans.start.tolist(), spans.end.tolist(), strict=True)
        said = {(document[a], tuple(words[a:b])) for a, b in pairs}
        free, reach = self._free(plan, spans), np.zeros(self.size, np.int32)
        for at, phrase in occurrences(words, (phrase for _, phrase in said)):
            if (document[at], phrase) in said and free[at : at + len(phrase)].all():
                reach[at] = at + len(phrase)
        start = _leftmost(reach)
        return _joined(spans, start, reach[start])


def _leftmost(reach: Ints) -> Ints:
    """The starts that a scan takes from left to right, given where each match would end."""
    starts, reached, taken = np.flatnonzero(reach > 0), 0, []
    for start, end in zip(starts.tolist(), reach[starts].tolist(), strict=True):
        if start >= reached:
            taken.append(start)
            reached = end
    return ints(taken)


def _joined(spans: Spans, start: Ints, end: Ints) -> Spans:
    more = (start, end, np.full(len(start), -1))
    order = np.argsort(np.append(spans.start, start), kind="stable")
    return Spans(*(np.append(old, new)[order] for old, new in zip(spans, more, strict=True)))
