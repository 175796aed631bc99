"""What readers left out or had to choose, so that each kind is said once and with a count."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, counted


@dataclass
class _Seen:
    path: Path | None
    line: int
    count: int = 0
    files: set[Path | None] = field(default_factory=set)


class Notices:
    """A kind is a sentence, with {} where the counted noun goes if there is one."""

    def __init__(self) -> None:
        self._seen: dict[tuple[str, str], _Seen] = {}

    def add(
        self, path: Path | None, line: int, sentence: str, noun: str = "", count: int = 1
    ) -> None:
        if count:
            seen = self._seen.setdefault((sentence, noun), _Seen(path, line))
            seen.count += count
            seen.files.add(path)

    def include(self, later: Notices) -> None:
        for kind, theirs in later._seen.items():
            seen = self._seen.setdefault(kind, _Seen(theirs.path, theirs.line))
            seen.count += theirs.count
            seen.files |= theirs.files

    def diagnostics(self) -> tuple[Diagnostic, ...]:
        """Each kind, placed where it was first met."""
        found = []
        for (sentence, noun), seen in self._seen.items():
            message = sentence.replace("{}", counted(seen.count, noun), 1) if noun else sentence
            if others := len(seen.files) - 1:
                message += f" This covers {counted(others, 'other file')} too."
            found.append(Diagnostic(message, seen.path, seen.line, severity="warning"))
        return (*found,)
