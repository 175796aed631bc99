"""Collecting the measures that a grammar's scans offer."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise

from grammardsl.grammars.grammar import Grammar
from grammardsl.model.layer import Layer
from grammardsl.scans.common.abilities import Measuring
from grammardsl.scans.common.measures import ScanMeasures


def has_measures(grammar: Grammar) -> bool:
    return any(isinstance(scan, Measuring) for scan in grammar.scans)


def measure(
    grammar: Grammar, layers: Sequence[Layer], checkpoint: Callable[[], None] = lambda: None
) -> tuple[ScanMeasures, ...]:
    """`layers` are the input and then each scan's output. Scans with no measures are left out."""
    found = (
        ScanMeasures(scan.name, tuple(scan.measures(*both, grammar.manifest.labels, checkpoint)))
        for scan, both in zip(grammar.scans, pairwise(layers), strict=True)
        if isinstance(scan, Measuring)
    )
    return tuple(each for each in found if each.measures)


def measures_json(found: Sequence[ScanMeasures]) -> dict[str, object]:
    """The key to add to a corpus's scores, if there is anything to put under it."""
    return {"measures": {each.scan: each.to_json() for each in found}} if found else {}
