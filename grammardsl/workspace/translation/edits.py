"""The edits that a word leads to: an entry begun for it, and a corrected choice."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.translation.choices.examples import with_example
from grammardsl.translation.dictionary.dictionary import Dictionary
from grammardsl.translation.dictionary.entries import MARKS
from grammardsl.translation.results import Translation
from grammardsl.translation.tree import Choice, Phrase
from grammardsl.workspace.files.open_files import OpenFiles

_MARK_OF = {kind: mark for mark, kind in MARKS.items()}


class Edit(NamedTuple):
    """A file's new text, and the line to go to, from 1."""

    path: Path
    text: str
    line: int


def headword(phrase: Phrase) -> str:
    """The English side of an entry for a source phrase."""
    if phrase.kind == "clause" or phrase.get("participle"):
        return f"to {phrase.word} {phrase.get('particle')}".rstrip()
    mark = _MARK_OF.get(phrase.kind, "noun")
    return phrase.word if mark == "noun" else f"{phrase.word} ({mark})"


def entry_begun(sources: OpenFiles, dictionary: Dictionary, phrase: Phrase) -> Edit:
    """At the end of the grammar's own dictionary that has most words of that class."""
    files = sources.manifest.translation if sources.manifest else None
    paths = [path for path in (files.dictionaries if files else ()) if path.suffix == ".dict"]
    if not paths:
        raise GrammarDslError('There is no .dict file. Add one to "dictionaries" in grammar.toml.')
    start = f"{headword(phrase)} ="
    kind = "clause" if start.startswith("to ") else phrase.kind
    alike = Counter(entry.cause.path for entry in dictionary if entry.term.kind == kind)
    path = max(reversed(paths), key=lambda path: (sources.owns(path), alike[path]))
    text = sources.open(path).text
    lines = text.removesuffix("\n").split("\n") if text else []
    begun = [number for number, line in enumerate(lines, 1) if line.strip() == start]
    if begun:
        return Edit(path, text, begun[0])
    return Edit(path, "\n".join([*lines, f"{start} ", ""]), len(lines) + 1)


def choice_corrected(
    sources: OpenFiles, translation: Translation, choice: Choice, option: str
) -> Edit:
    files = sources.manifest.translation if sources.manifest else None
    if files is None or files.choices is None:
        raise GrammarDslError(
            'Examples need a file. Put choices = "choices.txt" under [translation] in grammar.toml.'
        )
    text = with_example(sources.open(files.choices).text, translation.parse, choice, option)
    return Edit(files.choices, text, text.rstrip("\n").count("\n") + 1)
