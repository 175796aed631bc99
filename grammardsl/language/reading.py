"""Reading a scan file: every statement is checked, and one run reports every error."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, GrammarError, did_you_mean
from grammardsl.language import patterns as p
from grammardsl.language import syntax, tokens
from grammardsl.language.example_notation import read_notation
from grammardsl.language.in_turn import turn_of, without_verb
from grammardsl.language.raw_examples import MarkedText, read_marked_text
from grammardsl.language.rule_checks import check_in_turn, recursion_faults
from grammardsl.language.rules import Rule, left_recursion, make_rule
from grammardsl.language.scope import Defined, Scope
from grammardsl.language.sources import Sources
from grammardsl.language.statements import Statement, split_statements
from grammardsl.language.tables import parse_entries
from grammardsl.language.word_lists import WordList, parse_word_list
from grammardsl.model.sentence import Sentence

MODES = ("first", "longest", "each")
TOO_DEEP = "definitions nest too deeply here. Write some of them out in place."
_NOTHING = p.OneItem((), False, (), ".", 0)


@dataclass(frozen=True, slots=True)
class Example:
    """A `test` line. With `test input => output`, it is `given` and the tags count too.

    The features of the input's words are given. All other features are expected.
    """

    expected: Sentence
    statement: Statement
    given: Sentence | None = None
    raw: MarkedText | None = None
    """A line on raw text has this, and no words."""


@dataclass(eq=False)
class ScanSource:
    """A checked scan file."""

    path: Path
    scope: Scope = field(default_factory=Scope)
    rules: list[Rule] = field(default_factory=list)
    examples: list[Example] = field(default_factory=list)
    mode: str = "first"
    repeat: bool = False
    within: p.OneItem | None = None
    patterns: list[tuple[Statement, p.Pattern]] = field(default_factory=list)
    """Every pattern as written: in definitions (used files' too), rules and `within`."""


def read_scan(path: Path, sources: Sources, other_kinds: Iterable[str] = ()) -> ScanSource:
    """Raises GrammarError with all that is wrong in the file and in the files that it uses.

    `other_kinds` of scan are offered if the word after `match` is unknown.
    """
    reader = Reader(path, sources, [*MODES, *other_kinds])
    reader.read_file(path)
    reader.check()
    if reader.problems:
        problems = dict.fromkeys(reader.problems)
        raise GrammarError(*sorted(problems, key=lambda d: (str(d.path), d.line, d.column)))
    return reader.scan


def check_pattern(statement: Statement, pattern: p.Pattern, scope: Scope) -> ScanSource:
    """A scan with no rules yet, in which the pattern is sound. Raises GrammarError."""
    reader = Reader(statement.path, Sources(), [*MODES])
    reader.scope = reader.scan.scope = scope
    reader.scan.patterns.append((statement, pattern))
    reader.check()
    if reader.problems:
        raise GrammarError(*dict.fromkeys(reader.problems))
    return reader.scan


@lru_cache(maxsize=4096)
def read_example(statement: Statement) -> Example:
    """Raises GrammarDslError if the `test` statement is not a bracketed sentence."""
    if raw := read_marked_text(statement):
        return Example(Sentence((), ()), statement, raw=raw)
    notation = statement.text.replace("test", "    ", 1)
    if not notation.strip():
        message = 'expected an output after "test", as in "test [np the/DT file/NN]".'
        raise GrammarError(statement.problem(message))
    arrow = re.search(r"(?<=\s)=>(?=\s)", notation)
    if not arrow:
        return Example(read_notation(notation, statement), statement)
    given = read_notation(notation[: arrow.start()], statement)
    output = re.sub(r".", " ", notation[: arrow.end()]) + notation[arrow.end() :]
    expected = read_notation(output, statement)
    if given.words != expected.words:
        message = 'a scan never changes the words, so both sides of "=>" need the same ones.'
        raise GrammarError(statement.problem(message, arrow.start(), 2))
    return Example(expected, statement, given)


@lru_cache(maxsize=32)
def _statements(text: str, path: Path) -> tuple[Statement | Diagnostic, ...]:
    return tuple(split_statements(text, path))


class Reader:
    """Gathers a scan's statements and their problems. Another kind of scan may add to it."""

    def __init__(self, path: Path, sources: Sources, kinds: list[str]) -> None:
        self.kinds = kinds
        self.scan = ScanSource(path, Scope(splitting=sources.splitting))
        self.scope = self.scan.scope
        self.sources = sources
        self.problems: list[Diagnostic] = []
        self.files = {Path(os.path.abspath(path))}
        self.settings: dict[type, Statement] = {}
        self.candidates: list[tuple[Statement, p.Pattern]] = []
        self.missing_file = False
        # Names that are undefined or unreadable. They are reported once and then stand for
        # some item, so that the checks that remain can still run.
        self.faulty: set[str] = set()

    def read_file(self, path: Path) -> None:
        text = self.sources.read(path)
        own = path == self.scan.path
        for statement in _statements(text, path):
            if isinstance(statement, Diagnostic):
                self.problems.append(statement)
                self.faulty.update(re.findall(rf"(?m)^({tokens.NAME})\s*=", text))
            elif not tokens.is_test_line(statement.text):
                self.read_statement(statement, own)
            elif own:
                try:
                    self.scan.examples.append(read_example(statement))
                except GrammarDslError as error:
                    self.problems += error.diagnostics

    def read_statement(self, statement: Statement, own: bool) -> None:
        match parsed := syntax.parse_statement(statement.text, statement.path.parent):
            case syntax.Fault(message, at, length):
                self.problems.append(statement.problem(message, at, length))
                self.faulty.update(re.findall(rf"(?m)^\s*({tokens.NAME})\s*=", statement.text))
            case syntax.Definition(name, body):
                self.define(name, body, statement)
            case syntax.Use(path, at):
                path = Path(os.path.abspath(path))
                if path not in self.files:
                    self.files.add(path)
                    if self.readable(path, statement, at, len(statement.text) - at):
                        self.read_file(path)
                    else:
                        self.missing_file = True
            case _ if not own:
                pass
            case syntax.MatchMode() | syntax.RepeatScan() | syntax.Within():
                self.set(parsed, statement)
            case _:
                self.candidates.append((statement, parsed))
                self.scan.patterns.append((statement, parsed))

    def define(self, name: p.Name, body: p.Pattern, statement: Statement) -> None:
        self.scan.patterns.append((statement, body))
        if earlier := self.scope.definitions.get(name.text):
            place = f"{earlier.statement.path.name}:{earlier.statement.line}"
            message = f'"{name.text}" is already defined at {place}. Join the two with "|".'
            self.problems.append(statement.problem(message, name.at, len(name.text)))
        else:
            self.scope.definitions[name.text] = Defined(name.text, body, statement)

    def set(
        self, setting: syntax.MatchMode | syntax.RepeatScan | syntax.Within, statement: Statement
    ) -> None:
        earlier = self.settings.setdefault(type(setting), statement)
        if earlier is not statement:
            self.problems.append(statement.problem(f"line {earlier.line} has already set this."))
        elif isinstance(setting, syntax.RepeatScan):
            self.scan.repeat = True
        elif isinstance(setting, syntax.Within) and setting.test.shares:
            self.problems.append(
                statement.problem('a variable belongs to a rule, not to "within".')
            )
        elif isinstance(setting, syntax.Within):
            self.scan.within = setting.test
            self.scan.patterns.append((statement, setting.test))
        elif setting.mode in MODES:
            self.scan.mode = setting.mode
        else:
            kinds = self.kinds
            advice = did_you_mean(setting.mode, kinds) or f" Choose from: {', '.join(kinds)}."
            message = f'"{setting.mode}" is not a way to match.{advice}'
            self.problems.append(statement.problem(message, setting.at, len(setting.mode)))

    def readable(self, path: Path, statement: Statement, at: int, length: int) -> bool:
        try:
            self.sources.read(path)
        except GrammarDslError as error:
            if self.sources.exists(path):
                self.problems += error.diagnostics
            else:
                message = f'there is no file "{path.name}".' + nearby_file(path)
                self.problems.append(statement.problem(message, at, length))
            return False
        return True

    def check_names(self) -> None:
        known = list(self.scope.definitions)
        self.faulty -= set(known)
        excused = set(self.faulty)
        for statement, pattern in self.scan.patterns:
            in_tests: set[p.Name] | None = None
            for node in p.walk(pattern):
                if isinstance(node, p.ListFile):
                    found = self.readable(node.path, statement, node.at, len(node.text))
                    text = self.sources.read(node.path) if found else ""
                    self.scope.lists[node.key] = self.entries(node, text)
                elif isinstance(node, p.Name) and node.text not in self.scope.definitions:
                    self.faulty.add(node.text)
                    if node.text not in excused and not self.missing_file:
                        in_tests = _names_in_tests(pattern) if in_tests is None else in_tests
                        self.problems.append(_undefined(node, node in in_tests, statement, known))
        for name in self.faulty:
            stand_in = Statement("", self.scan.path, 0)
            self.scope.definitions[name] = Defined(name, _NOTHING, stand_in)

    def entries(self, node: p.ListFile, text: str) -> WordList:
        splitting = self.scope.splitting
        if not (node.exact or node.columns):
            return parse_word_list(text, splitting)
        try:
            return parse_entries(text, node.path, splitting, node.exact, node.columns)
        except GrammarError as error:
            self.problems += error.diagnostics
            return parse_word_list("", splitting)

    def check(self) -> None:
        verbs = self.take_verbs()
        self.check_names()
        self.problems += left_recursion(self.scope)
        for statement, pattern in self.sound(self.scan.patterns):
            self.check_head_words(statement, pattern)
        for statement, pattern in self.sound(self.candidates):
            try:
                rule = replace(make_rule(statement, pattern, self.scope), verb=verbs[statement])
                if self.scan.mode == "each":
                    turn_of(rule, self.scope)
                    check_in_turn(statement, pattern, self.scope)
                self.scan.rules.append(rule)
            except GrammarError as error:
                self.problems += error.diagnostics
            except RecursionError:
                self.problems.append(statement.problem(TOO_DEEP))
        self.problems += recursion_faults(self.scan.rules, self.scope)

    def take_verbs(self) -> dict[Statement, str]:
        """Take "chink", "split" and "merge" off the rules, and check that the mode fits."""
        verbs, bare, each = {}, {}, self.scan.mode == "each"
        for statement, pattern in self.candidates:
            verbs[statement], bare[statement] = without_verb(pattern, self.scope)
            if verbs[statement] and not each:
                message = f'"{verbs[statement]}" works only in a scan that says "match each".'
                self.problems.append(statement.problem(message))
        self.candidates = list(bare.items())
        self.scan.patterns = [(at, bare.get(at, pattern)) for at, pattern in self.scan.patterns]
        for kind, statement in self.settings.items():
            if each and kind is not syntax.MatchMode:
                self.problems.append(statement.problem('this cannot go with "match each".'))
        return verbs

    def sound(
        self, patterns: list[tuple[Statement, p.Pattern]]
    ) -> Iterable[tuple[Statement, p.Pattern]]:
        """Those that rest on no faulty name."""
        if not self.faulty:
            return patterns
        return [
            each for each in patterns if self.faulty.isdisjoint(self.scope.names_reached(each[1]))
        ]

    def check_head_words(self, statement: Statement, pattern: p.Pattern) -> None:
        items = (node for node in p.walk(pattern) if isinstance(node, p.OneItem))
        try:
            for choice in (part for item in items for part in p.parts_of(item)):
                if isinstance(choice, p.Words | p.Name) and not self.scope.head_test(choice):
                    message = f"a head is one word, and {choice.text} is not a choice of words."
                    self.problems.append(statement.problem(message, choice.at, len(choice.text)))
        except RecursionError:
            self.problems.append(statement.problem(TOO_DEEP))


def _names_in_tests(pattern: p.Pattern) -> set[p.Name]:
    tests = (node for node in p.walk(pattern) if isinstance(node, p.OneItem))
    return {part for test in tests for part in p.parts_of(test) if isinstance(part, p.Name)}


def _undefined(name: p.Name, in_test: bool, statement: Statement, known: list[str]) -> Diagnostic:
    advice = did_you_mean(name.text, known)
    if not advice and not statement.text[: name.at].strip():
        advice = syntax.keyword_advice(name.text)
    if not advice:
        if in_test:
            advice = f' Put "|" between tags, or write "{name.text}" in quotes for a head word.'
        elif name.text.isupper():
            advice = f' Did you mean "<{name.text}>"?'
        else:
            advice = f' Write <{name.text}> for a tag or label, or "{name.text}" for a word.'
    problem = statement.problem(f'"{name.text}" is not defined.{advice}', name.at)
    return replace(problem, length=len(name.text))


def nearby_file(path: Path) -> str:
    """A "did you mean" from the files beside a missing one."""
    try:
        return did_you_mean(path.name, os.listdir(path.parent))
    except OSError:
        return ""
