"""The learned grammar's files: a copy of its start, with a new dictionary and more choices."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import count, groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import tomlkit

from grammardsl.checking.translations import TranslationTest, translation_tests
from grammardsl.grammars.gathering import gathered
from grammardsl.grammars.grammar import Grammar, load
from grammardsl.grammars.samples import GRAMMARS, copy_sample
from grammardsl.learning.translation.learner import Learned
from grammardsl.translation.choices.examples import HEADER, written
from grammardsl.translation.dictionary.entries import ANY_NAME, Term

_INTRODUCTION = """\
# Learned from sentence pairs. These entries override those of the files before this one.
# Each comment says how often each translation was seen. Check the ones that were seen once.
"""
_GROUPS = {
    "Verbs": ("clause",),
    "Nouns and terms": ("noun",),
    "Other words and phrases": (),
    "Names": ("name",),
}
_ANY_NAME_NOTE = "any other name is translated by its words, as most in the pairs were"


def grammar_files(start: Grammar, learned: Learned) -> dict[str, str]:
    if start.manifest.location.parent != GRAMMARS:
        return _files(start, learned, is_sample=False)
    # A sample may borrow from another. Its copy stands alone.
    with TemporaryDirectory() as scratch:
        copy_sample(start.name, Path(scratch, start.name))
        return _files(load(Path(scratch, start.name)), learned, is_sample=True)


def _files(start: Grammar, learned: Learned, is_sample: bool) -> dict[str, str]:
    manifest, texts = start.manifest, dict(start.texts)
    assert manifest.translation is not None and manifest.path is not None, "it translates"

    def unused(stem: str, suffix: str) -> Path:
        names = (f"{stem}{f'-{number}' * (number > 1)}{suffix}" for number in count(1))
        return next(path for name in names if (path := manifest.folder / name) not in texts)

    for test, now in reworded_tests(start, learned):
        lines = texts[test.path].split("\n")
        before, found, after = lines[test.line - 1].rpartition(test.target)
        if found:
            lines[test.line - 1] = f"{before}{now}{after}  # before learning: {test.target}"
        texts[test.path] = "\n".join(lines)
    dictionary = unused("learned", ".dict")
    choices = manifest.translation.choices or unused("choices", ".txt")
    texts[dictionary] = "\n".join([_INTRODUCTION.rstrip(), *_entries(learned), ""])
    earlier = texts.get(choices, "").rstrip() or HEADER
    texts[choices] = "\n".join([earlier, *_choices(learned), ""])

    document = tomlkit.parse(texts[manifest.path])
    section = document.item("translation")
    assert isinstance(section, dict), "checked when the manifest was read"
    if not isinstance(listed := section.get("dictionaries", []), list) or not listed:
        section["dictionaries"] = [listed] if listed else []
    section["dictionaries"].append(dictionary.name)
    section.setdefault("choices", choices.name)
    if is_sample:
        document.pop("minimum", None)  # they were set for the sample's own wording
    texts[manifest.path] = document.as_string()
    return gathered(manifest, texts)


def reworded_tests(start: Grammar, learned: Learned) -> list[tuple[TranslationTest, str]]:
    """The test lines that passed, and that the learned words change, with what they now give."""
    grammar = replace(start, translator=learned.translator)
    passed = [test for test in translation_tests(start) if not test.comparison(start)]
    return [(test, grammar.translate(test.source)) for test in passed if test.comparison(grammar)]


def _group(term: Term) -> str:
    others = (title for title, kinds in _GROUPS.items() if not kinds)
    return next((title for title, kinds in _GROUPS.items() if term.kind in kinds), next(others))


def _entries(learned: Learned) -> Iterator[str]:
    for title in _GROUPS:
        terms = sorted((t for t in learned.seen if _group(t) == title), key=lambda t: t.words)
        if terms:
            yield f"\n# {title}"
        for term in terms:
            seen = f"seen {'; '.join(map(str, learned.seen[term]))}"
            note = _ANY_NAME_NOTE if term.words == (ANY_NAME,) else seen
            yield f"{term.source} = {'; '.join(term.options)}  # {note}"


def _choices(learned: Learned) -> Iterator[str]:
    """A word's rules keep their order, since the first that holds decides."""
    lines = sorted(learned.choices, key=lambda line: line.source.lower())
    for (source, option), own in groupby(lines, lambda line: (line.source, line.rule.option)):
        yield f"\n{source} = {option}"
        yield from (f"  when {written(line.rule.tests)}  # seen {line.rule.seen}" for line in own)
