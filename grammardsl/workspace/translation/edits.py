"""The edits that a translation leads to: an entry begun, a corrected choice, a `test` line."""

from __future__ import annotations

from collections import Counter
from pathlib import Path
from typing import NamedTuple

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.translation.dictionary.dictionary import Dictionary
from grammardsl.translation.dictionary.entries import MARKS, read_entries
from grammardsl.translation.languages import Language
from grammardsl.translation.results import Translation
from grammardsl.translation.tree import Choice, Phrase
from grammardsl.workspace.files.open_files import OpenFiles
from grammardsl.workspace.translation.account import Account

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
    start = f"{headword(phrase)} ="
    kind = "clause" if start.startswith("to ") else phrase.kind
    alike = Counter(entry.cause.path for entry in dictionary if entry.term.kind == kind)
    path = max(reversed(_dictionaries(sources)), key=lambda path: (sources.owns(path), alike[path]))
    return _with_line(sources, path, f"{start} ")


def pinned(sources: OpenFiles, language: Language, account: Account, here: Path | None) -> Edit:
    """A `test` line that holds the translation as it is, in that dictionary or else the last."""
    paths = _dictionaries(sources)
    path = here if here in paths else max(reversed(paths), key=sources.owns)
    sides = [" ".join(side.split()) for side in (account.source, account.text)]
    line = f"test {' = '.join(sides)}"
    if [[*each[:2]] for each in read_entries(path, line, language).examples] != [sides]:
        raise GrammarDslError(
            'A test line cannot hold this. It needs a capital or a final stop, and no "=" or "#".'
        )
    return _with_line(sources, path, line)


def _dictionaries(sources: OpenFiles) -> list[Path]:
    if paths := [path for path in sources.translating if path.suffix == ".dict"]:
        return paths
    raise GrammarDslError('There is no .dict file. Add one to "dictionaries" in grammar.toml.')


def _with_line(sources: OpenFiles, path: Path, new: str) -> Edit:
    """At the end, unless the file has it already."""
    text = sources.open(path).text
    lines = text.removesuffix("\n").split("\n") if text else []
    if same := [number for number, line in enumerate(lines, 1) if line.strip() == new.strip()]:
        return Edit(path, text, same[0])
    return Edit(path, "\n".join([*lines, new, ""]), len(lines) + 1)


def choice_corrected(
    sources: OpenFiles, translation: Translation, choice: Choice, option: str
) -> Edit:
    from grammardsl.translation.choices.examples import with_example

    files = sources.manifest.translation if sources.manifest else None
    if files is None or files.choices is None:
        raise GrammarDslError(
            'Examples need a file. Put choices = "choices.txt" under [translation] in grammar.toml.'
        )
    text = with_example(sources.open(files.choices).text, translation.parse, choice, option)
    return Edit(files.choices, text, text.rstrip("\n").count("\n") + 1)
