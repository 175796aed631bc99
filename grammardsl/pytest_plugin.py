"""Collects the `test` lines of `.scan` files as pytest tests.

Pytest loads this in every project, so the library is imported only once a test line is found.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from grammardsl.grammars.grammar import Grammar
    from grammardsl.language.reading import Example

_TEST_LINE = re.compile(rb"^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[ \t]*test\s+.*[/\[]", re.MULTILINE)
_BYTES_READ = 1 << 22


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix != ".scan":
        return None
    try:
        with file_path.open("rb") as file:
            start = file.read(_BYTES_READ).replace(b"\0", b"")  # UTF-16 has these between letters
    except OSError:
        return None
    return ScanTests.from_parent(parent, path=file_path) if _TEST_LINE.search(start) else None


class ScanTests(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from grammardsl.base.diagnostics import GrammarDslError
        from grammardsl.grammars.grammar import load

        try:
            grammar = load(self._folder())
        except GrammarDslError as error:
            raise self.CollectError(str(error)) from None
        for index, scan in enumerate(grammar.scans):
            for example in scan.examples if scan.path == self.path else ():
                name = f"line-{example.statement.line}"
                yield ScanTest.from_parent(self, name=name, case=(grammar, index, example))

    def _folder(self) -> Path:
        """The nearest folder whose grammar.toml names this file, or else the file's own."""
        from grammardsl.base.decoding import read_text
        from grammardsl.grammars.manifest import MANIFEST

        for folder in self.path.parents:
            named = self.path.relative_to(folder).as_posix()
            if (folder / MANIFEST).is_file() and named in read_text(folder / MANIFEST):
                return folder
        return self.path.parent


class ScanTest(pytest.Item):
    def __init__(self, *, case: tuple[Grammar, int, Example], **node: Any) -> None:
        super().__init__(**node)
        self.grammar, self.index, self.example = case

    def runtest(self) -> None:
        from grammardsl.base.diagnostics import GrammarDslError
        from grammardsl.checking.examples import run_test

        try:
            result = run_test(self.grammar, self.index, self.example)
        except GrammarDslError as error:
            message = str(error)
        else:
            if result.passed:
                return
            place = self.example.statement.problem("test failed")
            message = str(place) + "".join(f"\n  {a:8}  {b}" for a, b in result.comparison)
        pytest.fail(message, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.example.statement.line - 1, f"{self.path.name} {self.name}"
