"""Reading a grammar's files, with unsaved buffers standing in for what is on disk."""

from __future__ import annotations

import os
import unicodedata
from collections.abc import Mapping
from pathlib import Path

from grammardsl.base.decoding import is_absent, read_text
from grammardsl.formats.words import Splitting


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
            text = read_text(path) if buffer is None else unicodedata.normalize("NFC", buffer)
            self.seen[path] = text
        return self.seen[path]

    def exists(self, path: Path) -> bool:
        found = Path(os.path.abspath(path)) in self.overlay or not is_absent(path)
        if not found:
            self.absent.add(path)
        return found
