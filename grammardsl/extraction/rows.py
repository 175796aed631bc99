"""One row for each chosen construct of a layer, in the order of the text."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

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
    """With no `labels`, every outermost construct is taken."""

    scans: Sequence[Scan]
    labels: Collection[str] = ()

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
        rules = [*map(self._rule, corpus.tables.origins.values)]
        sentences = np.searchsorted(corpus.sentinels, table.start) - 1
        return [
            *map(
                Row,
                map(paths.__getitem__, corpus.places[sentences, 0].tolist()),
                (str(each.id) for each in quoter.documents_at(table.start)),
                map(corpus.tables.symbols.values.__getitem__, table.label.tolist()),
                *quoter.places(table.start, table.end),
                quoter.texts(table.start, table.end),
                fields_of(layer, chosen, quoter, features_given(self.scans)),
                map(rules.__getitem__, table.origin.tolist()),
            )
        ]

    def _rule(self, origin: Origin | None) -> str:
        scan = next((each for each in self.scans if origin and each.name == origin.scan), None)
        if origin is None or scan is None:
            return ""
        statement = rules_of(scan)[origin.rule : origin.rule + 1]
        return f"{scan.path.name}:{statement[0].line}" if statement else scan.path.name


def features_given(scans: Sequence[Scan]) -> set[str]:
    """The features that brackets in these scans name."""
    return {name for scan in scans if isinstance(scan, Ruled) for name in scan.features_named}
