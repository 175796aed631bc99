"""How often the proposals have been accepted."""

from __future__ import annotations

from collections.abc import Sequence

from grammardsl.base.plots.plot import Curve, Plot
from grammardsl.workspace.teaching.journal import Record

_WINDOW = 5


def acceptance(records: Sequence[Record]) -> float:
    """The share of accepted proposals in the last few of these sentences."""
    recent = records[-_WINDOW:]
    return sum(each.accepted for each in recent) / max(sum(each.steps for each in recent), 1)


def acceptance_plot(records: Sequence[Record]) -> Plot:
    ends = range(1, len(records) + 1)
    lately = [(end, 100 * acceptance(records[max(end - _WINDOW, 0) : end])) for end in ends]
    series = [Curve(f"last {_WINDOW}", lately)]
    return Plot("Proposals accepted", "sentences", "% accepted", series, whole_x=True)
