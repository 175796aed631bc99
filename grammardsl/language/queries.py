"""Reading a pattern that is typed for a search, as a scan of one rule."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarError
from grammardsl.language import patterns as p
from grammardsl.language import syntax
from grammardsl.language.reading import TOO_DEEP, ScanSource, check_pattern
from grammardsl.language.rules import Rule, make_rule
from grammardsl.language.scope import Scope
from grammardsl.language.statements import Statement, split_statements

QUERY_NAME = "pattern"
_EXAMPLE = 'as in <DT> <JJ>* "file"'


def read_query(text: str, folder: Path, scopes: Sequence[Scope]) -> ScanSource:
    """A rule finds what its bracket takes; any other pattern, all that it matches.

    Raises GrammarError. A problem in the text itself has a column and no path.
    """
    path = folder.absolute() / QUERY_NAME
    try:
        statement, pattern = _parse(text, path)
        source = check_pattern(statement, pattern, _borrow(statement, pattern, scopes))
        source.rules.append(_as_rule(statement, pattern, source.scope))
    except GrammarError as error:
        placed = (replace(d, path=None, line=0) if d.path == path else d for d in error.diagnostics)
        raise GrammarError(*placed) from None
    except RecursionError:
        raise GrammarError(TOO_DEEP) from None
    return source


def _parse(text: str, path: Path) -> tuple[Statement, p.Pattern]:
    line = unicodedata.normalize("NFC", text).replace("\n", " ")
    statement = next(split_statements(line, path), None)
    if statement is None:
        raise GrammarError(f"give a pattern, {_EXAMPLE}.")
    if isinstance(statement, Diagnostic):
        raise GrammarError(statement)
    parsed = syntax.parse_statement(statement.text, path.parent)
    if isinstance(parsed, syntax.Fault):
        raise GrammarError(statement.problem(parsed.message, parsed.at, parsed.length))
    if not isinstance(parsed, p.Pattern):
        raise GrammarError(statement.problem(f"only a pattern can be searched for, {_EXAMPLE}."))
    return statement, parsed


def _borrow(statement: Statement, pattern: p.Pattern, scopes: Sequence[Scope]) -> Scope:
    """The definitions that the pattern needs, from one scan if one has them all."""
    names = [node for node in p.walk(pattern) if isinstance(node, p.Name)]
    names += dict.fromkeys(name for scope in scopes for name in scope.word_classes_in(pattern))
    scopes = sorted(scopes, key=lambda scope: any(n.text not in scope.definitions for n in names))
    borrowed = Scope(splitting=scopes[0].splitting) if scopes else Scope()
    for name in names:
        owner = next((scope for scope in scopes if name.text in scope.definitions), None)
        if owner is None:
            # Reading will report it, and needs every name to say which one was meant.
            return Scope(
                {k: v for scope in scopes[::-1] for k, v in scope.definitions.items()},
                {k: v for scope in scopes for k, v in scope.lists.items()},
                borrowed.splitting,
            )
        borrowed.lists.update(owner.lists)
        for needed in owner.names_reached(name):
            new = owner.definitions[needed].statement
            old = borrowed.definitions.setdefault(needed, owner.definitions[needed]).statement
            if old.text != new.text:
                message = (
                    f'"{needed}" means one thing in {old.path.name} and another in '
                    f"{new.path.name}. Use the names of one scan."
                )
                raise GrammarError(statement.problem(message, name.at, len(name.text)))
    return borrowed


def _as_rule(statement: Statement, pattern: p.Pattern, scope: Scope) -> Rule:
    try:
        return make_rule(statement, pattern, scope)
    except GrammarError:
        return make_rule(statement, p.Bracket("found", False, (), None, pattern, 0), scope)
