"""The learner's search for exceptions: every kind of test, and harm that is measured too."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from grammardsl.learning.rules.fitting import Fitted, Fitter
from grammardsl.learning.rules.mining import Miner
from grammardsl.learning.rules.new_rules import Exceptions
from grammardsl.learning.rules.probes import Effect
from grammardsl.learning.rules.questions import Answers
from grammardsl.learning.rules.trials import Standing, covered
from grammardsl.model.columns import Ints, ints

_RULES_FOR_A_SEQUENCE = 3
_COMMON_CONTEXT = 6
_UNSEEN_HARM, _LEAST_HARM = -2.6, -0.3
_STALE = 0.2


@dataclass
class Prospects:
    """For an action on a tag sequence: all that it could gain, and the worth of its best rule."""

    seen: dict[tuple[Effect, tuple[int, ...]], tuple[float, float]] = field(default_factory=dict)


class ThoroughSearch(Exceptions):
    def gauge_harm(self) -> None:
        """A new tag often changes nothing. Probe one right word for each three tags in a row."""
        items, size = self.items, len(self.standing.corpus.tables.symbols)
        rows = np.flatnonzero(
            items.is_word
            & self.standing.searched[items.start]
            & ~self.standing.troubled[items.start]
        )
        keys = sum(items.symbol[rows + n - 1].astype(np.int64) * size**n for n in range(3))
        _, first, kind, counts = np.unique(
            keys, return_index=True, return_inverse=True, return_counts=True
        )
        samples = np.sort(rows[first[counts >= _COMMON_CONTEXT]])
        free = {action: np.flatnonzero(gains == 0) for action, gains in self.gains.items()}
        retags = {action: samples for action in self.gains if action.retag}
        self._measure(retags | self._harmless_brackets(), free)
        for action, gains in self.gains.items():
            guessed = gains < 0
            guessed[
                np.searchsorted(items.start, self.memory.gains[action][0]).clip(0, len(items) - 1)
            ] = False
            guess = np.full(len(items), _UNSEEN_HARM)
            if action.retag:
                like = np.where(counts >= _COMMON_CONTEXT, gains[rows[first]], _UNSEEN_HARM)
                guess[rows] = like.clip(-3, _LEAST_HARM)[kind]
            gains[guessed] = guess[guessed]

    def _harmless_brackets(self) -> dict[Effect, Ints]:
        """Where a bracket that pays elsewhere would break nothing, so that it costs little."""
        standing, items = self.standing, self.items
        right = standing.layers[-1].constructs.take(standing.evaluation.correct)
        wrong = standing.troubled | ~covered(right.start, right.end, len(self.focus))
        loose, found = wrong[items.start] & standing.searched[items.start], {}
        for action, gains in self.gains.items():
            if not action.retag:
                miner = Miner(self.around, action, gains, self.focus[items.start], self.least_cases)
                rows = np.concatenate(
                    [ints(), *(self.around.starts(s) for _, s in miner.sequences())]
                )
                rows = rows[loose[rows[:, None] + np.arange(action.width)].all(axis=1)]
                found[action] = rows[gains[rows] < 0]
        return found

    def refit(
        self, answers: Answers, rule: Fitted, now: Standing, without: Standing, place: int
    ) -> Fitted | None:
        """Rule `place` of the scan, fitted again beside the rules that have come since."""
        action, start = rule.draft.action, self.items.start
        gains = self.gains.get(action, np.full(len(start), _UNSEEN_HARM)).copy()
        fired = now.layers[self.index + 1].firings
        above = fired.rule < place
        gains[covered(fired.start[above], fired.end[above], len(self.focus))[start]] = 0
        own = fired.start[fired.rule == place]
        sentences = now.corpus.sentence_at[own]
        saved = (without.evaluation.errors - now.evaluation.errors)[sentences]
        gains[np.searchsorted(start, own)] = saved / np.bincount(sentences)[sentences]
        return Fitter(answers, action, gains).refit(rule)

    def measure_at(self, found: list[Fitted]) -> None:
        """Probe wherever those rules match, so that a wrong guess at their harm is not repeated."""
        wanted: dict[Effect, Ints] = {}
        for each in found:
            action = each.draft.action
            rows = each.rows[self.gains[action][each.rows] < 0]
            wanted[action] = np.union1d(wanted.get(action, ints()), rows)
        self._measure(wanted, dict.fromkeys(wanted, ints()))

    def fit(
        self, answers: Answers, prospects: Prospects, least: float, most_sequences: int
    ) -> Iterator[Fitted]:
        """Rules worth `least`. A sequence that fell short is left until its errors change."""
        focus, seeds = self.focus[self.items.start], []
        for action, gains in self.gains.items():
            fitter = Fitter(answers, action, gains)
            miner = Miner(self.around, action, gains, focus, self.least_cases)
            for mass, sequence in miner.sequences():
                then, worth = prospects.seen.get((action, sequence), (0, 0))
                changed = abs(mass - then) > _STALE * then
                if 2 * mass >= least and (changed or worth >= 0.8 * least):
                    seeds.append((mass, sequence, action, fitter))
        for mass, sequence, action, fitter in sorted(seeds, key=lambda s: -s[0])[:most_sequences]:
            self.standing.checkpoint()
            rules = fitter.rules(sequence, self.around.starts(sequence), least)
            found = [*islice(rules, _RULES_FOR_A_SEQUENCE)]
            best = max((each.worth for each in found), default=least / 3)
            prospects.seen[action, sequence] = mass, best
            yield from (each for each in found if each.worth >= least)
