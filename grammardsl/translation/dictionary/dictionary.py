"""All of a grammar's entries, found by their words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, GrammarError
from grammardsl.language.sources import Sources
from grammardsl.translation.dictionary.entries import (
    DictionaryFile,
    Entry,
    Example,
    Term,
    read_entries,
)
from grammardsl.translation.dictionary.glossary import SUFFIXES, read_glossary
from grammardsl.translation.languages import Language


class Dictionary:
    """Entries with the same key stand in order of precedence: glossaries, then later lines."""

    def __init__(self, files: tuple[DictionaryFile, ...]) -> None:
        self.files = files
        self.entries = tuple(entry for file in files for entry in file.entries)
        self.examples: tuple[Example, ...] = tuple(e for file in files for e in file.examples)

    def __len__(self) -> int:
        return len(self.entries)

    def __iter__(self) -> Iterator[Entry]:
        return iter(self.entries)

    @cached_property
    def index(self) -> dict[str, list[Entry]]:
        index: dict[str, list[Entry]] = {}
        for entry in sorted(self.entries, key=lambda entry: entry.term.in_glossary)[::-1]:
            for key in keys_of(entry.term):
                index.setdefault(key, []).append(entry)
        return index

    def find(self, key: str) -> Sequence[Entry]:
        """See `keys_of` for what a key is."""
        return self.index.get(key, ())


@lru_cache(maxsize=1 << 16)
def keys_of(term: Term) -> tuple[str, ...]:
    """A verb, or a phrase with slots, is filed under its head. Any other entry is filed whole,
    and if it has several words, under the first two with a "+" as well."""
    if term.kind == "clause" or term.slots:
        return (term.words[term.head_at],)
    whole = " ".join(term.words)
    return (whole, " ".join((*term.words[:2], "+"))) if len(term.words) > 1 else (whole,)


@lru_cache(maxsize=4)
def changed_keys(before: Dictionary, after: Dictionary) -> frozenset[str]:
    """The keys that find something else now. A line that only moved has not changed."""

    def terms(dictionary: Dictionary, key: str) -> list[tuple[Term, Path]]:
        return [(entry.term, entry.cause.path) for entry in dictionary.find(key)]

    edited = set(before.files) ^ set(after.files)
    keys = {key for file in edited for entry in file.entries for key in keys_of(entry.term)}
    if [f for f in before.files if f not in edited] != [f for f in after.files if f not in edited]:
        keys = {*before.index, *after.index}
    return frozenset(key for key in keys if terms(before, key) != terms(after, key))


def read_dictionary(paths: Sequence[Path], sources: Sources, language: Language) -> Dictionary:
    """Raises GrammarError with every error in every file."""
    files = []
    problems: list[Diagnostic] = []
    for path in paths:
        try:
            read = read_glossary if path.suffix.lower() in SUFFIXES else read_entries
            files.append(read(path, sources.read(path), language))
            problems += files[-1].errors
        except GrammarDslError as error:
            problems += error.diagnostics
    if problems:
        raise GrammarError(*problems)
    return _joined(tuple(files))


_joined = lru_cache(maxsize=4)(Dictionary)
