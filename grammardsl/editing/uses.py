"""The places in one file that mention a name, a label or another file.

They are found from the tokens of each line, so a half-typed rule hides nothing but itself.
"""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Literal

from grammardsl.base.lazy import expression
from grammardsl.language import tokens
from grammardsl.language.formulas import DOCUMENT
from grammardsl.language.tokens import NAME, REGEX, STRING, Token

Kind = Literal["name", "label", "file"]

_TAG = rf"(?:(?!/\|){REGEX}(?![^|\s>])|(?:\\.|[^\s>|\\])+)"
_NO_TAG = rf'(?:==)?"[^"\s>]+[^">]*"|==words\(|{tokens.FEATURE_NAME}=[\w"/?]'
_TAGS = expression(rf"<\s*(?!!?(?:{_NO_TAG}))(?:!(?![|\s>]))?({_TAG}(?:\s*\|\s*{_TAG})*)")
_ONE_TAG = expression(_TAG)
_VALUE = rf"(?:words\s*\(\s*{STRING}\s*\)|{STRING}|{REGEX}|{tokens.VARIABLE}|{tokens.VALUE})"
_CONDITION = expression(
    rf"{tokens.FEATURE_NAME}\s*=\s*(?P<values>{_VALUE}(?:\s*\|\s*{_VALUE})*)"
    rf"|words\s*\(|{STRING}|{REGEX}|(?P<name>{NAME})"
)
_ONE_VALUE = expression(_VALUE)
_FIELD = expression(rf"[\[|]({NAME})=")
_LISTED = expression(rf"words\s*\(\s*({STRING})")
_BRACES = expression(rf'\{{(?:{STRING}|{REGEX}|[^{{}}"\n])*+\}}')
_IN_FORMULA = expression(
    rf"{STRING}|{REGEX}|-?\d+(?:\.\d+)?|\.\s*{NAME}|(?P<of>text|earlier|later)\(\s*(?P<part>{NAME})"
    rf"|{NAME}\(|(?P<bare>{NAME})"
)
_IN_TEMPLATE = expression(r"\{\{|\{\s*\w+\s*(<[^>{}]+>)")
_SHOWN = expression(rf"\\.|{tokens.FEATURE_LIST}|\[\s*(?P<label>(?:\\.|[^\s\[\]\\])+)")
_TAGGED = expression(r"(?<=[^\s\\])/([^\s/\[\]]+)(?![^\s\[\]])")
_MODE = expression(r"(?m)^[ \t]*match[ \t]+([\w-]+)")
_FILE = expression(rf'{STRING}|[^\s"#]+\.[A-Za-z]+')
_SETTING = expression(rf'\s*([\w-]+)[ \t]+({STRING}|[^\s"#]+\.[A-Za-z]+)')
_CHOICE = expression(r'(?:\\.|[^\s|"\\#])+')
_SETTINGS_ONLY = ("analogy", "discourse", "shift-reduce", "tagger")


@dataclass(frozen=True)
class Use:
    """`row` counts from 0, and `start` and `end` count code points. A file's `name` is as written.

    A label's use `defines` it if it is the bracket of a rule that builds it.
    """

    path: Path
    row: int
    start: int
    end: int
    name: str
    kind: Kind
    defines: bool = False

    @property
    def target(self) -> Path:
        """The file that a use of a file names."""
        return Path(os.path.abspath(self.path.parent / self.name.replace("\0", "")))


@dataclass
class Found:
    """What one file mentions. A tag in angle brackets looks like a label, and is listed as one."""

    path: Path
    mode: str = ""
    uses: list[Use] = field(default_factory=list)
    roles: dict[Use, str] = field(default_factory=dict)
    """For a file, the word before it, such as "use" or "weights". For a label in a formula that
    could as well be a feature, "bare", and in an example, "field". For one in grammar.toml, its key
    or section. For a feature's value, which is a name only if that is defined, "value"."""
    wildcards: list[Use] = field(default_factory=list)
    shown: set[str] = field(default_factory=set)
    """The labels of the brackets in examples."""
    tags: set[str] = field(default_factory=set)
    features: set[str] = field(default_factory=set)
    values: set[str] = field(default_factory=set)
    """Those that brackets give."""
    of_items: set[str] = field(default_factory=set)
    """The names whose definitions hold brackets, and so are no mere choice of words."""

    def add(
        self,
        row: int,
        line: str,
        span: tuple[int, int],
        kind: Kind,
        defines: bool = False,
        role: str = "",
    ) -> None:
        name = re.sub(r"\\(.)", r"\1", line[span[0] : span[1]])
        self.uses.append(use := Use(self.path, row, *span, name, kind, defines))
        if role:
            self.roles[use] = role

    def add_file(self, row: int, line: str, span: tuple[int, int], role: str) -> None:
        quoted = line[span[0]] == '"'
        self.add(row, line, (span[0] + quoted, span[1] - quoted), "file", role=role)

    def add_test(self, row: int, line: str, start: int, end: int) -> None:
        """Angle brackets."""
        if tags := _TAGS.match(line, start, end):
            for tag in _ONE_TAG.finditer(line, *tags.span(1)):
                if "*" in tag[0] or re.fullmatch(REGEX, tag[0]):
                    self.wildcards.append(Use(self.path, row, *tag.span(), tag[0], "label"))
                else:
                    self.add(row, line, tag.span(), "label")
        rest = tags.end() if tags else start
        for condition in _CONDITION.finditer(line, rest, end):
            if condition["name"]:
                self.add(row, line, condition.span(), "name")
            elif condition["values"]:
                for value in _ONE_VALUE.finditer(line, *condition.span("values")):
                    if re.fullmatch(NAME, value[0]):
                        self.add(row, line, value.span(), "name", role="value")
        for listed in _LISTED.finditer(line, rest, end):
            self.add_file(row, line, listed.span(1), "words")

    def add_example(self, row: int, line: str, start: int, end: int, raw: bool = False) -> None:
        for bracket in _SHOWN.finditer(line, start, end):
            if bracket["label"]:
                self.add(row, line, bracket.span("label"), "label")
                self.shown.add(self.uses[-1].name)
            elif raw:
                for name in _FIELD.finditer(line, *bracket.span()):
                    self.add(row, line, name.span(1), "label", role="field")


@lru_cache(maxsize=256)
def in_rules(path: Path, text: str) -> Found:
    """A scan of any kind, or a file of definitions."""
    found = Found(path, mode[1] if (mode := _MODE.search(text)) else "")
    reader = _Patterns(found)
    example = raw = False
    depth = 0
    for row, line in enumerate(text.split("\n")):
        if line.lstrip()[:1] in ("", "#"):
            continue
        opens = tokens.is_test_line(line)
        # Examples are told from rules by their tags, in case a bracket was left open by mistake.
        goes_on = line[0].isspace() or (depth > 0 and "<" not in line and "=" not in line)
        head = tokens.RAW_TEST.match(line)
        if opens or not goes_on:
            example, raw, depth = opens, bool(head), 0
        pieces = tokens.tokenize_line(line, example and not opens, raw and not opens)
        end = pieces[-1].start if pieces and pieces[-1].kind == "comment" else len(line)
        if example:
            found.add_example(row, line, head.end() if head else 0, end, raw)
            found.tags.update(() if raw else _TAGGED.findall(line, 0, end))
            depth += sum(1 if line[t.start] == "[" else -1 for t in pieces if t.kind == "bracket")
        elif found.mode not in _SETTINGS_ONLY:
            reader.read(row, line[:end], pieces)
        elif setting := _SETTING.match(line, 0, end):
            # A tagger's corrections are rules, and an analogy scan's are cases.
            role = "scans" if (found.mode, setting[1]) == ("tagger", "corrections") else setting[1]
            for name in _FILE.finditer(line, setting.start(2), end):
                found.add_file(row, line, name.span(), role)
    found.uses.sort(key=lambda use: (use.row, use.start))
    return found


class _Patterns:
    def __init__(self, found: Found) -> None:
        self.found = found
        self.features: set[str] = set()
        """Those of the bracket that opened last. In its formulas they hide the parts' labels."""
        self.in_condition = False
        self.defining = ""

    def read(self, row: int, line: str, pieces: list[Token]) -> None:
        found, words = self.found, [line[start:end] for _, start, end in pieces]
        keyword = words[0] if pieces[0].kind == "keyword" else ""
        self.in_condition &= line[0].isspace()
        if not line[0].isspace():
            self.defining = words[0] if words[1:2] == ["="] else ""
        if any(piece.kind in ("test", "label") for piece in pieces):
            found.of_items.add(self.defining)
        if keyword in ("start", "input"):
            for label in _CHOICE.finditer(line, pieces[0].end):
                found.add(row, line, label.span(), "label")
            return
        for index, (kind, start, end) in enumerate(pieces):
            span, before = (start, end), ["", "", "", *words[:index]][-3:]
            listed = before[1] in ("words", "table") and before[2] == "("
            if self.in_condition or (kind == "keyword" and words[index] == "where"):
                self.in_condition = True
            elif kind == "name" and index == 1 and keyword in ("feature", "mnemonic", "reference"):
                if keyword != "feature":
                    found.add(row, line, span, "label", keyword == "mnemonic", keyword)
            elif kind == "name":
                found.add(row, line, span, "name", index == 0 and words[1:2] == ["="])
            elif kind == "label" and line[start] == "/":
                found.tags.add(words[index][1:])
            elif kind == "label" and before[0] in ("words", "table") and before[1] == "(":
                found.add(row, line, span, "label")
            elif kind == "label":
                self.features = set()
                found.add(row, line, span, "label", before[1] not in ("chink", "split", "merge"))
            elif kind == "test":
                found.add_test(row, line, start, end)
            elif kind == "feature":
                self.feature(row, line, start, end)
            elif kind == "string" and before[2] == "=>":
                for slot in _IN_TEMPLATE.finditer(line, start, end):
                    if slot[1]:
                        found.add_test(row, line, *slot.span(1))
            elif kind == "string" and listed:
                found.add_file(row, line, span, before[1])
            elif kind == "string" and index == 1 and keyword in ("use", "lexicon", "weights"):
                found.add_file(row, line, span, keyword)

    def feature(self, row: int, line: str, start: int, end: int) -> None:
        name, _, value = line[start:end].partition("=")
        for braces in () if value.startswith('"') else _BRACES.finditer(line, start, end):
            for term in _IN_FORMULA.finditer(line, *braces.span()):
                owns = line[term.end() :].lstrip().startswith(".")
                if term["part"]:
                    self.found.add(row, line, term.span("part"), "label", role="formula")
                elif term["bare"] and owns and term[0] != DOCUMENT:
                    self.found.add(row, line, term.span(), "label", role="formula")
                elif term["bare"] and not owns and term[0] not in self.features - {name}:
                    self.found.add(row, line, term.span(), "label", role="bare")
        self.features.add(name)
        self.found.features.add(name)
        self.found.values.add(value.strip('"'))
