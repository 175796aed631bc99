"""Unsaved edits, copied to the state folder so that they outlive a killed process.

Each workbench writes a file of its own and holds a lock beside it. The system drops the lock
when the process dies, so a file with no lock is an orphan, and two workbenches on one grammar
never take or erase each other's edits.
"""

from __future__ import annotations

import hashlib
import json
import operator
import os
import sys
import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO, NamedTuple

from grammardsl.base.atomic import write_atomically
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.user_folders import state_folder
from grammardsl.formats.brackets import parse_brackets

FORMAT = 1
_DAMAGE = (OSError, ValueError, TypeError, KeyError, AttributeError, RecursionError)


class UnsavedFile(NamedTuple):
    base: str
    text: str


class Correction(NamedTuple):
    """An unsaved edit of a reference, and the sentence that it replaces, in bracket notation."""

    position: int
    base: str
    text: str


@dataclass(frozen=True)
class Unsaved:
    files: Mapping[Path, UnsavedFile] = field(default_factory=dict)
    corrections: Sequence[Correction] = ()

    def __bool__(self) -> bool:
        return bool(self.files or self.corrections)


class Recovery:
    def __init__(self, location: Path) -> None:
        self.location = location
        self.more_orphans = False
        key = hashlib.sha256(os.fsencode(location)).hexdigest()[:16]
        self._folder = state_folder() / "unsaved" / key
        self._file = self._folder / f"{uuid.uuid4().hex}.json"
        self._lock: BinaryIO | None = None

    def adopt(self) -> Unsaved:
        """Take over the newest orphan. Any older one waits for the next start."""
        adopted = Unsaved()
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

    def join(self) -> bool:
        """Let other workbenches know of this one, and say whether any has the grammar open."""
        self._lock, others = self._lock or _try_lock(self._file), False
        with suppress(OSError):
            for file in set(self._folder.glob("*.lock")) - {self._file.with_suffix(".lock")}:
                if lock := _try_lock(file):
                    lock.close()
                    file.unlink()
                else:
                    others |= self._lock is not None  # else it is locking that does not work
        return others

    def record(self, unsaved: Unsaved) -> None:
        """Replace this workbench's record; with nothing unsaved, remove it."""
        if not unsaved:
            with suppress(OSError):
                self._file.unlink()
            return
        self._lock = self._lock or _try_lock(self._file)
        files = {str(path): draft._asdict() for path, draft in unsaved.files.items()}
        corrections = [each._asdict() for each in unsaved.corrections]
        record = {"format": FORMAT, "files": files, "corrections": corrections}
        write_atomically(self._file, json.dumps(record))

    def close(self) -> None:
        if self._lock:
            self._lock.close()
            self._lock = None
            with suppress(OSError):
                self._file.with_suffix(".lock").unlink()


def _read(file: Path) -> Unsaved:
    """A damaged file, or one in another format, gives nothing and is left where it is."""
    try:
        record = json.loads(file.read_bytes())
        drafts = {
            # JSON can hold half a character, which no file can.
            Path(path): UnsavedFile(
                *(text.encode(errors="replace").decode() for text in UnsavedFile(**draft))
            )
            for path, draft in record["files"].items()
        }
        corrections = [Correction(**each) for each in record.get("corrections", ())]
        for position, *texts in corrections:
            operator.index(position)
            list(map(parse_brackets, texts))
        sound = all(path.is_absolute() and b"\0" not in bytes(path) for path in drafts)
        return Unsaved(drafts, corrections) if sound and record["format"] == FORMAT else Unsaved()
    except (GrammarDslError, *_DAMAGE):
        return Unsaved()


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
