"""From a file to a scan. A scan is built again only when a file that it read has changed."""

from __future__ import annotations

import threading
from collections import OrderedDict
from pathlib import Path

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.formats.words import Splitting
from grammardsl.language.sources import Sources
from grammardsl.scans.common.protocol import Scan
from grammardsl.scans.common.scan_file import ScanFile
from grammardsl.scans.kinds import build_scan

_KEPT_SCANS = 256
_scans: OrderedDict[tuple[str, Path, str, Splitting], tuple[Sources, Scan]] = OrderedDict()
_lock = threading.Lock()


def load_scan(name: str, path: Path, sources: Sources) -> Scan:
    """Raises GrammarDslError. `sources` ends up having seen every file that the scan needs."""
    key = (name, path, sources.read(path), sources.splitting)
    entry = known = _scans.get(key)
    if entry is None or not _unchanged(entry[0], sources):
        own = Sources({**sources.overlay, **sources.seen}, sources.splitting)
        try:
            entry = own, build_scan(ScanFile(name, path, own))
        finally:
            sources.seen.update(own.seen)
    with _lock:
        rival = _scans.get(key)
        if rival and rival is not known and rival[0].seen == entry[0].seen:
            entry = rival  # another thread built it meanwhile, and a twin would be run again
        _scans[key] = entry
        _scans.move_to_end(key)
        if len(_scans) > _KEPT_SCANS:
            _scans.popitem(last=False)
    return entry[1]


def _unchanged(before: Sources, sources: Sources) -> bool:
    if any(map(sources.exists, before.absent)):
        return False
    try:
        return all(sources.read(path) == text for path, text in before.seen.items())
    except GrammarDslError:
        return False
