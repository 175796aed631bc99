"""The search for a label's plan.

For each way to grow the plan, such as a further opener of two words for the third rule, it works
out what that would gain at every position. `pieces` finds the traits of the places that gain, and
each piece is then tried in the whole plan. Pieces that have stopped paying are dropped.

Such a climb keeps its early mistakes. So there are several, first from nothing and then from the
best plan with some pieces taken out. The seed is fixed, so a run can be repeated.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import NamedTuple

import numpy as np

from grammardsl.learning.words.pieces import best_pieces, cost, sure_gain
from grammardsl.learning.words.plans import Floats, Imitation, Piece, Plan, Rule, Spans
from grammardsl.model.columns import Ints, ranges

ROUNDS = 10
_STRICT = 0.05
_STRICT_ROUNDS = 5
EARLY_PLANS = _STRICT_ROUNDS
_PATIENT_ROUNDS = 4
_THINNING = 0.3
_PENALTY = 1.5
"""Among plans, cost weighs more than among pieces, as the best of many is partly luck."""
_PLAINEST_FIRST = ("shape", "word", "class", "tag", "space", "outline", "suffix")
_SHARED = 0.8
_WIDEST_CORE = 5
_WIDEST_EDGE = 3
_TRIALS = 80
_RULE_COST = 1.0
_TEST_LOSS = 0.9
"""A test goes if less than this is lost without it."""
_PATIENCE = 0.15
"""A piece waits for a later round if it gains less than this share of the round's best."""


class _Start(NamedTuple):
    """How a climb begins: with the list of phrases or not, and how wide its first pieces are.

    In lenient rounds a span with one right edge pays, so a core can come before its openers.
    """

    listed: bool
    widest: int
    leniencies: tuple[float, ...]


_STARTS = (
    _Start(True, _WIDEST_CORE, ()),
    _Start(True, 1, (0.55, 0.55, 0.55, 0.4, 0.2)),
    _Start(False, 1, (0.55, 0.4, 0.2)),
    _Start(True, 2, (0.3, 0.3, 0.2)),
)
_AGAIN = (_Start(False, 3, (0.3,)), _Start(False, 2, (0.5, 0.3)), _Start(False, 3, ()))


class _Offer(NamedTuple):
    gain: float
    rule: int
    role: str
    piece: Piece


class Search:
    def __init__(self, imitation: Imitation, max_rules: int) -> None:
        self.traits, self.imitation, self._max_rules = imitation.traits, imitation, max_rules
        self.plan, self.is_done = Plan(), False
        self._scores = self.imitation.scores(self.plan)
        self._widest, self._random = _WIDEST_CORE, Random(0)
        self._refused: set[tuple[Rule | None, str, Piece]] = set()

    def plans(self) -> Iterator[Plan]:
        """The best plan so far, after each climb and each round of the first."""
        best, merit = Plan(), 0.0
        for number in range(ROUNDS):
            if number < len(_STARTS):
                start = _STARTS[number]
                self.plan = Plan()
            else:
                start = _AGAIN[number % len(_AGAIN)]
                self.plan = self._thinned(best)
            for plan in self._climb(start):
                if not number:
                    yield plan
            found = self._scores.sum() - _PENALTY * _price(self.plan)
            if found > merit:
                best, merit = self.plan, found
            yield best
        self._resume(best, _STRICT)
        self._try(replace(self.plan, repeated=True), _RULE_COST)
        self.is_done = True
        yield self.plan

    def _thinned(self, plan: Plan) -> Plan:
        """Without some of its pieces, so that others get the chance to do their work better."""
        for _ in range(int(len([*plan.reductions()]) * _THINNING)):
            smaller = [each for _, each in plan.reductions()] or [plan]
            plan = smaller[int(self._random.random() * len(smaller))]
        return plan

    def _resume(self, plan: Plan, leniency: float) -> None:
        self.plan, self.imitation.leniency = plan, leniency
        self._scores = self.imitation.scores(plan)

    def _climb(self, start: _Start) -> Iterator[Plan]:
        self._refused.clear()
        self._resume(self.plan, _STRICT)
        if start.listed:
            self._try(self.plan.adding(0, "cores", Piece(1, phrases="phrases")), _RULE_COST)
        for number, leniency in enumerate([*start.leniencies, *[_STRICT] * _STRICT_ROUNDS]):
            before, self._widest = self.plan, start.widest + number
            self._resume(before, leniency)
            self._try_short_forms()
            self._grow(_PATIENCE if number < _PATIENT_ROUNDS else 0)
            self._prune()
            if self.plan == before and leniency == _STRICT and self._widest >= _WIDEST_EDGE:
                break
            yield self.plan
        self._exchange()

    def _try(self, plan: Plan, price: float) -> bool:
        if plan.size > self._max_rules or plan == self.plan or not self._spares(plan):
            return False
        scores = self.imitation.scores(plan)
        if pays := sure_gain(scores - self._scores) > price:
            self.plan, self._scores = plan, scores
        return pays

    def _try_short_forms(self) -> None:
        self._try(replace(self.plan, defined=True), 2 * _RULE_COST)
        if not self.traits.text.later:  # it hides the other short forms
            self._try(replace(self.plan, abbreviations=True), 3 * _RULE_COST)
        for index, rule in enumerate(self.plan.rules):
            if not rule.is_triggered:
                for name in self.traits.phrases:
                    self._try(self.plan.adding(index, "cores", Piece(1, phrases=name)), _RULE_COST)

    def _grow(self, patience: float) -> None:
        rules = self.plan.rules

        def key(offer: _Offer) -> tuple[Rule | None, str, Piece]:
            return rules[offer.rule] if offer.rule < len(rules) else None, offer.role, offer.piece

        fresh = (offer for offer in self._offers() if key(offer) not in self._refused)
        offers, least = sorted(fresh, reverse=True)[:_TRIALS], 0.0
        for offer in offers:
            is_new = offer.rule == len(rules) and offer.role == "cores"
            index = len(self.plan.rules) if is_new else offer.rule
            price, before = cost(offer.piece) + _RULE_COST * is_new, self._scores.sum()
            if self._try(self.plan.adding(index, offer.role, offer.piece), max(price, least)):
                least = max(least, patience * (self._scores.sum() - before))
            elif not patience and self.imitation.leniency == _STRICT:
                self._refused.add(key(offer))

    def _prune(self) -> None:
        place = 0
        while place < len(reductions := [*self.plan.reductions()]):
            piece, plan = reductions[place]
            scores = self.imitation.scores(plan)
            if sure_gain(self._scores - scores) < cost(piece) / 2:
                self.plan, self._scores = plan, scores
            else:
                place += 1
        for simpler in [*self.plan.simplifications()]:
            plan = self.plan.swapping(*simpler)
            scores = self.imitation.scores(plan)
            if (self._scores - scores).sum() < _TEST_LOSS and self._spares(plan):
                self.plan, self._scores = plan, scores

    def _exchange(self) -> None:
        """Give a test's place to another trait of its words that does better or is plainer."""
        traits = self.traits.traits
        rank = [_PLAINEST_FIRST.index(t.kind) if t.kind in _PLAINEST_FIRST else -1 for t in traits]
        for piece in dict.fromkeys(piece for piece, _ in self.plan.reductions()):
            start = self.imitation.places(piece)[0]
            start = start[(self.traits.text.owner[start] > 0) != (piece in self.plan.exceptions)]
            for place, (offset, _) in enumerate(piece.tests):
                counts = np.bincount(self.traits.table[start + offset].ravel())
                for number in np.flatnonzero(counts > _SHARED * len(start)).tolist():
                    if rank[number] < 0 or (offset, number) in piece.tests:
                        continue
                    tests = (*piece.tests[:place], (offset, number), *piece.tests[place + 1 :])
                    plan = self.plan.swapping(piece, other := piece._replace(tests=tests))
                    gains = (scores := self.imitation.scores(plan)) - self._scores
                    plainer = rank[number] < rank[piece.tests[place][1]]
                    if (gains.sum() >= 0 if plainer else sure_gain(gains) > 0) and self._spares(
                        plan
                    ):
                        self.plan, self._scores, piece = plan, scores, other

    def _spares(self, plan: Plan) -> bool:
        """Whether it hides no word that a later label needs."""
        reserved, places = self.traits.text.reserved, self.imitation.places
        return not any(reserved[places(piece)[0]].any() for piece in plan.exceptions)

    def _offers(self) -> Iterator[_Offer]:
        spans = self.imitation.run(self.plan)
        rivals = _Rivals(self.imitation, spans)
        for index, rule in enumerate((*self.plan.rules, Rule())):
            for role, width, places, start, end in self._growths(rule, spans, index):
                context = [width, *[-1] * (not rule.cores)]
                gains = rivals.gains(start, end)
                for gain, piece in best_pieces(self.traits, places, gains, width, role, context):
                    yield _Offer(gain - _RULE_COST * (not rule.cores), index, role, piece)
        for gain, piece in best_pieces(self.traits, *self._hiding(spans), 1, "exceptions", [-1, 1]):
            yield _Offer(gain, len(self.plan.rules), "exceptions", piece)

    def _growths(
        self, rule: Rule, spans: Spans, index: int
    ) -> Iterator[tuple[str, int, Ints, Ints, Ints]]:
        """A role and a width, where such a piece could stand, and the span that would result."""
        imitation, hidden = self.imitation, self.plan.exceptions
        words = np.flatnonzero(self.traits.text.corpus.words)
        if not rule.is_triggered:
            starts = imitation.opener_starts(rule, hidden, words)
            ends = imitation.tail_ends(rule, hidden, np.arange(imitation.size))
            for width in range(1, min(2 if rule.cores else _WIDEST_CORE, self._widest) + 1):
                yield "cores", width, words, starts, ends[words + width]
        start, end = spans.start[spans.rule == index], spans.end[spans.rule == index]
        for width in range(1, min(_WIDEST_EDGE, self._widest) + 1) if len(start) else ():
            yield "tails", width, end, start, imitation.tail_ends(rule, hidden, end + width)
            if not rule.is_triggered:
                places = (start - width).clip(0)
                yield "openers", width, places, imitation.opener_starts(rule, hidden, places), end

    def _hiding(self, spans: Spans) -> tuple[Ints, Floats]:
        """The words in spans, and roughly what it gains to hide each."""
        imitation, sizes = self.imitation, spans.end - spans.start
        places = ranges(spans.start, sizes)
        start, end = np.repeat(spans.start, sizes), np.repeat(spans.end, sizes)
        reach, soonest = np.zeros(imitation.size, np.int32), np.full(imitation.size, imitation.size)
        for rule in self.plan.rules:
            np.maximum.at(reach, *imitation.matches(rule, self.plan.exceptions))
            first, last = imitation.matches(Rule(rule.cores), self.plan.exceptions)
            np.minimum.at(soonest, first, last)
        soonest = np.minimum.accumulate(soonest[::-1])[::-1]
        after = (places + 1 < end) & (reach[places + 1] > 0)
        gains = after * imitation.worth(places + 1, reach[places + 1])
        gains += (soonest[start] <= places) * imitation.worth(start, places)
        return places, gains - imitation.worth(start, end)


def _price(plan: Plan) -> float:
    return _RULE_COST * len(plan.rules) + sum(cost(piece) for piece, _ in plan.reductions())


class _Rivals:
    """The spans found so far, which a new span must displace."""

    def __init__(self, imitation: Imitation, spans: Spans) -> None:
        self._imitation, size = imitation, imitation.size
        self._start, self._end = np.append(spans.start, size), np.append(spans.end, size)
        self._firm = np.append(spans.rule >= 0, False)
        self._totals = np.append(0, np.cumsum(imitation.worth(spans.start, spans.end)))
        self._ended = np.cumsum(np.bincount(spans.end, minlength=size))
        self._begun = np.cumsum(np.bincount(spans.start + 1, minlength=size))

    def gains(self, start: Ints, end: Ints) -> Floats:
        first, last = self._ended[start], self._begun[end]
        rival = self._start[first]
        beaten = self._firm[first] & (
            (rival < start) | (rival == start) & (self._end[first] >= end)
        )
        gains = self._imitation.worth(start, end) - (self._totals[last] - self._totals[first])
        return np.where(beaten, 0, gains.round(6))
