"""Tests on one item: what `<NN*>`, `"to"`, `/re/` and `<np number=plural>` come down to."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import NamedTuple, TypeAlias

import regex

from grammardsl.base.diagnostics import GrammarError
from grammardsl.base.lazy import expression
from grammardsl.base.limits import REGEX_SECONDS
from grammardsl.language.finite_regex import spelled_out
from grammardsl.model.sentence import Features
from grammardsl.model.spelling import fold, twin
from grammardsl.model.tag_patterns import TagPattern

_SHAPE = expression(r"[Xxd\W]+")
_LOOKS_AROUND = regex.compile(
    r"\((?:\?(?!:)|\*)|\\[ABGKZz]|(?<!\[)\^|(?<!\\)\$|\\\\\$|[*+?}]\+|\{\D"
)
# Choices of plain characters, each with at most one repetition, such as `.+ly|[A-Z]{3}`.
_ONE = r"(?:[A-Za-z0-9.%'-]|\[(?:A-Z|a-z|0-9|[.,])+\])"
_CHOICE = rf"{_ONE}*(?:{_ONE}(?:[*+]|\{{\d\}}){_ONE}*)?"
_LINEAR = expression(rf"{_CHOICE}(?:\|{_CHOICE})*")

_LAZY = expression(r"[*+?}]\?")
_ASCII = [*map(chr, range(33, 127))]
_ENDING = expression(r"\.([*+])([\w'-]+)")


class FlatItem(NamedTuple):
    """An item as a test sees it. `start`, `end` and `head` are positions of words."""

    symbol: str
    word: str
    features: Features
    is_word: bool
    start: int
    end: int
    head: int


@dataclass(frozen=True, slots=True)
class HasSymbol:
    """The item's tag or label fits one of the patterns."""

    patterns: tuple[TagPattern, ...]
    _verdicts: dict[str, bool] = field(default_factory=dict, compare=False, repr=False)

    def accepts(self, symbol: str) -> bool:
        verdict = self._verdicts.get(symbol)
        if verdict is None:
            verdict = any(pattern.matches(symbol) for pattern in self.patterns)
            self._verdicts[symbol] = verdict
        return verdict

    def passes(self, item: FlatItem) -> bool:
        return self.accepts(item.symbol)


@dataclass(frozen=True, slots=True)
class HeadIn:
    """The item's head word is one of these, which are folded."""

    words: frozenset[str]

    def passes(self, item: FlatItem) -> bool:
        return fold(item.word) in self.words


class SlowRegexError(GrammarError):
    """A regular expression ran out of time. The scan that holds it adds the place."""

    source = ""


@dataclass(frozen=True, slots=True)
class HeadMatches:
    """The regular expression matches the whole of the item's head word, or of its twin."""

    source: str

    def finite(self) -> frozenset[str] | None:
        """All the words that it accepts, if they are few."""
        return spelled_out(self.source)

    def accepts(self, word: str) -> bool:
        if (words := self.finite()) is not None:
            return word in words
        try:
            return _compiled(self.source).fullmatch(word, timeout=REGEX_SECONDS) is not None
        except (TimeoutError, MemoryError):
            error = SlowRegexError(
                f'/{self.source}/ takes too long on the word "{word[:40]}". '
                "Avoid a repetition inside a repetition."
            )
            error.source = f"/{self.source}/"
            raise error from None

    def passes(self, item: FlatItem) -> bool:
        word = item.word
        return self.accepts(word) or ((plain := twin(word)) != word and self.accepts(plain))

    def among(self, words: Sequence[str], lines: str) -> Iterable[str]:
        """The words that it accepts. `lines` holds them all, each between two newlines.

        One search through the lines is ten times as quick as a timed match for each word. It means
        the same unless the expression looks around itself, or a match runs over a newline.
        """
        if not _LOOKS_AROUND.search(self.source) and lines.count("\n") == len(words) + 1:
            if ending := _ENDING.fullmatch(self.source):
                return _ending_in(ending[2], ending[1] == "*", lines)
            source = rf"\n({self.source})(?=\n)"
            with suppress(TimeoutError, MemoryError):
                if _LINEAR.fullmatch(self.source):  # it cannot run away, and `re` is quicker
                    matches = re.findall(source, lines)
                else:
                    likely = _starting_well(self.source, lines)
                    matches = _compiled(source).findall(likely, timeout=REGEX_SECONDS)
                found = [each if isinstance(each, str) else each[0] for each in matches]
                if "\n" not in "".join(found):
                    return found
        return filter(self.accepts, words)


def _starting_well(source: str, lines: str) -> str:
    """The lines, without those whose first character already rules out a match."""
    match = partial(_compiled(source).fullmatch, timeout=REGEX_SECONDS)
    if _LAZY.search(source) or match(""):
        return lines
    hopeless = [first for first in _ASCII if not match(first, partial=True)]
    if len(hopeless) < len(_ASCII) // 2:
        return lines
    return "".join([*re.findall(rf"\n[^\n{re.escape(''.join(hopeless))}].*", lines), "\n"])


def _ending_in(ending: str, may_be_all: bool, lines: str) -> list[str]:
    """The lines that end so. Searching for the ending is quicker than trying each line."""
    stems = (piece[piece.rfind("\n") + 1 :] for piece in lines.split(ending + "\n")[:-1])
    return [stem + ending for stem in stems if stem or may_be_all]


@dataclass(frozen=True, slots=True)
class HeadIs(HeadMatches):
    """The item's head word, or its twin, is one of these, in this letter case."""

    words: frozenset[str]

    def finite(self) -> frozenset[str]:
        return self.words

    def among(self, words: Sequence[str], lines: str) -> Iterable[str]:
        return self.words.intersection(words)


def head_in(words: frozenset[str], exact: bool) -> HeadIn | HeadIs:
    return HeadIs("", words) if exact else HeadIn(words)


@lru_cache(maxsize=1024)
def _compiled(source: str) -> regex.Pattern[str]:
    return regex.compile(source)


@dataclass(frozen=True, slots=True)
class HasFeature:
    """The item has the feature, with one of these values (or with a list that holds one).

    Any value will do too that would pass `like` if it were a word.
    """

    name: str
    values: frozenset[str]
    like: ItemTest | None = None

    def accepts(self, features: Features) -> bool:
        return any(name == self.name and self.accepts_value(value) for name, value in features)

    def accepts_value(self, value: str) -> bool:
        is_list = "," in value and not (self.name == "shape" and _SHAPE.fullmatch(value))
        parts = (value, *value.split(",")) if is_list else (value,)
        if not self.values.isdisjoint(parts):
            return True
        like = self.like
        return like is not None and any(
            like.passes(FlatItem("", v, (), True, 0, 0, 0)) for v in parts
        )

    def passes(self, item: FlatItem) -> bool:
        return self.accepts(item.features)


@dataclass(frozen=True, slots=True)
class HasExactly(HasFeature):
    """The feature's whole value is one of these. "" stands for having no such feature."""

    def accepts(self, features: Features) -> bool:
        return next((value for name, value in features if name == self.name), "") in self.values


@dataclass(frozen=True, slots=True)
class IsWord:
    """The item is a word, not a construct."""

    def passes(self, item: FlatItem) -> bool:
        return item.is_word


@dataclass(frozen=True, slots=True)
class Not:
    test: ItemTest

    def passes(self, item: FlatItem) -> bool:
        return not self.test.passes(item)


@dataclass(frozen=True, slots=True)
class AllOf:
    """With no tests, any item passes."""

    tests: tuple[ItemTest, ...]

    def passes(self, item: FlatItem) -> bool:
        for test in self.tests:  # noqa: SIM110 - a generator would double the time of matching
            if not test.passes(item):
                return False
        return True


@dataclass(frozen=True, slots=True)
class AnyOf:
    """With no tests, no item passes."""

    tests: tuple[ItemTest, ...]

    def passes(self, item: FlatItem) -> bool:
        for test in self.tests:  # noqa: SIM110
            if test.passes(item):
                return True
        return False


ItemTest: TypeAlias = HasSymbol | HeadIn | HeadMatches | HasFeature | IsWord | Not | AllOf | AnyOf

ANY_ITEM = AllOf(())


def leaves(test: ItemTest) -> Iterator[ItemTest]:
    """The simple tests that a test is made of."""
    waiting = [test]
    while waiting:
        test = waiting.pop()
        if isinstance(test, (AllOf, AnyOf)):
            waiting += test.tests
        elif isinstance(test, Not):
            waiting.append(test.test)
        else:
            yield test


@lru_cache(maxsize=8192)
def interned(test: ItemTest) -> ItemTest:
    """One object for all equal tests, and for their equal parts. A run knows a test by identity."""
    if isinstance(test, AllOf | AnyOf):
        return type(test)((*map(interned, test.tests),))
    return Not(interned(test.test)) if isinstance(test, Not) else test


def all_of(tests: list[ItemTest]) -> ItemTest:
    return tests[0] if len(tests) == 1 else AllOf(tuple(tests))


def any_of(tests: list[ItemTest]) -> ItemTest:
    """One test for all the choices, with their tags and their words pooled."""
    if len(tests) == 1:
        return tests[0]
    patterns: list[TagPattern] = []
    heads: list[ItemTest] = []
    words: list[frozenset[str]] = []
    others: list[ItemTest] = []
    for test in tests:
        match test:
            case HasSymbol():
                patterns += test.patterns
            case HeadIn():
                words.append(test.words)
            case AllOf((IsWord(), head)):
                heads.append(head)
            case _:
                others.append(test)
    if patterns:
        others.append(HasSymbol(tuple(patterns)))
    if words:
        others.append(HeadIn(words[0].union(*words[1:]) if len(words) > 1 else words[0]))
    if heads:
        others.append(word_test(any_of(heads)))
    return others[0] if len(others) == 1 else AnyOf(tuple(dict.fromkeys(others)))


def word_test(head: ItemTest) -> ItemTest:
    """A test on a head word, made to pass words only."""
    return AllOf((IsWord(), head))
