"""From a file's offsets to places, and from there to a document that is ready for the aligner.

Tools count differently: a browser in UTF-16 units, Python's text mode with a CRLF as one. A
document's spans say which way it was, by their own texts or else by where they fall among words.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

from grammardsl.base.decoding import clean
from grammardsl.base.diagnostics import Diagnostic
from grammardsl.base.lazy import expression
from grammardsl.formats.prose import Prose
from grammardsl.formats.raw.plain_text import prose_of, show
from grammardsl.formats.raw.shown import Showing, Shown
from grammardsl.formats.reading import Source, quoted
from grammardsl.model.aligning import Mark
from grammardsl.model.document import Document, Extent
from grammardsl.model.sentence import Features, Place

RELATIONS = "left out {}, starting here. Only spans are read."
_GAPS = "read {} with gaps as running from the first part to the last, starting here."
_PUNCTUATION = "kept the offsets of {} whose own text differs in marks or spaces, starting here."
_SPACE = expression(r"\s")
_NOT_LETTERS = expression(r"[\W_]+")


class Given(NamedTuple):
    """A span as its file has it, on that line. It has several `parts` if it has gaps."""

    label: str
    parts: Sequence[Extent]
    line: int
    text: str | None = None
    features: Features = ()


def features_of(pairs: Iterable[tuple[str, str]]) -> Features:
    """The values of a name that comes twice are joined by "|"."""
    values: dict[str, dict[str, None]] = {}
    for name, value in pairs:
        values.setdefault(clean(name), {})[clean(value)] = None
    return tuple(sorted((name, "|".join(own)) for name, own in values.items()))


def marks_of(text: str, spans: Sequence[Given], source: Source) -> list[Mark] | None:
    """None if a span does not lie where it says. That is then rejected, and the document too."""
    counting, placed = _best_counting(text, spans)
    for span, parts in zip(spans, placed, strict=True):
        if cause := _fault(text, span, parts):
            source.reject(Diagnostic(cause, source.path, span.line))
            return None
    if counting:
        sentence = f"took the offsets of {{}} to count {counting}, as only then do the spans fit."
        source.notices.add(source.path, spans[0].line, sentence, "document")
    marks = []
    for span, parts in zip(spans, placed, strict=True):
        if span.text is not None and not _fits(text, span, parts):
            source.notices.add(source.path, span.line, _PUNCTUATION, "span")
        if any(text[a[1] : b[0]].strip() for a, b in pairwise(sorted(parts))):
            source.notices.add(source.path, span.line, _GAPS, "span")
        start, end = min(parts)[0], max(end for _, end in parts)
        marks.append(Mark(clean(span.label), start, end, span.features))
    return marks


def marked(
    document: Document, place: Place, marks: Sequence[Mark] | None, edges: Sequence[int] = ()
) -> Prose:
    """A whole document. No word or sentence runs across one of the `edges`, which are places."""
    prose = replace(prose_of(document, place), marks=marks)
    if not edges:
        return prose
    text = document.text or ""
    sizes = (len(clean(text[a:b])) for a, b in pairwise([0, *sorted(set(edges))]))
    return replace(prose, show=partial(_show_apart, [*accumulate(sizes)]))


def _show_apart(edges: Sequence[int], text: str) -> Shown:
    whole = show(text)
    showing, soft, breaks = Showing(whole.text), set(whole.breaks), list[int]()
    hard = {min(edge, len(text)) for edge in (*edges, *whole.paragraphs)}
    if all(_SPACE.search(text, at - 1, at + 1) for at in hard - {0, len(text)}):
        return replace(whole, paragraphs=sorted(hard))
    for start, end in pairwise(sorted({0, *hard, *soft, len(text)})):
        showing.copy(start, end)
        if end in hard:
            showing.end_paragraph()
        else:
            breaks.append(showing.size)
    return replace(showing.shown(), breaks=breaks)


def _best_counting(text: str, spans: Sequence[Given]) -> tuple[str, list[Sequence[Extent]]]:
    plain = [span.parts for span in spans]
    if all(_fits(text, span, span.parts) for span in spans):
        return "", plain
    sure = all(span.text is not None for span in spans)
    for name, widths in _countings(text, sure):
        places = {offset: at for at, offset in enumerate(accumulate(widths, initial=0))}
        placed: list[Sequence[Extent]] = [
            [(places.get(a, -1), places.get(b, -1)) for a, b in parts] for parts in plain
        ]
        placed = [
            [(_before_return(text, a, name), _before_return(text, b, name)) for a, b in parts]
            for parts in placed
        ]
        if all(map(partial(_fits, text), spans, placed)):
            return name, placed
    return "", plain


def _before_return(text: str, place: int, counting: str) -> int:
    """Where a CRLF counts as one, no offset lies between its halves."""
    return place - ("CRLF as one" in counting and place > 0 and text.startswith("\r\n", place - 1))


def _countings(text: str, rare_too: bool) -> Iterator[tuple[str, Iterable[int]]]:
    """The other ways to count this text, each with the width of every character.

    A rare way could fit by chance, so it is tried only where the spans' own texts can prove it.
    """

    def joined(width: Callable[[str], int]) -> Iterator[int]:
        return (0 if text.startswith("\r\n", at) else width(c) for at, c in enumerate(text))

    def units(character: str) -> int:
        return 1 + (character > "\uffff")

    wide = max(text, default="") > "\uffff"
    if wide:
        yield "UTF-16 units", map(units, text)
    if "\r\n" in text:
        yield "a CRLF as one character", joined(len)
        if wide:
            yield "UTF-16 units, with a CRLF as one", joined(units)
    elif rare_too and "\n" in text:
        yield "a line end as two characters", (1 + (c == "\n") for c in text)
    if rare_too and not text.isascii():
        yield "UTF-8 bytes", (len(c.encode()) for c in text)


def _inside(text: str, parts: Sequence[Extent]) -> bool:
    return all(0 <= start < end <= len(text) for start, end in parts)


def _at(text: str, parts: Sequence[Extent]) -> str:
    return " ".join(text[start:end] for start, end in parts)


def _fits(text: str, span: Given, parts: Sequence[Extent]) -> bool:
    if not _inside(text, parts):
        return False
    found = _at(text, parts)
    if span.text is not None:
        return found == span.text or (
            _SPACE.sub(" ", clean(found)) == _SPACE.sub(" ", clean(span.text))
        )
    cuts = (0 < at < len(text) and text[at - 1 : at + 1].isalnum() for p in parts for at in p)
    return found == found.strip() and not any(cuts)


def _fault(text: str, span: Given, parts: Sequence[Extent]) -> str:
    where = f"the span {quoted(span.label)} at {';'.join(f'{a}-{b}' for a, b in span.parts)}"
    if not _inside(text, parts):
        return f"{where} is no slice of a text of {len(text):,} characters."
    found = _at(text, parts)
    if span.text is None or len({_NOT_LETTERS.sub("", clean(t)) for t in (found, span.text)}) == 1:
        return ""
    return (
        f"{where} says {quoted(span.text)}, but the text there is {quoted(found)}. "
        "Was the text changed after it was annotated?"
    )
