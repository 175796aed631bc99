"""Compiling a pattern to an automaton whose branches are ordered by priority.

States are made from the end of the pattern to its start, so each state's successors have lower
numbers, except at the head of a loop. Every part is compiled with two continuations: where to go
if nothing has been taken since the innermost loop (or the rule) began, and where to go otherwise.
That gives Perl's "an empty round ends the loop" and our "a match of no items is no match" with no
checks at run time, and leaves no cycle that takes no item.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import TypeAlias

from grammardsl.base.limits import MAX_STATES
from grammardsl.language import item_tests as t
from grammardsl.language import patterns as p
from grammardsl.language.scope import Scope
from grammardsl.model.sentence import Features
from grammardsl.model.spelling import fold, twin

FAIL, ACCEPT = 0, 1
MENTION_PARTS = ("whole", "start", "middle", "end")


class TooLargeError(Exception):
    """The rule, with its names and counts written out, needs more than `MAX_STATES` states."""


class Op(IntEnum):
    STOP = 0  # FAIL and ACCEPT
    TAKE = 1  # one item that passes `test`
    FORK = 2  # try `then`, and failing that `other`
    LOOP = 3  # go to `then`, a FORK; if the body is one `test`, `other` is the way out
    CHECK = 4  # go on if `guard` holds here
    OPEN = 5  # a bracket or a head starts
    CLOSE = 6
    CALL = 7  # match `callee`, then go to `then`, or to `other` if it took nothing


@dataclass(frozen=True, slots=True, eq=False)
class Look:
    """A lookahead or a context. With `before`, some match of the automaton must end here."""

    automaton: Automaton
    pattern: p.Ahead | p.Context
    negated: bool
    before: bool


@dataclass(frozen=True, slots=True)
class PhraseAhead:
    """One of these phrases, all `length` words long and in their `form`, starts here."""

    phrases: frozenset[tuple[str, ...]]
    length: int
    exact: bool = False

    def form(self, word: str) -> str:
        return twin(word) if self.exact else fold(word)


@dataclass(frozen=True, slots=True, eq=False)
class Lookup:
    """Marks words whose row, in a table or among the document's mentions, goes to their bracket."""

    source: p.ListFile | p.Mentions
    rows: Mapping[tuple[str, ...], Features]


Guard: TypeAlias = Look | PhraseAhead | p.Edge


@dataclass(frozen=True, slots=True)
class Agreed:
    """Marks the end of a match, with the value that each variable came to."""

    values: tuple[tuple[str, str], ...]


@dataclass(slots=True, eq=False)
class AutomatonState:
    op: Op
    then: int = FAIL
    other: int = FAIL
    test: t.ItemTest | None = None
    guard: Guard | None = None
    mark: p.Bracket | p.Head | Lookup | Agreed | None = None
    callee: Automaton | None = None
    part: p.Pattern | None = None
    """What the author wrote for this state, and the names through which it was reached."""
    names: tuple[str, ...] = ()
    shares: tuple[p.Shared, ...] = ()
    """What a TAKE must agree in. Its `test` leaves that out: see `agreement`."""


@dataclass(eq=False)
class Automaton:
    states: list[AutomatonState] = field(
        default_factory=lambda: [AutomatonState(Op.STOP), AutomatonState(Op.STOP)]
    )
    entry: int = FAIL
    recursive: bool = False
    """Whether it, or a guard in it, calls a recursive definition."""

    @cached_property
    def looks(self) -> tuple[Automaton, ...]:
        """The automata of its lookaheads and contexts, and of theirs."""
        own = dict.fromkeys(s.guard.automaton for s in self.states if isinstance(s.guard, Look))
        return tuple(dict.fromkeys(each for inner in own for each in (inner, *inner.looks)))

    @cached_property
    def tests(self) -> tuple[t.ItemTest, ...]:
        """Those of its own states, each once."""
        return tuple({id(state.test): state.test for state in self.states if state.test}.values())

    @cached_property
    def leaves(self) -> tuple[t.ItemTest, ...]:
        return tuple(dict.fromkeys(leaf for test in self.tests for leaf in t.leaves(test)))

    @cached_property
    def mentions(self) -> tuple[p.Mentions, ...]:
        return tuple(state.part for state in self.states if isinstance(state.part, p.Mentions))

    @cached_property
    def shared_features(self) -> frozenset[str]:
        """Those that its items, or its guards' items, must agree in."""
        states = (state for each in (self, *self.looks) for state in each.states)
        return frozenset(each.feature for state in states for each in state.shares)

    @cached_property
    def first_test(self) -> t.ItemTest:
        """A test that the first item of every match passes."""
        tests, waiting, seen = [], [self.entry], {FAIL, ACCEPT}
        while waiting:
            if (number := waiting.pop()) in seen:
                continue
            seen.add(number)
            state = self.states[number]
            if state.op is Op.CALL:
                return t.ANY_ITEM
            if state.op is Op.TAKE and state.test:
                tests.append(state.test)
            else:
                waiting += (state.then, state.other) if state.op is Op.FORK else (state.then,)
        return t.AnyOf(tuple(dict.fromkeys(tests)))


def compile_pattern(pattern: p.Pattern, scope: Scope) -> Automaton:
    """An automaton that takes at least one item. Raises TooLargeError."""
    linker = _Linker(scope)
    automaton = linker.build(pattern, Automaton(), may_be_empty=False)
    automaton.recursive = bool(linker.callees)
    while linker.waiting:
        name = linker.waiting.pop()
        linker.build(scope.definitions[name].body, linker.callees[name], names=(name,))
    return automaton


class _Linker:
    """What a rule's automaton shares with those of its guards and recursive definitions."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.callees: dict[str, Automaton] = {}
        self.waiting: list[str] = []
        self.looks: dict[p.Pattern, Look] = {}
        self.work = 0

    def build(
        self,
        pattern: p.Pattern,
        automaton: Automaton,
        may_be_empty: bool = True,
        names: tuple[str, ...] = (),
    ) -> Automaton:
        empty = ACCEPT if may_be_empty else FAIL
        automaton.entry = _Compiler(self, automaton, names).compile(pattern, empty, ACCEPT)
        return automaton

    def callee(self, name: str) -> Automaton:
        if name not in self.callees:
            self.callees[name] = Automaton()
            self.waiting.append(name)
        return self.callees[name]

    def look(self, pattern: p.Ahead | p.Context) -> Look:
        if pattern not in self.looks:
            negated = isinstance(pattern, p.Ahead) and pattern.negated
            before = isinstance(pattern, p.Context) and pattern.before
            automaton = self.build(pattern.body, Automaton())
            self.looks[pattern] = Look(automaton, pattern, negated, before)
        return self.looks[pattern]


class _Compiler:
    def __init__(self, linker: _Linker, automaton: Automaton, names: tuple[str, ...]) -> None:
        self.linker = linker
        self.scope = linker.scope
        self.states = automaton.states
        self.names = names
        self.compiled: dict[tuple[p.Pattern, int, int], int] = {}
        self.loops: dict[tuple[p.Repeat, int], int] = {}
        self.closings: dict[tuple[p.Pattern, int], int] = {}

    def add(self, state: AutomatonState) -> int:
        self.states.append(state)
        return len(self.states) - 1

    def fork(self, first: int, second: int) -> int:
        if FAIL in (first, second) or first == second:
            return first or second
        return self.add(AutomatonState(Op.FORK, first, second))

    def take(self, test: t.ItemTest, part: p.Pattern, then: int) -> int:
        return self.add(AutomatonState(Op.TAKE, then, test=test, part=part, names=self.names))

    def check(self, guard: Guard, part: p.Pattern, then: int) -> int:
        return then and self.add(
            AutomatonState(Op.CHECK, then, guard=guard, part=part, names=self.names)
        )

    def compile(self, pattern: p.Pattern, empty: int, moved: int) -> int:
        """The state that starts `pattern`. It goes on at `empty` if the pattern took nothing."""
        if empty != moved and not self.scope.can_be_empty(pattern):
            empty = moved
        key = (pattern, empty, moved)
        if key not in self.compiled:
            self.linker.work += 1
            if self.linker.work > MAX_STATES:
                raise TooLargeError
            self.compiled[key] = self.translate(pattern, empty, moved)
        return self.compiled[key]

    def translate(self, pattern: p.Pattern, empty: int, moved: int) -> int:
        if test := self.scope.item_test(pattern):
            return self.take(test, pattern, moved)
        match pattern:
            case p.OneItem():
                state = self.take(self.scope.one_item(pattern), pattern, moved)
                self.states[state].shares = pattern.shares
                return state
            case p.Words():
                return self.string(pattern, moved)
            case p.ListFile() | p.Mentions():
                return self.listed(pattern, moved)
            case p.Name():
                return self.name(pattern, empty, moved)
            case p.Edge():
                return self.check(pattern, pattern, empty)
            case p.Ahead() | p.Context():
                return self.check(self.linker.look(pattern), pattern, empty)
            case p.Series():
                return self.series(pattern.parts, empty, moved)
            case p.Choice():
                entry = FAIL
                for part in reversed(pattern.parts):
                    entry = self.fork(self.compile(part, empty, moved), entry)
                return entry
            case p.Repeat():
                return self.repeat(pattern, empty, moved)
            case p.Bracket() | p.Head():
                exits = self.closing(pattern, empty), self.closing(pattern, moved)
                body = self.compile(pattern.body, *exits)
                return body and self.add(AutomatonState(Op.OPEN, body, mark=pattern))
        raise AssertionError(f"{pattern} is always one item")

    def closing(self, pattern: p.Bracket | p.Head, then: int) -> int:
        if then and (pattern, then) not in self.closings:
            self.closings[pattern, then] = self.add(AutomatonState(Op.CLOSE, then, mark=pattern))
        return then and self.closings[pattern, then]

    def series(self, parts: tuple[p.Pattern, ...], empty: int, moved: int) -> int:
        # After a part that must take an item, the "nothing taken" continuation is never used.
        lead = next((i for i, x in enumerate(parts) if not self.scope.can_be_empty(x)), len(parts))
        for index in reversed(range(len(parts))):
            fresh = self.compile(parts[index], empty, moved) if index <= lead else None
            if index:
                moved = self.compile(parts[index], moved, moved)
            empty = moved if fresh is None else fresh
        return empty

    def name(self, pattern: p.Name, empty: int, moved: int) -> int:
        if pattern.text in self.scope.recursive:
            return self.add(
                AutomatonState(Op.CALL, moved, empty, callee=self.linker.callee(pattern.text))
            )
        outer = self.names
        self.names = (*outer, pattern.text)
        entry = self.compile(self.scope.definitions[pattern.text].body, empty, moved)
        self.names = outer
        return entry

    def string(self, pattern: p.Words, then: int) -> int:
        entry = FAIL
        for way in reversed(self.scope.ways(pattern)):
            start = then
            for word in reversed(way):
                start = self.take(
                    t.word_test(t.head_in(frozenset([word]), pattern.exact)), pattern, start
                )
            entry = self.fork(start, entry)
        return entry

    def listed(self, pattern: p.ListFile | p.Mentions, then: int) -> int:
        rows = self.scope.lists[pattern.key].rows if isinstance(pattern, p.ListFile) else {}
        mark = Lookup(pattern, rows) if pattern.columns else None
        then = self.add(AutomatonState(Op.CLOSE, then, mark=mark)) if mark and then else then
        if isinstance(pattern, p.ListFile):
            entry = self.word_list(pattern, then)
        else:
            entry = self.mentions(pattern, then)
        return self.add(AutomatonState(Op.OPEN, entry, mark=mark)) if mark else entry

    def mentions(self, pattern: p.Mentions, then: int) -> int:
        """Each word of a mention has been marked as the whole of one, its start, middle or end."""
        whole, start, middle, end = (
            t.word_test(t.HasFeature(pattern.feature, frozenset([each]))) for each in MENTION_PARTS
        )
        last = self.take(end, pattern, then)
        head = self.add(loop := AutomatonState(Op.LOOP, other=last, test=middle))
        loop.then = self.add(AutomatonState(Op.FORK, self.take(middle, pattern, head), last))
        return self.fork(self.take(whole, pattern, then), self.take(start, pattern, head))

    def word_list(self, pattern: p.ListFile, then: int) -> int:
        entries = self.scope.lists[pattern.key]
        entry = self.take(t.word_test(t.head_in(entries.words, pattern.exact)), pattern, then)
        taken = 0
        for length, phrases in sorted(entries.phrases.items()):
            for _ in range(length - taken):
                then = self.take(t.ANY_ITEM, pattern, then)
            taken = length
            entry = self.fork(
                self.check(PhraseAhead(phrases, length, pattern.exact), pattern, then), entry
            )
        return entry

    def repeat(self, pattern: p.Repeat, empty: int, moved: int) -> int:
        if pattern.most is None:
            again = self.loop(pattern, moved)
            fresh = again if empty == moved else self.optional(pattern, empty, again)
        else:
            fresh, again = empty, moved
            for left in reversed(range(pattern.most - pattern.least)):
                rest, again = again, self.optional(pattern, moved, again)
                if not left:
                    fresh = again if empty == moved else self.optional(pattern, empty, rest)
        for _ in range(pattern.least):
            fresh = self.compile(pattern.body, fresh, again)
            again = self.compile(pattern.body, again, again)
        return fresh

    def optional(self, pattern: p.Repeat, way_out: int, after_round: int) -> int:
        body = self.compile(pattern.body, way_out, after_round)
        return self.fork(way_out, body) if pattern.lazy else self.fork(body, way_out)

    def loop(self, pattern: p.Repeat, way_out: int) -> int:
        if (pattern, way_out) not in self.loops:
            state = AutomatonState(Op.LOOP, other=way_out, test=self.scope.item_test(pattern.body))
            head = self.loops[pattern, way_out] = self.add(state)
            body = self.compile(pattern.body, way_out, head)
            branches = (way_out, body) if pattern.lazy else (body, way_out)
            state.then = self.add(AutomatonState(Op.FORK, *branches))
        return self.loops[pattern, way_out]
