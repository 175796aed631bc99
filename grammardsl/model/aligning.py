"""Spans given by place, laid over whatever words and sentences the text was cut into.

A span that does not fit is never dropped or moved. It becomes a misfit: a `Span` over the words
that it touches in its first sentence. Its `Origin` holds the cause in place of a scan, how far it
starts into its first word in place of a rule, and its own text. The scorer counts it as missed.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from grammardsl.base.limits import MAX_NESTING
from grammardsl.model.document import Extent
from grammardsl.model.sentence import Features, Origin, Span

CUTS_A_WORD = "cuts a word"
CROSSES_A_SENTENCE_END = "crosses a sentence end"
OUTSIDE_THE_WORDS = "lies in text that is left out"
CROSSES_A_SPAN = "crosses another span"
"""This one alone has the edges of words, so a rule can find it."""
UNREACHABLE = (CUTS_A_WORD, CROSSES_A_SENTENCE_END, OUTSIDE_THE_WORDS)
CAUSES = (*UNREACHABLE, CROSSES_A_SPAN)


class Mark(NamedTuple):
    """A construct given by the places of its characters."""

    label: str
    start: int
    end: int
    features: Features = ()


class Fitted(NamedTuple):
    spans: tuple[Span, ...]
    misfits: tuple[Span, ...]


def fitted(
    marks: Iterable[Mark], sentences: Sequence[Sequence[Extent]], text: str
) -> dict[int, Fitted]:
    """What each sentence that has any marks gets, given the places of each sentence's words."""
    starts = [start for words in sentences for start, _ in words]
    ends = [end for words in sentences for _, end in words]
    firsts = [0, *accumulate(map(len, sentences))]
    spans: dict[int, list[Span]] = defaultdict(list)
    misfits: dict[int, list[Span]] = defaultdict(list)
    around: list[int] = []
    for mark in sorted(marks, key=lambda mark: (mark.start, -mark.end)) if starts else ():
        first, last = bisect_right(ends, mark.start), bisect_left(starts, mark.end)
        cause = OUTSIDE_THE_WORDS if first >= last else ""
        first = min(first, len(starts) - 1)
        index = bisect_right(firsts, first) - 1
        while around and around[-1] <= first:
            around.pop()
        if cause:
            last = first + 1
        elif last > firsts[index + 1]:
            cause, last = CROSSES_A_SENTENCE_END, firsts[index + 1]
        elif starts[first] < mark.start or mark.end < ends[last - 1]:
            cause = CUTS_A_WORD
        elif (starts[first], ends[last - 1]) != (mark.start, mark.end):
            cause = OUTSIDE_THE_WORDS
        elif around and (around[-1] < last or len(around) == MAX_NESTING):
            cause = CROSSES_A_SPAN
        span = Span(mark.label, first - firsts[index], last - firsts[index], None, mark.features)
        if cause:
            origin = Origin(cause, mark.start - starts[first], text[mark.start : mark.end])
            misfits[index].append(span._replace(origin=origin))
        else:
            around.append(last)
            spans[index].append(span)
    return {n: Fitted((*spans[n],), (*misfits[n],)) for n in sorted({*spans, *misfits})}
