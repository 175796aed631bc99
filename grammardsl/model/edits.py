"""Changes to one sentence's reference. Each gives a new sentence, or says why it cannot be."""

from __future__ import annotations

from dataclasses import replace

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.model.sentence import Sentence, Span, outer_first


def crosses(one: Span, other: Span) -> bool:
    first, second = sorted((one, other), key=lambda span: span.start)
    return first.start < second.start < first.end < second.end


def add(sentence: Sentence, span: Span) -> Sentence:
    """Over the same words as another bracket, the new one goes outside."""
    _check_name(span.label, "label")
    if not 0 <= span.start < span.end <= len(sentence.words):
        raise GrammarDslError("A bracket needs a word, and must stay within the sentence.")
    for other in sentence.spans:
        words = sentence.text(other.start, other.end)
        if other[:3] == span[:3]:
            raise GrammarDslError(f"There is already [{other.label} {words}].")
        if crosses(span, other):
            raise GrammarDslError(f"That would cross [{other.label} {words}]. Change it first.")
    return replace(sentence, spans=outer_first((span, *sentence.spans)))


def as_judged(output: Sentence, judged: Sentence) -> Sentence:
    """The output less what was rejected in it, and with what was accepted."""
    if judged.rejected is None:
        return output
    wrong = {span[:3] for span in judged.rejected}
    kept = [
        span
        for span in output.spans
        if span[:3] not in wrong and not any(crosses(span, other) for other in judged.spans)
    ]
    missed = [span for span in judged.spans if span[:3] not in output.brackets]
    return replace(output, spans=outer_first([*missed, *kept]))


def remove(sentence: Sentence, index: int) -> Sentence:
    return replace(sentence, spans=sentence.spans[:index] + sentence.spans[index + 1 :])


def relabel(sentence: Sentence, index: int, label: str) -> Sentence:
    _check_name(label, "label")
    spans = list(sentence.spans)
    spans[index] = spans[index]._replace(label=label)
    return replace(sentence, spans=tuple(spans))


def resize(sentence: Sentence, index: int, start: int, end: int) -> Sentence:
    """The brackets around it grow with it, and those inside it shrink with it."""
    spans, old = list(sentence.spans), sentence.spans[index]
    if not 0 <= start < end <= len(sentence.words):
        raise GrammarDslError("A bracket needs a word, and must stay within the sentence.")
    for number, span in enumerate(spans):
        if number == index:
            spans[number] = _moved(span, start, end)
        elif number < index and span.end >= old.end:
            spans[number] = _moved(span, min(span.start, start), max(span.end, end))
        elif number > index and span.end <= old.end and start < span.end and span.start < end:
            spans[number] = _moved(span, max(span.start, start), min(span.end, end))
    for number, span in enumerate(spans):
        if span != sentence.spans[number]:
            add(replace(sentence, spans=(*spans[:number], *spans[number + 1 :])), span)
    return replace(sentence, spans=outer_first(spans))


def _moved(span: Span, start: int, end: int) -> Span:
    if (start, end) == span[1:3]:
        return span
    kept = span.head is not None and start <= span.head < end and span.head != span.end - 1
    return span._replace(start=start, end=end, head=span.head if kept else None)


def retag(sentence: Sentence, position: int, tag: str) -> Sentence:
    _check_name(tag, "tag")
    return replace(sentence, tags=(*sentence.tags[:position], tag, *sentence.tags[position + 1 :]))


def _check_name(name: str, noun: str) -> None:
    if not name or " " in name or not name.isprintable():
        raise GrammarDslError(f"A {noun} is one or more characters, without spaces.")
