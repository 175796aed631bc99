"""The kinds of scan. A file names its kind with `match KIND`; with no such line it holds rules.

A kind is anything that takes a `ScanFile` and returns a `Scan`. It is imported when it is first
used. Installed packages add kinds through an entry point, so a grammar never names code.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from pkgutil import resolve_name

from grammardsl.base.lazy import expression
from grammardsl.language.reading import MODES
from grammardsl.scans.common.protocol import Scan
from grammardsl.scans.common.scan_file import ScanFile
from grammardsl.scans.plugins import PluginScan
from grammardsl.scans.rules import scan as rules

ENTRY_POINTS = "grammardsl.scans"
BUILT_IN: dict[str, str] = {
    "analogy": "grammardsl.scans.analogy.scan:AnalogyScan",
    "chart": "grammardsl.scans.chart.scan:build",
    "discourse": "grammardsl.scans.discourse.scan:DiscourseScan",
    "shift-reduce": "grammardsl.scans.shift_reduce.scan:ShiftReduceScan",
    "tagger": "grammardsl.scans.tagger.scan:build",
}
_MATCH = expression(r"^[ \t]*match[ \t]+([\w-]+)[ \t]*(?:#.*)?$", re.MULTILINE)


def build_scan(file: ScanFile) -> Scan:
    """Raises GrammarDslError."""
    stated = _MATCH.search(file.text)
    kinds: list[str] = []
    if stated and stated[1] not in MODES:
        places = BUILT_IN if stated[1] in BUILT_IN else {**_installed(), **BUILT_IN}
        if stated[1] in places and stated[1] not in BUILT_IN:
            line = file.text.count("\n", 0, stated.start()) + 1
            return PluginScan(stated[1], places[stated[1]], file, line)
        if stated[1] in places:
            kind: Callable[[ScanFile], Scan] = resolve_name(places[stated[1]])
            return kind(file)
        kinds += places
    return rules.build(file, kinds)


def _installed() -> dict[str, str]:
    from importlib.metadata import entry_points

    return {point.name: point.value for point in entry_points(group=ENTRY_POINTS)}
