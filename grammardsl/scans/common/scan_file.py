"""A scan file of any kind, for the kinds whose statements are settings: `window 20`."""

from __future__ import annotations

import os
import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, GrammarError, did_you_mean
from grammardsl.base.lazy import expression
from grammardsl.language import tokens
from grammardsl.language.reading import Example, nearby_file, read_example
from grammardsl.language.sources import Sources
from grammardsl.language.statements import Statement, split_statements

_VALUE = expression(rf"{tokens.STRING}|\S+")


@dataclass(frozen=True)
class Setting:
    """A statement that is a name and then values. Quotes around a value are taken off."""

    name: str
    values: tuple[str, ...]
    statement: Statement

    def error(self, message: str) -> GrammarError:
        return GrammarError(self.statement.problem(message))

    @property
    def value(self) -> str:
        if len(self.values) != 1:
            raise self.error(f'"{self.name}" takes one value.')
        return self.values[0]

    def each(self) -> list[Setting]:
        """One setting for each value, of a setting that takes one or more."""
        if not self.values:
            raise self.error(f'"{self.name}" takes one value or more.')
        return [replace(self, values=(value,)) for value in self.values]

    def number(self, least: int = 0) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", self.value) or int(self.value) < least:
            raise self.error(f'"{self.name}" takes a whole number from {least} up.')
        return int(self.value)

    def choice(self, choices: Collection[str]) -> str:
        if self.value not in choices:
            advice = did_you_mean(self.value, choices) or f" Choose from: {', '.join(choices)}."
            raise self.error(f'"{self.value}" is not a choice of "{self.name}".{advice}')
        return self.value


@dataclass(frozen=True)
class ScanFile:
    """What a kind of scan is built from. A change to any file read through it reloads the scan."""

    name: str
    path: Path
    sources: Sources

    @property
    def text(self) -> str:
        return self.sources.read(self.path)

    @property
    def examples(self) -> list[Example]:
        """The `test` lines."""
        return self._statements[1]

    def settings(self, *names: str) -> dict[str, Setting]:
        """The statements other than `match` and `test`. Raises GrammarError for any other name."""
        found: dict[str, Setting] = {}
        problems = []
        for statement in self._statements[0]:
            name, *values = _VALUE.findall(statement.text)
            if name not in (*names, "match"):
                advice = did_you_mean(name, names) or f" It has: {', '.join(names) or 'none'}."
                problems.append(statement.problem(f'this scan has no setting "{name}".{advice}'))
            elif name in found:
                line = found[name].statement.line
                problems.append(statement.problem(f"line {line} has already set this."))
            else:
                found[name] = Setting(name, tuple(map(_unquoted, values)), statement)
        if problems:
            raise GrammarError(*problems)
        found.pop("match", None)
        return found

    def locate(self, setting: Setting) -> Path:
        """The file that a setting names, relative to this one."""
        return Path(os.path.abspath(self.path.parent / setting.value.replace("\0", "")))

    def read(self, setting: Setting) -> str:
        """The text of the file that a setting names."""
        path = self.locate(setting)
        if not self.sources.exists(path):
            raise setting.error(f'there is no file "{path.name}".{nearby_file(path)}')
        return self.sources.read(path)

    @cached_property
    def _statements(self) -> tuple[list[Statement], list[Example]]:
        statements, examples, problems = [], [], list[Diagnostic]()
        for statement in split_statements(self.text, self.path):
            try:
                if isinstance(statement, Diagnostic):
                    problems.append(statement)
                elif tokens.is_test_line(statement.text):
                    examples.append(read_example(statement))
                else:
                    statements.append(statement)
            except GrammarDslError as error:
                problems += error.diagnostics
        if problems:
            raise GrammarError(*problems)
        return statements, examples


def _unquoted(value: str) -> str:
    return re.sub(r"\\(.)", r"\1", value[1:-1]) if re.fullmatch(tokens.STRING, value) else value
