"""Reading a grammar's files, with unsaved buffers standing in for what is on disk."""

from __future__ import annotations

import os
import stat
import time
import unicodedata
from collections.abc import Mapping
from pathlib import Path

from grammardsl.base.decoding import is_absent, read_text
from grammardsl.formats.words import Splitting

_SETTLED_SECONDS = 2
"""A file's times may be as coarse as this, so a newer file can change without their showing it."""
_KEPT_FILES = 512
_texts: dict[Path, tuple[tuple[int, ...], str]] = {}


def _on_disk(path: Path) -> str:
    """Every edit loads the grammar, so a file that has not been touched is not read again."""
    try:
        now, found = time.time(), os.stat(path)
    except (OSError, ValueError):
        return read_text(path)  # which says what is wrong
    stamp = found.st_dev, found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns
    if (known := _texts.get(path)) and known[0] == stamp:
        return known[1]
    text = read_text(path)
    if stat.S_ISREG(found.st_mode) and now - max(found.st_mtime, found.st_ctime) > _SETTLED_SECONDS:
        if len(_texts) >= _KEPT_FILES:
            _texts.clear()
        _texts[path] = stamp, text
    return text


class Sources:
    """Reads files and remembers what it read, so that a cache can tell when it is stale.

    `splitting` is how the grammar cuts text, and so how its strings and word lists are cut.
    """

    def __init__(
        self, overlay: Mapping[Path, str] | None = None, splitting: Splitting | None = None
    ) -> None:
        self.splitting = splitting or Splitting()
        self.overlay = overlay or {}
        self.seen: dict[Path, str] = {}
        self.absent: set[Path] = set()

    def read(self, path: Path) -> str:
        path = Path(os.path.abspath(path))
        if path not in self.seen:
            buffer = self.overlay.get(path)
            text = _on_disk(path) if buffer is None else unicodedata.normalize("NFC", buffer)
            self.seen[path] = text
        return self.seen[path]

    def exists(self, path: Path) -> bool:
        found = Path(os.path.abspath(path)) in self.overlay or not is_absent(path)
        if not found:
            self.absent.add(path)
        return found
