"""Reading a chart scan: the rule language's own reader, with the chart's statements added."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarError, did_you_mean
from grammardsl.base.lazy import expression
from grammardsl.language import patterns as p
from grammardsl.language import syntax, tokens
from grammardsl.language.reading import Reader, ScanSource
from grammardsl.language.sources import Sources
from grammardsl.language.statements import Statement
from grammardsl.scans.chart.language import features as f
from grammardsl.scans.chart.language.conditions import Condition, Written, read_condition, unquoted
from grammardsl.scans.chart.language.lexicon import Lexicon, read_lexicon

DEFAULT_LIMIT = 100
_MOST = {"limit": 1000, "hidden": 64}
_KEYWORD = expression(rf"\s*({'|'.join(tokens.CHART_STATEMENTS)})(?![\w-])(?!\s*[=\[<(|])\s*")
_NAMED = expression(rf"({tokens.NAME})\s*=\s*(?=\S)")
_CHOICE = expression(rf'{tokens.STRING}|(?:\\.|[^\s|"\\])+')
_PLAIN_TEST = rf"<[^\s<>\"/\\]+(?: {tokens.NAME}={tokens.VALUE})*>"
_PLAIN_RULE = expression(
    rf"\[([\w$'-]+)((?: {tokens.NAME}={tokens.VALUE})*)((?: @?{_PLAIN_TEST})+)\]"
)
_NO_FOLDER = Path()  # a plain test names no file
_PLAIN_PART = expression(r"(@?)(<[^>]+>)")


@dataclass(frozen=True)
class ChartRule:
    """`instances` counts the plain rules that its variables make it stand for."""

    statement: Statement
    brackets: tuple[p.Bracket, ...]
    variables: f.Declared
    condition: Condition | None
    instances: int


@dataclass
class ChartSource:
    """A chart scan's statements. `problems` are the errors found so far."""

    scan: ScanSource
    problems: list[Diagnostic]
    rules: list[ChartRule] = field(default_factory=list)
    features: dict[str, tuple[str, ...]] = field(default_factory=dict)
    lexicon: Lexicon = field(default_factory=dict)
    mnemonics: dict[str, p.OneItem] = field(default_factory=dict)
    references: dict[str, frozenset[str]] = field(default_factory=dict)
    labels: dict[str, list[Written]] = field(default_factory=dict)
    """What follows `start` and `input`."""
    numbers: dict[str, int] = field(default_factory=dict)
    files: dict[str, Path] = field(default_factory=dict)
    places: dict[str, Statement] = field(default_factory=dict)
    """Where each setting is, as "start" or "feature number"."""
    texts: list[str] = field(default_factory=list)
    """Every statement but the `test` lines."""


def read_chart(path: Path, sources: Sources) -> ChartSource:
    reader = _ChartReader(path, sources)
    reader.read_file(path)
    reader.check()
    return reader.chart


class _ChartReader(Reader):
    def __init__(self, path: Path, sources: Sources) -> None:
        super().__init__(path, sources, ["chart"])
        self.chart = ChartSource(self.scan, self.problems)
        self.conditions: dict[int, tuple[Statement, Condition]] = {}

    def read_statement(self, statement: Statement, own: bool) -> None:
        self.chart.texts.append(statement.text)
        try:
            if keyword := _KEYWORD.match(statement.text):
                if own or keyword[1] in ("feature", "mnemonic", "reference"):
                    self.read_setting(statement, keyword[1], keyword.end())
            elif own and (plain := _plain_rule(statement.text)):
                self.candidates.append((statement, plain))
                self.scan.patterns.append((statement, plain))
            elif own and (at := _where(statement.text)):
                rules = len(self.candidates)
                super().read_statement(
                    Statement(statement.text[:at], statement.path, statement.line), own
                )
                condition = read_condition(statement, at + len("where"))
                if len(self.candidates) > rules:
                    self.conditions[statement.line] = statement, condition
                elif not self.problems:
                    self.problems.append(statement.problem("only a rule has a condition.", at, 5))
            else:
                super().read_statement(statement, own)
        except GrammarError as error:
            self.problems += error.diagnostics

    def set(
        self, setting: syntax.MatchMode | syntax.RepeatScan | syntax.Within, statement: Statement
    ) -> None:
        if isinstance(setting, syntax.MatchMode) and setting.mode == "chart":
            self.claim("match", statement)
        else:
            self.problems.append(statement.problem('this cannot go with "match chart".'))

    def claim(self, name: str, statement: Statement) -> None:
        earlier = self.chart.places.setdefault(name, statement)
        if earlier is not statement:
            raise GrammarError(statement.problem(f"line {earlier.line} has already set this."))

    def read_setting(self, statement: Statement, keyword: str, at: int) -> None:
        chart, text, name = self.chart, statement.text, ""
        misuse = GrammarError(
            statement.problem(f"write this as: {tokens.CHART_STATEMENTS[keyword]}")
        )
        if keyword in ("feature", "mnemonic", "reference"):
            if not (named := _NAMED.match(text, at)):
                raise misuse
            name, at = named[1], named.end()
        self.claim(f"{keyword} {name}".strip(), statement)
        if keyword == "mnemonic":
            test = syntax.parse_statement(
                re.sub(".", " ", text[:at]) + text[at:], statement.path.parent
            )
            if isinstance(test, syntax.Fault):
                raise GrammarError(statement.problem(test.message, test.at, test.length))
            if not isinstance(test, p.OneItem) or test.negated:
                raise misuse
            chart.mnemonics[name] = test
            self.scan.patterns.append((statement, test))
            return
        values = [Written(unquoted(m[0]), m.start()) for m in _CHOICE.finditer(text, at)]
        if not values or (len(values) > 1 and keyword in (*_MOST, "weights", "lexicon")):
            raise misuse
        value = values[0].text
        if keyword == "feature":
            chart.features[name] = tuple(dict.fromkeys(each.text for each in values))
        elif keyword == "reference":
            chart.references[name] = frozenset(each.text for each in values)
        elif keyword in ("start", "input"):
            chart.labels[keyword] = values
        elif keyword in _MOST:
            if not re.fullmatch("[0-9]{1,9}", value) or not 1 <= int(value) <= _MOST[keyword]:
                message = f'"{keyword}" takes a whole number from 1 to {_MOST[keyword]:,}.'
                raise GrammarError(statement.problem(message, at, len(value)))
            chart.numbers[keyword] = int(value)
        elif not value.strip() or "\0" in value:
            raise misuse
        else:
            chart.files[keyword] = Path(os.path.abspath(statement.path.parent / value))

    def check(self) -> None:
        chart = self.chart
        self.candidates = [each for each in self.candidates if not self.misspelt(*each)]
        self.check_names()
        for statement, pattern in self.sound(self.scan.patterns):
            self.problems += f.feature_faults(chart.features, statement, pattern)
            self.problems += _unsupported(statement, pattern)
            self.check_head_words(statement, pattern)
        for statement, pattern in self.sound(self.candidates):
            try:
                chart.rules.append(self.rule(statement, pattern))
            except GrammarError as error:
                self.problems += error.diagnostics
        if path := chart.files.get("lexicon"):
            place = chart.places["lexicon"]
            if self.readable(path, place, 0, len(place.text)):
                chart.lexicon, problems = read_lexicon(
                    self.sources.read(path), path, chart.features
                )
                self.problems += problems
        self.check_labels()

    def misspelt(self, statement: Statement, pattern: p.Pattern) -> bool:
        first = re.match(tokens.NAME, statement.text)
        if not first or first[0] in self.scope.definitions or "[" in statement.text:
            return False
        if advice := did_you_mean(first[0], tokens.CHART_STATEMENTS):
            self.problems.append(statement.problem(f'"{first[0]}" is no statement.{advice}'))
            self.scan.patterns.remove((statement, pattern))
        return bool(advice)

    def check_labels(self) -> None:
        chart = self.chart
        written = re.findall(rf"\[\s*({tokens.LABEL})", "\n".join(chart.texts))
        built = set(map(unquoted, set(written)))
        for keyword, labels in chart.labels.items():
            for label, at in labels:
                if label not in built:
                    message = f'no rule of this scan builds "{label}".{did_you_mean(label, built)}'
                    self.problems.append(chart.places[keyword].problem(message, at, len(label)))
        for name in chart.references.keys() - built - chart.mnemonics.keys():
            advice = did_you_mean(name, [*built, *chart.mnemonics])
            message = f'"{name}" is neither a mnemonic nor a label of this scan.{advice}'
            self.problems.append(chart.places[f"reference {name}"].problem(message))
        for name in built.intersection(chart.mnemonics):
            message = f'"{name}" is a label, and so a class already. Choose another name.'
            self.problems.append(chart.places[f"mnemonic {name}"].problem(message))

    def rule(self, statement: Statement, pattern: p.Pattern) -> ChartRule:
        statement, condition = self.conditions.get(statement.line, (statement, None))
        declared, variables = self.chart.features, dict[str, tuple[str, ...]]()
        for node in self.scope.nodes(pattern):
            for name, value, _ in f.mentions(node):
                if not f.is_variable(declared, name, value):
                    continue
                if set(variables.setdefault(value, declared[name])) != set(declared[name]):
                    message = (
                        f"{value} stands for features with different values. Use two variables."
                    )
                    raise GrammarError(statement.problem(message))
        if condition and (faults := [*f.condition_faults(variables, statement, condition)]):
            raise GrammarError(*faults)
        count = f.instances(variables, condition) if variables else 1
        if count > f.MAX_INSTANCES:
            message = (
                f"the variables of this template combine in {count:,} ways, and the most is "
                f"{f.MAX_INSTANCES:,}. Use fewer, or split it with a label that starts with _."
            )
            raise GrammarError(statement.problem(message))
        return ChartRule(statement, self.outer(statement, pattern), variables, condition, count)

    def outer(self, statement: Statement, pattern: p.Pattern) -> tuple[p.Bracket, ...]:
        """The brackets among which a rule chooses."""
        found, waiting, seen = [], [pattern], set()
        while waiting:
            match node := waiting.pop():
                case p.Bracket():
                    found.append(node)
                case p.Choice():
                    waiting += reversed(node.parts)
                case p.Name():
                    waiting += [] if node.text in seen else [self.scope.definitions[node.text].body]
                    seen.add(node.text)
                case _:
                    message = "a chart rule is one bracket, with no context: [np <DT>? <NN>]."
                    raise GrammarError(statement.problem(message))
        return tuple(found)


def _unsupported(statement: Statement, pattern: p.Pattern) -> list[Diagnostic]:
    found = []
    for node in p.walk(pattern):
        if isinstance(node, p.Ahead | p.Edge):
            message = f'a chart rule cannot look around it, as "{node.text}" does. '
            found.append(statement.problem(message + "Do that in an earlier scan."))
        elif isinstance(node, p.Bracket) and node.retag:
            message = "a chart rule cannot retag. Give the word that tag in the lexicon."
            found.append(statement.problem(message, node.at, len(node.label) + 2))
    return found


def _where(text: str) -> int:
    """The offset of the word that opens a condition, or 0."""
    offset = 0
    for line in text.split("\n") if "where" in text else ():
        for kind, start, end in tokens.tokenize_line(line):
            if kind == "keyword" and line[start:end] == "where":
                return offset + start
        offset += len(line) + 1
    return 0


@lru_cache(maxsize=16384)
def _plain_rule(text: str) -> p.Bracket | None:
    """A bracket around bare tests. Learned grammars have thousands, too many to parse in full."""
    if not (rule := _PLAIN_RULE.fullmatch(text)):
        return None
    parts: list[p.Pattern] = []
    for part in _PLAIN_PART.finditer(text, rule.start(3)):
        if not isinstance(test := syntax.parse_statement(part[2], _NO_FOLDER), p.OneItem):
            return None
        placed = p.OneItem(test.tags, test.negated, test.conditions, test.text, part.start(2))
        parts.append(p.Head(placed) if part[1] else placed)
    features = dict(each.split("=") for each in rule[2].split())
    return p.Bracket(
        rule[1], False, tuple(sorted(features.items())), None, p.Series(tuple(parts)), 0
    )
