"""The choices file. Under a translation stand the contexts that call for it.

to know = kennen
  when synt of object of -1 = "noun"
  example word of object of -1 = "answer" & slot role of -1 = "piece"
"""

from __future__ import annotations

import json
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, GrammarError
from grammardsl.base.lazy import expression
from grammardsl.model.sentence import Sentence
from grammardsl.translation.choices.contexts import Frames, Test, context_of, feature_set
from grammardsl.translation.choices.lists import Rule
from grammardsl.translation.tree import Choice, Phrase

_START = "# grammardsl word choices"
HEADER = f"{_START}, version 1"
_TEST = expression(r'\s*([^="&#]+?)\s*=\s*("(?:[^"\\]|\\.)*")\s*(&|#.*|$)')
_LIKE = 'when word of object of -1 = "file"'


class Line(NamedTuple):
    """`keyword` is "when" or "example"."""

    source: str
    keyword: str
    rule: Rule
    number: int


def read_lines(text: str, path: Path) -> list[Line]:
    """Raises GrammarError, with every faulty line."""
    if text.startswith(_START) and text.partition("\n")[0].strip() != HEADER:
        cause = f'this file should start with "{HEADER}". Update grammardsl to read it.'
        raise GrammarError(Diagnostic(cause, path, 1))
    lines, problems, source, option = [], [], "", ""
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        try:
            if not line[0].isspace():
                source, option = _heading(line)
                continue
            keyword, _, rest = line.strip().partition(" ")
            if keyword not in ("when", "example"):
                raise GrammarDslError(f'start an indented line with "when" or "example": {_LIKE}')
            if not source:
                raise GrammarDslError('put a translation above this line: "to know = kennen"')
            lines.append(Line(source, keyword, Rule(option, _tests(rest)), number))
        except GrammarDslError as error:
            problems.append(Diagnostic(str(error), path, number))
    if problems:
        raise GrammarError(*problems)
    return lines


def _heading(line: str) -> tuple[str, str]:
    source, _, option = (" ".join(side.split()) for side in line.partition(" #")[0].partition("="))
    if not source or not option or option.startswith('"'):
        raise GrammarDslError(
            'write a word and one translation, as in "to know = kennen", and indent its contexts.'
        )
    return source, option


def _tests(text: str) -> tuple[Test, ...]:
    tests, at = [], 0
    while found := _TEST.match(text, at):
        try:
            tests.append((_feature(found[1]), json.loads(found[2])))
        except ValueError:
            break
        if found[3] != "&":
            return tuple(tests)
        at = found.end()
    raise GrammarDslError(f'write features with quoted values, joined by "&": {_LIKE}')


@lru_cache(maxsize=256)
def _feature(written: str) -> str:
    return feature_set([" ".join(written.split())]).names[0]


def written(tests: Iterable[Test]) -> str:
    return " & ".join(f"{name} = {json.dumps(value, ensure_ascii=False)}" for name, value in tests)


def with_example(text: str, parse: Sentence, choice: Choice, option: str) -> str:
    """The file's text with a correction, in place of any earlier one for the same context."""
    context = choice.context or context_of(Frames(parse).state(Phrase("", at=choice.at), ()))
    example = f"example {written(context or [('word of 1', '')])}"
    heading = " ".join(choice.source.split()), " ".join(option.split())
    kept: list[str] = []
    above = ("", "")
    for line in (text.rstrip() or HEADER).split("\n"):
        if line[:1].strip() not in ("", "#"):
            source, _, translation = line.partition(" #")[0].partition("=")
            above = " ".join(source.split()), " ".join(translation.split())
        if above[0] != heading[0] or line.strip() != example:
            kept.append(line)
    if above != heading:
        kept += ["", " = ".join(heading)]
    return "\n".join([*kept, f"  {example}", ""])
