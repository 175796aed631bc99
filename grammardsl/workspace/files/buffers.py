"""One open file: the author's text, the text it started from, and what the disk now holds."""

from __future__ import annotations

import codecs
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from grammardsl.base.atomic import write_atomically, write_together
from grammardsl.base.decoding import is_absent, read_text
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.base.user_folders import data_folder
from grammardsl.workspace.files.merging import merge


@dataclass(eq=False)
class Buffer:
    """`base` is the saved text that `text` grew from. `theirs` is a rival version on disk."""

    path: Path
    text: str = ""
    base: str = ""
    theirs: str | None = None
    missing: bool = False
    unreadable: bool = False

    @classmethod
    def read(cls, path: Path) -> Buffer:
        buffer = cls(path)
        buffer.sync()
        return buffer

    @property
    def edited(self) -> bool:
        return self.text != self.base

    @property
    def unsaved(self) -> bool:
        """Whether closing this buffer would lose text."""
        return self.edited or (self.missing and bool(self.text))

    @property
    def in_conflict(self) -> bool:
        return self.theirs is not None

    def sync(self) -> None:
        """Take in what is on disk, unless that would overwrite an edit."""
        try:
            on_disk = read_text(self.path)
        except GrammarDslError:
            self.missing = is_absent(self.path)
            self.unreadable = not self.missing
            self.theirs = None
            return
        self.missing = self.unreadable = False
        if not self.edited or on_disk == self.text:
            self.text = self.base = on_disk
        self.theirs = None if on_disk == self.base else on_disk

    def save(self) -> None:
        """Write the text, unless the disk holds a version that the author has not seen."""
        self._check()
        self.write_base(self.text)

    def _check(self) -> None:
        self.sync()
        if self.in_conflict:
            problem = "changed on disk too. Choose which version to keep."
            raise GrammarDslError(Diagnostic(problem, self.path))
        if self.unreadable:
            read_text(self.path)  # for the cause
            raise GrammarDslError(Diagnostic("changed as it was being saved.", self.path))

    def write_base(self, text: str) -> None:
        write_atomically(self.path, self._encoded(text))
        self.base, self.missing = text, False

    def _encoded(self, text: str) -> bytes:
        """With the line ends and byte order mark that the file had."""
        try:
            old = self.path.read_bytes()
        except OSError:
            old = b""
        mark = codecs.BOM_UTF8 if old.startswith(codecs.BOM_UTF8) else b""
        content = text.replace("\n", "\r\n") if b"\r\n" in old else text
        return mark + content.encode()

    def merged(self) -> str | None:
        """In a conflict, the text with the edits of both sides, if they do not overlap."""
        return None if self.theirs is None else merge(self.base, self.text, self.theirs)

    def keep_both(self) -> bool:
        """End a conflict by merging, and say whether the disk, as it now is, allowed that."""
        self.sync()
        if (merged := self.merged()) is None:
            return False
        self.resolve(keep_mine=True)  # after an undo and a save, that file is the only copy
        self.text = merged
        return True

    def resolve(self, keep_mine: bool) -> Path | None:
        """End a conflict, and return the file in which the other version was set aside."""
        self.sync()
        if self.theirs is None:
            return None
        kept = set_aside_folder() / self.path.name
        write_atomically(kept, self.theirs if keep_mine else self.text)
        if not keep_mine:
            self.text = self.theirs
        self.base, self.theirs = self.theirs, None
        return kept


def save_together(buffers: Sequence[Buffer]) -> None:
    """Save all of them, or none."""
    for buffer in buffers:
        buffer._check()
    write_together({buffer.path: buffer._encoded(buffer.text) for buffer in buffers})
    for buffer in buffers:
        buffer.base, buffer.missing = buffer.text, False


def set_aside_folder() -> Path:
    """A new, dated folder for something that is about to be replaced."""
    parent = data_folder() / "set-aside"
    try:
        parent.mkdir(parents=True, exist_ok=True)
        return Path(tempfile.mkdtemp(prefix=time.strftime("%Y-%m-%d-%H%M-"), dir=parent))
    except OSError as error:
        raise GrammarDslError(Diagnostic(f"cannot be written: {error.strerror}.", parent)) from None
