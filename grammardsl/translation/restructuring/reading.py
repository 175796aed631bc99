"""Reading a `.transfer` file: word classes, rules and `test` lines."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarError
from grammardsl.language.sources import Sources
from grammardsl.language.statements import Statement, split_statements
from grammardsl.language.tokens import is_test_line
from grammardsl.translation.dictionary.entries import Example
from grammardsl.translation.restructuring.compiling import Compiler, words_of
from grammardsl.translation.restructuring.rules import Rules
from grammardsl.translation.restructuring.syntax import Reader, fault


def read_rules(path: Path, sources: Sources) -> Rules:
    """Raises GrammarError with every faulty statement's first fault."""
    return _rules_in(sources.read(path), path)


@lru_cache(maxsize=16)
def _rules_in(text: str, path: Path) -> Rules:
    rules, examples = [], []
    classes: dict[str, frozenset[str]] = {}
    problems: list[Diagnostic] = []
    for statement in split_statements(text, path):
        if isinstance(statement, Diagnostic):
            problems.append(statement)
            continue
        try:
            if is_test_line(statement.text):
                examples.append(_example(statement))
            elif (reader := Reader(statement)).is_class:
                name, choices = reader.word_class()
                if name.text in classes:
                    raise fault(statement, name, f'"{name.text}" is already a word class.')
                classes[name.text] = words_of(choices, classes, statement)
            else:
                rules.append(Compiler(statement, classes).rule(*reader.rule()))
        except GrammarError as error:
            problems += error.diagnostics
    if problems:
        raise GrammarError(*problems)
    return Rules(tuple(rules), tuple(examples))


def _example(statement: Statement) -> Example:
    source, _, target = " ".join(statement.text.split()[1:]).partition(" = ")
    if not source or not target:
        message = 'a test line has a sentence, " = " and its translation.'
        raise GrammarError(statement.problem(message))
    return Example(source, target, statement.path, statement.line)
