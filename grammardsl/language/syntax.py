"""The syntax of one statement, as a parsimonious grammar, and the nodes that it turns into."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from pathlib import Path
from typing import TypeAlias

from parsimonious.exceptions import ParseError
from parsimonious.grammar import Grammar
from parsimonious.nodes import Node

from grammardsl.base.diagnostics import did_you_mean
from grammardsl.base.expressions import regex_fault
from grammardsl.base.limits import MAX_COUNT, MAX_PATTERN_NESTING
from grammardsl.formats.trees.terms import template_fault
from grammardsl.language import patterns as p
from grammardsl.language import tokens
from grammardsl.language.common_syntax import UncommonError, read_common
from grammardsl.language.formulas import Formula, FormulaError, parse_formula
from grammardsl.language.item_tests import HasFeature
from grammardsl.model.tag_patterns import tag_patterns

_RULES = r"""
statement  = space (definition / match / repeat / within / use / choice) end
definition = name equals choice
match      = match_word name+
within     = within_word item_test
use        = use_word string
choice     = series (bar series)*
series     = term+
term       = prefix* primary quantifier?
primary    = item_test / string / bracket / listed / name / group / regex / sign
bracket    = open label feature* choice prints_as? close
prints_as  = arrow string
group      = open_group choice close_group
word_list  = words_word string close_group
listed     = word_list / mentions / exact
mentions   = own_word open label close close_group
exact      = exact_sign (string / word_list / mentions)

inside     = open_test space tags? condition* close_test end
condition  = negation? (has / heads)
has        = feature_name (variable / values)
values     = value (bar value)*
heads      = head (bar head)*
head       = string / word_list / exact / name / regex
value      = string / word_list / regex / bare_value
"""
_TAG = r"(?:\\.|[^\s>|\\])+"
_NO_TAG = rf'(?:==)?"[^"\s>]+[^">]*"|==words\(|{tokens.NAME}(?:\[\w+\])?=[\w"/?]'
_TERMINALS = {
    "name": tokens.NAME,
    "equals": r"=(?!>)",
    "match_word": r"match\s+(?=\w)",
    "repeat": r"repeat\Z",
    "within_word": r"within\s*(?=<)",
    "use_word": r'use\s*(?=")',
    "words_word": rf'(?:words\s*|{tokens.TABLE})\((?=\s*")',
    "own_word": r"(?:words|table)\((?=\[)",
    "exact_sign": "==",
    "bar": r"\|",
    "prefix": r"[&!@]",
    "quantifier": r"(?:[?*+]|\{\s*\d+\s*(?:,\s*\d*\s*)?\})\??",
    "item_test": tokens.ITEM_TEST,
    "string": tokens.STRING,
    "regex": tokens.REGEX,
    "sign": r"[.^$]",
    "open": r"\[",
    "label": f"{tokens.NEW_TAG}|{tokens.LABEL}",
    "feature": tokens.FEATURE,
    "arrow": "=>",
    "close": r"\]",
    "open_group": r"\(",
    "close_group": r"\)",
    "open_test": "<",
    "tags": rf"(?!!?(?:{_NO_TAG})){_TAG}(?:\s*\|\s*{_TAG})*",
    "negation": "!",
    "feature_name": rf"{tokens.NAME}(?:\[\w+\])?\s*=",
    "variable": tokens.VARIABLE,
    "bare_value": tokens.VALUE,
    "close_test": ">",
    "space": "",
    "end": r"\Z",
}


@dataclass(frozen=True, slots=True)
class Definition:
    name: p.Name
    body: p.Pattern


@dataclass(frozen=True, slots=True)
class MatchMode:
    mode: str
    at: int


@dataclass(frozen=True, slots=True)
class RepeatScan:
    pass


@dataclass(frozen=True, slots=True)
class Within:
    test: p.OneItem


@dataclass(frozen=True, slots=True)
class Use:
    path: Path
    at: int


@dataclass(frozen=True, slots=True)
class Fault:
    """Why a statement does not parse."""

    message: str
    at: int
    length: int = 1


Parsed: TypeAlias = Definition | MatchMode | RepeatScan | Within | Use | p.Pattern | Fault


class _FaultError(Exception):
    def __init__(self, message: str, at: int, length: int = 1) -> None:
        self.fault = Fault(message, at, length)


@cache
def _grammar() -> Grammar:
    terminals = (f"{name} = ~" + repr(rf"(?:{source})\s*") for name, source in _TERMINALS.items())
    return Grammar(_RULES + "\n".join(terminals))


@lru_cache(maxsize=16384)
def parse_statement(text: str, folder: Path) -> Parsed:
    """The meaning of a statement other than `test`. File names in it are relative to `folder`."""
    try:
        name, body = read_common(text, _Builder(folder).item_test)
    except (UncommonError, _FaultError, RecursionError):
        return parse_by_grammar(text, folder)
    return Definition(name, body) if name else body


def parse_by_grammar(text: str, folder: Path) -> Parsed:
    try:
        return _Builder(folder).statement(_parse("statement", text, 0))
    except _FaultError as error:
        return error.fault
    except RecursionError:
        return Fault(_TOO_DEEP, 0)


_TOO_DEEP = f"brackets nest more than {MAX_PATTERN_NESTING} deep here. Give the inner part a name."


@lru_cache(maxsize=4096)
def _tree(rule: str, text: str) -> Node:
    return _grammar()[rule].parse(text)


def _parse(rule: str, text: str, offset: int) -> Node:
    try:
        return _tree(rule, text) if rule == "inside" else _grammar().parse(text)
    except ParseError as error:
        at = min(max(error.pos, 0), len(text))
        found = re.match(rf"{tokens.NAME}|\{{[^}}\n]*\}}|\S?", text[at:])
        word = found[0] if found else ""
        advice = _advice_in_test(word) if rule == "inside" else _advice(text[:at].rstrip(), word)
        raise _FaultError(advice, offset + min(at, len(text) - 1), len(word)) from None


def _advice_in_test(found: str) -> str:
    return (
        f'unexpected "{found}" in angle brackets. They hold tags, then head words or features: '
        '<NN|JJ>, <IN "if"|"as">, <np number=plural>.'
    )


def _advice(before: str, found: str) -> str:
    if before.endswith("[") and not re.match(tokens.LABEL, found):
        return 'a bracket starts with its label, as in "[np <NN>]".'
    if found == "]" and re.search(rf"\[\s*[^\s\[\]]+(\s+{tokens.FEATURE})*$", before):
        return 'this bracket needs a pattern after its label, as in "[np <NN>]".'
    if before.endswith("=>"):
        return 'a string must follow "=>", as in => "np({head})".'
    if found in ("", "]", ")", "|"):
        return f'a pattern must follow "{before[-1]}".' if before else "expected a pattern."
    if found.startswith("{") and not re.fullmatch(r"\{[\d\s]+,?[\d\s]*\}", found):
        if not before:
            return "a rule is written in square brackets, with its label: [np <DT>? <NN>]."
        return f'"{found}" is not a count. Write {{2}}, {{2,}} or {{2,4}}.'
    if found[0] in "?*+{":
        return f'"{found}" has nothing to repeat. To repeat a repetition, put it in ( ).'
    if found == "=":
        return (
            'unexpected "=". A definition starts its own line, unindented, with every bracket '
            "above it closed. A feature follows a label with no spaces: [np number=plural …]."
        )
    if found in "'“”‘’":
        return f'unexpected {found}. Words go in straight double quotes: "to".'
    if found == ":":
        return 'unexpected ":". A rule looks like its output: [np <DT>? <NN>].'
    return f'unexpected "{found}". A tag goes in angle brackets and a word in double quotes.'


def _unescape(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text)


def _string(node: Node) -> str:
    return _unescape(node.text.rstrip()[1:-1])


class _Builder:
    """Turns parse trees into patterns."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.depth = 0

    def statement(self, tree: Node) -> Parsed:
        node = tree.children[1].children[0]
        match node.expr_name:
            case "definition":
                name, _, body = node.children
                return Definition(p.Name(name.text.rstrip(), name.start), self.choice(body))
            case "match":
                return MatchMode(" ".join(node.children[1].text.split()), node.children[1].start)
            case "repeat":
                return RepeatScan()
            case "within":
                return Within(
                    self.item_test(node.children[1].text.rstrip(), node.children[1].start)
                )
            case "use":
                return Use(self.path(node.children[1], 0), node.children[1].start)
        return self.choice(node)

    def path(self, node: Node, offset: int) -> Path:
        name = _string(node)
        if not name.strip() or "\0" in name:
            raise _FaultError("expected a file name here.", offset + node.start, 2)
        return self.folder / name

    def choice(self, node: Node) -> p.Pattern:
        self.depth += 1
        if self.depth > MAX_PATTERN_NESTING + 1:
            raise _FaultError(_TOO_DEEP, node.start)
        options = [self.series(series) for series in _separated(node.children)]
        self.depth -= 1
        return options[0] if len(options) == 1 else p.Choice(tuple(options))

    def series(self, node: Node) -> p.Pattern:
        terms = [self.term(term) for term in node.children]
        return terms[0] if len(terms) == 1 else p.Series(tuple(terms))

    def term(self, node: Node) -> p.Pattern:
        prefixes, primary, quantifier = node.children
        pattern = self.primary(primary.children[0], 0)
        if quantifier.children:
            pattern = _repeated(pattern, quantifier)
        if len(prefixes.children) > MAX_PATTERN_NESTING:
            raise _FaultError(_TOO_DEEP, node.start)
        for prefix in reversed(prefixes.children):
            if prefix.text[0] == "@":
                pattern = p.Head(pattern)
            else:
                text = " ".join(node.full_text[prefix.start : node.end].split())
                pattern = p.Ahead(pattern, prefix.text[0] == "!", text)
        return pattern

    def primary(self, node: Node, offset: int) -> p.Pattern:
        match node.expr_name:
            case "listed":
                return self.primary(node.children[0], offset)
            case "item_test":
                return self.item_test(node.text.rstrip(), node.start)
            case "bracket":
                return self.bracket(node)
            case "group":
                return self.choice(node.children[1])
            case "sign" if node.text[0] == ".":
                return p.OneItem((), False, (), ".", node.start)
            case "sign":
                return p.Edge(node.text[0])
            case "mentions":
                label = _unescape(node.children[2].text.rstrip())
                return p.Mentions(
                    label, node.text.rstrip(), node.start, columns=node.text[0] == "t"
                )
            case "exact" if isinstance(
                inner := self.primary(node.children[1].children[0], offset), p.Mentions
            ):
                return replace(inner, text=node.text.rstrip(), at=node.start, exact=True)
        return self.word_choice(node, offset)

    def word_choice(self, node: Node, offset: int) -> p.Words | p.Regex | p.ListFile | p.Name:
        text, at = node.text.rstrip(), offset + node.start
        match node.expr_name:
            case "string":
                if not (entry := _string(node)).split():
                    raise _FaultError("this string has no word in it.", at, len(text))
                return p.Words(entry, text, at)
            case "regex":
                _check_regex(text, at)
                return p.Regex(text[1:-1], text, at)
            case "word_list":
                return p.ListFile(
                    self.path(node.children[1], offset), text, at, columns=text[0] == "t"
                )
            case "exact":
                inner = self.word_choice(node.children[1].children[0], offset)
                if not isinstance(inner, p.Words | p.ListFile):
                    raise _FaultError("a head word takes a string or a file here.", at, len(text))
                return replace(inner, text=text, at=at, exact=True)
        return p.Name(text, at)

    def bracket(self, node: Node) -> p.Bracket:
        _, label_node, feature_nodes, body, prints_as, _ = node.children
        label = label_node.text.rstrip()
        retag = label.startswith("/")
        features, shares, formulas = {}, [], []
        for feature in feature_nodes.children:
            name, _, value = feature.text.rstrip().partition("=")
            if value.startswith("?"):
                shares.append(p.Shared(name, value))
            elif "{" in value and value[0] != '"':
                formulas.append(_formula(name, value, feature.start + len(name) + 1))
            else:
                features[name] = _unescape(value[1:-1]) if value.startswith('"') else value
        term = None
        if prints_as.children:
            string = prints_as.children[0].children[1]
            term = _string(string)
            if fault := template_fault(term):
                raise _FaultError(fault, string.start, len(string.text.rstrip()))
        if retag and (features or shares or formulas or term is not None):
            message = (
                f'"[{label}" retags words and builds nothing, so it takes no features or "=>".'
            )
            raise _FaultError(message, label_node.start, len(label))
        return p.Bracket(
            _unescape(label.removeprefix("/")),
            retag,
            tuple(sorted(features.items())),
            term,
            self.choice(body),
            node.start,
            tuple(shares),
            tuple(formulas),
        )

    def item_test(self, text: str, at: int) -> p.OneItem:
        _, _, tags_node, condition_nodes, _, _ = _parse("inside", text, at).children
        tags = tags_node.text.strip()
        negated = tags.startswith("!") and tags[1:2] not in ("", "|", " ")
        found = [self.condition(each, at) for each in condition_nodes.children]
        conditions = tuple(each for each in found if isinstance(each, p.Condition))
        shares = tuple(each for each in found if isinstance(each, p.Shared))
        if not tags and not found:
            raise _FaultError('"<>" needs a tag. For any item, write a full stop.', at, 2)
        choices = tag_patterns(tags[negated:])
        for choice in choices:
            if choice.is_regex:
                _check_regex(str(choice), at + text.find(str(choice)))
        return p.OneItem(choices, negated, conditions, text, at, shares)

    def condition(self, node: Node, offset: int) -> p.Condition | p.Shared:
        negated, subject = bool(node.children[0].children), node.children[1].children[0]
        if subject.expr_name != "has":
            heads = (self.word_choice(h.children[0], offset) for h in _separated(subject.children))
            return p.Condition(tuple(heads), negated)
        name, given = (
            subject.children[0].text.rstrip()[:-1].rstrip(),
            subject.children[1].children[0],
        )
        if given.expr_name == "variable":
            if negated:
                message = 'a variable cannot be negated here. Write "!<…>" before the item instead.'
                raise _FaultError(message, offset + node.start, len(node.text.rstrip()))
            return p.Shared(name, given.text.rstrip())
        values = [each.children[0] for each in _separated(given.children)]
        bare = [
            p.Name(v.text.rstrip(), offset + v.start) for v in values if v.expr_name == "bare_value"
        ]
        written = {
            *(_string(v) for v in values if v.expr_name == "string"),
            *(v.text for v in bare),
        }
        others = (
            self.word_choice(v, offset) for v in values if v.expr_name in ("regex", "word_list")
        )
        choices = tuple(each for each in others if isinstance(each, p.Regex | p.ListFile))
        return p.Condition(HasFeature(name, frozenset(written)), negated, choices, tuple(bare))


def _formula(feature: str, text: str, at: int) -> Formula:
    try:
        return Formula(feature, parse_formula(text), text, at)
    except FormulaError as error:
        raise _FaultError(error.message, at + error.at, error.length) from None


def _separated(children: Sequence[Node]) -> list[Node]:
    """The `a`s of `a (bar a)*`."""
    return [children[0], *(pair.children[1] for pair in children[1].children)]


def _repeated(pattern: p.Pattern, node: Node) -> p.Repeat:
    text = node.text.rstrip()
    lazy = len(text) > 1 and text.endswith("?")
    if text[0] != "{":
        return p.Repeat(pattern, int(text[0] == "+"), 1 if text[0] == "?" else None, lazy)
    counts = [part.strip() for part in text[1 : text.index("}")].split(",")]
    if any(count and (len(count) > 9 or int(count) > MAX_COUNT) for count in counts):
        raise _FaultError(f"a count may be at most {MAX_COUNT:,}.", node.start, len(text))
    least, most = int(counts[0]), int(counts[-1]) if counts[-1] else None
    if most is not None and most < least:
        message = f'"{text}" counts backwards. Did you mean "{{{most},{least}}}"?'
        raise _FaultError(message, node.start, len(text))
    return p.Repeat(pattern, least, most, lazy)


def _check_regex(text: str, at: int) -> None:
    if fault := regex_fault(text[1:-1]):
        raise _FaultError(fault, at, len(text))


def keyword_advice(name: str) -> str:
    """For an undefined name that opens a statement, and may be a misspelt or misused keyword."""
    usage = {
        "match": ' Write "match first", "match longest" or "match each".',
        "within": ' Write "within <label>".',
        "use": ' Write use "file.defs".',
        "repeat": ' "repeat" stands alone on its line.',
    }
    return usage.get(name) or did_you_mean(name, tokens.KEYWORDS)
