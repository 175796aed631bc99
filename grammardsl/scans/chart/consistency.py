"""Whether a parse agrees with a reference, as Black, Lafferty and Roukos (1992) define it.

A parse is structure-consistent if none of its constructs crosses one of the reference's. It is
label-consistent if, besides, it has all the reference's tags and constructs, and each construct
on the span of one of those has an equivalent label. So it may say more than a skeleton reference.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from itertools import accumulate
from typing import NamedTuple

from grammardsl.model.sentence import Sentence, Span


class Constituent(NamedTuple):
    """A construct of a parse, with the reference's labels that it may stand for."""

    labels: Collection[str]
    start: int
    end: int


class Consistency(NamedTuple):
    structure: bool
    label: bool


def crossed(start: int, end: int, spans: Iterable[Span]) -> Span | None:
    """The first of the spans that overlaps those words with neither inside the other."""
    return next(
        (s for s in spans if s.start < start < s.end < end or start < s.start < end < s.end), None
    )


def words_cross(parse: Sentence, reference: Sentence) -> bool:
    """Whether any constructs cross, once the words with no letter or digit are taken out."""
    place = [0, *accumulate(int(any(map(str.isalnum, word))) for word in reference.words)]
    theirs = [s._replace(start=place[s.start], end=place[s.end]) for s in reference.spans]
    return any(crossed(place[span.start], place[span.end], theirs) for span in parse.spans)


def consistency(
    constituents: Collection[Constituent], tags: Iterable[str], reference: Sentence
) -> Consistency:
    if any(crossed(start, end, reference.spans) for _, start, end in constituents):
        return Consistency(False, False)
    tagged = all(theirs in ("", ours) for ours, theirs in zip(tags, reference.tags, strict=True))
    named = well_named(constituents, reference) and not lacking(constituents, reference)
    return Consistency(True, tagged and named)


def well_named(constituents: Iterable[Constituent], reference: Sentence) -> bool:
    """Whether those on the span of one of the reference's constructs have an equivalent label."""
    wanted: dict[tuple[int, int], set[str]] = {}
    for span in reference.spans:
        wanted.setdefault((span.start, span.end), set()).add(span.label)
    return not any(
        (start, end) in wanted and wanted[start, end].isdisjoint(labels)
        for labels, start, end in constituents
    )


def lacking(constituents: Iterable[Constituent], reference: Sentence) -> list[Span]:
    """The reference's constructs that nothing stands for: short before long, inner before outer."""
    present = {(label, start, end) for labels, start, end in constituents for label in labels}
    spans = [span for span in reversed(reference.spans) if span[:3] not in present]
    return sorted(spans, key=lambda span: span.end - span.start)
