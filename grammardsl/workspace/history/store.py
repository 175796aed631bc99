"""The history on disk: a small JSON file for each entry, and each distinct text once.

Nothing is ever appended to, and nothing is locked. Texts are written first, under their digests.
The entry then takes its number by a hard link, which fails if another process got there first.
So a kill leaves at worst a file that nothing refers to, and damage costs only the entries it hits.
"""

from __future__ import annotations

import gzip
import hashlib
import json
import os
import uuid
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from grammardsl.base.atomic import move, write_atomically
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, did_you_mean
from grammardsl.base.interrupts import uninterrupted
from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_TEXT_CHARACTERS
from grammardsl.workspace.history.entries import Entry, entry_from_json

FOLDER = ".grammardsl"
FORMAT = "grammardsl history"
VERSION = 1
NOW = "now"
"""Stands for the grammar as it is, wherever an entry is named."""
_ENTRY_FILE = expression(r"([0-9]{6,12})\.json")
_DAMAGE = (OSError, ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError)


def digest_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


class History:
    """The history of the grammar at `location`. `problems` tells what `entries` had to skip."""

    def __init__(self, location: Path) -> None:
        self.location = location
        self.single = not os.path.isdir(location)
        self.grammar_folder = location.parent if self.single else location
        own = f"history-{location.name}" if self.single else "history"
        self.folder = self.grammar_folder / FOLDER / own
        self.problems: list[Diagnostic] = []
        self._read: dict[tuple[int, ...], Entry] = {}

    def entries(self) -> list[Entry]:
        """Oldest first. It never raises."""
        entries, problems = list[Entry](), list[Diagnostic]()
        for number in self._numbers():
            try:
                entries.append(self._entry(number))
            except GrammarDslError as error:
                problems += error.diagnostics
        self.problems = problems
        return entries

    def find(self, name: str) -> Entry:
        """The entry with that name or number."""
        entries = self.entries()
        for entry in reversed(entries):
            if name and name in (entry.name, str(entry.number), f"#{entry.number}"):
                return entry
        advice = did_you_mean(name, [entry.name for entry in entries if entry.name])
        raise GrammarDslError(
            f'The history has no entry "{name}".{advice} Give a number or a name that it lists.'
        )

    def name(self, entry: Entry, name: str) -> Entry:
        """Make an entry a stage. An empty name makes it a plain entry again."""
        name = name.strip()
        if name == NOW or name.lstrip("#").isdigit() or not name.isprintable():
            raise GrammarDslError(
                f'A stage cannot be called "{name}". Use words, but not "{NOW}" or a number alone.'
            )
        for other in self.entries():
            if name and other.name == name and other.number != entry.number:
                raise GrammarDslError(f'Entry {other.number} is called "{name}". Choose another.')
        # The entry in hand may have been confined to some labels, and all must stay on disk.
        stored = next((each for each in self.entries() if each.number == entry.number), entry)
        entry = replace(stored, name=name)
        self._write(self._path(entry.number), _encoded(entry))
        return entry

    def digests(self, texts: Mapping[Path, str]) -> dict[str, str]:
        return {self.relative(path): digest_of(text) for path, text in texts.items()}

    def relative(self, path: Path) -> str:
        return Path(os.path.relpath(path, self.grammar_folder)).as_posix()

    def standing(self, files: Mapping[str, str], corpus: str | None) -> Entry | None:
        """The entry for these files, on that corpus or any, if nothing was recorded since."""
        for entry in reversed(self.entries()):
            if entry.files != files:
                break
            if corpus in (None, entry.corpus):
                return entry
        return None

    def keep(self, texts: Mapping[Path, str]) -> None:
        """Store the texts that are not stored, or whose stored copies are damaged."""
        for text in texts.values():
            if self._text(digest := digest_of(text)) is None:
                self._write(self._text_path(digest), gzip.compress(text.encode(), 6, mtime=0))
        if not os.path.lexists(ignore := self.folder.parent / ".gitignore"):
            self._write(ignore, b"*\n")

    def add(self, entry: Entry, texts: Mapping[Path, str]) -> Entry:
        """Give the entry the next number, unless another process has just recorded the same."""
        self.keep(texts)
        number = 0
        while True:
            number = max([number, *self._numbers()]) + 1
            if same := self.standing(entry.files, entry.corpus):
                return same
            entry = replace(entry, number=number)
            if self._claim(self._path(number), _encoded(entry)):
                return entry

    def texts(self, entry: Entry) -> dict[Path, str]:
        """The entry's files, by absolute path."""
        texts = {}
        for name, digest in entry.files.items():
            if (text := self._text(digest)) is None:
                cause = f"is missing or damaged, so the {name} of {entry.title} is lost."
                raise GrammarDslError(Diagnostic(cause, self._text_path(digest)))
            texts[Path(os.path.abspath(self.grammar_folder / name))] = text
        return texts

    def _numbers(self) -> list[int]:
        try:
            names = os.listdir(self.folder)
        except OSError:
            return []
        return sorted({int(found[1]) for name in names if (found := _ENTRY_FILE.fullmatch(name))})

    def _path(self, number: int) -> Path:
        return self.folder / f"{number:06}.json"

    def _text_path(self, digest: str) -> Path:
        return self.folder / "texts" / f"{digest}.gz"

    def _entry(self, number: int) -> Entry:
        path, cause = self._path(number), "is damaged"
        with suppress(*_DAMAGE):
            status = path.stat()
            stamp = (number, status.st_mtime_ns, status.st_size, status.st_ino)
            if stamp in self._read:
                return self._read[stamp]
            content = json.loads(path.read_bytes() if path.is_file() else b"")
            if content["version"] <= VERSION:
                return self._read.setdefault(stamp, entry_from_json(content, number))
            cause = "comes from a newer grammardsl"
        message = f"this entry {cause}, so it is left out."
        raise GrammarDslError(Diagnostic(message, path, severity="warning"))

    def _text(self, digest: str) -> str | None:
        path = self._text_path(digest)
        with suppress(OSError, EOFError, ValueError, zlib.error):
            if path.is_file():
                with gzip.open(path, "rt", encoding="utf-8", newline="") as stream:
                    text = stream.read(MAX_TEXT_CHARACTERS + 1)
                return text if digest_of(text) == digest else None
        return None

    def _write(self, path: Path, content: bytes) -> None:
        # A history may come from somebody else, with links in it that lead anywhere.
        inside = path.relative_to(self.grammar_folder)
        if Path(os.path.realpath(path)) != Path(os.path.realpath(self.grammar_folder)) / inside:
            cause = "is reached through a link, so it is not written."
            raise GrammarDslError(Diagnostic(cause, path))
        try:
            write_atomically(path, content)
        except GrammarDslError as error:  # a digest would mean nothing to the author
            raise GrammarDslError(replace(error.diagnostics[0], path=self.folder)) from None

    @uninterrupted()
    def _claim(self, path: Path, content: bytes) -> bool:
        draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
        self._write(draft, content)
        try:
            try:
                os.link(draft, path)
            except FileExistsError:
                raise
            except OSError:  # a file system without hard links
                path.touch(exist_ok=False)
                move(draft, path)
        except FileExistsError:
            return False
        except OSError as error:
            cause = f"cannot be written: {error.strerror}."
            raise GrammarDslError(Diagnostic(cause, path)) from None
        finally:
            draft.unlink(missing_ok=True)
        return True


def _encoded(entry: Entry) -> bytes:
    return json.dumps({"format": FORMAT, "version": VERSION, **entry.to_json()}, indent=1).encode()
