"""Collects the `test` lines of `.scan` files, dictionaries and transfer rules as pytest tests.

Pytest loads this in every project, so the library is imported only once a test line is found.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

from grammardsl.base.lazy import expression

if TYPE_CHECKING:
    from grammardsl.checking.translations import TranslationTest
    from grammardsl.grammars.grammar import Grammar
    from grammardsl.language.reading import Example

_TEST_LINE = re.compile(rb"^(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[ \t]*test\s+.*[/\[]", re.MULTILINE)
_BYTES_READ = 1 << 22
# Lines that hardly any other kind of file has, and then lines that say nothing either way.
_OURS = expression(
    r"""(?:(?:chink|split|merge|unchunk)\s+)?(?:[<(@!"].*?)?\[[\w-]+\s[^\]]*(?:<[A-Z]|<\w+>|").*
    | [\w-]+\s*=[^<]*<[A-Z].* | match\s+[\w-]+\s*(?:\#.*)? | use\s+"[^"]+\.scan".*
    | test\s[^\[]*\[[^\s\[\]/]+\s[^\]]*[^\s\]]/[A-Z][A-Z$]*[\s\]].*""",
    re.VERBOSE,
)
_NEUTRAL = expression(r'test\s|[\w-]+\s*=|\w+\s+"|repeat\s*$|within\s|[\s#\])]|$')


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if file_path.suffix == ".scan" and _TEST_LINE.search(_start(file_path)) and _is_ours(file_path):
        return ScanTests.from_parent(parent, path=file_path)
    translates = file_path.suffix in (".dict", ".transfer") and b"test" in _start(file_path)
    if translates and _naming_folder(file_path):
        return TranslationTests.from_parent(parent, path=file_path)
    return None


def _start(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(_BYTES_READ).replace(b"\0", b"")  # UTF-16 has these between letters
    except OSError:
        return b""


def _is_ours(path: Path) -> bool:
    """Other programs write `.scan` files too. A faulty scan of ours must still fail the run."""
    from grammardsl.base.diagnostics import GrammarDslError
    from grammardsl.grammars.grammar import load

    if _naming_folder(path):
        return True
    text = _start(path).lstrip(b"\xef\xbb\xbf\xff\xfe").decode(errors="replace")
    lines = [line[:500] for line in text.splitlines()]
    ours = [bool(_OURS.fullmatch(line.strip())) for line in lines]
    foreign = sum(not own and not _NEUTRAL.match(x) for own, x in zip(ours, lines, strict=True))
    if sum(ours) >= max(foreign, 1):
        return True
    try:
        return any(scan.labels or scan.tags for scan in load(path).scans)
    except GrammarDslError:
        return False


def _naming_folder(path: Path) -> Path | None:
    """The nearest folder whose grammar.toml names this file."""
    from grammardsl.grammars.manifest import MANIFEST

    for folder in path.parents:
        named = re.escape(path.relative_to(folder).as_posix())
        if re.search(rf"""["'](?:\./)?{named}["']""", _text(folder / MANIFEST)):
            return folder
    return None


def _text(path: Path) -> str:
    from grammardsl.base.decoding import read_text
    from grammardsl.base.diagnostics import GrammarDslError

    try:
        return read_text(path) if path.is_file() else ""
    except (GrammarDslError, OSError):
        return ""


def _grammar_of(path: Path) -> Grammar:
    """Without a grammar.toml it is the file's folder, less any other program's files."""
    from grammardsl.base.diagnostics import GrammarDslError
    from grammardsl.grammars.grammar import load

    if folder := _naming_folder(path):
        return load(folder)
    try:
        return load(path.parent)
    except GrammarDslError as error:
        faulty = {each.path for each in error.diagnostics} & {*path.parent.glob("*.scan")}
        return load(path.parent, {each: "" for each in faulty if each and not _is_ours(each)})


class ScanTests(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from grammardsl.base.diagnostics import GrammarDslError

        try:
            grammar = _grammar_of(self.path)
        except GrammarDslError as error:
            raise self.CollectError(str(error)) from None
        for index, scan in enumerate(grammar.scans):
            for example in scan.examples if scan.path == self.path else ():
                name = f"line-{example.statement.line}"
                yield ScanTest.from_parent(self, name=name, case=(grammar, index, example))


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


class TranslationTests(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from grammardsl.base.diagnostics import GrammarDslError
        from grammardsl.checking.translations import translation_tests

        try:
            grammar = _grammar_of(self.path)
        except GrammarDslError as error:
            raise self.CollectError(str(error)) from None
        for test in translation_tests(grammar):
            if test.path == self.path:
                yield TranslatedLine.from_parent(
                    self, name=f"line-{test.line}", case=(grammar, test)
                )


class TranslatedLine(pytest.Item):
    def __init__(self, *, case: tuple[Grammar, TranslationTest], **node: Any) -> None:
        super().__init__(**node)
        self.grammar, self.test = case

    def runtest(self) -> None:
        from grammardsl.base.diagnostics import Diagnostic

        if lines := self.test.comparison(self.grammar):
            place = Diagnostic("test failed", self.path, self.test.line)
            pytest.fail(str(place) + "".join(f"\n  {a:8}  {b}" for a, b in lines), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, self.test.line - 1, f"{self.path.name} {self.name}"
