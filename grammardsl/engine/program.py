"""A rule scan, compiled: what both the plain and the columnar engine run."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from grammardsl.base.diagnostics import Diagnostic, GrammarError
from grammardsl.base.limits import MAX_STATES
from grammardsl.engine import agreement
from grammardsl.engine.automaton import Automaton, TooLargeError, compile_pattern
from grammardsl.language.formulas import Earlier, PartOf, terms_in
from grammardsl.language.item_tests import (
    FlatItem,
    HasFeature,
    HeadIn,
    HeadMatches,
    ItemTest,
    leaves,
)
from grammardsl.language.patterns import Bracket, Mentions, walk
from grammardsl.language.reading import TOO_DEEP, ScanSource
from grammardsl.language.rules import Rule
from grammardsl.language.scope import Scope
from grammardsl.model.layout import COMPUTED
from grammardsl.model.sentence import Features

TOO_MANY_VALUES = (
    "the variables of a rule in {} can take too many values in one sentence. "
    "Use fewer variables in that rule."
)
_KEPT_BUNDLES = 60
_KEPT_ITEMS = 20_000
_KEPT_AUTOMATA = 8192
_automata: OrderedDict[Hashable, Automaton] = OrderedDict()
_automata_lock = threading.Lock()


@dataclass(frozen=True)
class Program:
    """Equal programs give equal output, so a program is its own cache key."""

    name: str
    rules: tuple[Automaton, ...]
    longest: bool = False
    repeat: bool = False
    within: ItemTest | None = None
    computes: bool = False
    """Whether a rule takes values from a table or a formula."""
    parts_named: tuple[str, ...] = ()
    """The labels of the constructs that those may ask for."""
    _starters: dict[Hashable, list[int]] = field(default_factory=dict, init=False, compare=False)
    _agreeing: list[tuple[frozenset[Features], Program]] = field(
        default_factory=list, init=False, compare=False
    )

    @cached_property
    def recursive(self) -> bool:
        return any(rule.recursive for rule in self.rules)

    @cached_property
    def size(self) -> int:
        """About the most bitsets that a run holds at once: one rule's, and those of all forks."""
        automata = [each for rule in self.rules for each in (rule, *rule.looks)]
        most = max((len(each.states) for each in automata), default=0)
        return 2 * most + sum(len(each.states) for each in automata) // 2

    @cached_property
    def tests(self) -> tuple[ItemTest, ...]:
        """Every state's test, roughly in the order in which a run needs them."""
        automata = (each for rule in self.rules for each in (*rule.looks, rule))
        return tuple({id(test): test for each in automata for test in each.tests}.values())

    @cached_property
    def word_tests(self) -> tuple[HeadIn | HeadMatches, ...]:
        found = (x for rule in self.rules for each in (*rule.looks, rule) for x in each.leaves)
        return tuple(dict.fromkeys(x for x in found if isinstance(x, HeadIn | HeadMatches)))

    @cached_property
    def shared_features(self) -> frozenset[str]:
        return frozenset().union(*(rule.shared_features for rule in self.rules))

    @cached_property
    def computed(self) -> frozenset[str]:
        """The features that its tests need worked out, as no word may have them stored."""
        tests = [leaf for each in self._automata() for leaf in each.leaves]
        tests += leaves(self.within) if self.within else ()
        names = {leaf.name for leaf in tests if isinstance(leaf, HasFeature)}
        return COMPUTED & (names | self.shared_features)

    @cached_property
    def mentions(self) -> tuple[Mentions, ...]:
        parts = (part for each in self._automata() for part in each.mentions)
        return (*{part.feature: part for part in parts}.values(),)

    def _automata(self) -> list[Automaton]:
        found = [each for rule in self.rules for each in (rule, *rule.looks)]
        known = set(found)
        for each in found if self.recursive else ():  # it grows as callees are met
            called = {state.callee for state in each.states if state.callee} | {*each.looks}
            found += called - known
            known |= called
        return found

    def agreeing(self, bundles: Collection[Features]) -> Program:
        """The program without variables, for items with those features. Raises TooLargeError.

        It is made for all the features met so far, if it can be, so that it is seldom made anew.
        """
        wanted = agreement.projected(bundles, self.shared_features)
        known, program = self._agreeing[0] if self._agreeing else (wanted, None)
        if program is None or not wanted <= known:
            known = known | wanted if len(known) < _KEPT_BUNDLES else wanted
            try:
                program = self._without_variables(known)
            except TooLargeError:
                known, program = wanted, self._without_variables(wanted)
            self._agreeing[:] = [(known, program)]
        return program

    def _without_variables(self, bundles: frozenset[Features]) -> Program:
        rules = (
            agreement.agreeing(rule, agreement.projected(bundles, rule.shared_features))
            if rule.shared_features
            else rule
            for rule in self.rules
        )
        return replace(self, rules=(*rules,))

    def for_items(self, items: Sequence[FlatItem]) -> Program:
        """The program as it runs on one list of items."""
        if not self.shared_features:
            return self
        try:
            return self.agreeing({item.features for item in items})
        except TooLargeError:
            raise GrammarError(TOO_MANY_VALUES.format(self.name)) from None

    def rules_starting(self, item: FlatItem) -> list[int]:
        """The rules that could start with that item, in order."""
        key = item[:4]
        found = self._starters.get(key)
        if found is None:
            found = [n for n, rule in enumerate(self.rules) if rule.first_test.passes(item)]
            if len(self._starters) < _KEPT_ITEMS:
                self._starters[key] = found
        return found


def compile_scan(name: str, source: ScanSource) -> Program:
    """Raises GrammarError for each rule that is too large."""
    automata = []
    problems: list[Diagnostic] = []
    for rule in source.rules:
        try:
            automata.append(compile_rule(rule, source.scope))
        except TooLargeError:
            message = (
                f"with its names and counts written out, this rule has over {MAX_STATES:,} parts. "
                'Use "+" for a large count, or split the rule.'
            )
            problems.append(rule.statement.problem(message))
        except RecursionError:
            problems.append(rule.statement.problem(TOO_DEEP))
    if problems:
        raise GrammarError(*problems)
    within = source.scope.one_item(source.within) if source.within else None
    written = [
        *(r.written for r in source.rules),
        *(d.body for d in source.scope.definitions.values()),
    ]
    nodes = [node for pattern in written for node in walk(pattern)]
    formulas = [formula for node in nodes if isinstance(node, Bracket) for formula in node.formulas]
    terms = [term for formula in formulas for term in terms_in(formula.term)]
    named = {each.label for each in (*terms, *nodes) if isinstance(each, Earlier | Mentions)}
    named |= {term.name for term in terms if isinstance(term, PartOf)}
    computes = bool(formulas) or any(getattr(node, "columns", False) for node in nodes)
    settings = source.mode == "longest", source.repeat, within, computes, (*sorted(named),)
    return Program(name, (*automata,), *settings)


def compile_rule(rule: Rule, scope: Scope) -> Automaton:
    """The rule's automaton. An edit recompiles only the rules whose meaning it touches."""
    key = scope.fingerprint(rule.written)
    with _automata_lock:
        if key in _automata:
            _automata.move_to_end(key)
            return _automata[key]
    automaton = compile_pattern(rule.pattern(), scope)
    with _automata_lock:
        # Two threads may compile one rule. With two automata, it would later seem edited.
        automaton = _automata.setdefault(key, automaton)
        if len(_automata) > _KEPT_AUTOMATA:
            _automata.popitem(last=False)
    return automaton
