"""Patterns as the parser gives them. `at` is an offset in the statement's text.

Nodes compare by identity. The same statement text always yields the same cached nodes.
"""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, TypeAlias

from grammardsl.language.formulas import Formula
from grammardsl.language.item_tests import HasFeature
from grammardsl.model.sentence import Features
from grammardsl.model.tag_patterns import TagPattern


@dataclass(frozen=True, slots=True, eq=False)
class Words:
    """`"on top of"`. `entry` is what stands between the quotes."""

    entry: str
    text: str
    at: int
    exact: bool = False


@dataclass(frozen=True, slots=True, eq=False)
class Regex:
    source: str
    text: str
    at: int


@dataclass(frozen=True, slots=True, eq=False)
class ListFile:
    """`words("file.txt")`, or with `columns`, `table("file.tsv")`."""

    path: Path
    text: str
    at: int
    exact: bool = False
    columns: bool = False

    @property
    def key(self) -> Hashable:
        """A file is read once for each way in which it is used."""
        return (self.path, self.exact, self.columns) if self.exact or self.columns else self.path


@dataclass(frozen=True, slots=True, eq=False)
class Mentions:
    """`words([abbr])`: the words of any such construct in the document, or `table([abbr])`."""

    label: str
    text: str
    at: int
    exact: bool = False
    columns: bool = False

    @property
    def feature(self) -> str:
        """The feature by which rules see where a mention starts and ends."""
        return f"{'==' * self.exact}[{self.label}]"


@dataclass(frozen=True, slots=True, eq=False)
class Name:
    text: str
    at: int


@dataclass(frozen=True, slots=True, eq=False)
class Condition:
    """What follows the tags in angle brackets: a feature, or choices for the head word.

    A feature may have `choices` beside its written values. Those of the values that are `bare`
    also stand for the words of a definition with that name, if there is one.
    """

    subject: HasFeature | tuple[Words | Regex | ListFile | Name, ...]
    negated: bool
    choices: tuple[Regex | ListFile, ...] = ()
    bare: tuple[Name, ...] = ()


class Shared(NamedTuple):
    """`Gender=?g`: a feature whose value is that of a variable."""

    feature: str
    variable: str


@dataclass(frozen=True, slots=True, eq=False)
class OneItem:
    """`<…>`, or `.`, which has neither tags nor conditions."""

    tags: tuple[TagPattern, ...]
    negated: bool
    conditions: tuple[Condition, ...]
    text: str
    at: int
    shares: tuple[Shared, ...] = ()

    @property
    def feature_names(self) -> tuple[str, ...]:
        """The features that it looks at."""
        names = [c.subject.name for c in self.conditions if isinstance(c.subject, HasFeature)]
        return tuple(dict.fromkeys([*names, *(share.feature for share in self.shares)]))


@dataclass(frozen=True, slots=True, eq=False)
class Edge:
    """`^` or `$`."""

    text: str


@dataclass(frozen=True, slots=True, eq=False)
class Series:
    parts: tuple[Pattern, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Choice:
    parts: tuple[Pattern, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Repeat:
    body: Pattern
    least: int
    most: int | None
    lazy: bool


@dataclass(frozen=True, slots=True, eq=False)
class Ahead:
    """`&a` or `!a`."""

    body: Pattern
    negated: bool
    text: str


@dataclass(frozen=True, slots=True, eq=False)
class Context:
    """What stands before or after a rule's bracket. It is tested and not consumed."""

    body: Pattern
    before: bool


@dataclass(frozen=True, slots=True, eq=False)
class Bracket:
    """`[label a]`, or with `retag`, `[/label a]`."""

    label: str
    retag: bool
    features: Features
    term: str | None
    body: Pattern
    at: int
    shares: tuple[Shared, ...] = ()
    formulas: tuple[Formula, ...] = ()


@dataclass(frozen=True, slots=True, eq=False)
class Head:
    """`@a`."""

    body: Pattern


Atom: TypeAlias = Words | Regex | ListFile | Mentions | OneItem
Pattern: TypeAlias = (
    Atom | Name | Edge | Series | Choice | Repeat | Ahead | Context | Bracket | Head
)


def parts_of(pattern: Pattern) -> tuple[Pattern, ...]:
    """The patterns directly inside this one, including a head word's choices."""
    if isinstance(pattern, OneItem):
        choices: tuple[Pattern, ...] = ()
        for each in pattern.conditions:
            choices += each.subject if isinstance(each.subject, tuple) else each.choices
        return choices
    if isinstance(pattern, (Repeat, Bracket, Context, Ahead, Head)):
        return (pattern.body,)
    if isinstance(pattern, (Series, Choice)):
        return pattern.parts
    return ()


@lru_cache(maxsize=16384)
def walk(pattern: Pattern, into_lookahead: bool = True) -> tuple[Pattern, ...]:
    """The pattern and all that is written inside it, left to right. Names are not followed."""
    nodes, stack = [], [pattern]
    while stack:
        nodes.append(node := stack.pop())
        if into_lookahead or not isinstance(node, (Ahead, Context)):
            stack += parts_of(node)[::-1]
    return tuple(nodes)


@lru_cache(maxsize=16384)
def names_in(pattern: Pattern, into_lookahead: bool = True) -> tuple[str, ...]:
    found = (node.text for node in walk(pattern, into_lookahead) if isinstance(node, Name))
    return tuple(dict.fromkeys(found))


@lru_cache(maxsize=16384)
def bare_values_in(pattern: Pattern, into_lookahead: bool = True) -> tuple[Name, ...]:
    items = (node for node in walk(pattern, into_lookahead) if isinstance(node, OneItem))
    return tuple(name for item in items for each in item.conditions for name in each.bare)
