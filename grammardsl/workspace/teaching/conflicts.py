"""Steps that no feature tells apart, though their actions differ."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from grammardsl.base.progress import Report, quietly
from grammardsl.scans.shift_reduce.actions import Action
from grammardsl.scans.shift_reduce.examples import ParseExample, examples_of
from grammardsl.scans.shift_reduce.features import FeatureSet
from grammardsl.scans.shift_reduce.logs import Log
from grammardsl.scans.shift_reduce.state import State

_MOST = 99


class Side(NamedTuple):
    """A state, the action that was taught there, and that action's line in the log."""

    state: State
    action: Action
    line: int


Conflict = tuple[Side, Side]


def conflicts_in(
    logs: Sequence[Log], features: FeatureSet, over_words: bool, report: Report = quietly
) -> list[Conflict]:
    """The newest come first."""

    def side(step: ParseExample) -> Side:
        log, number = step
        return Side(log.states(over_words)[number], log.actions[number], log.lines[number])

    pairs = [*examples_of(logs, features, over_words, report).conflicts()]
    return [(side(one), side(other)) for one, other in islice(reversed(pairs), _MOST)]
