"""A pin on raw text: as little of the document as gives the sentence the same constructs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from grammardsl.checking.raw_examples import marks_in
from grammardsl.grammars.documents import corpus_of, trace_in
from grammardsl.grammars.grammar import Grammar
from grammardsl.language.raw_examples import FORMATS, MarkedText
from grammardsl.model.corpus import Corpus
from grammardsl.model.document import Document, Extent
from grammardsl.model.layout import written
from grammardsl.model.sentence import Sentence, Span, outer_first


def text_pin(
    grammar: Grammar, corpus: Corpus, chosen: int | Sentence, expected: Sentence
) -> MarkedText | None:
    """`expected` has the brackets that the sentence should get. None if no text is cut so."""
    if isinstance(chosen, Sentence):
        document, output = (
            Document(text=written(chosen.words, chosen.layout)),
            grammar.parse(chosen),
        )
        places = _places(document.text or "", chosen.words)
    else:
        number = next(n for n, own in enumerate(corpus.documents) if chosen in own)
        document = corpus.document(number)
        first = corpus.bounds(chosen)[0]
        rows = corpus.word_places[first : first + len(expected.words)] - document.start
        places = [*map(tuple, rows.tolist())]
        output = trace_in(grammar, corpus, chosen)[-1]
    shown = {span.label for span in expected.spans}
    for start, marked in _excerpts(document, places[0][0], places[-1][1]):
        layer = grammar.run(corpus_of(marked, grammar))
        own = [(a - start, b - start) for a, b in places]
        same = (s for s in layer.sentences() if s.words == output.words and _same(s, output))
        starts = layer.corpus.word_places[layer.corpus.sentinels[:-1] + 1, 0].tolist()
        if own[0][0] in starts and next(same, None):
            built = marks_in(layer, grammar, shown)
            fields = {mark[:3]: mark.features for mark in built}
            wanted = ((s.label, own[s.start][0], own[s.end - 1][1]) for s in expected.spans)
            marks = [Span(*each, None, fields.get(each, ())) for each in wanted]
            marks += (m for m in built if m.end <= own[0][0] or m.start >= own[-1][1])
            return replace(marked, marks=outer_first(marks))
    return None


def _same(one: Sentence, other: Sentence) -> bool:
    return [(*s[:3], s.features) for s in one.spans] == [(*s[:3], s.features) for s in other.spans]


def _places(text: str, words: Sequence[str]) -> list[Extent]:
    places = [(0, 0)]
    for word in words:
        start = text.index(word, places[-1][1])
        places.append((start, start + len(word)))
    return places[1:]


def _excerpts(document: Document, start: int, end: int) -> Iterator[tuple[int, MarkedText]]:
    """The sentence, its lines, then more and more around it. Each comes with where it starts."""
    text = document.text or ""
    fields = tuple(sorted((n, str(v)) for n, v in document.fields.items() if v not in (None, "")))
    choices = dict.fromkeys([(), tuple(each for each in fields if each[0] == "date"), fields])
    extents = [(start, end)]
    for reach in (0, *(4**power for power in range(3, len(text).bit_length() // 2 + 2))):
        first = text.rfind("\n", 0, max(start - reach, 0)) + 1
        ends = ((text + "\n").find("\n", min(end + more, len(text))) for more in (0, reach))
        extents += ((first, last) for last in ends)
    for first, last in dict.fromkeys(extents):
        for format in FORMATS if document.has_markup else FORMATS[:1]:
            for given in choices:
                yield first, MarkedText(text[first:last].rstrip(), (), format, given)
