"""Features and values that a rule tests, and that no item could have."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache

from grammardsl.base.diagnostics import Diagnostic, did_you_mean
from grammardsl.language import patterns as p
from grammardsl.language.item_tests import HasFeature
from grammardsl.language.reading import ScanSource
from grammardsl.language.statements import Statement
from grammardsl.model.layout import COMPUTED, VALUES
from grammardsl.scans.common.abilities import Ruled, Surroundings
from grammardsl.scans.common.protocol import ANY_VALUE


class FeatureDoubts:
    """Any corpus might bring any feature, so without one only a slip in a layout is told."""

    def __init__(self, source: ScanSource, around: Surroundings) -> None:
        self.source, self.around = source, around

    def warnings(self, used: Iterable[tuple[Statement, p.Pattern]]) -> Iterator[Diagnostic]:
        for statement, pattern in used:
            for node in p.walk(pattern):
                if isinstance(node, p.OneItem):
                    yield from self._names(statement, node) if self.around.layers else ()
                    for condition in node.conditions:
                        yield from self._values(statement, node, condition)
                elif isinstance(node, p.Bracket) and self.around.layers:
                    yield from self._passed_up(statement, node)

    @cached_property
    def known(self) -> dict[str, set[str]]:
        """What the corpus, the `test` lines' words and the earlier scans give."""
        scans, place, layers = self.around[:3]
        if not layers:
            given = {name for scan in scans for name, _ in scan.features}
            return {name: {*values} for name, values in VALUES.items() if name not in given}
        import numpy as np

        from grammardsl.model.feature_counts import feature_counts, values_in

        layer = layers[place]
        known: dict[str, set[str]] = defaultdict(set)
        own = feature_counts(layer.corpus)
        known.update({name: set(values) for name, values in own.items()})
        # What a scan has given on this corpus counts too, as only some kinds can say beforehand.
        columns = [layer.constructs.features]
        columns += [layer.features] if layer.features is not layer.corpus.features else []
        bundles = layer.corpus.tables.features.values
        pairs = {pair for n in np.unique(np.concatenate(columns)).tolist() for pair in bundles[n]}
        pairs.update(*(scan.features for scan in scans[: place + self.source.repeat]))
        for example in (each for scan in scans for each in scan.examples):
            pairs.update(*(example.given or example.expected).features)
        for name, value in pairs:
            known[name].update(values_in(name, value))
        # A variable passes up a value that some other feature has.
        everything = set().union(*(values for name, values in known.items() if name != "lemma"))
        for name, values in known.items():
            values |= everything if ANY_VALUE in values and name not in own else set()
            values.discard(ANY_VALUE)
        for name in COMPUTED:
            known[name].update(VALUES.get(name, ()))
        # A formula may give any value, and a name with no values is not checked for them.
        for scan in scans[: place + self.source.repeat]:
            known.update(
                {n: set() for n in scan.features_computed} if isinstance(scan, Ruled) else {}
            )
        if "lemma" not in own:
            known["lemma"].clear()
        known["shape"].clear()
        return dict(known)

    def _names(self, statement: Statement, item: p.OneItem) -> Iterator[Diagnostic]:
        for name in item.feature_names:
            if name not in self.known:
                message = f"no item has the feature {name}."
                advice = did_you_mean(name, self.known) or self._later(name)
                yield statement.problem(message + advice, _place(statement, name, item), len(name))

    def _later(self, name: str) -> str:
        later = self.around.scans[self.around.place + 1 :]
        giver = next((scan for scan in later if name in dict(scan.features)), None)
        return f" A later scan gives it, {giver.name}." if giver else ""

    def _passed_up(self, statement: Statement, bracket: p.Bracket) -> Iterator[Diagnostic]:
        """A label may take a new feature, so only a near miss of its variable's own is doubted."""
        for name, variable in bracket.shares:
            if name not in self.known and name not in self._tested:
                nodes = self.source.scope.nodes(bracket)
                shares = (s for n in nodes if isinstance(n, p.OneItem) for s in n.shares)
                sources = {s.feature for s in shares if s.variable == variable} & set(self.known)
                if advice := did_you_mean(name, sources):
                    message = f"no word has the feature {name}, and no rule tests it.{advice}"
                    yield statement.problem(message, _place(statement, name, bracket), len(name))

    @cached_property
    def _tested(self) -> set[str]:
        items = (item for scan in self.around.scans for item in scan.item_tests)
        return {name for item in items for name in item.feature_names}

    def _values(
        self, statement: Statement, item: p.OneItem, condition: p.Condition
    ) -> Iterator[Diagnostic]:
        test = condition.subject
        if not isinstance(test, HasFeature) or not (known := self.known.get(test.name)):
            return
        classes = {name.text for name in self.source.scope.word_classes_in(item)}
        absent = [v for v in test.values - classes if v not in known]
        absent = [v for v in absent if not known.issuperset(v.split(","))]
        # A choice is rightly wider than any one corpus, so there only a likely slip is reported.
        wider = len(absent) < len(test.values) or bool(condition.choices)
        for value in sorted(absent):
            if wider and test.name == "lemma":
                continue
            advice = _advice(value, frozenset(known))
            if advice or (self.around.layers and not wider):
                if not advice and test.name in VALUES:
                    advice = f" Choose from: {', '.join(sorted(known))}."
                start = _place(statement, test.name, item) + len(test.name)
                at = statement.text.find(value, start, item.at + len(item.text))
                message = f"no item has {test.name}={value}.{advice}"
                yield statement.problem(message, at if at >= 0 else start, len(value))


@lru_cache(maxsize=16)
def _advice(value: str, known: frozenset[str]) -> str:
    return did_you_mean(value, known)


def _place(statement: Statement, name: str, node: p.OneItem | p.Bracket) -> int:
    found = re.compile(rf"(?<![\w-]){re.escape(name)}\s*=").search(statement.text, node.at)
    return found.start() if found else node.at
