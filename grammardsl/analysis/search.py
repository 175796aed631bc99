"""Searching a layer for a pattern, and counting what it finds."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np

from grammardsl.analysis.concordance import Occurrence, Occurrences, Whence
from grammardsl.analysis.tallying import commonest_first
from grammardsl.base.diagnostics import did_you_mean
from grammardsl.base.spreadsheets import csv_text
from grammardsl.language import patterns as p
from grammardsl.language.queries import read_query
from grammardsl.model.columns import Bools, Ints, ranges
from grammardsl.model.layer import Layer
from grammardsl.scans.common.abilities import Ruled
from grammardsl.scans.common.protocol import Scan
from grammardsl.scans.rules.scan import RuleScan

CountBy: TypeAlias = Literal["words", "tags"]
_ANY_CONSTRUCT = p.OneItem((), False, (), ".", 0)


@dataclass(frozen=True, eq=False)
class Tally:
    """The matches that have the same words, letter case aside, or the same tags."""

    by: CountBy
    count: int
    _matches: Occurrences
    _rows: Ints
    _plural: Bools | None = None

    @cached_property
    def cases(self) -> Occurrences:
        return self._matches.take(self._rows)

    @property
    def text(self) -> str:
        """As the first match has it, or the first in the singular if plurals were folded."""
        first = 0 if self._plural is None else self._plural[self._rows].argmin()
        corpus, row = self._matches.corpus, self._rows[first]
        span = slice(self._matches.start[row], self._matches.end[row])
        if self.by == "tags":
            return " ".join(corpus.tables.symbols.values[n] for n in corpus.tags[span].tolist())
        return " ".join(corpus.tables.words.values[n] for n in corpus.words[span].tolist())


@dataclass(frozen=True, eq=False)
class SearchResult:
    """The matches in corpus order. If there are none, `advice` may say why."""

    cases: Occurrences
    advice: str = ""
    only_inside: bool = False

    @property
    def sentences(self) -> int:
        sentence = self.cases.corpus.sentence_at[self.cases.start]
        return int(np.count_nonzero(np.diff(sentence, prepend=-1)))

    def counts(self, by: CountBy = "words", singulars: Ints | None = None) -> list[Tally]:
        """Commonest first. With `singulars`, from `singular_words`, plurals count as those."""
        cases = self.cases
        corpus = cases.corpus
        column = corpus.tags if by == "tags" else corpus.tables.folded[1].take(corpus.words)
        sizes = cases.end - cases.start
        positions, plural = ranges(cases.start, sizes), None
        if singulars is not None and by == "words":
            folded_so_far = np.cumsum(singulars != column)
            plural = folded_so_far[cases.end - 1] > folded_so_far[cases.start - 1]
            column = singulars
        members, counts = commonest_first(column[positions], sizes)
        return [
            Tally(by, count, cases, members[last - count : last], plural)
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
        return Occurrences(layer.corpus, start[rows], end[rows])

    nested = bool(len(layer.constructs))
    if len(cases := matches(slice(2 if inside and nested else 1))):
        return SearchResult(cases)
    if nested and not inside and len(matches(slice(1, 2))):
        return SearchResult(cases, "It matches only inside constructs.", only_inside=True)
    return SearchResult(cases, _absent_tag(source.rules[0].written, layer))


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


def _absent_tag(pattern: p.Pattern, layer: Layer) -> str:
    symbols = layer.corpus.tables.symbols.values
    present = layer.tags_in_use | {symbols[n] for n in np.unique(layer.constructs.label).tolist()}
    for node in p.walk(pattern):
        for tag in node.tags if isinstance(node, p.OneItem) else ():
            if not any(map(tag.matches, present)):
                advice = did_you_mean(str(tag), present)
                return f"Nothing here has the tag or label {tag}.{advice}"
    return ""
