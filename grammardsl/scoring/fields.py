"""Fields: on each span that was found, our values beside the reference's."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from grammardsl.model.columns import Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.fields import Quoter, fields_of
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import Features

Value: TypeAlias = str | list[str] | None
_OF_TREEBANKS = "function"
"""The SBJ of NP-SBJ. Outside raw text it is not scored, as in evalb."""


@dataclass(frozen=True, slots=True)
class FieldCounts:
    """One field, over the spans found.

    The reference has it on `reference` of them. There we give it on `given`, and `correct` agree.
    The reference lacks it on `without`, and we give it on `extra` of those.
    """

    reference: int = 0
    given: int = 0
    correct: int = 0
    without: int = 0
    extra: int = 0

    @property
    def accuracy(self) -> float:
        return self.correct / self.reference if self.reference else 0.0

    def to_json(self) -> dict[str, float]:
        return {**asdict(self), "accuracy": round(self.accuracy, 4)}


class FieldValue(NamedTuple):
    """One field of a span that was found. A side that lacks it has None.

    The span is `start:end` in the sentence with that index, and `label` is the reference's.
    """

    sentence: int
    start: int
    end: int
    label: str
    name: str
    ours: Value
    reference: str | None

    @property
    def key(self) -> str:
        return f"{self.label}.{self.name}"

    @property
    def correct(self) -> bool:
        return self.reference is not None and self.ours == self.reference

    @property
    def wrong(self) -> bool:
        return self.reference is not None and self.ours != self.reference

    @property
    def contrast(self) -> str:
        return f"{self.name}: {shown_value(self.ours)} → {shown_value(self.reference)}"

    @property
    def complaint(self) -> str:
        ours = "missing" if self.ours is None else shown_value(self.ours)
        return f"Its {self.name} is {ours}, and the reference has {shown_value(self.reference)}."

    def to_json(self) -> dict[str, object]:
        return {"field": self.name, "ours": self.ours, "reference": self.reference}


def shown_value(value: Value) -> str:
    if isinstance(value, list):
        return " and ".join(map(shown_value, value))
    return "none" if value is None else f'"{value}"'


def label_of(key: str) -> str:
    """The label in a key such as "quantity.unit"."""
    return key.rpartition(".")[0]


def field_names(spans: Iterable[tuple[str, Features]], raw: bool) -> dict[str, list[str]]:
    """The fields that a reference has on each label."""
    names = defaultdict(set)
    for label, features in spans:
        for name, _ in features:
            if not name.startswith("_") and "." not in name and (raw or name != _OF_TREEBANKS):
                names[label].add(name)
    return {label: sorted(own) for label, own in names.items()}


def reference_fields(corpus: Corpus) -> dict[str, list[str]]:
    table, tables = corpus.reference, corpus.tables
    used = set(zip(table.label.tolist(), table.features.tolist(), strict=True))
    spans = ((tables.symbols.values[a], tables.features.values[b]) for a, b in used)
    return field_names(spans, corpus.offsets is not None)


def shared_names(layer: Layer) -> set[str]:
    """The reference's fields that the layer may give."""
    table, tables = layer.constructs, layer.corpus.tables

    def used(column: Ints) -> list[int]:
        return np.flatnonzero(np.bincount(column)).tolist()

    def names(column: Ints) -> set[str]:
        return {name for n in used(column) for name, _ in tables.features.values[n]}

    wanted = names(layer.corpus.reference.features)
    if layer.corpus.offsets is None:
        wanted.discard(_OF_TREEBANKS)
    if not wanted:
        return wanted
    return wanted & (names(table.features) | {tables.symbols.values[n] for n in used(table.label)})


def field_values(
    layer: Layer, ours: Ints, theirs: Ints, chosen: Collection[str]
) -> list[FieldValue]:
    """The chosen fields, for pairs of a construct's row and the reference's."""
    corpus = layer.corpus
    reference, symbols = corpus.reference, corpus.tables.symbols.values
    bundles, names = corpus.tables.features.values, reference_fields(corpus)
    order = np.argsort(reference.start[theirs], kind="stable")
    found = reference.take(theirs[order])
    given = fields_of(layer, ours[order], Quoter(corpus), chosen)
    sentence = corpus.sentence_at[found.start]
    first = corpus.sentinels[sentence] + 1
    rows = np.stack([sentence, found.start - first, found.end - first, found.label, found.features])
    values = []
    for (index, start, end, number, bundle), own in zip(rows.T.tolist(), given, strict=True):
        label, wanted = symbols[number], dict(bundles[bundle])
        for name in filter(chosen.__contains__, names.get(label, ())):
            both = own.get(name), wanted.get(name)
            values.append(FieldValue(index, start, end, label, name, *both))
    return values


def tally_fields(values: Iterable[FieldValue]) -> dict[str, FieldCounts]:
    """Keyed as "quantity.unit". A field that we never give is not scored."""
    seen = Counter((v.key, v.reference is not None, v.ours is not None, v.correct) for v in values)
    scores = {}
    for key in sorted({key for key, _, given, _ in seen if given}):
        correct, extra = seen[key, True, True, True], seen[key, False, True, False]
        given = correct + seen[key, True, True, False]
        unsaid, neither = seen[key, True, False, False], seen[key, False, False, False]
        scores[key] = FieldCounts(given + unsaid, given, correct, extra + neither, extra)
    return scores


def fields_among(
    fields: Mapping[str, FieldCounts], is_scored: Callable[[str], bool]
) -> dict[str, FieldCounts]:
    return {key: counts for key, counts in fields.items() if is_scored(label_of(key))}


def fields_json(fields: Mapping[str, FieldCounts]) -> dict[str, object]:
    return {"fields": {key: counts.to_json() for key, counts in fields.items()}} if fields else {}


def field_deltas(
    before: Mapping[str, FieldCounts], after: Mapping[str, FieldCounts]
) -> dict[str, float]:
    """The change in each field's accuracy. One that is not given is never right."""
    return {
        key: after.get(key, FieldCounts()).accuracy - before.get(key, FieldCounts()).accuracy
        for key in sorted({*before, *after})
    }
