"""References kept apart from a source that cannot hold them: `notes.txt.reference`.

A companion is in bracket notation. Its sentences are found in the source by their words, and not
by their place, so the source's other sentences are free to change. See `corrections`.
"""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from grammardsl.base.decoding import STANDARD_INPUT, read_lines
from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.base.user_folders import data_folder
from grammardsl.formats import brackets
from grammardsl.formats.losses import Losses
from grammardsl.model.sentence import Sentence

SENTENCE = "sentence"
SUFFIX = ".reference"
HEADER = "# grammardsl references, version 1"
_VERSION = expression(r"# grammardsl references, version (\d+)")
_OCCURRENCE = expression(r"# occurrence (\d{1,9})\s*")
_UNIT = expression(r"# unit (line|paragraph)\s*")


class Key(NamedTuple):
    """An entry's words, and which of the source's units with those words it is, from 1."""

    words: tuple[str, ...]
    occurrence: int = 1
    unit: str = SENTENCE


def places_for(source: Path) -> tuple[Path, Path]:
    """Beside the source, and in the user's data folder for when that cannot be written."""
    digest = hashlib.sha256(os.fsencode(os.path.realpath(source))).hexdigest()[:12]
    away = data_folder() / "references" / f"{digest}-{source.name[:100]}{SUFFIX}"
    return source.with_name(source.name + SUFFIX), away


def companion_of(source: Path) -> Path | None:
    """The companion in use. The user's own wins over one that came with the source."""
    if source == STANDARD_INPUT:
        return None
    return next(filter(os.path.isfile, reversed(places_for(source))), None)


def entries(lines: Iterable[str], path: Path) -> dict[Key, Sentence]:
    found: dict[Key, Sentence] = {}
    occurrence, unit = 1, SENTENCE
    for number, line in enumerate(lines, 1):
        if (version := _VERSION.match(line)) and version[1] != "1":
            cause = "was written by a newer grammardsl. Upgrade to read it."
            raise CorpusError(Diagnostic(cause, path, number))
        if counter := _OCCURRENCE.fullmatch(line):
            occurrence = int(counter[1])
        elif named := _UNIT.fullmatch(line):
            unit = named[1]
        elif line.strip() and not brackets.is_comment(line):
            sentence = brackets.parse_brackets(line, path, number)
            found[Key(sentence.words, occurrence, unit)] = sentence
            occurrence, unit = 1, SENTENCE
    return found


def entries_for(source: Path) -> dict[Key, Sentence]:
    companion = companion_of(source)
    return entries(read_lines(companion), companion) if companion else {}


def entry_lines(sentence: Sentence, occurrence: int = 1, unit: str = SENTENCE) -> list[str]:
    counter = [f"# occurrence {occurrence}"] if occurrence > 1 else []
    return [*[f"# unit {unit}"] * (unit != SENTENCE), *counter, brackets.write(sentence, Losses())]


def rows_of(entry: Sentence, lines: Sequence[str]) -> Iterator[int]:
    """The indexes of an entry's line and of the marks that belong to it, from the last."""
    yield entry.place.line - 1
    for row in reversed(range(entry.place.line - 1)):
        if _OCCURRENCE.fullmatch(lines[row]) or _UNIT.fullmatch(lines[row]):
            yield row
        elif lines[row].strip() and not brackets.is_comment(lines[row]):
            return
