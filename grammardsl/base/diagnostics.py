"""One kind of message for the editor, the commands and the library: where, what, what to do."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """A message about a place in a file. Lines and columns count from 1; 0 means unknown."""

    message: str
    path: Path | None = None
    line: int = 0
    column: int = 0
    length: int = 1
    severity: Literal["error", "warning", "note"] = "error"

    def __str__(self) -> str:
        place = [shown_path(self.path)] if self.path else []
        place += [str(number) for number in (self.line, self.column) if number]
        message = self.message if self.severity == "error" else f"{self.severity}: {self.message}"
        return f"{':'.join(place)}: {message}" if place else message


class GrammarDslError(Exception):
    """Something that the user can put right. It holds every problem that was found."""

    def __init__(self, *problems: Diagnostic | str) -> None:
        self.diagnostics = tuple(
            Diagnostic(problem) if isinstance(problem, str) else problem for problem in problems
        )
        super().__init__(*self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


class GrammarError(GrammarDslError):
    """A grammar cannot be loaded or run."""


class CorpusError(GrammarDslError):
    """A corpus cannot be read."""


def wrong_type(wanted: str, found: object) -> TypeError:
    """For a public function's caller. `wanted` says what to pass, as in "load takes a path"."""
    kind = "None" if found is None else type(found).__name__
    return TypeError(f"{wanted}. It was given {kind}.")


def shown_path(path: Path) -> str:
    """The path relative to the working folder if it lies inside it, else as it is."""
    try:
        return str(path.relative_to(Path.cwd()))
    except (ValueError, OSError):
        return str(path)


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence to append to a message, or nothing if no known name is close."""
    by_folded = {
        candidate.casefold(): candidate for candidate in sorted(known) if candidate != name
    }
    import difflib

    close = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=0.6)
    return f' Did you mean "{by_folded[close[0]]}"?' if close else ""


def counted(number: int, noun: str, plural: str = "") -> str:
    """`counted(1200, "rule")` is "1,200 rules"."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
