"""Proposing an inner bracket for a rule whose constructs hold missed ones."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from grammardsl.language.rules import Rule
from grammardsl.learning.rules.edits import Edit, replacing
from grammardsl.learning.rules.probes import Effect
from grammardsl.learning.rules.revisions import name_of
from grammardsl.learning.rules.trials import Standing
from grammardsl.model.columns import Bools

_RULES_TRIED, _PARTS_TRIED = 3, 4
_TOKEN = re.compile(r'<(?:\\.|[^>])*>|"(?:\\.|[^"])*"|/(?:\\.|[^/])*/|\s+|.')


def inner_brackets(standing: Standing, focus: Bools) -> Iterator[Edit]:
    """For labels that are mostly missed, and that end where one of our constructs does."""
    corpus, built = standing.corpus, standing.layers[-1].constructs
    symbols, scans = corpus.tables.symbols.values, {s.name: s for s in standing.editable.values()}
    missed = corpus.reference.take(standing.missed)
    missed = missed.take((focus & standing.searched)[missed.start])
    innermost = np.full(len(focus), -1)
    innermost[built.end[::-1]] = np.arange(len(built))[::-1]
    cases: Counter[tuple[int, int]] = Counter()
    for label, start, row in zip(missed.label, missed.start, innermost[missed.end], strict=True):
        if row >= 0 and built.start[row] <= start and standing.evaluation.scored_as[row] != label:
            cases[int(built.origin[row]), int(label)] += 1
    for (number, label), count in cases.most_common(_RULES_TRIED):
        origin, name = corpus.tables.origins.values[number], symbols[label]
        if not origin or origin.scan not in scans or 2 * count < np.sum(built.origin == number):
            continue
        rule = scans[origin.scan].rules[origin.rule]
        ours = (each for each, theirs in standing.evaluation.labels.items() if name in theirs)
        around, (starts, end) = Effect(next(ours, name)).around, _parts(rule)
        for start in starts[: -_PARTS_TRIED - 1 : -1]:
            inner = around(rule.statement.text[start:end])
            change = replacing(standing.grammar, rule.statement, start, end - start, inner)
            yield Edit("nest", f"Build {inner} inside {name_of(rule.statement)}", (change,))


def _parts(rule: Rule) -> tuple[list[int], int]:
    """Where each part of a plain, one-line bracket starts, and where the last ends."""
    text, bracket = rule.statement.text, rule.forms[0].bracket
    if "\n" in text or len(rule.forms) > 1 or not text.startswith(f"[{bracket.label} ", bracket.at):
        return [], 0
    starts, depth = list[int](), 0
    for token in _TOKEN.finditer(text, bracket.at):
        depth += (token[0] in "[(") - (token[0] in "])")
        if not depth:
            return starts, token.start()
        if depth == 1 and token[0] in "|=":
            break
        if depth == 1 and token[0].isspace():
            starts.append(token.end())
    return [], 0
