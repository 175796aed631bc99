"""Cutting a file into statements, so that each is parsed, cached and reported by itself."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.language.tokens import RAW_TEST, Token, is_test_line, tokenize_line

_CLOSER = {"[": "]", "(": ")"}
_UNFINISHED = {
    '"': 'this string has no closing ".',
    "<": 'this "<" has no closing ">".',
    "/": 'this regular expression has no closing "/", or has an unclosed "[" inside it.',
}
_WRAPPED = 'this "<" has no closing ">" on its line. Give a long choice of words a name.'
_CLOSES_A_TEST = expression(r"[^<>#]*(?<!=)>")


@dataclass(frozen=True, slots=True)
class Statement:
    """A statement's text with its comments removed, and the line on which it starts."""

    text: str
    path: Path
    line: int

    @property
    def last_line(self) -> int:
        return self.line + self.text.count("\n")

    def problem(self, message: str, offset: int | None = None, length: int = 1) -> Diagnostic:
        """A message about the text at `offset`, or about the statement's first line."""
        if offset is None:
            offset = len(self.text) - len(self.text.lstrip())
            length = len(self.text.strip().partition("\n")[0])
        line = self.line + self.text.count("\n", 0, offset)
        column = offset - self.text.rfind("\n", 0, offset)
        return Diagnostic(message, self.path, line, column, max(length, 1))


def split_statements(text: str, path: Path) -> Iterator[Statement | Diagnostic]:
    """Each statement, or in its place what is wrong with its brackets or quotes."""
    lines = text.split("\n")
    index = 0
    while index < len(lines):
        if _is_code(lines[index]):
            found, index = _read_statement(lines, index, path)
            yield found
        else:
            index += 1


def _read_statement(lines: list[str], first: int, path: Path) -> tuple[Statement | Diagnostic, int]:
    example, raw = is_test_line(lines[first]), bool(RAW_TEST.match(lines[first]))
    unclosed: list[tuple[str, int, int]] = []
    code: list[str] = []
    # An unclosed bracket would swallow the file. After a fault, resume where the layout says
    # that the next statement starts.
    by_layout = _end_by_layout(lines, first)

    def fault(message: str, index: int, column: int, length: int = 1) -> tuple[Diagnostic, int]:
        return Diagnostic(message, path, index + 1, column + 1, length), by_layout

    index, end = first, by_layout
    while index < len(lines) and (index < end or unclosed):
        line = lines[index]
        if index >= end:
            if not example and is_test_line(line):
                break
            end = _end_by_layout(lines, index) if _is_code(line) else index + 1
        tokens = tokenize_line(line, example and index > first, raw and index > first)
        complaint = _track_brackets(line, tokens, index, unclosed)
        if complaint and index >= by_layout:
            break
        if complaint:
            message, token = complaint
            if message == _UNFINISHED["<"] and _closes_later(lines[index + 1 : by_layout]):
                message = _WRAPPED
            return fault(message, index, token.start, token.end - token.start)
        commented = tokens and tokens[-1].kind == "comment"
        code.append((line[: tokens[-1].start] if commented else line).rstrip())
        index += 1
    else:
        if not unclosed:
            return Statement("\n".join(code).rstrip(), path, first + 1), index
    own = [bracket for bracket in unclosed if bracket[1] < by_layout]
    opener, line_index, column = own[-1] if own else (lines[first].strip()[0], first, 0)
    closer = _CLOSER.get(opener, "]")
    return fault(f'this "{opener}" has no closing "{closer}".', line_index, column)


def _closes_later(rest: list[str]) -> bool:
    """Whether an open "<" was wrapped over these lines, rather than left half typed."""
    return _CLOSES_A_TEST.match(" ".join(rest)) is not None


def _track_brackets(
    line: str, tokens: list[Token], index: int, unclosed: list[tuple[str, int, int]]
) -> tuple[str, Token] | None:
    for token in tokens:
        text = line[token.start : token.end]
        if token.kind == "unfinished":
            return _UNFINISHED[text[0]], token
        if token.kind not in ("bracket", "operator"):
            continue
        if text in _CLOSER:
            unclosed.append((text, index, token.start))
        elif text in ("]", ")"):
            if not unclosed:
                return f'this "{text}" closes nothing.', token
            if (wanted := _CLOSER[unclosed[-1][0]]) != text:
                return f'found "{text}" where "{wanted}" should close "{unclosed[-1][0]}".', token
            unclosed.pop()
    return None


def _end_by_layout(lines: list[str], first: int) -> int:
    """The index after the last indented line that continues line `first`."""
    end = first + 1
    for index in range(first + 1, len(lines)):
        line = lines[index]
        if not line.strip() or (_is_code(line) and not line[0].isspace()):
            break
        if _is_code(line):
            end = index + 1
    return end


def _is_code(line: str) -> bool:
    return line.lstrip()[:1] not in ("", "#")
