"""What a rule or a name does in the corpus, for showing beside the cursor."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from grammardsl.analysis.concordance import Line, Occurrences
from grammardsl.analysis.rule_statistics import RuleStatistics
from grammardsl.analysis.search import find
from grammardsl.base.diagnostics import GrammarDslError, counted
from grammardsl.base.lazy import expression
from grammardsl.editing.completion import describe
from grammardsl.grammars.evaluating import Run
from grammardsl.language.tokens import NAME, is_test_line, tokenize_line
from grammardsl.model.columns import Ints
from grammardsl.scans.common.abilities import Ruled

_CASES = 6
_DEFINITION_LINES = 6
_CONTEXT = 20
_LONGEST_MATCH = 36
_NAME = expression(NAME)


def hover(
    line: str, column: int, path: Path, run: Run | None, rule: RuleStatistics | None = None
) -> list[str]:
    """Lines of plain text on the name at that column, or else on its tag and its `rule`."""
    if is_test_line(line):
        return []
    if run and (name := _name_at(line, column)) and (about := [*_of_name(name, path, run)]):
        return about
    about = [*filter(None, [describe(line, column, path, run)])]
    return about + [""] * bool(about) + [*_of_rule(rule)] if rule else about


def _name_at(line: str, column: int) -> str:
    """A bare name, or a class of words after the tags of an item test."""
    for token in tokenize_line(line):
        if token.start <= column < token.end and token.kind in ("name", "test"):
            for word in _NAME.finditer(line, token.start, token.end):
                before = line[token.start : word.start()]
                is_class = " " in before and not (before.count('"') % 2 or before.count("/") % 2)
                if word.start() <= column < word.end() and (token.kind == "name" or is_class):
                    return word[0]
    return ""


def _of_name(name: str, path: Path, run: Run) -> Iterator[str]:
    """It is matched on the input of this scan. A shared file has that of a scan that needs it."""
    knowing = [
        (scan, layer)
        for scan, layer in zip(run.grammar.scans, run.layers, strict=False)
        if isinstance(scan, Ruled) and name in scan.scope.definitions
        if scan.path == path
        or any(each.statement.path == path for each in scan.scope.definitions.values())
    ]
    if not knowing:
        return

    def fitness(scan: Ruled) -> tuple[bool, bool]:
        scope, rules = scan.scope, " ".join(rule.text for rule in scan.rule_statements)
        direct = set(_NAME.findall(rules)) & scope.definitions.keys()
        reached = (scope.names_reached(scope.definitions[each].body) for each in direct)
        return scan.path == path, name in direct or any(name in names for names in reached)

    scan, layer = max(knowing, key=lambda both: fitness(both[0]))
    written = scan.scope.definitions[name].statement.text.split("\n")
    yield from written[:_DEFINITION_LINES]
    yield from ["    …"] * (len(written) > _DEFINITION_LINES)
    if len(run.corpus):
        try:
            cases = find(name, layer, [scan], path.parent).cases
        except GrammarDslError:  # it has a meaning only inside a rule
            return
        yield ""
        yield f"{counted(len(cases), 'match', 'matches')} in the input of {scan.path.name}"
        yield from _concordance([*_spread(cases, np.arange(len(cases)), _CASES)], marked=False)


def _of_rule(rule: RuleStatistics) -> Iterator[str]:
    yield rule.summary
    cases, rows = rule.cases, np.arange(rule.hits)  # the wrong ones come first
    wrong = [*_spread(cases, rows[: rule.wrong], max(_CASES // 2, _CASES - rule.hits + rule.wrong))]
    others = _spread(cases, rows[rule.wrong :], _CASES - len(wrong))
    yield from _concordance([*wrong, *others], marked=True)


def _spread(cases: Occurrences, rows: Ints, most: int) -> Iterator[Line]:
    """Cases from all over the corpus, as its first few are often all of one document."""
    count = min(most, len(rows))
    return (cases.line(int(rows[n * len(rows) // count])) for n in range(count))


def _concordance(lines: Sequence[Line], marked: bool) -> Iterator[str]:
    for line in lines:
        left = line.left if len(line.left) <= _CONTEXT else "…" + line.left[1 - _CONTEXT :]
        mark = ("✗ " if line.wrong else "  ") * marked
        words, right = _cut(line.words, _LONGEST_MATCH), _cut(line.right, _CONTEXT)
        yield f"{mark}{left:>{_CONTEXT}} [{words}] {right}".rstrip()


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
