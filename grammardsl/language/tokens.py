"""The tokens of one line: for highlighting, and for finding where statements end."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from grammardsl.base.lazy import expression

NAME = r"[^\W\d][\w-]*"
STRING = r'"(?:\\.|[^"\\\n])*+"'
REGEX = r"/(?:\\.|\[(?:\\.|[^\]\\\n])*+\]|[^/\\\[\n])++/"
ITEM_TEST = rf'<[ \t]*+(?:\\.|[^\s>\\])*+(?:{STRING}|{REGEX}|\\.|[^<>"\n\\])*+>'
LABEL = r"(?:\\.|[\w$'-])+"
NEW_TAG = r'/(?:\\.|[^\s\[\]<"\\])+'
VALUE = r"[\w+:.,'-]+"
VARIABLE = rf"\?{NAME}"
FORMULA = rf'(?:(?:{VALUE})?+\{{(?:{STRING}|{REGEX}|[^{{}}"\n])*+\}})++(?:{VALUE})?'
FEATURE = rf"{NAME}=(?:{FORMULA}|{STRING}|{VALUE}|{VARIABLE})"
TABLE = r'table(?=\((?:"[^"\n]+\.(?:[ct]sv|txt)"|\[\s*[^\s\[\]]+\s*\])\))'
"""Only in this form is it no name followed by a group."""
FEATURE_NAME = rf"{NAME}(?:\[\w+\])?"
FEATURE_LIST = r"\[(?=[^\W\d][^\s\[\]=]*+(?:\[\w+\])?=)(?:\\.|\[\w+\](?==)|[^\s\[\]\\])++\]"
"""In a `test` line: `[Gender=Fem|Number=Sing]`."""
KEYWORDS = ("match", "repeat", "within", "use", "test")
CHART_STATEMENTS = {
    "start": "start s|question",
    "input": "input np|pp",
    "feature": "feature number = singular|plural",
    "lexicon": 'lexicon "lexicon.txt"',
    "mnemonic": "mnemonic place = <np class=place>",
    "reference": "reference place = NP|NP-LOC",
    "weights": 'weights "clauses.weights"',
    "hidden": "hidden 4",
    "limit": "limit 60",
}
"""The further statements of a chart scan, each with an example."""

_TOKEN = expression(
    rf"""(?P<comment>\#.*)
    |(?P<bracket>\[)[ \t]*(?P<label>{NEW_TAG}|{LABEL})?
    |(?P<test>{ITEM_TEST})|(?P<string>{STRING})|(?P<regex>{REGEX})
    |(?P<keyword>words(?=\s*\(\s*"|\(\[{LABEL}\]\))|{TABLE}|where(?=\s+(?:not\b|[(\s]*{NAME}\s*!?=)))
    |(?P<feature>{FEATURE})|(?P<name>{NAME})
    |(?P<close>\])|(?P<operator>=>|\{{[\d, ]*\}}|[()|?*+&!@.^$=])
    |(?P<unfinished>["<].*|/.*)|(?P<stray>\S)""",
    re.VERBOSE,
)
_DEFINITION = expression(rf"\s*(?P<name>{NAME})\s*(?P<operator>=)(?![>]|=[\"wt])")
_TEST_LINE = expression(r"\s*(test)(?=\s|$)(?!\s*=(?!/))")
RAW_TEST = expression(rf'\s*test\s+\[(?P<format>\w+)(?P<features>{FEATURE_LIST})?\](?=\s*"|\s*$)')
_RAW_LINE = expression(rf'(?P<comment>\#.*)|(?P<string>{STRING})|(?P<unfinished>".*)|(?P<stray>\S)')
_SETTING = expression(
    r"\s*(match(?:[ \t]+[\w-]+)+|repeat(?=\s*(?:#|$))|within(?=\s*<)|use(?=\s*\")"
    r"|(?:chink|split|merge)(?=\s*\[))"
)
_CHART_SETTING = expression(
    rf"(?:(?P<keyword>feature|mnemonic|reference)[ \t]+(?P<name>{NAME})\s*(?P<operator>=))"
    r"|(?:start|input)(?=[ \t]+[\w$'|\\ -]+(?:#|$))|(?:hidden|limit)(?=[ \t]+\d)"
    r'|(?:lexicon|weights)(?=[ \t]*"[^"]*"\s*(?:#|$))'
)
_VALUES = expression(
    rf"""(?P<comment>\#.*)|(?P<test>{ITEM_TEST})|(?P<string>{STRING})|(?P<unfinished>["<].*)
    |(?P<keyword>(?:and|or|not)(?=[\s(]))|(?P<operator>!=|[()|=])|(?P<feature>[^\s()|=!"\#]+)
    |(?P<stray>\S)""",
    re.VERBOSE,
)
# In an example, `#/#` and `#1/CD` are words. A comment's first token has no slash.
_EXAMPLE = expression(
    rf"(?P<comment>(?<!\S)\#[^\s/]*(?!\S).*)|(?P<features>{FEATURE_LIST})"
    r"|(?P<bracket>[\[\]])|(?P<example>(?:\\.?|[^\s\[\]\\])+)"
)
_INSIDE = expression(
    rf"""(?P<string>{STRING})|(?<=[\s=|!])(?P<regex>{REGEX})|(?P<keyword>words(?=\s*\(\s*"))
    |(?<==)(?P<variable>{VARIABLE})|(?<![\w-])(?P<feature>{FEATURE_NAME}=(?:(?!words\(){VALUE})?)
    |(?<=\|)(?P<choice>{VALUE})(?![=\w(\[])""",
    re.VERBOSE,
)
_HAS_FORMULA = expression(rf"{NAME}={FORMULA}")
_BRACES = expression(rf'\{{(?:{STRING}|{REGEX}|[^{{}}"\n])*+\}}')
_IN_BRACES = expression(
    rf"(?P<string>{STRING})|(?P<regex>{REGEX})|(?P<keyword>{NAME}(?=\())|(?P<variable>{NAME})"
    r"|(?P<operator>[{}()|,])"
)
_IN_TEXT = expression(
    rf"\\.|(?P<features>{FEATURE_LIST})|(?P<bracket>\]|\[)(?:(?<=\[)(?P<label>{LABEL}))?"
)


class Token(NamedTuple):
    """A stretch of a line. `unfinished` and `stray` are the kinds that cannot be right."""

    kind: str
    start: int
    end: int


def is_test_line(line: str) -> bool:
    return _TEST_LINE.match(line) is not None


@lru_cache(maxsize=8192)
def tokenize_line(line: str, in_example: bool = False, in_text: bool = False) -> list[Token]:
    """The line's tokens. It may continue a `test` statement, which may be one on raw text."""
    if in_text:
        return _scan(_RAW_LINE, line, 0)
    if in_example:
        return _scan(_EXAMPLE, line, 0)
    if test := _TEST_LINE.match(line):
        end = raw.end() if (raw := RAW_TEST.match(line)) else len(line)
        opening = [Token("keyword", *test.span(1)), *_scan(_EXAMPLE, line[:end], test.end())]
        return opening + _scan(_RAW_LINE, line, end)
    if definition := _DEFINITION.match(line):
        if line[0].isspace() and re.match(rf"\s*{FEATURE}", line):
            return _scan(_TOKEN, line, 0)
        opening = [Token(kind, *definition.span(kind)) for kind in ("name", "operator")]
        return opening + _scan(_TOKEN, line, definition.end())
    if setting := _SETTING.match(line):
        return [Token("keyword", *setting.span(1)), *_scan(_TOKEN, line, setting.end())]
    if setting := _CHART_SETTING.match(line):
        kinds = [kind for kind, text in setting.groupdict().items() if text]
        opening = [Token(kind, *setting.span(kind)) for kind in kinds]
        return (opening or [Token("keyword", *setting.span())]) + _scan(
            _VALUES, line, setting.end()
        )
    found = _scan(_TOKEN, line, 0)
    for index, token in enumerate(found if "where" in line else ()):
        if token.kind == "keyword" and line.startswith("where", token.start):
            return found[: index + 1] + _scan(_VALUES, line, token.end)
    return found


def highlights(line: str, in_example: bool = False, in_text: bool = False) -> list[Token]:
    """The line's tokens, each followed by those inside it, to be painted in that order."""
    found = []
    for token in tokenize_line(line, in_example, in_text):
        found.append(token)
        if token.kind == "feature" and _HAS_FORMULA.match(line, token.start):
            for braces in _BRACES.finditer(line, token.start, token.end):
                found += _scan(_IN_BRACES, line[: braces.end()], braces.start())
        elif token.kind == "string" and (in_text or RAW_TEST.match(line)):
            found += _scan(_IN_TEXT, line[: token.end], token.start)
        elif token.kind in ("test", "feature"):
            in_feature = False
            for inner in _scan(_INSIDE, line[: token.end], token.start):
                in_feature |= inner.kind == "feature"
                if inner.kind != "choice":
                    found.append(inner)
                elif in_feature:
                    found.append(inner._replace(kind="feature"))
    return found


def continued(lines: Sequence[str], row: int) -> tuple[bool, bool]:
    """Whether the row continues a `test` statement, and whether that is on raw text."""
    first = row
    while first and lines[first][:1].isspace():
        first -= 1
    opening = lines[first] if first < row else ""
    return is_test_line(opening), bool(RAW_TEST.match(opening))


def _scan(lexer: re.Pattern[str], line: str, start: int) -> list[Token]:
    tokens = []
    for found in lexer.finditer(line, start):
        last = found.lastgroup
        whole = last and found[last] == found[0]  # then no other group has any of the text
        for kind in (last,) if last and whole else lexer.groupindex:
            if found[kind]:
                tokens.append(Token("bracket" if kind == "close" else kind, *found.span(kind)))
    return tokens
