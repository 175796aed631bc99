"""Reading one statement of a `.transfer` file into brackets. Both sides have the same shape."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from grammardsl.base.diagnostics import GrammarError
from grammardsl.base.lazy import expression
from grammardsl.language.statements import Statement
from grammardsl.language.tokens import NAME, STRING, VARIABLE

_TOKEN = expression(
    rf"(?P<string>{STRING})|(?P<variable>{VARIABLE})|(?P<role>{NAME}(?:\|{NAME})*:)"
    rf"|(?P<name>{NAME})|(?P<sign>=>|\S)"
)
_DEEPEST = 20


class Token(NamedTuple):
    """`kind` is string, variable, role, name, end, or the sign itself."""

    kind: str
    text: str
    offset: int

    @property
    def value(self) -> str:
        return re.sub(r"\\(.)", r"\1", self.text[1:-1]) if self.kind == "string" else self.text


class Condition(NamedTuple):
    """`"a"|"b"` has no `feature`; `tense=past|future` has."""

    feature: Token | None
    choices: list[Token]
    negation: Token | None


@dataclass(slots=True)
class Bracket:
    opening: Token
    negation: Token | None
    roles: list[Token] = field(default_factory=list)
    kinds: list[Token] = field(default_factory=list)
    variable: Token | None = None
    conditions: list[Condition] = field(default_factory=list)
    parts: list[Bracket] = field(default_factory=list)


def fault(statement: Statement, token: Token, message: str) -> GrammarError:
    return GrammarError(statement.problem(message, token.offset, len(token.text)))


class Reader:
    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.tokens = [
            Token(found[0] if found["sign"] else str(found.lastgroup), found[0], found.start())
            for found in _TOKEN.finditer(statement.text)
        ]
        self.tokens += [Token("end", "", len(statement.text))] * 2
        self.at = 0

    @property
    def is_class(self) -> bool:
        return [token.kind for token in self.tokens[:2]] == ["name", "="]

    def word_class(self) -> tuple[Token, list[Token]]:
        self.at = 2
        choices = self._choices("a word in quotes", "string", "name")
        self._expect('"|" and another word', "end")
        return self.tokens[0], choices

    def rule(self) -> tuple[Bracket, Bracket]:
        start = 'a rule ([...] => [...]), a word class (name = "a"|"b") or a test line'
        left = self._bracket(self._expect(start, "["), None, 0)
        self._expect('"=>" and what the rule builds', "=>")
        right = self._bracket(self._expect('"[" and what the rule builds', "["), None, 0)
        self._expect("the end of the rule, which has one outer bracket on each side", "end")
        return left, right

    def _bracket(self, opening: Token, negation: Token | None, depth: int) -> Bracket:
        if depth > _DEEPEST:
            raise fault(self.statement, opening, f"brackets may nest only {_DEEPEST} deep.")
        bracket = Bracket(opening, negation)
        end = opening.offset + 1
        if role := self._take("role"):
            end = role.offset + len(role.text)
            bracket.roles = [
                Token("name", name[0], role.offset + name.start())
                for name in re.finditer(NAME, role.text)
            ]
        ahead = self.tokens[self.at]
        if ahead.kind == "name" and not self._at_feature() and (not role or ahead.offset == end):
            bracket.kinds = self._choices("a kind of phrase", "name")
        while not self._take("]"):
            if not bracket.variable and (variable := self._take("variable")):
                bracket.variable = variable
                continue
            negation = self._take("!")
            if inner := self._take("["):
                bracket.parts.append(self._bracket(inner, negation, depth + 1))
            elif self._at_feature():
                feature = self.tokens[self.at]
                self.at += 2
                values = self._choices("a value", "name", "string", "variable")
                bracket.conditions.append(Condition(feature, values, negation))
            else:
                words = self._choices('a word, a feature, a part or "]"', "string", "name")
                bracket.conditions.append(Condition(None, words, negation))
        return bracket

    def _at_feature(self) -> bool:
        return self.tokens[self.at].kind == "name" and self.tokens[self.at + 1].kind == "="

    def _choices(self, wanted: str, *kinds: str) -> list[Token]:
        choices = [self._expect(wanted, *kinds)]
        while self._take("|"):
            choices.append(self._expect('another choice after "|"', *kinds))
        return choices

    def _take(self, *kinds: str) -> Token | None:
        if (token := self.tokens[self.at]).kind not in kinds:
            return None
        self.at += 1
        return token

    def _expect(self, wanted: str, *kinds: str) -> Token:
        if token := self._take(*kinds):
            return token
        token = self.tokens[self.at]
        found = "nothing more" if token.kind == "end" else f'"{token.value}"'
        raise fault(self.statement, token, f"expected {wanted}, but found {found}.")
