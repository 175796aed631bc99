"""The Boolean condition after `where`, such as `V2 = d|g|h and V3 != k`.

A variable may be left open. A comparison with it is then neither true nor false, and a rule
applies unless its condition is false.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from grammardsl.base.diagnostics import GrammarError
from grammardsl.base.lazy import expression
from grammardsl.base.limits import MAX_PATTERN_NESTING
from grammardsl.language import tokens
from grammardsl.language.statements import Statement

_TOKEN = expression(rf"{tokens.STRING}|!=|{tokens.VALUE}|\S")
_VALUE = expression(rf"{tokens.STRING}|{tokens.VALUE}")


class Written(NamedTuple):
    """A name or value, and its offset in the statement."""

    text: str
    at: int


@dataclass(frozen=True)
class Equals:
    """The variable has one of the choices, which are values or other variables."""

    variable: Written
    choices: tuple[Written, ...]


@dataclass(frozen=True)
class Joined:
    """`and`, `or`, or with one part, `not`."""

    word: str
    parts: tuple[Condition, ...]


Condition: TypeAlias = Equals | Joined


def holds(condition: Condition, values: Mapping[str, str | None]) -> bool | None:
    """`values` has every variable of the rule, with None for one that is open."""
    if isinstance(condition, Equals):
        value = values[condition.variable.text]
        choices = [values.get(choice.text, choice.text) for choice in condition.choices]
        if value is not None and value in choices:
            return True
        return None if value is None or None in choices else False
    verdicts = [holds(part, values) for part in condition.parts]
    if condition.word == "not":
        return None if verdicts[0] is None else not verdicts[0]
    decisive = condition.word == "or"
    return decisive if decisive in verdicts else None if None in verdicts else not decisive


def comparisons(condition: Condition) -> Iterator[Equals]:
    if isinstance(condition, Equals):
        yield condition
    else:
        for part in condition.parts:
            yield from comparisons(part)


def unquoted(value: str) -> str:
    return re.sub(r"\\(.)", r"\1", value[1:-1] if value.startswith('"') else value)


def read_condition(statement: Statement, start: int) -> Condition:
    """The condition from `start` to the statement's end. Raises GrammarError."""
    reader = _Reader(statement, start)
    condition = reader.joined("or", 0)
    if reader.waiting[-1].text:
        raise reader.expected('"and" or "or"')
    return condition


class _Reader:
    def __init__(self, statement: Statement, start: int) -> None:
        self.statement = statement
        found = [Written(m[0], m.start()) for m in _TOKEN.finditer(statement.text, start)]
        self.waiting = [Written("", len(statement.text) - 1), *reversed(found)]

    def take(self, text: str) -> bool:
        return self.waiting[-1].text == text and bool(self.waiting.pop())

    def expected(self, what: str) -> GrammarError:
        text, at = self.waiting[-1]
        message = f'expected {what} here. A condition reads "where N = a|b and not M = c".'
        return GrammarError(self.statement.problem(message, at, len(text)))

    def joined(self, word: str, depth: int) -> Condition:
        parts: list[Condition] = []
        while not parts or self.take(word):
            parts.append(self.joined("and", depth) if word == "or" else self.simple(depth))
        return parts[0] if len(parts) == 1 else Joined(word, tuple(parts))

    def simple(self, depth: int) -> Condition:
        if depth > MAX_PATTERN_NESTING:
            raise self.expected("a condition that nests less deeply")
        if self.take("not"):
            return Joined("not", (self.simple(depth + 1),))
        if self.take("("):
            inner = self.joined("or", depth + 1)
            if not self.take(")"):
                raise self.expected('")"')
            return inner
        variable = self.value("a variable")
        negated = self.take("!=")
        if not negated and not self.take("="):
            raise self.expected('"=" or "!="')
        choices = [self.value("a value")]
        while self.take("|"):
            choices.append(self.value("a value"))
        equals = Equals(variable, tuple(choices))
        return Joined("not", (equals,)) if negated else equals

    def value(self, what: str) -> Written:
        if not _VALUE.fullmatch(self.waiting[-1].text):
            raise self.expected(what)
        text, at = self.waiting.pop()
        return Written(unquoted(text), at)
