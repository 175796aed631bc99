"""Another system's spans compared by their characters, however either text was cut."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, groupby

from grammardsl.base.decoding import clean
from grammardsl.model.aligning import CROSSES_A_SPAN, Mark, fitted
from grammardsl.model.document import Extent
from grammardsl.model.sentence import Origin, Sentence


def shared_offsets(first: Sentence, second: Sentence) -> Sequence[Extent]:
    """Where the words stand that two sentences have in common."""
    starts = accumulate((len(word) + 1 for word in first.words), initial=0)
    made = ((at, at + len(word)) for at, word in zip(starts, first.words, strict=False))
    return first.offsets or second.offsets or [*made]


def marks_in(sentence: Sentence, offsets: Sequence[Extent]) -> Iterator[Mark]:
    """Every span, those that brackets cannot show included."""
    for span in (*sentence.spans, *sentence.misfits):
        start, end = offsets[span.start][0], offsets[span.end - 1][1]
        if span.origin and span in sentence.misfits and span.origin.scan != CROSSES_A_SPAN:
            start, end = misfit_extent(span.origin, start)
        yield Mark(span.label, start, end, span.features)


def misfit_extent(origin: Origin, first_word: int) -> Extent:
    """A misfit's own characters, given where its first word starts."""
    start = first_word + origin.rule
    return start, start + len(clean(origin.term or ""))


def cut_alike(predicted: Sequence[Sentence], reference: Sequence[Sentence]) -> Sequence[Sentence]:
    """The output in the reference's words and sentences, if both have the same raw texts."""
    if not all(each.offsets for each in (*predicted, *reference)):
        return predicted
    ours, gold = _documents(predicted), _documents(reference)
    if [*map(_text, ours)] != [*map(_text, gold)]:
        return predicted
    recut: list[Sentence] = []
    for own, wanted in zip(ours, gold, strict=True):
        marks = [mark for each in own for mark in marks_in(each, each.offsets)]
        blank = " " * max((mark.end for mark in marks), default=0)  # only lengths count
        found = fitted(marks, [each.offsets for each in wanted], blank)
        for number, sentence in enumerate(wanted):
            spans, misfits = found.get(number, ((), ()))
            recut.append(replace(sentence, spans=spans, misfits=misfits))
    return recut


def _documents(sentences: Sequence[Sentence]) -> list[list[Sentence]]:
    return [[*own] for _, own in groupby(sentences, lambda s: (s.place.path, s.place.document))]


def _text(document: Sequence[Sentence]) -> str:
    """The words, each at its offset."""
    pieces, reached = [], 0
    for sentence in document:
        for word, (start, end) in zip(sentence.words, sentence.offsets, strict=True):
            pieces.append(" " * (start - reached) + word)
            reached = end
    return "".join(pieces)
