"""What makes a pattern a rule: one outer bracket, with context on either side."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from grammardsl.base.diagnostics import Diagnostic, GrammarError
from grammardsl.language import patterns as p
from grammardsl.language.rule_checks import check_variables
from grammardsl.language.scope import Scope
from grammardsl.language.statements import Statement

MAX_FORMS = 1000


class Form(NamedTuple):
    """A rule has one form, or several if it is a choice between brackets."""

    before: tuple[p.Pattern, ...]
    bracket: p.Bracket
    after: tuple[p.Pattern, ...]


@dataclass(frozen=True, slots=True)
class Rule:
    statement: Statement
    written: p.Pattern
    forms: tuple[Form, ...]
    verb: str = ""
    """With `match each`: "chink", "split" or "merge" if it reshapes and does not build."""

    @property
    def line(self) -> int:
        return self.statement.line

    @property
    def text(self) -> str:
        """The rule on one line."""
        return " ".join(line.strip() for line in self.statement.text.split("\n") if line.strip())

    def pattern(self) -> p.Pattern:
        """The rule as a pattern that takes just what its bracket takes."""
        options = []
        for before, bracket, after in self.forms:
            left = [p.Context(p.Series(before), True)] if before else []
            right = [p.Context(p.Series(after), False)] if after else []
            options.append(p.Series((*left, bracket, *right)))
        return p.Choice(tuple(options))


def make_rule(statement: Statement, pattern: p.Pattern, scope: Scope) -> Rule:
    """Raises GrammarError if the pattern is not a rule."""

    def refuse(message: str) -> GrammarError:
        return GrammarError(statement.problem(message))

    def forms(node: p.Pattern, entered: tuple[str, ...]) -> list[Form]:
        match node:
            case p.Bracket():
                return [Form((), node, ())]
            case p.Name() if node.text not in entered:
                return forms(scope.definitions[node.text].body, (*entered, node.text))
            case p.Choice():
                if not all(map(scope.builds, node.parts)):
                    raise refuse(
                        'one side of "|" has no bracket. Put a choice of contexts in ( ): '
                        "(<TO> | <MD>) [vg <VB>]."
                    )
                found = [form for part in node.parts for form in forms(part, entered)]
                if len(found) > MAX_FORMS:
                    raise refuse(f"this rule chooses between more than {MAX_FORMS:,} brackets.")
                return found
            case p.Series():
                places = [index for index, part in enumerate(node.parts) if scope.builds(part)]
                if len(places) > 1:
                    names = [x.text for i in places if isinstance(x := node.parts[i], p.Name)]
                    if names:
                        raise refuse(
                            f'a rule has one outer bracket, and "{names[-1]}" holds another. '
                            f'Wrap them in one, or write "&{names[-1]}" to use it as context.'
                        )
                    raise refuse(
                        f"a rule has one outer bracket, and this has {len(places)}. "
                        "Wrap them in one, or write a rule for each, unindented."
                    )
                before, after = node.parts[: places[0]], node.parts[places[0] + 1 :]
                return [
                    Form(before + form.before, form.bracket, form.after + after)
                    for form in forms(node.parts[places[0]], entered)
                ]
            case p.Head():
                raise refuse('"@" marks a head inside a bracket, so it cannot stand outside.')
        raise refuse("a rule's outer bracket cannot be optional or repeated. Repeat its inside.")

    if not scope.builds(pattern):
        raise refuse(
            'this builds nothing. Wrap it in a bracket, "[label …]", or name it, "name = …".'
        )
    check_variables(statement, pattern, scope)
    return Rule(statement, pattern, tuple(forms(pattern, ())))


def left_recursion(scope: Scope) -> Iterator[Diagnostic]:
    """An error for each cycle of definitions that could call itself without taking an item."""
    leading = {
        name: list(scope.leading_names(each.body))
        for name, each in scope.definitions.items()
        if name in scope.recursive
    }
    reported: set[str] = set()
    for name in leading:
        cycle = [] if name in reported else _shortest_cycle(name, leading)
        if cycle:
            reported.update(use.text for use in cycle)
            through = "".join(f', through "{use.text}"' for use in cycle[:-1])
            yield scope.definitions[name].statement.problem(
                f'"{name}" starts with itself{through} (left recursion). Rewrite '
                f'"{name} = {name} b | a" as "{name} = a b*", or use "repeat" to nest leftwards.',
                cycle[0].at,
                len(cycle[0].text),
            )


def _shortest_cycle(name: str, leading: dict[str, list[p.Name]]) -> list[p.Name]:
    paths = deque([use] for use in leading[name])
    visited: set[str] = set()
    while paths:
        path = paths.popleft()
        last = path[-1].text
        if last == name:
            return path
        if last not in visited:
            visited.add(last)
            paths.extend([*path, use] for use in leading.get(last, ()))
    return []
