"""Unsaved edits, copied to the state folder so that they outlive a killed process.

Each workbench writes a file of its own and holds a lock beside it. The system drops the lock
when the process dies, so a file with no lock is an orphan, and two workbenches on one grammar
never take or erase each other's edits.
"""

from __future__ import annotations

import hashlib
import json
import os
import sys
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from grammardsl.files import write_atomically
from grammardsl.user_folders import state_folder

FORMAT = 1


class Draft(NamedTuple):
    base: str
    text: str


class Recovery:
    def __init__(self, location: Path) -> None:
        self.location = location
        self.more_orphans = False
        key = hashlib.sha256(os.fsencode(location)).hexdigest()[:16]
        self._folder = state_folder() / "unsaved" / key
        self._file = self._folder / f"{uuid.uuid4().hex}.json"
        self._lock: BinaryIO | None = None

    def adopt(self) -> dict[Path, Draft]:
        """Take over the newest orphan. Any older one waits for the next start."""
        adopted: dict[Path, Draft] = {}
        with suppress(OSError):
            for file in sorted(self._folder.glob("*.json"), key=os.path.getmtime, reverse=True):
                if (lock := _try_lock(file)) is None:
                    continue
                if (drafts := _read(file)) and not adopted:
                    self._file, self._lock, adopted = file, lock, drafts
                else:
                    self.more_orphans |= bool(drafts)
                    lock.close()
        return adopted

    def record(self, drafts: Mapping[Path, Draft]) -> None:
        """Replace this workbench's record; with no drafts, remove it."""
        if not drafts:
            with suppress(OSError):
                self._file.unlink()
            return
        self._lock = self._lock or _try_lock(self._file)
        files = {str(path): draft._asdict() for path, draft in drafts.items()}
        write_atomically(self._file, json.dumps({"format": FORMAT, "files": files}))

    def close(self) -> None:
        if self._lock:
            self._lock.close()
            self._lock = None
            with suppress(OSError):
                self._file.with_suffix(".lock").unlink()


def _read(file: Path) -> dict[Path, Draft]:
    """A damaged file, or one in another format, gives nothing and is left where it is."""
    try:
        record = json.loads(file.read_bytes())
        drafts = {Path(path): Draft(**draft) for path, draft in record["files"].items()}
        sound = all(isinstance(text, str) for draft in drafts.values() for text in draft)
        return drafts if sound and record["format"] == FORMAT else {}
    except (OSError, ValueError, TypeError, KeyError, AttributeError):
        return {}


def _try_lock(file: Path) -> BinaryIO | None:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        stream = file.with_suffix(".lock").open("wb")
    except OSError:
        return None
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(stream.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        stream.close()
        return None
    return stream
