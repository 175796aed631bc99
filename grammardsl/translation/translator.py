"""Joins the stages: roles, structural rules, the dictionary with its choices, the generator."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, GrammarError
from grammardsl.language.sources import Sources
from grammardsl.model.sentence import Sentence
from grammardsl.scans.common.protocol import Scan
from grammardsl.translation import languages
from grammardsl.translation.choices.chooser import Chooser, read_chooser
from grammardsl.translation.dictionary.dictionary import Dictionary, changed_keys, read_dictionary
from grammardsl.translation.dictionary.doubts import doubts
from grammardsl.translation.dictionary.patterns import needs_of
from grammardsl.translation.dictionary.transfer import Transfer
from grammardsl.translation.english.roles import phrase_of
from grammardsl.translation.restructuring.reading import read_rules
from grammardsl.translation.restructuring.rules import Rules
from grammardsl.translation.results import Translation
from grammardsl.translation.tree import Phrase

_Read = TypeVar("_Read")


@dataclass(frozen=True, eq=False)
class Translator:
    language: languages.Language
    dictionary: Dictionary
    rules: tuple[Rules, ...]
    chooser: Chooser
    scans: tuple[Scan, ...]

    def translate(self, parse: Sentence) -> Translation:
        """Translate the last scan's output, or a corrected parse."""
        source = phrase_of(parse)
        return self.transferred(parse, source, self._restructured(source))

    def transferred(self, parse: Sentence, source: Phrase, restructured: Phrase) -> Translation:
        """The stages after the rules, which are all that an entry or a choice can change."""
        transfer = Transfer(self.dictionary, self.language, self.chooser, self.scans, parse)
        try:
            target = transfer.tree(restructured)
        except RecursionError:  # a tree too deep to follow is translated word by word
            words = sorted((p for p in source.walk() if p.word), key=lambda p: p.at)
            loose = tuple(replace(word, role="piece", parts=()) for word in words)
            transfer.ancestors.clear()
            target = transfer.phrase(Phrase("sentence", parts=loose))
        generated = self.language.generate(target)
        consulted = frozenset(transfer.consulted)
        return Translation(parse, source, restructured, target, generated, consulted)

    def name(self, text: str) -> str:
        """The name of a control, which stays as it is unless an entry translates it."""
        terms = (entry.term for entry in self.dictionary.find(text.lower().replace("’", "'")))
        return next((term.options[0] for term in terms if term.names(text)), text)

    def _restructured(self, phrase: Phrase) -> Phrase:
        for rules in self.rules:
            phrase = rules.apply(phrase)
        return phrase

    def touches(self, earlier: Translator, translation: Translation) -> bool:
        """Whether this may translate the same parse otherwise than `earlier` did.

        A line that only moved touches nothing, so translate again before showing line numbers.
        """
        if self is earlier:
            return False
        if self.language is not earlier.language:
            return True
        if not _changed(earlier, self).isdisjoint(translation.consulted):
            return True
        if self.rules == earlier.rules:
            return False
        return _shape(self._restructured(translation.source)) != _shape(translation.restructured)

    def warnings(self) -> list[Diagnostic]:
        """What is doubtful in the dictionary. Its `test` lines are `dictionary.examples`."""
        return doubts(self.dictionary, self.language)


@lru_cache(maxsize=4)
def _changed(before: Translator, after: Translator) -> frozenset[str]:
    keys = {*changed_keys(before.dictionary, after.dictionary)}
    keys |= after.chooser.differences(before.chooser)
    if before.scans != after.scans:  # they parse the entries too
        keys.update(
            term.words[0]
            for term, _ in after.dictionary
            if term.kind == "clause" and needs_of(term, before.scans) != needs_of(term, after.scans)
        )
    return frozenset(keys)


def _shape(tree: Phrase) -> list[tuple[object, ...]]:
    """All that a tree says, but for the numbers of its causes' lines."""
    return [
        (
            p.kind,
            p.word,
            p.role,
            p.features,
            len(p.parts),
            p.start,
            p.end,
            p.at,
            [cause.text for cause in p.causes],
        )
        for p in tree.walk()
    ]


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
    read = [attempt(read_rules, path, sources) for path in rules]
    chooser = attempt(read_chooser, choices, sources) if choices else Chooser()
    if problems or dictionary is None or chooser is None:
        raise GrammarError(*problems)
    found = tuple(each for each in read if each is not None)
    return Translator(target, dictionary, found, chooser, scans)
