"""The rules of a `match each` scan, which take turns at the whole sentence, as NLTK's do."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from grammardsl.base.diagnostics import GrammarError
from grammardsl.language import patterns as p
from grammardsl.language.rules import Form, Rule
from grammardsl.language.scope import Scope

VERBS = ("chink", "split", "merge")
_START, _END = p.Edge("^"), p.Edge("$")


class Turn(NamedTuple):
    """A rule, rewritten so that its match includes the context that it uses up.

    The written bracket is inside the outer one of `whole`. `sequel` is how the second construct of
    a merge must start. `first` and `last` tie a building rule to the edges of the sentence.
    """

    whole: Rule
    sequel: Rule | None
    first: bool
    last: bool


def without_verb(pattern: p.Pattern, scope: Scope) -> tuple[str, p.Pattern]:
    """The verb that opens a rule, or "", and the rest. A definition of that name comes first."""
    if isinstance(pattern, p.Series) and isinstance(word := pattern.parts[0], p.Name):
        rest = pattern.parts[1:]
        if word.text in VERBS and word.text not in scope.definitions:
            return word.text, rest[0] if len(rest) == 1 else p.Series(rest)
    return "", pattern


def turn_of(rule: Rule, scope: Scope) -> Turn:
    """Raises GrammarError if the rule has more than `match each` allows."""
    before, bracket, after = rule.forms[0]
    nodes = list(scope.nodes(rule.written, into_lookahead=False))
    marks = sum(isinstance(node, p.Bracket | p.Head) for node in nodes)
    if marks > 1 or bracket.retag or bracket.features or bracket.term is not None:
        message = (
            'with "match each", a rule has one plain bracket: no other bracket, new tag, "@", '
            'feature or "=>". Do those in a later scan, with "within".'
        )
        raise GrammarError(rule.statement.problem(message))

    def wrapped(*parts: p.Pattern) -> Rule:
        outer = p.Bracket("match", False, (), None, p.Series(parts), 0)
        return Rule(rule.statement, outer, (Form((), outer, ()),))

    if rule.verb == "merge":
        sequel = wrapped(_START, *after) if after else None
        return Turn(wrapped(*before, bracket, _END), sequel, False, False)
    if rule.verb == "split" and after:
        after = (p.Ahead(p.Series(after), False, "&"),)
    whole = wrapped(*before, bracket, *after)
    if rule.verb:
        return Turn(whole, None, False, False)
    line = list(_in_line(whole.written))
    signs = [part.text if isinstance(part, p.Edge) else "" for part in line]
    first, last = signs[0] == "^", signs[-1] == "$"
    edges = sum(isinstance(node, p.Edge) for node in scope.nodes(rule.written, into_lookahead=True))
    if edges > first + last:
        message = 'with "match each", "^" can only open a rule and "$" can only close it.'
        raise GrammarError(rule.statement.problem(message))
    return Turn(whole, None, first, last)


def _in_line(pattern: p.Pattern) -> Iterator[p.Pattern]:
    """The parts that every match goes through, in order."""
    if isinstance(pattern, p.Series | p.Bracket):
        for part in p.parts_of(pattern):
            yield from _in_line(part)
    else:
        yield pattern
