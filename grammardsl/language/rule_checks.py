"""Checks on a rule's variables, formulas and looks across its document."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Protocol

from grammardsl.base.diagnostics import Diagnostic, GrammarError, did_you_mean
from grammardsl.language import patterns as p
from grammardsl.language.formulas import DOCUMENT, Earlier, PartOf, terms_in
from grammardsl.language.scope import Scope
from grammardsl.language.statements import Statement


class _Rule(Protocol):
    @property
    def statement(self) -> Statement: ...

    @property
    def written(self) -> p.Pattern: ...


def shares_in(pattern: p.Pattern, scope: Scope) -> list[p.Shared]:
    """What the pattern's items must agree in."""
    return [s for node in scope.nodes_of(p.OneItem, pattern) for s in node.shares]


def check_variables(statement: Statement, pattern: p.Pattern, scope: Scope) -> None:
    given = {each.variable for each in shares_in(pattern, scope)}
    brackets = scope.nodes_of(p.Bracket, pattern)
    for feature, variable in (each for bracket in brackets for each in bracket.shares):
        if variable not in given:
            advice = did_you_mean(variable, given) or f" Write <… {feature}={variable}>."
            message = f"no item in this rule gives {variable} a value.{advice}"
            at = statement.text.find(variable)
            raise GrammarError(statement.problem(message, at if at >= 0 else None, len(variable)))
    for name in scope.names_reached(pattern) if given else ():
        if name in scope.recursive and shares_in(scope.definitions[name].body, scope):
            message = f'the recursive definition "{name}" cannot hold a variable. Use "repeat".'
            raise GrammarError(statement.problem(message))


def looks_further(node: p.Pattern) -> bool:
    """Whether it uses exact case, a table, a formula or the document."""
    if isinstance(node, p.Bracket):
        return bool(node.formulas)
    if isinstance(node, p.ListFile):
        return node.exact or node.columns
    return isinstance(node, p.Mentions) or (isinstance(node, p.Words) and node.exact)


def needs_document(node: p.Pattern) -> bool:
    formulas = node.formulas if isinstance(node, p.Bracket) else ()
    return isinstance(node, p.Mentions) or any(
        isinstance(term, Earlier) or (isinstance(term, PartOf) and term.name == DOCUMENT)
        for formula in formulas
        for term in terms_in(formula.term)
    )


def check_in_turn(statement: Statement, pattern: p.Pattern, scope: Scope) -> None:
    """`match each` only moves brackets, so its rules can give no values."""
    if shares_in(pattern, scope):
        raise GrammarError(statement.problem('a variable cannot go with "match each".'))
    for node in scope.nodes(pattern):
        has_formulas = isinstance(node, p.Bracket) and bool(node.formulas)
        if has_formulas or needs_document(node) or getattr(node, "columns", False):
            message = (
                'a table, a formula or a look across the document cannot go with "match each".'
            )
            raise GrammarError(statement.problem(message))


def recursion_faults(rules: Sequence[_Rule], scope: Scope) -> Iterator[Diagnostic]:
    """A scan with a recursive rule runs on one sentence at a time."""
    if scope.recursive and any(
        scope.recursive.intersection(scope.names_reached(r.written)) for r in rules
    ):
        for rule in rules:
            if any(map(needs_document, scope.nodes(rule.written))):
                yield rule.statement.problem(
                    "a scan with a recursive definition cannot look across the document. "
                    "Move this rule to a scan of its own."
                )
