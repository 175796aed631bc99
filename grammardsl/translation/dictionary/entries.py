"""Reads a `.dict` file, whose lines are like `to select = aus|wählen`."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, did_you_mean
from grammardsl.translation.languages import Language
from grammardsl.translation.tree import Cause

MARKS = {
    "noun": "noun",
    "verb": "clause",
    "adj": "adjective",
    "adv": "adverb",
    "prep": "preposition",
    "conj": "conjunction",
    "det": "determiner",
    "pron": "pronoun",
    "modal": "modal",
    "num": "number",
    "name": "name",
}
ANY_NAME = "_1"
"""The key of `SOMETHING_1 (name) = ETWAS_1`, which has names translated by their words."""
ARTICLES = ("a", "an", "the")
SLOT = re.compile(r"(?:SOMETHING|SOMEBODY|SOMEONE)_(\d+)")
_LIKE_A_SLOT = re.compile(r"\b(?:SOMETHING|SOMEBODY|SOMEONE|ETWAS|JEMAND)\w*")
_MARK = re.compile(r"\s+\(([a-z.]+)\)$")
_COMMENT = re.compile(r"(?:^|\s)#.*")
_TEST = re.compile(r"test\s+(?=[^a-z\s(=])(?!SOME[A-Z]+_\d)|test\s+(?=[^=]*[.!?]\s*=)")


class Term(NamedTuple):
    """What a line says. `words` are the English ones in lower case, with slots as `_1`."""

    kind: str
    source: str
    words: tuple[str, ...]
    options: tuple[str, ...]
    slots: tuple[str, ...] = ()
    in_glossary: bool = False

    @property
    def fixed(self) -> tuple[str, ...]:
        return tuple(word for word in self.words if word not in self.slots)

    def is_slot(self, at: int) -> bool:
        return self.words[at] in self.slots

    @property
    def head_at(self) -> int:
        """A verb comes first. Any other head stands before the preposition of the first slot."""
        if self.kind == "clause" or not self.slots:
            return 0
        return max(self.words.index(self.slots[0]) - 2, 0)

    def names(self, name: str) -> bool:
        """Whether it translates a name, which otherwise passes through."""
        text = _MARK.sub("", self.source)
        if self.kind == "name":
            return text == name or (self.in_glossary and name[:1].isupper())
        return self.kind == "noun" and not name.islower() and text.removeprefix("the ") == name


class Entry(NamedTuple):
    term: Term
    cause: Cause


class Example(NamedTuple):
    """A line `test Save the file. = Speichern Sie die Datei.`"""

    source: str
    target: str
    path: Path
    line: int


@dataclass(frozen=True, eq=False)
class DictionaryFile:
    entries: tuple[Entry, ...]
    examples: tuple[Example, ...] = ()
    errors: tuple[Diagnostic, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()


class LineError(Exception):
    """`found` is the text at fault."""

    def __init__(self, message: str, found: str) -> None:
        self.message, self.found = message, found

    def placed(self, path: Path, number: int, line: str) -> Diagnostic:
        column = max(line.rfind(self.found), 0) + 1
        return Diagnostic(self.message, path, number, column, len(self.found) or 1)


@lru_cache(maxsize=32)
def read_entries(path: Path, text: str, language: Language) -> DictionaryFile:
    entries, examples, errors = [], [], []
    for number, line in enumerate(text.split("\n"), 1):
        code = " ".join((_COMMENT.sub("", line) if "#" in line else line).split())
        if not code:
            continue
        try:
            if test := _TEST.match(code):
                examples.append(Example(*_sides(code[test.end() :]), path, number))
            else:
                entries.append(Entry(_line(code, language), Cause("entry", path, number, code)))
        except LineError as error:
            errors.append(error.placed(path, number, line))
    return DictionaryFile(tuple(entries), tuple(examples), tuple(errors))


def _sides(code: str) -> tuple[str, str]:
    source, sign, target = code.partition(" = " if " = " in code else "=")
    if not sign:
        raise LineError('this line has no "=". Write it like "to save = speichern".', code)
    if not source.strip() or not target.strip():
        side = "after" if source.strip() else "before"
        raise LineError(f'there is nothing {side} the "=".', "=")
    return source.strip(), target.strip()


@lru_cache(maxsize=1 << 16)
def _line(code: str, language: Language) -> Term:
    source, target = _sides(code)
    if " = " in target:
        raise LineError('this line has a second "=". Give each entry a line of its own.', "=")
    return term_of(source, target, language)


def has_class(source: str) -> bool:
    mark = _MARK.search(source)
    return source.startswith("to ") or bool(mark and mark[1].rstrip(".") in MARKS)


def term_of(source: str, target: str, language: Language) -> Term:
    kind, text = _kind(source)
    for found in _LIKE_A_SLOT.findall(text):
        if not SLOT.fullmatch(found):
            raise LineError(f'"{found}" is not a slot. Write SOMETHING_1 or SOMEBODY_1.', found)
    slots = tuple(f"_{number}" for number in SLOT.findall(text))
    words = tuple(SLOT.sub(r"_\1", text).lower().replace("’", "'").split())
    if len(words) == len(slots) and (kind, words) != ("name", (ANY_NAME,)):
        raise LineError("an entry needs a word of its own, besides its slots.", source)
    if kind in ("preposition", "adverb") and slots == words[-1:]:
        kind, words, slots = "preposition", words[:-1], ()
    options = tuple(filter(None, map(str.strip, target.split(";"))))
    if not options:
        raise LineError('there is no translation after the "=".', target)
    for option in options:
        try:
            read = language.entry(option, kind)
        except GrammarDslError as error:
            raise LineError(str(error), option) from None
    if kind == "noun" and words[0] in ARTICLES and words[1:] and read.get("gender"):
        words = words[1:]
    return Term(kind, " ".join(source.split()), words, options, slots)


def _kind(source: str) -> tuple[str, str]:
    """The kind of phrase that an English side stands for, and its words."""
    kind = ""
    if mark := _MARK.search(source):
        if (name := mark[1].rstrip(".")) not in MARKS:
            advice = did_you_mean(name, MARKS) or f" The classes are: {', '.join(MARKS)}."
            raise LineError(f'"{name}" is not a word class.{advice}', mark[0].strip())
        kind, source = MARKS[name], source[: mark.start()]
    if kind in ("", "clause") and source.startswith("to "):
        return "clause", source[3:]
    return kind or "noun", source
