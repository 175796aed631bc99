"""Parse examples: the feature values of each logged state, and the action that was taken."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from grammardsl.base.progress import Report, quietly
from grammardsl.scans.shift_reduce.actions import Action
from grammardsl.scans.shift_reduce.features import FeatureSet
from grammardsl.scans.shift_reduce.logs import Log

Ints = NDArray[np.int32]


class ParseExample(NamedTuple):
    """The action `log.actions[number]`."""

    log: Log
    number: int


class _Numbers(dict[str, int]):
    def __missing__(self, key: str) -> int:
        self[key] = len(self)
        return self[key]


@dataclass(frozen=True, eq=False)
class Examples:
    """`table` has a row for each step, of indexes into `values`; `taken` indexes `actions`."""

    features: FeatureSet
    logs: Sequence[Log]
    table: Ints
    values: list[str]
    taken: Ints
    actions: list[Action]

    def conflicts(self) -> Iterator[tuple[ParseExample, ParseExample]]:
        """Pairs of steps with the same values and different actions: a feature is missing."""
        steps = (ParseExample(log, n) for log in self.logs for n in range(len(log.actions)))
        seen: dict[bytes, dict[int, ParseExample]] = {}
        for step, row, action in zip(steps, self.table, self.taken.tolist(), strict=True):
            alike = seen.setdefault(row.tobytes(), {})
            if alike and action not in alike:
                yield next(iter(alike.values())), step
            alike.setdefault(action, step)


def examples_of(
    logs: Sequence[Log], features: FeatureSet, over_words: bool = False, report: Report = quietly
) -> Examples:
    """Raises GrammarError for an action that cannot be done."""
    numbers, cells, taken = _Numbers(), array("i"), []
    actions: dict[Action, int] = {}
    for done, log in enumerate(logs):
        report(done, len(logs))
        for state, action in zip(log.states(over_words), log.actions, strict=False):
            cells.extend(map(numbers.__getitem__, features.values(state)))
            taken.append(actions.setdefault(action, len(actions)))
    table = np.array(cells, np.int32).reshape(len(taken), len(features.names))
    return Examples(features, logs, table, [*numbers], np.array(taken, np.int32), [*actions])
