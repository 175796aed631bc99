"""Searching a layer for a pattern, and counting what it finds."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import TypeAlias

import numpy as np

from grammardsl.analysis.concordance import Occurrence, Occurrences, Whence, shown_tags
from grammardsl.analysis.tallying import commonest_first
from grammardsl.base.diagnostics import GrammarDslError, did_you_mean
from grammardsl.base.spreadsheets import csv_text
from grammardsl.language import patterns as p
from grammardsl.language.item_tests import HasFeature
from grammardsl.language.queries import read_query
from grammardsl.language.scope import Scope
from grammardsl.model.columns import Bools, Ints, ints, ranges
from grammardsl.model.feature_counts import values_in
from grammardsl.model.layer import Layer
from grammardsl.model.layout import COMPUTED, VALUES, with_computed
from grammardsl.model.tag_patterns import TagPattern
from grammardsl.scans.common.abilities import Ruled
from grammardsl.scans.common.protocol import Scan, Trait
from grammardsl.scans.rules.scan import RuleScan

CountBy: TypeAlias = str
""""words", "tags", or the name of a feature, such as "lemma"."""
_NO_VALUE = "_"
_ANY_CONSTRUCT = p.OneItem((), False, (), ".", 0)


@dataclass(frozen=True, eq=False)
class Tally:
    """The matches that have the same words, letter case aside, or the same tags or values."""

    by: CountBy
    count: int
    _matches: Occurrences
    _rows: Ints
    _column: Ints
    _names: Sequence[str]
    _plural: Bools | None = None

    @cached_property
    def cases(self) -> Occurrences:
        return self._matches.take(self._rows)

    @property
    def text(self) -> str:
        """As the first match has it, or the first in the singular if plurals were folded."""
        first = 0 if self._plural is None else self._plural[self._rows].argmin()
        row = self._rows[first]
        span = slice(self._matches.start[row], self._matches.end[row])
        return " ".join(self._names[n] or _NO_VALUE for n in self._column[span].tolist())


@dataclass(frozen=True, eq=False)
class SearchResult:
    """The matches in corpus order. If there are none, `advice` may say why."""

    cases: Occurrences
    layer: Layer
    advice: str = ""
    only_inside: bool = False
    absent: tuple[TagPattern, ...] = ()
    """If nothing matches: the tags and labels that were asked for, and that the layer lacks."""

    @cached_property
    def features(self) -> list[str]:
        """The names of the features that the layer's words have, with the lemma first."""
        bundles = self.layer.corpus.tables.features.values
        used = np.flatnonzero(np.bincount(self.layer.features)).tolist()
        names = {name for n in used for name, _ in bundles[n]}
        return sorted(names, key=lambda name: (name != "lemma", name))

    def _values(self, by: CountBy) -> tuple[Ints, Sequence[str]]:
        """A number for each position, and what the numbers stand for."""
        corpus = self.layer.corpus
        if by == "words":
            return corpus.words, corpus.tables.words.values
        if by == "tags":
            return shown_tags(self.layer), corpus.tables.symbols.values
        if by in COMPUTED and by not in self.features:
            return self._computed(by)
        if by not in self.features:
            known = [*dict.fromkeys(["words", "tags", *self.features, *sorted(COMPUTED)])]
            raise GrammarDslError(
                f'No word here has the feature "{by}".{did_you_mean(by, known)} '
                f"Count by one of: {', '.join(known)}."
            )
        values = [dict(bundle).get(by, "") for bundle in corpus.tables.features.values]
        numbers = {value: n for n, value in enumerate(dict.fromkeys(values))}
        return ints(map(numbers.__getitem__, values)).take(self.layer.features), [*numbers]

    def _computed(self, by: CountBy) -> tuple[Ints, Sequence[str]]:
        """As `_values`, for the words that matched. A shape has each of its runs as one."""
        corpus, cases = self.layer.corpus, self.cases
        at, tables = ranges(cases.start, cases.end - cases.start), corpus.tables
        rows = np.stack([corpus.words[at], shown_tags(self.layer)[at], corpus.word_layouts[at]], 1)
        kinds, kind_at = np.unique(rows, axis=0, return_inverse=True)
        numbers, found = {"": 0}, []
        for word, tag, bits in kinds.tolist():
            own = with_computed(
                (), [by], tables.words.values[word], tables.symbols.values[tag], bits
            )
            found.append(numbers.setdefault(own[0][1] if own else "", len(numbers)))
        column = np.zeros_like(corpus.words)
        column[at] = ints(found).take(kind_at.ravel())
        return column, [*numbers]

    @property
    def sentences(self) -> int:
        sentence = self.cases.corpus.sentence_at[self.cases.start]
        return int(np.count_nonzero(np.diff(sentence, prepend=-1)))

    def counts(self, by: CountBy = "words", singulars: Ints | None = None) -> list[Tally]:
        """Commonest first. With `singulars`, from `singular_words`, plurals count as those."""
        cases = self.cases
        corpus = cases.corpus
        shown, names = self._values(by)
        column = corpus.tables.folded[1].take(shown) if by == "words" else shown
        sizes = cases.end - cases.start
        positions, plural = ranges(cases.start, sizes), None
        if singulars is not None and by == "words":
            folded_so_far = np.cumsum(singulars != column)
            plural = folded_so_far[cases.end - 1] > folded_so_far[cases.start - 1]
            column = singulars
        members, counts = commonest_first(column[positions], sizes)
        return [
            Tally(by, count, cases, members[last - count : last], shown, names, plural)
            for count, last in zip(counts.tolist(), np.cumsum(counts).tolist(), strict=True)
        ]


def find(
    pattern: str,
    layer: Layer,
    scans: Sequence[Scan] = (),
    folder: Path = Path(),
    inside: bool = False,
) -> SearchResult:
    """Match as a scan does: left to right, with no overlaps. Raises GrammarError.

    The pattern may use the definitions of `scans`, of which earlier ones are preferred, and the
    word lists in `folder`. With `inside`, the children of every construct are searched as well.
    """
    source = read_query(pattern, folder, [s.scope for s in scans if isinstance(s, Ruled)])
    sources = [source, replace(source, within=_ANY_CONSTRUCT)]

    def matches(depths: slice) -> Occurrences:
        runs = [RuleScan("find", each).run(layer, lambda: None).firings for each in sources[depths]]
        start, end = (np.concatenate(column) for column in list(zip(*runs, strict=True))[1:])
        # A construct and its only child are the same words, and one line of a concordance.
        _, rows = np.unique((start.astype(np.int64) << 32) - end, return_index=True)
        return Occurrences(layer.corpus, start[rows], end[rows], tags=shown_tags(layer))

    nested = bool(len(layer.constructs))
    if len(cases := matches(slice(2 if inside and nested else 1))):
        return SearchResult(cases, layer)
    if nested and not inside and len(matches(slice(1, 2))):
        return SearchResult(cases, layer, "It matches only inside constructs.", only_inside=True)
    symbols = layer.corpus.tables.symbols.values
    present = layer.tags_in_use | {symbols[n] for n in np.unique(layer.constructs.label).tolist()}
    items = [n for n in source.scope.nodes(source.rules[0].written) if isinstance(n, p.OneItem)]
    tested = (tag for item in items for tag in item.tags)
    absent = tuple(tag for tag in tested if not any(map(tag.matches, present)))
    advice = ""
    if absent:
        advice = f"Nothing here has the tag or label {absent[0]}."
        advice += did_you_mean(str(absent[0]), present)
    else:
        advice = next(_absent_features(items, source.scope, layer), "")
    return SearchResult(cases, layer, advice, absent=absent)


def _absent_features(items: Iterable[p.OneItem], scope: Scope, layer: Layer) -> Iterator[str]:
    """A sentence for each feature or value that is asked for, and that nothing in the layer has."""
    bundles = layer.corpus.tables.features.values
    known = {name: {*VALUES.get(name, ())} for name in COMPUTED}
    for n in np.union1d(layer.features, layer.constructs.features).tolist():
        for name, value in bundles[n]:
            known.setdefault(name, set()).update([value, *values_in(name, value)])
    for item in items:
        for name in item.feature_names:
            if name not in known:
                yield f"Nothing here has the feature {name}.{did_you_mean(name, known)}"
        classes = {name.text for name in scope.word_classes_in(item)}
        for test in (condition.subject for condition in item.conditions):
            if isinstance(test, HasFeature) and (values := known.get(test.name)):
                for value in sorted(test.values - classes - values):
                    yield f"Nothing here has {test.name}={value}.{did_you_mean(value, values)}"


def find_further(
    missed: SearchResult,
    scans: Sequence[Scan],
    search: Callable[[int], SearchResult],
) -> tuple[int, SearchResult] | None:
    """Where to find a label that the words lack, and what is found there.

    A place is a scan's number from 1, or -1 for the reference. Of the scans that build such a
    label, the one with most matches is taken, as later ones may bury it in other constructs.
    """

    def offers(labels: Iterable[str]) -> bool:
        return any(tag.matches(label) for label in labels for tag in missed.absent)

    corpus = missed.layer.corpus
    places = [
        n
        for n, scan in enumerate(scans, 1)
        if offers(scan.labels | scan.tags) and Trait.GIVES_TAGS not in scan.traits
    ]
    if not places and offers(corpus.tables.symbols.values[n] for n in corpus.reference_labels):
        places = [-1]
    found = ((place, search(place)) for place in reversed(places))
    return max(found, key=lambda each: (len(each[1].cases), each[1].only_inside), default=None)


def reference_layer(words: Layer) -> Layer:
    """The corpus's own brackets, over words that have been tagged if they came as raw text."""
    return replace(Layer.of_reference(words.corpus), tags=shown_tags(words))


def records(cases: Iterable[Occurrence], layer: Layer) -> Iterator[dict[str, object]]:
    """Each match with its parts by label: its constructs, or their children if it is just one."""
    for index, matches in groupby(cases, key=lambda case: case.sentence):
        sentence = layer.sentence(index)
        for case in matches:
            _, start, end = case
            inside = [span for span in sentence.spans if start <= span.start and span.end <= end]
            whole = bool(inside) and (inside[0].start, inside[0].end) == (start, end)
            parts: dict[str, list[str]] = {}
            reached = start
            for span in inside[whole:]:
                if span.start >= reached:
                    parts.setdefault(span.label, []).append(sentence.text(span.start, span.end))
                    reached = span.end
            yield {"sentence": index + 1, "span": [start, end], "parts": parts} | Whence.of(
                layer.corpus, case
            ).to_json()


def counts_csv(counts: Iterable[Tally], by: CountBy) -> str:
    rows: list[list[str | float]] = [["count", by, "file", "line"]]
    for tally in counts:
        file, line, _ = tally.cases.whence()
        rows.append([tally.count, tally.text, file or "", line or ""])
    return csv_text(rows)
