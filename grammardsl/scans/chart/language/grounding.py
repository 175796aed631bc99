"""From templates to productions, by unifying each template with the bundles that can arise.

A symbol is a category with a bundle of features. Bundles are found from the bottom up, so only
those that some input could build become symbols. A test on the head word of the scan's own
construct is a feature too, which heads hand up to wherever it is tested.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import prod
from typing import TypeAlias

from grammardsl.base.diagnostics import GrammarError
from grammardsl.language import item_tests as t
from grammardsl.model.sentence import Features
from grammardsl.model.tag_patterns import TagPattern
from grammardsl.scans.chart.language.conditions import holds
from grammardsl.scans.chart.language.features import MAX_INSTANCES
from grammardsl.scans.chart.language.mnemonics import MnemonicTree, bundle_text
from grammardsl.scans.chart.language.reading import ChartSource
from grammardsl.scans.chart.language.templates import Flattener, Template, TemplateSlot
from grammardsl.scans.chart.model import ChartGrammar, Production, Symbol

MAX_PRODUCTIONS = 300_000
_Bindings: TypeAlias = dict[str, str]


@dataclass(frozen=True)
class Terminal:
    """The input items that pass a test, as one symbol for each bundle of the `features`."""

    tag: TagPattern | None
    test: t.ItemTest
    features: tuple[str, ...]
    symbols: dict[Features, int]


@dataclass
class Compiled:
    """`templates` has an entry for each production, and `bundles` one for each symbol."""

    grammar: ChartGrammar
    templates: list[Template]
    bundles: list[dict[str, str]]
    terminals: list[Terminal]
    head_tests: dict[str, t.ItemTest]
    inputs: set[str]
    """The scan's own labels that it also takes from its input."""
    references: dict[int, frozenset[str]]
    """The reference labels of each symbol that a `reference` statement covers."""
    live_rules: set[int]
    tested: set[str]
    """The scan's own labels that its rules test."""


def compile_chart(source: ChartSource) -> Compiled:
    """Raises GrammarError with all that is wrong in the scan."""
    if not source.problems:
        flat = Flattener(source)
        if not source.problems:
            return _Grounder(source, flat).compiled()
    problems = dict.fromkeys(source.problems)
    raise GrammarError(*sorted(problems, key=lambda d: (str(d.path), d.line, d.column)))


class _Grounder:
    def __init__(self, source: ChartSource, flat: Flattener) -> None:
        self.source, self.templates, self.head_tests = source, flat.templates, flat.head_tests
        self.tree = MnemonicTree(
            {name: flat.slots(test) for name, test in source.mnemonics.items()}
        )
        self.labels = {b.label: None for rule in source.rules for b in rule.brackets}
        slots = {slot: None for template in self.templates for slot in template.slots}
        self.categories = {slot: self._categories(slot) for slot in slots}
        self.inputs = self._inputs()
        self.tracked = self._tracked()
        self.symbols: list[Symbol] = []
        self.bundles: list[dict[str, str]] = []
        self.built: dict[str, dict[Features, int]] = defaultdict(dict)
        self.terminals: dict[tuple[str, tuple[str, ...]], Terminal] = {}
        self.references: dict[int, frozenset[str]] = {}
        self.fitting: dict[tuple[TemplateSlot, tuple[str, ...]], list[int]] = {}

    def _categories(self, slot: TemplateSlot) -> list[str]:
        if slot.tag is None:
            return [slot.category] if slot.category else []
        if label := _literal(slot):
            return [label] if label in self.labels else []
        return [label for label in self.labels if slot.tag.matches(label)]

    def _inputs(self) -> set[str]:
        """Those that are stated, and those that the scan could never build from nothing."""
        inputs = {label.text for label in self.source.labels.get("input", ())}
        based = {x.category for x in self.templates if x.category not in map(_literal, x.slots)}
        inputs |= self.labels.keys() - based
        ready, waiting = set(inputs), self.templates
        while True:
            size = len(ready)
            for template in waiting:
                needs = (
                    slot.category or _literal(slot)
                    for slot in template.slots
                    if self.categories[slot]
                )
                if all(need is None or need in ready for need in needs):
                    ready.add(template.category)
            waiting = [template for template in waiting if template.category not in ready]
            if len(ready) == size:
                return inputs | (self.labels.keys() - ready)

    def _tracked(self) -> dict[str, tuple[str, ...]]:
        """For each category, the tests on head words whose results it must carry."""
        tracked: dict[str, set[str]] = defaultdict(set)
        classes = [slot for slots in self.tree.mnemonics.values() for slot in slots]
        for slot in (*self.categories, *classes) if self.head_tests else ():
            for category in (
                self._categories(slot) if slot.tag else self.labels if slot in classes else ()
            ):
                tracked[category] |= {d.feature for d in slot.demands if d.feature[0] == "~"}
        growing = any(tracked.values())
        while growing:
            growing = False
            for template in self.templates:
                for category in self.categories[template.slots[template.head]]:
                    growing |= not tracked[template.category] <= tracked[category]
                    tracked[category] |= tracked[template.category]
        return {category: tuple(sorted(tests)) for category, tests in tracked.items()}

    def compiled(self) -> Compiled:
        varying = []
        for template in self.templates:
            if template.variables or self.tracked.get(template.category):
                varying.append(template)
            else:
                self._symbol(template, template.constants)
        known = -1
        while known < len(self.symbols):
            known = len(self.symbols)
            self.fitting.clear()
            for template in varying:
                for _ in self._instances(template, distinct=True):
                    pass
        made: dict[tuple[int, tuple[int, ...]], tuple[Production, Template]] = {}
        live = set()
        for template in self.templates:
            for parent, children in self._instances(template, distinct=False):
                live.add(template.rule)
                if (parent, children) not in made and children != (parent,):
                    names = " ".join(self.symbols[child].group for child in children)
                    key = f"{self.symbols[parent].group} -> {names}"
                    made[parent, children] = (
                        Production(parent, children, key, template.head),
                        template,
                    )
            self._check_size(template, len(made), MAX_PRODUCTIONS)
        stated = [label.text for label in self.source.labels.get("start", ())]
        starts = stated or [label for label in self.labels if not label.startswith("_")]
        grammar = ChartGrammar(
            tuple(self.symbols),
            tuple(production for production, _ in made.values()),
            tuple(n for label in dict.fromkeys(starts) for n in self.built[label].values()),
            self.source.numbers.get("hidden", 1),
        )
        templates = [template for _, template in made.values()]
        terminals = list(self.terminals.values())
        return Compiled(
            grammar,
            templates,
            self.bundles,
            terminals,
            self.head_tests,
            self.inputs,
            self.references,
            live,
            {category for found in self.categories.values() for category in found},
        )

    def _instances(
        self, template: Template, distinct: bool
    ) -> Iterator[tuple[int, tuple[int, ...]]]:
        """Each parent with its children. If `distinct`, with only some of its rows."""
        tracked = self.tracked.get(template.category, ())
        rows: list[tuple[_Bindings, tuple[int, ...]]] = [({}, ())]
        for at, slot in enumerate(template.slots):
            heads = tracked if at == template.head else ()
            fitting = self._fitting(template, slot, heads)
            self._check_size(template, len(rows) * len(fitting), 10 * MAX_INSTANCES)
            if links := (*slot.variables, *zip(heads, heads, strict=True)):
                rows = [
                    (merged, (*children, child))
                    for bindings, children in rows
                    for child in fitting
                    if (merged := _unified(bindings, links, self.bundles[child])) is not None
                ]
            else:
                fitting = fitting[:1] if distinct else fitting
                rows = [(bindings, (*row, child)) for bindings, row in rows for child in fitting]
            if distinct:
                rows = list({frozenset(row[0].items()): row for row in rows}.values())
            self._check_size(template, len(rows), MAX_INSTANCES)
        links = (*template.variables, *zip(tracked, tracked, strict=True))
        for bindings, children in rows:
            if template.condition:
                values = {
                    name: bindings.get(name) for name in self.source.rules[template.rule].variables
                }
                if holds(template.condition, values) is False:
                    continue
            found = [(feature, bindings[name]) for feature, name in links if name in bindings]
            bundle = tuple(sorted((*template.constants, *found))) if found else template.constants
            yield self._symbol(template, bundle), children

    def _check_size(self, template: Template, size: int, most: int) -> None:
        if size > most:
            message = (
                "this rule makes too many productions, as its parts have so many bundles of "
                "features. Split it in two, with a label that starts with _."
            )
            raise GrammarError(self.source.rules[template.rule].statement.problem(message))

    def _symbol(self, template: Template, features: Features) -> int:
        built = self.built[template.category]
        if features not in built:
            number = built[features] = len(self.symbols)
            self._check_size(template, number, MAX_INSTANCES)
            bundle, name, group = dict(features), template.category, ""
            path = (
                self.tree.path(template.label or name, bundle)
                if template.label or name in self.labels
                else []
            )
            if self.tree.mnemonics:
                group = (path and self.tree.class_of(template.label or name, bundle)) or name
            for each in (template.label or name, *path):
                if each in self.source.references:
                    self.references[number] = self.source.references[each]
            self.symbols.append(Symbol(name + bundle_text(bundle), template.label, group))
            self.bundles.append(bundle)
        return built[features]

    def _fitting(self, template: Template, slot: TemplateSlot, heads: tuple[str, ...]) -> list[int]:
        if (slot, heads) not in self.fitting:
            found = self.fitting[slot, heads] = [
                number
                for category in self.categories[slot]
                for number in self.built[category].values()
                if all(demand.met(self.bundles[number]) for demand in slot.demands)
            ]
            label = _literal(slot)
            if slot.test and (label not in self.labels or label in self.inputs):
                found += self._terminal(template, slot, heads).symbols.values()
        return self.fitting[slot, heads]

    def _terminal(self, template: Template, slot: TemplateSlot, heads: tuple[str, ...]) -> Terminal:
        varied = sorted({feature for feature, _ in slot.variables})
        key = (slot.text, (*varied, *heads))
        if key not in self.terminals:
            assert slot.test is not None
            terminal = self.terminals[key] = Terminal(slot.tag, slot.test, key[1], {})
            choices = [[(), *(((name, v),) for v in self.source.features[name])] for name in varied]
            choices += self._outcomes(heads)
            self._check_size(template, prod(map(len, choices)), MAX_INSTANCES)
            for parts in product(*choices):
                bundle = dict(sorted(pair for part in parts for pair in part))
                name = slot.text + bundle_text({**dict.fromkeys(varied, "?"), **bundle})
                name += "".join(f"[!{test[1:]}]" for test in heads if test not in bundle)
                group = ""
                if self.tree.mnemonics:
                    mnemonic = self.tree.class_of(_literal(slot) or "", bundle)
                    group = f"{slot.text}:{mnemonic}" if mnemonic else slot.text
                terminal.symbols[tuple(bundle.items())] = len(self.symbols)
                self.symbols.append(Symbol(name, None, group))
                self.bundles.append(bundle)
        return self.terminals[key]

    def _outcomes(self, heads: tuple[str, ...]) -> list[list[tuple[tuple[str, str], ...]]]:
        """The sets of tests that one word can pass. Lists of words are known, and the rest not."""
        lists = {n: test.words for n in heads if isinstance(test := self.head_tests[n], t.HeadIn)}
        words = frozenset[str]().union(*lists.values())
        listed = {tuple((n, "yes") for n in lists if word in lists[n]) for word in words}
        return [[(), *sorted(listed)], *([(), ((n, "yes"),)] for n in heads if n not in lists)]


def _literal(slot: TemplateSlot) -> str | None:
    tag = slot.tag
    return tag.pieces[0] if tag and not tag.is_regex and len(tag.pieces) == 1 else None


def _unified(bindings: _Bindings, links: Features, bundle: dict[str, str]) -> _Bindings | None:
    for feature, variable in links:
        if (value := bundle.get(feature)) is not None:
            if bindings.get(variable, value) != value:
                return None
            bindings = {**bindings, variable: value}
    return bindings
