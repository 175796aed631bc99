"""The kinds of scan. A file names its kind with `match KIND`; with no such line it holds rules.

A kind is anything that takes a `ScanFile` and returns a `Scan`. It is imported when it is first
used. Installed packages add kinds through an entry point, so a grammar never names code.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from pkgutil import resolve_name

from grammardsl.language.reading import MODES, read_scan
from grammardsl.scans.base import Scan
from grammardsl.scans.in_turn import InTurnScan
from grammardsl.scans.plugins import PluginScan
from grammardsl.scans.rules import RuleScan
from grammardsl.scans.scan_file import ScanFile

ENTRY_POINTS = "grammardsl.scans"
BUILT_IN: dict[str, str] = {
    "analogy": "grammardsl.scans.analogy:build",
    "chart": "grammardsl.scans.chart:build",
    "discourse": "grammardsl.scans.discourse:DiscourseScan",
    "shift-reduce": "grammardsl.scans.shift_reduce:ShiftReduceScan",
    "tagger": "grammardsl.scans.tagger:build",
}
_MATCH = re.compile(r"^[ \t]*match[ \t]+([\w-]+)[ \t]*(?:#.*)?$", re.MULTILINE)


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
    source = read_scan(file.path, file.sources, kinds)
    return (InTurnScan if source.mode == "each" else RuleScan)(file.name, source)


def _installed() -> dict[str, str]:
    from importlib.metadata import entry_points

    return {point.name: point.value for point in entry_points(group=ENTRY_POINTS)}
