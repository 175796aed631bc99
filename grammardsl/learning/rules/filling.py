"""Choosing the members of a class: words for a list, or endings, or shapes.

All the candidates are tried at once in the real grammar. Each error that comes or goes is put down
to the candidates that stand in or beside it, those that do harm are dropped, and the rest are tried
again. So nothing here needs to know what part the class plays in its rules.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from grammardsl.learning.rules.edits import Edit
from grammardsl.learning.rules.trials import Standing, covered
from grammardsl.model.columns import Bools, Ints
from grammardsl.model.sampling import witnesses

_ROUNDS = 4
_REACH = 2


class Places(NamedTuple):
    """Where a candidate stands in the corpus, and how many words it has."""

    starts: Ints
    length: int = 1


Candidates: TypeAlias = Mapping[str, Places]
Writer: TypeAlias = Callable[[Sequence[str]], Edit]
"""The edit that brings in those members, which come best first."""
_Gains: TypeAlias = Counter[int]
"""A candidate's gain in each document."""


@dataclass(frozen=True, eq=False)
class Filler:
    """A member must help in `least` documents."""

    standing: Standing
    least: int

    def fill(self, write: Writer, candidates: Candidates, fewest: int = 1) -> Edit | None:
        """The edit with the members that pay, if `fewest` do. One will do if `least` is 1."""
        members, confirmed = self.choose(write, candidates)
        fewest = min(fewest, self.least)
        return replace(write(members), confirmed=confirmed) if len(members) >= fewest else None

    def choose(self, write: Writer, candidates: Candidates) -> tuple[list[str], float]:
        """The members that pay, and the share of their gain that other documents vouch for."""
        names = list(candidates)
        gains: dict[str, _Gains] = {}
        for turn in range(_ROUNDS):
            after = self.standing.after(write(names)) if names else None
            if after is None:
                return [], 0.0
            gains = self._gains(after, {name: candidates[name] for name in names})
            paying = [name for name in names if self._pays(*_votes(gains[name]))]
            # At first, a good candidate may have been spoilt by a bad one beside it.
            hopeful = [name for name in names if gains[name].total() >= 0]
            if not turn and paying and len(hopeful) < len(names):
                names = hopeful
            elif paying == names:
                break
            else:
                names = paying
        total = sum(gains[name].total() for name in names)
        vouched = sum(self._vouched(gains[name]) for name in names)
        names.sort(key=lambda name: (-_votes(gains[name])[0], name))
        return names, max(vouched, 0) / max(total, 1)

    def _pays(self, helped: int, harmed: int, total: int) -> bool:
        return helped >= self.least and helped >= 1.5 * harmed and 2 * total >= helped

    def _vouched(self, gains: _Gains) -> float:
        """Its gain in the documents without which it would still pay.

        One that only just pays would be missed without any of its documents. Yet the others did
        foretell that gain, so it counts by half.
        """
        helped, harmed, total = _votes(gains)
        return sum(
            gain if gain < 0 or self._pays(helped - 1, harmed, total - gain) else gain / 2
            for gain in gains.values()
            if helped > 1
        )

    @cached_property
    def homes(self) -> Ints:
        """Each position's document."""
        corpus = self.standing.corpus
        return np.append(witnesses(corpus), 0)[corpus.sentence_at]

    @cached_property
    def wanted(self) -> Bools:
        corpus = self.standing.corpus
        return covered(corpus.reference.start, corpus.reference.end, len(corpus.words))

    @cached_property
    def known(self) -> Bools:
        """The searched positions on which the reference has a verdict."""
        corpus = self.standing.corpus
        rejected = covered(corpus.rejected.start, corpus.rejected.end, len(corpus.words))
        complete = np.append(corpus.complete, False)[corpus.sentence_at]
        known: Bools = self.standing.searched & (complete | rejected | self.wanted)
        return known

    def _gains(self, after: Standing, candidates: Candidates) -> dict[str, _Gains]:
        names, owner = list(candidates), np.full(len(self.homes) + _REACH, -1)
        for number in sorted(range(len(names)), key=lambda n: candidates[names[n]].length):
            starts, length = candidates[names[number]]
            owner[starts[:, None] + np.arange(length)] = number
        gains: dict[str, _Gains] = defaultdict(Counter)
        for start, end, gain in _changes(self.standing, after):
            if gain and self.standing.searched[start]:
                for number in self._owners(owner, start, end, gain):
                    gains[names[number]][int(self.homes[start])] += gain
        return gains

    def _owners(self, owner: Ints, start: int, end: int, gain: int) -> set[int]:
        """Those inside the change, or else beside it. Harm is blamed on intruders first."""
        inside = owner[start:end]
        groups = [inside[~self.wanted[start:end]]] * (gain < 0) + [inside]
        groups += [owner[[max(start - step, 0), end + step - 1]] for step in range(1, _REACH + 1)]
        return next(filter(None, (set(group.tolist()) - {-1} for group in groups)), set())


def _votes(gains: _Gains) -> tuple[int, int, int]:
    values = gains.values()
    return sum(gain > 0 for gain in values), sum(gain < 0 for gain in values), sum(values)


def _changes(before: Standing, after: Standing) -> list[tuple[int, int, int]]:
    """Each stretch of overlapping errors that came or went, with how many fewer it has."""
    gone, come = (
        np.setdiff1d(one.faults, other.faults) for one, other in ((before, after), (after, before))
    )
    faults, gains = np.append(gone, come), np.repeat([1, -1], [len(gone), len(come)])
    starts = faults & 0xFFFFFFFF
    ends = starts + (faults >> 32 & 0xFFF)
    changes: list[tuple[int, int, int]] = []
    for start, end, gain in sorted(
        zip(starts.tolist(), ends.tolist(), gains.tolist(), strict=True)
    ):
        if changes and start < changes[-1][1]:
            start, reached, so_far = changes.pop()
            end, gain = max(end, reached), gain + so_far
        changes.append((start, end, gain))
    return changes
