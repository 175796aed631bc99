"""Joins the stages: roles, structural rules, the dictionary with its choices, the generator."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, GrammarError
from grammardsl.language.sources import Sources
from grammardsl.model.sentence import Sentence
from grammardsl.scans.common.protocol import Scan
from grammardsl.translation import languages
from grammardsl.translation.choices.chooser import Chooser, read_chooser
from grammardsl.translation.dictionary.dictionary import Dictionary, changed_keys, read_dictionary
from grammardsl.translation.results import Translation

_Read = TypeVar("_Read")


@dataclass(frozen=True, eq=False)
class Translator:
    language: languages.Language
    dictionary: Dictionary
    rules: tuple[Any, ...]
    chooser: Chooser
    scans: tuple[Scan, ...]

    def translate(self, parse: Sentence) -> Translation:
        from grammardsl.translation.english.roles import phrase_of

        source = restructured = phrase_of(parse)
        for rules in self.rules:
            restructured = rules.apply(restructured)
        words = self.language.generate(restructured)
        return Translation(parse, source, restructured, restructured, words)

    def touches(self, earlier: Translator, translation: Translation) -> bool:
        """Whether this may translate that parse otherwise than `earlier` did."""
        changed = changed_keys(earlier.dictionary, self.dictionary)
        return self.rules != earlier.rules or not changed.isdisjoint(translation.consulted)


def load_translator(
    language: str,
    dictionaries: Sequence[Path],
    rules: Sequence[Path],
    choices: Path | None,
    sources: Sources,
    scans: tuple[Scan, ...],
) -> Translator:
    """Raises GrammarError with every error in every file."""
    problems: list[Diagnostic] = []

    def attempt(read: Callable[..., _Read], *arguments: object) -> _Read | None:
        try:
            return read(*arguments)
        except GrammarDslError as error:
            problems.extend(error.diagnostics)
            return None

    target = languages.language(language)
    dictionary = attempt(read_dictionary, dictionaries, sources, target)
    read = []
    for path in rules:
        from grammardsl.translation.restructuring.reading import read_rules

        read.append(attempt(read_rules, path, sources))
    chooser = attempt(read_chooser, choices, sources) if choices else Chooser()
    if problems or dictionary is None or chooser is None:
        raise GrammarError(*problems)
    found = tuple(each for each in read if each is not None)
    return Translator(target, dictionary, found, chooser, scans)
