"""Figures that a kind of scan offers about its own work on a corpus, beside the common scores."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Measure:
    """One figure. `name` and `group` are keys in JSON, and `title` is for a reader.

    A fraction runs from 0 to 1. The value is None if there was nothing to measure.
    `table` names a further table of its scan, with columns of its own. It is a key in JSON too.
    """

    name: str
    title: str
    value: float | None
    unit: Literal["fraction", "count", "ratio"] = "fraction"
    group: str = ""
    lower_is_better: bool = False
    table: str = ""

    @staticmethod
    def share(name: str, title: str, part: int, whole: int, group: str = "") -> Measure:
        return Measure(name, title, part / whole if whole else None, "fraction", group)

    @property
    def shown(self) -> str:
        if self.value is None:
            return "-"
        forms = {"fraction": ".1%", "count": ",.0f", "ratio": ",.2f"}
        return format(self.value, forms[self.unit])


@dataclass(frozen=True)
class ScanMeasures:
    """One scan's measures. As a table, it has a row for each name and a column for each group."""

    scan: str
    measures: Sequence[Measure]

    @property
    def tables(self) -> list[ScanMeasures]:
        names = dict.fromkeys(measure.table for measure in self.measures)
        return [
            ScanMeasures(self.scan, [m for m in self.measures if m.table == name]) for name in names
        ]

    @property
    def heading(self) -> str:
        return next((measure.table for measure in self.measures), "") or self.scan

    @property
    def groups(self) -> list[str]:
        return list(dict.fromkeys(measure.group for measure in self.measures))

    @property
    def rows(self) -> list[tuple[str, list[Measure | None]]]:
        titles = {measure.name: measure.title for measure in self.measures}
        return [
            (title, [self.get(name, group) for group in self.groups])
            for name, title in titles.items()
        ]

    def get(self, name: str, group: str = "") -> Measure | None:
        return next((m for m in self.measures if (m.name, m.group) == (name, group)), None)

    def to_json(self) -> dict[str, object]:
        found: dict[str, object] = {}
        for each in self.tables:
            name = each.measures[0].table
            found |= {name: each._columns()} if name else each._columns()
        return found

    def _columns(self) -> dict[str, object]:
        def values(group: str) -> dict[str, object]:
            return {m.name: m.value for m in self.measures if m.group == group}

        return values("") | {group: values(group) for group in self.groups if group}


def measures_json(found: Sequence[ScanMeasures]) -> dict[str, object]:
    """The key to add to a corpus's scores, if there is anything to put under it."""
    return {"measures": {each.scan: each.to_json() for each in found}} if found else {}
