"""Fitting a rule whose tests are whole classes of tags or words, judged by cross-validation.

A class holds every answer for which the action pays. Its gain on the text that it was drawn from
flatters it, so it is judged fold by fold: each fold scores the class that the others would choose.
That tells a list that carries over to new text from one that remembers sentences. A beam search
finds a start, and then each test is refitted, dropped or added while the others stay fixed.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from grammardsl.learning.rules.drafts import Draft, DraftItem
from grammardsl.learning.rules.mining import Gains
from grammardsl.learning.rules.probes import Effect
from grammardsl.learning.rules.questions import FOLDS, NOWHERE, OTHER, Answers, Kind, Question
from grammardsl.model.columns import Bools, Ints

_BEAM, _DEPTH, _MOST_ADDED = 3, 3, 2
_BARS = (8.0, 3.5, 0.5)
"""What an answer may have to gain to join a class. The last admits a single case."""
_COST = 2.0


class _Test(NamedTuple):
    """With `but`, any other answer passes. `flattery` is the gain that new text would not show."""

    answers: Ints
    but: bool = False
    flattery: float = 0.0


class Fitted(NamedTuple):
    """`gain` less `discount` is what the rule should gain on as much new text."""

    draft: Draft
    rows: Ints
    gain: float
    discount: float
    tests: dict[Question, _Test]

    @property
    def worth(self) -> float:
        return self.gain - self.discount


class Fitter:
    """Finds rules for one action, given its gain at every item."""

    def __init__(self, answers: Answers, action: Effect, gains: Gains) -> None:
        self._answers, self._action, self._gains = answers, action, gains
        self._questions = answers.questions(action.width)

    def rules(self, sequence: Sequence[int], rows: Ints, least: float) -> Iterator[Fitted]:
        """The best rule for a tag sequence, which starts at `rows`, then for what it leaves."""
        given = {Question(n): _Test(np.array([each + OTHER])) for n, each in enumerate(sequence)}
        rows = rows[self._gains[rows] != 0]
        while found := self._start(rows, least / 3):
            fitted = self._refitted(given | found[0])
            if fitted is None:
                return
            yield fitted
            left = np.setdiff1d(rows, fitted.rows, assume_unique=True)
            if fitted.worth < least or len(left) == len(rows):
                return
            rows = left

    def refit(self, rule: Fitted) -> Fitted | None:
        return self._refitted(dict(rule.tests))

    def _column(self, question: Question) -> Ints:
        return self._answers.column(question, self._action.width)

    def _cost(self, question: Question) -> float:
        offset, width = question.offset, self._action.width
        distance = max(-offset, offset - width + 1, 0)
        if question.kind in (Kind.WORD, Kind.LEMMA, Kind.ENDING):
            return _COST * (1 + distance + (question.kind is Kind.ENDING) / 2)
        return _COST * (0.5 + distance / 2 + bool(question.skips) / 2)

    def _clash(self, one: Question, other: Question) -> bool:
        """An item has one test of its word, and nothing is asked past items that are skipped."""
        if one.offset == other.offset:
            alike = (one.kind is Kind.SYMBOL) == (other.kind is Kind.SYMBOL)
            return alike or bool(one.skips or other.skips)
        low, high = sorted((one, other), key=lambda each: each.offset)
        return bool((high.skips and high.offset < 0) or (low.skips and low.offset > 0))

    def _start(self, rows: Ints, least: float) -> tuple[dict[Question, _Test], float] | None:
        """Single answers that narrow the rows, and then a class."""
        gains, questions = self._gains[rows], self._questions
        paying, folds = gains > 0, self._answers.folds[rows]
        if gains[paying].sum() <= least:
            return None
        # Answers are renumbered so that only those that pay more than once are counted.
        codes, names, size = np.empty((len(rows), len(questions)), np.intp), [], 0
        for place, question in enumerate(questions):
            values = self._column(question).take(rows)
            counts = np.bincount(values[paying], minlength=OTHER + 1)
            counts[OTHER] *= question.kind is Kind.SYMBOL
            counts[NOWHERE] = 2
            names.append(np.flatnonzero(counts > 1))
            numbers = np.full(len(counts) + 1, size)
            numbers[names[-1]] = np.arange(size, size + len(names[-1]))
            codes[:, place] = numbers.take(values, mode="clip")
            size += len(names[-1])
        owner = np.repeat(np.arange(len(questions)), [*map(len, names)])
        answer, costs = np.concatenate(names), np.array([*map(self._cost, questions)])
        best: tuple[float, tuple[int, ...], list[int]] = (float(gains.sum()), (), [])
        beam = [(best[1], np.arange(len(rows)))]
        for _ in range(_DEPTH):
            options = []
            for chosen, inside in beam:
                taken = [questions[owner[code]] for code in chosen]
                free = np.array([not any(self._clash(q, t) for t in taken) for q in questions])
                usable = free[owner] & (answer != NOWHERE)
                cost = costs[owner] + costs[owner[[*chosen]]].sum()
                table = _by_fold(codes[inside], folds[inside], gains[inside], size)
                good = inside[paying[inside]]
                total = table.sum(axis=1)
                mass = np.bincount(
                    codes[good].ravel(), np.repeat(gains[good], len(questions)), size
                )
                held = (table * (total[:, None] - table > _BARS[-1])).sum(axis=1) * usable
                as_class = np.bincount(owner, held)[owner]
                for score, whole in ((held - cost, False), (as_class - cost, True)):
                    code = int(score.argmax())
                    if score[code] > best[0]:
                        members = usable & (owner == owner[code]) & (total > 0)
                        last = np.flatnonzero(members).tolist() if whole else [code]
                        best = float(score[code]), chosen, last
                # What is worth narrowing has much to gain, and is not swamped by what it loses.
                promise = mass * (mass / (2 * mass - total + 1e-9)) ** 0.5
                promise[~usable | (mass - cost - _COST <= max(best[0], least))] = 0
                for code in np.argsort(-promise, kind="stable")[: 2 * _BEAM].tolist():
                    if promise[code] > 0:
                        options.append((-promise[code], (*chosen, code), inside))
            # Options of equal promise nearly always hold the same rows.
            distinct = {o[0]: o for o in sorted(options, key=lambda o: o[:2], reverse=True)}
            beam = [
                (chosen, inside[codes[inside, owner[chosen[-1]]] == chosen[-1]])
                for _, chosen, inside in [*distinct.values()][::-1][:_BEAM]
            ]
        if best[0] <= max(least, 0):
            return None
        classes = filter(None, [*([code] for code in best[1]), best[2]])
        return {questions[owner[each[0]]]: _Test(answer[each]) for each in classes}, best[0]

    def _passing(self, question: Question, test: _Test) -> Bools:
        column = self._column(question)
        if len(test.answers) == 1 and not test.but:
            same: Bools = column == test.answers[0]
            return same
        passes = np.full(int(test.answers.max()) + 2, test.but)
        passes[test.answers] = not test.but
        passes[NOWHERE] = False
        return passes.take(column, mode="clip")

    def _refitted(self, tests: dict[Question, _Test]) -> Fitted | None:
        masks = {question: self._passing(question, test) for question, test in tests.items()}

        def rows_without(left_out: Question | None) -> Ints:
            passing = np.ones(len(self._gains), np.bool_)
            for question, mask in masks.items():
                if question != left_out:
                    passing &= mask
            return np.flatnonzero(passing)

        def put(question: Question, test: _Test) -> None:
            tests[question], masks[question] = test, self._passing(question, test)

        for turn in range(_MOST_ADDED + 1):
            for question in sorted(tests, key=lambda q: (q.kind is Kind.SYMBOL, abs(q.offset))):
                rows = rows_without(question)
                score, test = self._best_class(question, rows)
                if not self._is_own_tag(question) and self._gains[rows].sum() >= score:
                    del tests[question], masks[question]
                elif test is None:
                    return None
                else:
                    put(question, test)
            rows = rows_without(None)
            gains = self._gains[rows]
            if turn == _MOST_ADDED or gains[gains < 0].sum() > -4 * _COST:
                break
            free = [q for q in self._questions if not any(self._clash(q, t) for t in tests)]
            found = [(*self._best_class(question, rows), question) for question in free]
            if not found:
                break
            score, test, question = max(found, key=lambda each: each[0])
            if test is None or score <= gains.sum() + _COST:
                break
            put(question, test)
        discount = sum(test.flattery + self._cost(question) for question, test in tests.items())
        return Fitted(self._draft(tests), rows, float(gains.sum()), discount, tests)

    def _is_own_tag(self, question: Question) -> bool:
        return question.kind is Kind.SYMBOL and 0 <= question.offset < self._action.width

    def _best_class(self, question: Question, rows: Ints) -> tuple[float, _Test | None]:
        """The class that does best on folds that did not choose it, and that gain less its cost."""
        values, kind = self._column(question).take(rows), question.kind
        own_tag = self._is_own_tag(question)
        present = np.flatnonzero(np.bincount(values, minlength=1))
        numbers = np.zeros(int(present.max(initial=0)) + 1, np.intp)
        numbers[present] = np.arange(len(present))
        table = _by_fold(
            numbers.take(values)[:, None],
            self._answers.folds[rows],
            self._gains[rows],
            len(present),
        )
        table[present == NOWHERE] = 0
        total = table.sum(axis=1)
        everything = total.sum()
        listable = present > (NOWHERE if kind is Kind.SYMBOL and not own_tag else OTHER)
        table, total, present = table[listable], total[listable], present[listable]
        elsewhere = total[:, None] - table
        inside = 0 <= question.offset < self._action.width
        negatable = not (own_tag or question.skips or kind in (Kind.ENDING, Kind.SHAPE))
        best: tuple[float, _Test | None] = (-np.inf, None)
        for but in (False, True)[: 1 + negatable]:
            sign, base = (-1, everything) if but else (1, 0)
            for bar in _BARS if inside or kind is Kind.SYMBOL else _BARS[:-1]:
                members = sign * total > bar
                held = base + sign * table[sign * elsewhere > bar].sum()
                if (
                    held > best[0]
                    and members.any()
                    and self._answers.can_name(kind, present[members])
                ):
                    flattery = base + sign * total[members].sum() - held
                    best = held, _Test(present[members], but, flattery)
        return best[0] - self._cost(question), best[1]

    def _draft(self, tests: dict[Question, _Test]) -> Draft:
        slots: dict[int, DraftItem] = {}
        for question, test in sorted(tests.items(), key=lambda each: each[0].kind.value):
            item = slots.get(question.offset, DraftItem())
            slots[question.offset] = self._answers.narrowed(item, question, test.answers, test.but)
        return Draft(self._action, tuple(sorted(slots.items())))


def _by_fold(codes: Ints, folds: Ints, gains: Gains, size: int) -> Gains:
    """For each code and each fold, the gains of the rows that have that code."""
    keys = (codes * FOLDS + folds[:, None]).ravel()
    sums = np.bincount(keys, np.repeat(gains, codes.shape[1]), size * FOLDS)
    return sums.astype(np.float64).reshape(size, FOLDS)
