"""References kept apart from a source that cannot hold them: `notes.txt.reference`.

A companion is in bracket notation. Its sentences are found in the source by their words, and not
by their place, so the source's other sentences are free to change.
"""

from __future__ import annotations

import hashlib
import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from grammardsl.base.decoding import STANDARD_INPUT, read_lines
from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.base.user_folders import data_folder
from grammardsl.formats import brackets
from grammardsl.formats.losses import Losses
from grammardsl.model.sentence import Sentence

if TYPE_CHECKING:
    from grammardsl.model.corpus import Corpus

SUFFIX = ".reference"
HEADER = "# grammardsl references, version 1"
_VERSION = re.compile(r"# grammardsl references, version (\d+)")
_OCCURRENCE = re.compile(r"# occurrence (\d{1,9})\s*")

Key = tuple[tuple[str, ...], int]
"""A sentence's words, and which of the source's sentences with those words it is, from 1."""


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
    occurrence = 1
    for number, line in enumerate(lines, 1):
        if (version := _VERSION.match(line)) and version[1] != "1":
            cause = "was written by a newer grammardsl. Upgrade to read it."
            raise CorpusError(Diagnostic(cause, path, number))
        if counter := _OCCURRENCE.fullmatch(line):
            occurrence = int(counter[1])
        elif line.strip() and not brackets.is_comment(line):
            sentence = brackets.parse_brackets(line, path, number)
            found[sentence.words, occurrence], occurrence = sentence, 1
    return found


def entries_for(source: Path) -> dict[Key, Sentence]:
    companion = companion_of(source)
    return entries(read_lines(companion), companion) if companion else {}


def entry_lines(sentence: Sentence, occurrence: int = 1) -> list[str]:
    counter = [f"# occurrence {occurrence}"] if occurrence > 1 else []
    return [*counter, brackets.write(sentence, Losses())]


def corrected(blocks: Iterable[Corpus], known: Mapping[Key, Sentence]) -> Iterator[Corpus]:
    """The source's sentences, with the companion's tags and brackets where it has them."""
    wanted = {words for words, _ in known}
    seen: Counter[tuple[str, ...]] = Counter()
    for corpus in blocks:
        found = {}
        for index in range(len(corpus)):
            if (words := corpus.words_of(index)) in wanted:
                seen[words] += 1
                if entry := known.get((words, seen[words])):
                    # Brackets have no heads or features, so unchanged constructs keep theirs.
                    own = {span[:3]: span for span in corpus[index].spans}
                    spans = tuple(own.get(span[:3], span) for span in entry.spans)
                    found[index] = replace(entry, spans=spans)
        yield corpus.with_references(found) if found else corpus
