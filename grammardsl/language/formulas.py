"""Formulas, which compute a feature from a construct's parts: `value={year}-{pad(month, 2)}`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from grammardsl.base.diagnostics import counted, did_you_mean
from grammardsl.base.expressions import regex_fault
from grammardsl.base.limits import MAX_PATTERN_NESTING
from grammardsl.language import tokens
from grammardsl.language.functions import FUNCTIONS

DOCUMENT = "document"
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>-?\d+(?:\.\d+)?)|(?P<name>{tokens.NAME})|(?P<string>{tokens.STRING})"
    rf"|(?P<regex>{tokens.REGEX})|(?P<sign>\S)|$)"
)


class FormulaError(Exception):
    """A cause, and its offset and length in the formula."""

    def __init__(self, message: str, at: int, length: int) -> None:
        self.message, self.at, self.length = message, at, length


@dataclass(frozen=True, slots=True)
class PartOf:
    """`month`, `month.season` or `text(month)`. With no `feature`, its `value` or else its text."""

    name: str
    feature: str | None
    at: int
    as_text: bool = False


@dataclass(frozen=True, slots=True)
class Earlier:
    """`earlier(date)`: the last such construct before this one in the document.

    With an `expression`, the last in whose value that finds something, and what it finds.
    `later(date)` looks `ahead` instead, to the first that an earlier scan built.
    """

    label: str
    expression: str | None
    feature: str | None
    ahead: bool = False


@dataclass(frozen=True, slots=True)
class Call:
    function: str
    arguments: tuple[Term, ...]


@dataclass(frozen=True, slots=True)
class Combined:
    """With `either`, the first of the terms that has a value. Otherwise all of them, joined."""

    terms: tuple[Term, ...]
    either: bool


Term: TypeAlias = str | PartOf | Earlier | Call | Combined


class Formula(NamedTuple):
    """`at` is where `text` starts in its statement."""

    feature: str
    term: Term
    text: str
    at: int


def terms_in(term: Term) -> Iterator[Term]:
    yield term
    inner = (
        term.arguments
        if isinstance(term, Call)
        else term.terms
        if isinstance(term, Combined)
        else ()
    )
    for each in inner:
        yield from terms_in(each)


def parse_formula(text: str) -> Term:
    """Raises FormulaError."""
    parser, terms = _Parser(text), list[Term]()
    while (brace := text.find("{", parser.at)) >= 0:
        terms.append(text[parser.at : brace])
        parser.at = brace + 1
        terms.append(parser.choice(0))
        parser.expect("}")
    return _combined([each for each in (*terms, text[parser.at :]) if each != ""] or [""], False)


def _combined(terms: list[Term], either: bool) -> Term:
    return terms[0] if len(terms) == 1 else Combined((*terms,), either)


class _Parser:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0

    def peek(self) -> tuple[str, str, int]:
        """The next token's kind, text and start."""
        found = _TOKEN.match(self.text, self.at)
        assert found is not None
        kind = found.lastgroup
        return (kind, found[kind], found.start(kind)) if kind else ("", "", found.end())

    def takes(self, sign: str) -> bool:
        _, text, start = self.peek()
        self.at = start + len(text) if text == sign else self.at
        return text == sign

    def fault(self, wanted: str) -> FormulaError:
        _, text, start = self.peek()
        return FormulaError(f'expected {wanted} here, and found "{text}".', start, len(text))

    def expect(self, sign: str) -> None:
        if not self.takes(sign):
            raise self.fault(f'"{sign}"')

    def token(self, kind: str, wanted: str) -> str:
        found, text, start = self.peek()
        if found != kind:
            raise self.fault(wanted)
        if kind == "regex" and (fault := regex_fault(text[1:-1])):
            raise FormulaError(fault, start, len(text))
        self.at = start + len(text)
        return text[1:-1] if kind in ("regex", "string") else text

    def choice(self, depth: int) -> Term:
        if depth > MAX_PATTERN_NESTING:
            raise FormulaError("this formula nests too deeply.", self.at, 1)
        options = [self.series(depth)]
        while self.takes("|"):
            options.append(self.series(depth))
        return _combined(options, True)

    def series(self, depth: int) -> Term:
        terms = [self.term(depth)]
        while self.peek()[0] in ("name", "string", "number") or self.peek()[1] == "(":
            terms.append(self.term(depth))
        return _combined(terms, False)

    def term(self, depth: int) -> Term:
        kind, _, start = self.peek()
        if kind in ("string", "number"):
            return re.sub(r"\\(.)", r"\1", self.token(kind, ""))
        if self.takes("("):
            inner = self.choice(depth + 1)
            self.expect(")")
            return inner
        name = self.token("name", "a part's label, a function, a string or a number")
        if not self.text.startswith("(", self.at):
            return PartOf(name, self.feature(), start)
        self.expect("(")
        if name in ("text", "earlier", "later"):
            at, label = self.peek()[2], self.token("name", "a label")
            wanted = name != "text" and self.takes(",")
            expression = self.token("regex", "a /regular expression/") if wanted else None
            self.expect(")")
            return (
                PartOf(label, None, at, True)
                if name == "text"
                else Earlier(label, expression, self.feature(), name == "later")
            )
        return self.call(name, start, depth)

    def feature(self) -> str | None:
        if not self.takes("."):
            return None
        return self.token(
            "string" if self.peek()[0] == "string" else "name", "the name of a feature"
        )

    def call(self, name: str, start: int, depth: int) -> Call:
        if (function := FUNCTIONS.get(name)) is None:
            known = [*FUNCTIONS, "text", "earlier", "later"]
            advice = did_you_mean(name, known) or f" The functions are: {', '.join(known)}."
            raise FormulaError(f'there is no function "{name}".{advice}', start, len(name))
        arguments = [self.choice(depth + 1)]
        while self.takes(","):
            wanted = function.takes_expression and len(arguments) == 1
            arguments.append(
                self.token("regex", "a /regular expression/") if wanted else self.choice(depth + 1)
            )
        self.expect(")")
        if len(arguments) != function.arguments:
            takes = counted(function.arguments, "argument")
            raise FormulaError(
                f'"{name}" takes {takes}, as in {function.example}.', start, len(name)
            )
        return Call(name, (*arguments,))
