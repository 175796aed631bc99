"""Declared features: checking a rule's values and variables, and counting what it stands for."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import product
from math import prod
from typing import TypeAlias

from grammardsl.base.diagnostics import Diagnostic, did_you_mean
from grammardsl.language import patterns as p
from grammardsl.language.item_tests import HasFeature
from grammardsl.language.rule_checks import looks_further
from grammardsl.language.statements import Statement
from grammardsl.scans.chart.language.conditions import Condition, comparisons, holds

Declared: TypeAlias = Mapping[str, tuple[str, ...]]
"""Features, or a rule's variables, each with its values."""

MAX_INSTANCES = 50_000
"""The rules that one template may stand for."""


def is_variable(declared: Declared, name: str, value: str) -> bool:
    return value[:1].isupper() and name in declared and value not in declared[name]


def value_fault(declared: Declared, name: str, value: str) -> str | None:
    if name not in declared:
        advice = did_you_mean(name, declared) or f' Write "feature {name} = {value.lower()}|…".'
        return f'the feature "{name}" is not declared.{advice}'
    if value not in declared[name]:
        return f'"{value}" is not a value of {name}.{_choose(value, declared[name])}'
    return None


def _choose(value: str, values: tuple[str, ...]) -> str:
    listed = ", ".join(values[:12]) + ", …" * (len(values) > 12)
    return did_you_mean(value, values) or f" Choose from: {listed}."


def mentions(node: p.Pattern) -> Iterator[tuple[str, str, bool]]:
    """Each feature and value in a bracket or test, and whether a variable could stand there."""
    if isinstance(node, p.Bracket):
        yield from ((name, value, True) for name, value in node.features)
    elif isinstance(node, p.OneItem):
        for condition in node.conditions:
            if isinstance(has := condition.subject, HasFeature):
                alone = len(has.values) == 1 and not condition.negated
                yield from ((has.name, value, alone) for value in sorted(has.values))


def feature_faults(
    declared: Declared, statement: Statement, pattern: p.Pattern
) -> Iterator[Diagnostic]:
    for node in p.walk(pattern):
        if isinstance(node, p.Bracket | p.OneItem) and node.shares:
            yield statement.problem(
                "in a chart scan, a variable starts with a capital: number=N.", node.at
            )
        if isinstance(node, p.OneItem) and any(each.choices for each in node.conditions):
            yield statement.problem(
                "in a chart scan, a feature takes only declared values.", node.at
            )
        if isinstance(node, p.Atom | p.Bracket) and looks_further(node):
            yield statement.problem("this works in a rule scan, and not in a chart scan.", node.at)
        for name, value, alone in mentions(node):
            fault = value_fault(declared, name, value)
            if is_variable(declared, name, value):
                if not alone:
                    fault = f'a variable takes no "|" or "!". Test {value} after "where".'
                elif value.casefold() not in declared[name] or len(value) == 1:
                    continue
            if fault:
                assert isinstance(node, p.Bracket | p.OneItem)
                at = max(statement.text.find(f"{name}=", node.at), 0)
                yield statement.problem(fault, at, len(name) + 1 + len(value))


def condition_faults(
    variables: Declared, statement: Statement, condition: Condition
) -> Iterator[Diagnostic]:
    for each in comparisons(condition):
        name, at = each.variable
        if name not in variables:
            message = f'"{name}" is not a variable of this rule.{did_you_mean(name, variables)}'
            yield statement.problem(message, at, len(name))
            continue
        for value, at in each.choices:
            if value not in variables and value not in variables[name]:
                message = f'{name} is never "{value}".{_choose(value, variables[name])}'
                yield statement.problem(message, at, len(value))


def instances(variables: Declared, condition: Condition | None) -> int:
    """The ways to give each variable a value or leave it open, that the condition allows.

    Past `MAX_INSTANCES`, the condition may be left out of account.
    """
    written = (
        [w for c in comparisons(condition) for w in (c.variable, *c.choices)] if condition else []
    )
    tested = [name for name in variables if any(name == each.text for each in written)]
    free = prod(len(values) + 1 for name, values in variables.items() if name not in tested)
    ways = prod(len(variables[name]) + 1 for name in tested)
    if condition is None or ways > MAX_INSTANCES:
        return free * ways
    rows = product(*((None, *variables[name]) for name in tested))
    return free * sum(
        holds(condition, dict(zip(tested, row, strict=True))) is not False for row in rows
    )
