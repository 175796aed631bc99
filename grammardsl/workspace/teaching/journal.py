"""The action log as teaching writes it: appended to, and never behind the screen.

Two comments, which the parser skips, record how the proposals fared. `# taught` marks a sentence
whose actions were proposed, and `# overrules S` stands above an action that replaced a proposal.
"""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from grammardsl.base.atomic import write_atomically
from grammardsl.base.decoding import is_absent, read_text
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, shown_path
from grammardsl.model.sentence import Sentence
from grammardsl.scans.shift_reduce import logs
from grammardsl.scans.shift_reduce.actions import Action
from grammardsl.scans.shift_reduce.logs import Log
from grammardsl.workspace.files.buffers import set_aside_folder

_TAUGHT = "# taught"
_OVERRULES = "# overrules"


class Record(NamedTuple):
    """How many of a sentence's actions were the proposed ones."""

    accepted: int
    steps: int


class LogChangedError(GrammarDslError):
    """The log was changed by somebody else, and has been read again."""


def key_of(sentence: Sentence) -> tuple[tuple[str, ...], tuple[str, ...]]:
    return sentence.words, sentence.tags


class Journal:
    """`entries` are the file's logs, in order. Only the last can be added to."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.restored = False  # whoever tells the author clears it
        self._lines: list[str]
        self._stamp: tuple[int, int, int]
        self._read()

    def latest(self, sentence: Sentence) -> Log | None:
        return self._latest.get(key_of(sentence))

    @property
    def unfinished(self) -> Log | None:
        """The sentence that was being taught when work stopped."""
        last = self.entries[-1] if self.entries else None
        return last if last and last.actions and not last.finished else None

    @property
    def finished(self) -> list[Log]:
        return [log for log in logs.current(self.entries) if log.finished]

    @property
    def records(self) -> list[Record]:
        """One for each sentence that was taught to its end."""
        return [
            Record(sum(not self._overruling(line) for line in log.lines), len(log.lines))
            for log in self.finished
            if _TAUGHT in map(str.strip, self._lines[log.line : log.line + 2])
        ]

    def add(self, log: Log, action: Action, proposed: Action) -> None:
        """Put one more action after those of `log`."""
        note = [] if action == proposed else [f"  {_OVERRULES} {proposed}"]
        self._append(log, [*note, logs.action_line(action)])

    def undo(self, log: Log) -> None:
        self._append(log, [logs.UNDO])

    def restore(self) -> None:
        """Write the log back if it has gone, since these lines may be all that is left of it."""
        if self._lines and is_absent(self.path):
            write_atomically(self.path, self._text())
            self.restored = True

    def _overruling(self, line: int) -> bool:
        return self._lines[line - 2].lstrip().startswith(_OVERRULES)

    def _append(self, log: Log, lines: list[str]) -> None:
        self._check_unchanged()
        if not self.entries or log is not self.entries[-1]:
            opening = [logs.sentence_lines(log.sentence), f"  {_TAUGHT}"]
            for line in log.lines:
                opening += self._lines[line - 1 - self._overruling(line) : line]
            lines = opening + lines
        text = "\n".join(lines)
        try:
            logs.append(self.path, text)
        except GrammarDslError as error:
            with suppress(OSError):  # a full disk may have taken half a line
                os.truncate(self.path, self._stamp[0])
            self._stamp = self._stamp_now()
            raise GrammarDslError(f"{error} The step was not taken. Try again.") from None
        self._stamp = self._stamp_now()
        self._lines = [*(self._lines or [logs.HEADER]), *text.split("\n")]
        start = self.entries.pop().line - 1 if self.entries else 0
        self._take_in("\n" * start + "\n".join(self._lines[start:]))

    def _check_unchanged(self) -> None:
        if self._stamp_now() == self._stamp:
            return
        known = self._text()
        try:
            self.restore()
            text = self._on_disk()
        except GrammarDslError as error:
            raise GrammarDslError(f"{error} The step was not taken. Try again.") from None
        if text == known:
            self._stamp = self._stamp_now()
            return
        kept = ""
        if not text.startswith(known):
            copy = set_aside_folder() / self.path.name
            write_atomically(copy, known)
            kept = f" The version before is in {shown_path(copy)}."
        try:
            self._read()
        except GrammarDslError as error:
            raise GrammarDslError(f"{error} Mend the log, and try again.{kept}") from None
        cause = f"changed elsewhere, and has been read again. The step was not taken.{kept}"
        raise LogChangedError(Diagnostic(cause, self.path))

    def _on_disk(self) -> str:
        return "" if is_absent(self.path) else read_text(self.path)

    def _text(self) -> str:
        return "".join(f"{line}\n" for line in self._lines)

    def _read(self) -> None:
        stamp = self._stamp_now()
        text = self._on_disk()
        found = logs.read_logs(text, self.path)
        self._stamp, self._lines = stamp, text.split("\n")[:-1]
        self.entries: list[Log] = found
        self._latest = {key_of(log.sentence): log for log in found}

    def _take_in(self, text: str) -> None:
        for log in logs.read_logs(text, self.path):
            self.entries.append(log)
            self._latest[key_of(log.sentence)] = log

    def _stamp_now(self) -> tuple[int, int, int]:
        try:
            status = self.path.stat()
        except OSError:
            return 0, 0, 0
        return status.st_size, status.st_mtime_ns, status.st_ino
