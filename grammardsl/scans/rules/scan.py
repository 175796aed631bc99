"""Rule scans, as the rest of the library sees them."""

from __future__ import annotations

import threading
from collections.abc import Sequence

from grammardsl.language.reading import read_scan
from grammardsl.scans.common.scan_file import ScanFile
from grammardsl.scans.rules.in_order import RuleScan
from grammardsl.scans.rules.in_turn import InTurnScan

__all__ = ["InTurnScan", "RuleScan", "build"]
_building = threading.RLock()
"""Two threads that parsed one statement at once would each keep a pattern of their own.

Patterns are told apart by identity, so at the next edit that rule would seem to have changed.
"""


def build(file: ScanFile, kinds: Sequence[str] = ()) -> RuleScan:
    """`kinds` are the other things that `match` could have named."""
    with _building:
        source = read_scan(file.path, file.sources, kinds)
        return (InTurnScan if source.mode == "each" else RuleScan)(file.name, source)
