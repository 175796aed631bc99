"""The definitions and word lists that a scan can use, and what follows from them."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar

from grammardsl.formats.words import Splitting
from grammardsl.language import item_tests as t
from grammardsl.language import patterns as p
from grammardsl.language.statements import Statement
from grammardsl.language.word_lists import WordList, ways_to_cut

_Node = TypeVar("_Node")


@dataclass(frozen=True, slots=True)
class Defined:
    name: str
    body: p.Pattern
    statement: Statement


@dataclass
class Scope:
    """Filled while a scan is read. Every name is defined by the time that it is asked anything."""

    definitions: dict[str, Defined] = field(default_factory=dict)
    lists: dict[Hashable, WordList] = field(default_factory=dict)
    splitting: Splitting = field(default_factory=Splitting)
    _tests: dict[p.Pattern, t.ItemTest | None] = field(default_factory=dict)
    _empty: dict[p.Pattern, bool] = field(default_factory=dict)
    _reached: dict[tuple[p.Pattern, bool], list[str]] = field(default_factory=dict, init=False)
    _heads: dict[str, t.ItemTest | None] = field(default_factory=dict)

    def names_reached(self, pattern: p.Pattern, into_lookahead: bool = True) -> list[str]:
        """The definitions that the pattern uses, directly or not."""
        key = pattern, into_lookahead
        if (found := self._reached.get(key)) is None:
            found = self._reached[key] = self._names_reached(*key)
        return [*found]

    def _names_reached(self, pattern: p.Pattern, into_lookahead: bool) -> list[str]:
        reached: dict[str, None] = {}
        stack = [pattern] if self.definitions else []
        while stack:
            node = stack.pop()
            classes = (each.text for each in self.word_classes_in(node, into_lookahead))
            for name in (*p.names_in(node, into_lookahead), *classes):
                if name not in reached:
                    reached[name] = None
                    stack.append(self.definitions[name].body)
        return list(reached)

    def word_classes_in(self, pattern: p.Pattern, into_lookahead: bool = True) -> list[p.Name]:
        """The values of features that name a choice of words, as in `<lemma=motion>`."""
        values = p.bare_values_in(pattern, into_lookahead)
        return [name for name in values if self._is_word_class(name, ())]

    def _is_word_class(self, pattern: p.Pattern, entered: tuple[str, ...]) -> bool:
        if isinstance(pattern, p.Name):
            found = None if pattern.text in entered else self.definitions.get(pattern.text)
            return found is not None and self._is_word_class(found.body, (*entered, pattern.text))
        if isinstance(pattern, p.Choice):
            return all(self._is_word_class(part, entered) for part in pattern.parts)
        if isinstance(pattern, p.Words):
            return len(pattern.entry.split()) == 1
        return isinstance(pattern, p.Regex | p.ListFile)

    def nodes(self, pattern: p.Pattern, into_lookahead: bool = True) -> Iterator[p.Pattern]:
        """All that is written in the pattern and in the definitions that it uses."""
        yield from p.walk(pattern, into_lookahead)
        for name in self.names_reached(pattern, into_lookahead):
            yield from p.walk(self.definitions[name].body, into_lookahead)

    def nodes_of(
        self, kind: type[_Node], pattern: p.Pattern, into_lookahead: bool = True
    ) -> list[_Node]:
        """Those of `nodes` that are of one kind."""
        key: type = kind
        found = [*_of_kind(key, pattern, into_lookahead)]
        for name in self.names_reached(pattern, into_lookahead):
            found += _of_kind(key, self.definitions[name].body, into_lookahead)
        return found

    def fingerprint(self, pattern: p.Pattern) -> Hashable:
        """Equal for two scopes only if the pattern means the same in both."""
        bodies = [self.definitions[name].body for name in self.names_reached(pattern)]
        if not self.lists:
            return (self.splitting, pattern, *bodies)
        lists = (self.lists[n.key] for n in self.nodes(pattern) if isinstance(n, p.ListFile))
        return (self.splitting, pattern, *bodies, *lists)

    @cached_property
    def recursive(self) -> frozenset[str]:
        return frozenset(
            name for name, each in self.definitions.items() if name in self.names_reached(each.body)
        )

    def builds(self, pattern: p.Pattern) -> bool:
        """Whether the pattern holds a bracket, outside any lookahead."""
        return bool(self.nodes_of(p.Bracket, pattern, False))

    def can_be_empty(self, pattern: p.Pattern) -> bool:
        if (found := self._empty.get(pattern)) is None:
            found = self._empty[pattern] = _can_be_empty(pattern, self._empty_names.__contains__)
        return found

    @cached_property
    def _empty_names(self) -> set[str]:
        names: set[str] = set()
        while found := {
            name
            for name, each in self.definitions.items()
            if name not in names and _can_be_empty(each.body, names.__contains__)
        }:
            names |= found
        return names

    def leading_names(self, pattern: p.Pattern) -> Iterator[p.Name]:
        """The names that may be tried before the pattern has taken any item."""
        if isinstance(pattern, p.Name):
            yield pattern
        elif not isinstance(pattern, p.OneItem):
            for part in p.parts_of(pattern):
                yield from self.leading_names(part)
                if isinstance(pattern, p.Series) and not self.can_be_empty(part):
                    break

    def ways(self, pattern: p.Words) -> tuple[tuple[str, ...], ...]:
        """The runs of folded words that a string matches. The first is the one written."""
        return ways_to_cut(pattern.entry, self.splitting, pattern.exact)

    def item_test(self, pattern: p.Pattern) -> t.ItemTest | None:
        """The pattern as one test, if it always takes exactly one item and builds nothing."""
        if pattern not in self._tests:
            test = self._item_test(pattern)
            self._tests[pattern] = test and t.interned(test)
        return self._tests[pattern]

    def _item_test(self, pattern: p.Pattern) -> t.ItemTest | None:
        match pattern:
            case p.OneItem():
                return None if pattern.shares else self.one_item(pattern)
            case p.ListFile() if pattern.columns or self.lists[pattern.key].phrases:
                return None
            case p.Words() if [*map(len, self.ways(pattern))] != [1]:
                return None
            case p.Words() | p.Regex() | p.ListFile():
                head = self.head_test(pattern)
                return None if head is None else t.word_test(head)
            case p.Name() if pattern.text not in self.recursive:
                return self.item_test(self.definitions[pattern.text].body)
            case p.Choice():
                return _either([self.item_test(part) for part in pattern.parts])
        return None

    def one_item(self, pattern: p.OneItem) -> t.ItemTest:
        """All that the item must be, apart from agreeing."""
        tests: list[t.ItemTest] = []
        if pattern.tags:
            symbol = t.HasSymbol(pattern.tags)
            tests.append(t.Not(symbol) if pattern.negated else symbol)
        for condition in pattern.conditions:
            subject = condition.subject
            test = self.head_test(p.Choice(subject)) if isinstance(subject, tuple) else subject
            if isinstance(test, t.HasFeature):
                classes = [name for name in condition.bare if self._is_word_class(name, ())]
                if classes or condition.choices:
                    test = replace(
                        test, like=self.head_test(p.Choice((*condition.choices, *classes)))
                    )
            assert test is not None, "checked when the scan was read"
            tests.append(t.Not(test) if condition.negated else test)
        return t.all_of(tests)

    def head_test(self, pattern: p.Pattern) -> t.ItemTest | None:
        """The pattern as a test on a head word, if it is a choice of single words."""
        match pattern:
            case p.Words() if len(written := self.ways(pattern)[0]) == 1:
                return t.head_in(frozenset(written), pattern.exact)
            case p.Regex():
                return t.HeadMatches(pattern.source)
            case p.ListFile():
                return t.head_in(self.lists[pattern.key].words, pattern.exact)
            case p.Name() if pattern.text not in self.recursive:
                if pattern.text not in self._heads:
                    self._heads[pattern.text] = self.head_test(self.definitions[pattern.text].body)
                return self._heads[pattern.text]
            case p.Choice():
                return _either([self.head_test(part) for part in pattern.parts])
        return None


def _either(tests: list[t.ItemTest | None]) -> t.ItemTest | None:
    found = [test for test in tests if test is not None]
    return t.any_of(found) if len(found) == len(tests) else None


def _can_be_empty(pattern: p.Pattern, empty_name: Callable[[str], bool]) -> bool:
    match pattern:
        case p.OneItem() | p.Words():
            return False
        case p.Name():
            return empty_name(pattern.text)
        case p.Edge() | p.Ahead() | p.Context():
            return True
        case p.Series():
            return all(_can_be_empty(part, empty_name) for part in pattern.parts)
        case p.Choice():
            return any(_can_be_empty(part, empty_name) for part in pattern.parts)
        case p.Repeat():
            return pattern.least == 0 or _can_be_empty(pattern.body, empty_name)
        case p.Bracket() | p.Head():
            return _can_be_empty(pattern.body, empty_name)
    return False


@lru_cache(maxsize=16384)
def _of_kind(kind: type, pattern: p.Pattern, into_lookahead: bool) -> tuple[Any, ...]:
    """An edit leaves most statements their patterns, so those are not searched again."""
    return (*(node for node in p.walk(pattern, into_lookahead) if isinstance(node, kind)),)
