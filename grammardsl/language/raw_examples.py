"""`test` lines on raw text, with brackets around characters and not around words.

    test [text[date=2024-05-02]] "Took [dose[value=5] 5mg] yesterday."

Quotes alone would be words. A bracket with a label and no words has no other meaning.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from grammardsl.base.diagnostics import GrammarError, did_you_mean
from grammardsl.base.lazy import expression
from grammardsl.formats.brackets import unescape
from grammardsl.language.example_notation import read_features, written_features
from grammardsl.language.statements import Statement
from grammardsl.language.tokens import FEATURE_LIST, RAW_TEST, STRING
from grammardsl.model.sentence import Features, Span, escape, outer_first

FORMATS = ("text", "markdown", "html")
_LINE = expression(rf"{STRING}|\S+")
_LIST = expression(FEATURE_LIST)
_PIECE = expression(
    rf"\[(?P<label>(?:\\.|[^\s\[\]\\])+)(?P<features>{FEATURE_LIST})? "
    r"|\\u(?![dD][89a-fA-F])[0-9a-fA-F]{4}|\\.|."
)
_ESCAPES = {"\\": "\\\\", '"': '\\"', "[": "\\[", "]": "\\]", "\n": "\\n", "\t": "\\t"}
_MEANINGS = {written: meant for meant, written in _ESCAPES.items()}


@dataclass(frozen=True, slots=True)
class MarkedText:
    """A document with its `fields`. The `marks` count its characters."""

    text: str
    marks: tuple[Span, ...] = ()
    format: str = "text"
    fields: Features = ()

    def __str__(self) -> str:
        return '"{}"'.format("".join(self._pieces()))

    def statement(self) -> str:
        """As a `test` statement, with a string for each line."""
        lines = "".join('"\n     "' if each == "\\n" else each for each in self._pieces())
        return f'test [{self.format}{written_features(self.fields)}] "{lines}"'

    def _pieces(self) -> Iterable[str]:
        opening, closing = dict[int, str](), dict[int, str]()
        for mark in self.marks:
            label = escape(mark.label) + written_features(mark.features)
            label = label.replace('"', "\\u0022")
            opening[mark.start] = f"{opening.get(mark.start, '')}[{label} "
            closing[mark.end - 1] = closing.get(mark.end - 1, "") + "]"
        for at, each in enumerate(self.text):
            hidden = each.isspace() and each != " "
            own = _ESCAPES.get(each, f"\\u{ord(each):04x}" if hidden else each)
            yield from (opening.get(at, ""), own, closing.get(at, ""))


def read_marked_text(statement: Statement) -> MarkedText | None:
    """None if the statement is on words. Raises GrammarError."""
    source = statement.text
    if not (head := RAW_TEST.match(source)):
        return None

    def refuse(message: str, at: int, length: int = 1) -> GrammarError:
        return GrammarError(statement.problem(message, at, length))

    def features(found: re.Match[str]) -> Features:
        listed = found["features"] and _LIST.match(source, found.start("features"))
        return read_features(listed, statement) if listed else ()

    if (format := head["format"]) not in FORMATS:
        advice = did_you_mean(format, FORMATS) or f" Choose from: {', '.join(FORMATS)}."
        raise refuse(
            f'"{format}" is not a kind of text.{advice}', head.start("format"), len(format)
        )
    text: list[str] = []
    marks: list[Span] = []
    unclosed: list[tuple[int, int]] = []
    for number, line in enumerate(_LINE.finditer(source, head.end())):
        if not re.fullmatch(STRING, line[0]):
            message = 'each line of the text goes in quotes. A quote inside it is \\".'
            raise refuse(message, line.start(), len(line[0]))
        text += "\n" * bool(number)
        for piece in _PIECE.finditer(source, line.start() + 1, line.end() - 1):
            if piece["label"]:
                unclosed.append((len(marks), piece.start()))
                marks.append(Span(unescape(piece["label"]), len(text), 0, None, features(piece)))
            elif piece[0] == "[":
                message = 'a label and a space must follow "[", as in [dose[value=5] 5mg]. '
                raise refuse(message + "A [ of the text is \\[.", piece.start())
            elif piece[0] != "]":
                text += _MEANINGS.get(piece[0]) or unescape(piece[0])
            elif not unclosed:
                raise refuse('this "]" closes nothing. A ] of the text is \\].', piece.start())
            else:
                mark = marks[index := unclosed.pop()[0]]
                inside = "".join(text[mark.start :])
                if not inside.strip():
                    raise refuse("the bracket that closes here has no text.", piece.start())
                start = len(text) - len(inside.lstrip())
                marks[index] = mark._replace(start=start, end=start + len(inside.strip()))
    if unclosed:
        raise refuse('this "[" has no closing "]". A [ of the text is \\[.', unclosed[-1][1])
    if not "".join(text).strip():
        raise refuse("expected some text in the quotes.", head.end())
    return MarkedText("".join(text), outer_first(marks), format, features(head))
