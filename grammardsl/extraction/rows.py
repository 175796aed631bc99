"""One row for each chosen construct of a layer, in the order of the text."""

from __future__ import annotations

import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from grammardsl.language.patterns import Bracket
from grammardsl.language.syntax import parse_statement
from grammardsl.model.columns import Ints
from grammardsl.model.fields import Fields, Quoter, fields_of
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import Origin
from grammardsl.scans.common.abilities import Ruled, rules_of
from grammardsl.scans.common.protocol import Scan


class Row(NamedTuple):
    """`text` lies from `start` to `end` in its document's text. `rule` is a file and its line."""

    file: str | None
    document_id: str
    label: str
    start: int
    end: int
    text: str
    fields: Fields
    rule: str


@dataclass(frozen=True)
class Extractor:
    """With no `labels`, every outermost construct is taken. Rules are cited from `folder`."""

    scans: Sequence[Scan]
    labels: Collection[str] = ()
    folder: Path | None = None

    def chosen(self, layer: Layer) -> Ints:
        """The rows of the layer's constructs that are taken, in reading order."""
        table, numbers = layer.constructs, layer.corpus.tables.symbols.numbers
        if not self.labels:
            return np.compress(table.depth.take(table.outer_first) == 0, table.outer_first)
        wanted = [numbers.get(label, -1) for label in self.labels]
        return table.outer_first[np.isin(table.label.take(table.outer_first), wanted)]

    def rows(self, layer: Layer, chosen: Ints | None = None) -> list[Row]:
        """For all that are taken, or for some of them."""
        chosen = self.chosen(layer) if chosen is None else chosen
        corpus, table, quoter = layer.corpus, layer.constructs.take(chosen), Quoter(layer.corpus)
        paths = [None if path is None else str(path) for path in corpus.tables.paths.values]
        labels = [*map(corpus.tables.symbols.values.__getitem__, table.label.tolist())]
        finders = layer.constructs.take(self._finders(layer, chosen))
        names = map(corpus.tables.symbols.values.__getitem__, finders.label.tolist())
        makers = [*zip(finders.origin.tolist(), names, strict=True)]
        rules = {key: self._rule(corpus.tables.origins.values[key[0]], key[1]) for key in {*makers}}
        sentences = np.searchsorted(corpus.sentinels, table.start) - 1
        return [
            *map(
                Row,
                map(paths.__getitem__, corpus.places[sentences, 0].tolist()),
                (str(each.id) for each in quoter.documents_at(table.start)),
                labels,
                *quoter.places(table.start, table.end),
                quoter.texts(table.start, table.end),
                fields_of(layer, chosen, quoter, features_given(self.scans)),
                map(rules.__getitem__, makers),
            )
        ]

    def _finders(self, layer: Layer, chosen: Ints) -> Ints:
        """For each row, the construct whose rule found its words.

        That lies further in if the rule only wrapped a working construct over the same words:
        it tested no context, or it kept the label.
        """
        table, tables = layer.constructs, layer.corpus.tables
        working = [n for n, name in enumerate(tables.symbols.values[:]) if name.startswith("_")]
        inner = np.flatnonzero(np.isin(table.label, working))
        if not len(inner):
            return chosen
        outer = table.parent[inner]
        same = (table.start[outer] == table.start[inner]) & (table.end[outer] == table.end[inner])
        origins = np.unique(table.origin[outer]).tolist()
        bare = [n for n in origins if self._has_no_context(tables.origins.values[n])]
        passes = np.isin(table.origin[outer], bare) | (table.label[outer] == table.label[inner])
        wraps = (outer >= 0) & same & passes
        inside = np.arange(len(table), dtype=np.int32)
        inside[outer[wraps]] = inner[wraps]
        while (inside[chosen] != chosen).any():
            chosen = inside[chosen]
        return chosen

    def _has_no_context(self, origin: Origin | None) -> bool:
        return origin is not None and any(
            isinstance(parse_statement(rule.text, rule.path.parent), Bracket)
            for scan in self.scans
            if scan.name == origin.scan
            for rule in rules_of(scan)[origin.rule : origin.rule + 1]
        )

    def _rule(self, origin: Origin | None, label: str) -> str:
        """A scan that is not written as rules is cited by its first line, as `why` does."""
        if origin is None:  # a plugin does not sign what it builds
            makers = [s for s in self.scans if label in s.labels and not isinstance(s, Ruled)]
        else:
            makers = [scan for scan in self.scans if scan.name == origin.scan]
        if not makers:
            return ""
        statements = rules_of(makers[0])[origin.rule : origin.rule + 1] if origin else ()
        path, line = (statements[0].path, statements[0].line) if statements else (makers[0].path, 1)
        name = os.path.relpath(path, self.folder or path.parent)
        return f"{Path(name).as_posix()}:{line}"


def features_given(scans: Sequence[Scan]) -> set[str]:
    """The features that brackets in these scans name."""
    return {name for scan in scans if isinstance(scan, Ruled) for name in scan.features_named}
