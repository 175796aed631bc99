"""Which tests an item is sure to pass, given one that it passes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping

from grammardsl.language import item_tests as t
from grammardsl.model.spelling import fold
from grammardsl.model.tag_patterns import TagPattern


def implies(known: t.ItemTest, wanted: t.ItemTest) -> bool:
    match known, wanted:
        case _, t.AllOf():
            return all(implies(known, part) for part in wanted.tests)
        case t.AnyOf(), _:
            return all(implies(part, wanted) for part in known.tests)
        case _, t.AnyOf():
            return any(implies(known, part) for part in wanted.tests)
        case t.AllOf(), _:
            return any(implies(part, wanted) for part in known.tests)
        case t.HasSymbol(), _ if any(pattern.is_regex for pattern in known.patterns):
            pass
        case t.HasSymbol(), t.HasSymbol():
            return all(_covers(wanted, pattern) for pattern in known.patterns)
        case t.HasSymbol(), t.Not(t.HasSymbol() as barred):
            return all(len(x.pieces) == 1 and not _covers(barred, x) for x in known.patterns)
        case t.HeadIn(), t.HeadIn():
            return known.words <= wanted.words
        case t.HeadIs(), t.HeadIs():
            return known.words <= wanted.words
        case t.HeadIs(), t.HeadIn():
            return wanted.words.issuperset(map(fold, known.words))
        case t.Not(), t.Not():
            return implies(wanted.test, known.test)
    return known == wanted


def _covers(test: t.HasSymbol, pattern: TagPattern) -> bool:
    # No pattern has this character in it, so only a star can match the place of a star.
    usable = [each for each in test.patterns if len(pattern.pieces) == 1 or not each.is_regex]
    return any(each.matches("\0".join(pattern.pieces)) for each in usable)


class Implications:
    """Finds the numbered tests that a test implies, without trying each of them."""

    def __init__(self, tests: Mapping[t.ItemTest, int]) -> None:
        joined = t.AllOf | t.AnyOf
        self._simple = _Index(each for each in tests.items() if not isinstance(each[0], joined))
        self._joined = _Index(each for each in tests.items() if isinstance(each[0], joined))

    def of(self, known: t.ItemTest) -> frozenset[int]:
        parts = known.tests if isinstance(known, t.AllOf) else (known,)
        return self._joined.implied_by(known).union(*map(self._simple.implied_by, parts))


class _Index:
    def __init__(self, tests: Iterable[tuple[t.ItemTest, int]]) -> None:
        self._tests = {number: test for test, number in tests}
        self._by_clue: dict[Hashable, list[int]] = defaultdict(list)
        self._always: list[int] = []
        self._found: dict[t.ItemTest, frozenset[int]] = {}
        for number, test in self._tests.items():
            if (clues := _needed(test)) is None:
                self._always.append(number)
            for clue in clues or ():
                self._by_clue[clue].append(number)

    def implied_by(self, known: t.ItemTest) -> frozenset[int]:
        if (found := self._found.get(known)) is None:
            likely: Iterable[int] = self._tests
            if (clues := _offered(known)) is not None:
                likely = set(self._always).union(*(self._by_clue.get(c, ()) for c in clues))
            found = frozenset(n for n in likely if implies(known, self._tests[n]))
            self._found[known] = found
        return found


def _clues(test: t.ItemTest) -> list[Hashable]:
    """A simple test's words or tag patterns, or else the test itself."""
    if isinstance(test, t.HeadIn):
        return [*test.words]
    if isinstance(test, t.HeadIs):
        return [*map(fold, test.words)]
    return [each.pieces for each in test.patterns] if isinstance(test, t.HasSymbol) else [test]


def _needed(wanted: t.ItemTest) -> list[Hashable] | None:
    """Any test that implies this one offers one of these clues. None if there is no telling."""
    if isinstance(wanted, t.AllOf):
        # Tags come first, and what follows them tells more rules apart.
        return next(filter(None, map(_needed, reversed(wanted.tests))), None)
    if isinstance(wanted, t.AnyOf):
        parts = [_needed(part) for part in wanted.tests]
        return None if None in parts else [clue for part in parts for clue in part or ()]
    if isinstance(wanted, t.HasSymbol) and any(x.is_regex or x.pieces[1:] for x in wanted.patterns):
        return None
    return None if isinstance(wanted, t.Not) else _clues(wanted)


def _offered(known: t.ItemTest) -> list[Hashable] | None:
    """None if a part passes no item, and so may imply anything."""
    if isinstance(known, t.AllOf | t.AnyOf):
        parts = [_offered(part) for part in known.tests]
        if None in parts or (isinstance(known, t.AnyOf) and not parts):
            return None
        return [clue for part in parts for clue in part or ()]
    return _clues(known) or None
