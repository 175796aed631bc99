"""For explanations: what the rest of a document gave a sentence, and where each value came from."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from grammardsl.engine.automaton import MENTION_PARTS
from grammardsl.engine.computing import Built
from grammardsl.engine.program import Program
from grammardsl.model.sentence import Sentence, Span
from grammardsl.model.spelling import fold
from grammardsl.scans.common.explanation import Question, quoted

if TYPE_CHECKING:
    from grammardsl.model.layer import Layer


def _document(question: Question) -> tuple[Layer, int]:
    """The scan's input for the question's document, and the sentence's number in that."""
    from grammardsl.model.columns import ints
    from grammardsl.model.corpus import Corpus
    from grammardsl.model.excerpt import Excerpt
    from grammardsl.model.layer import Layer

    if (layer := question.layer) is None:
        return Layer.of_reference(Corpus.from_sentences([question.before])), 0
    indexes = layer.corpus.whole_documents(ints([question.index]))
    return Excerpt(layer.corpus, indexes).layer(layer), question.index - int(indexes[0])


def given(program: Program, question: Question) -> Sentence:
    """The scan's input, with the mentions that its whole document gives it."""
    if not program.mentions or question.layer is None:
        return question.before
    from grammardsl.engine.columnar_values import mention_marks

    layer, index = _document(question)
    own = slice(*layer.corpus.bounds(index))
    marks = {name: column[own].tolist() for name, column in mention_marks(program, layer).items()}
    words = (
        tuple(
            (name, MENTION_PARTS[part - 1]) for name, part in zip(marks, parts, strict=True) if part
        )
        for parts in zip(*marks.values(), strict=True)
    )
    return replace(question.before, mentions=(*words,))


def sources_of(program: Program, question: Question, span: Span) -> list[str]:
    """A line for each mention in the construct, and for each value that it or its parts took."""
    layer, index = _document(question)
    first, notes = (
        layer.corpus.bounds(index)[0],
        _first_mentions(program, layer, question.before, span),
    )

    def witness(built: Built, note: str) -> None:
        if span.start <= built.start - first and built.end - first <= span.end:
            own = (built.label, built.start - first, built.end - first) == span[:3]
            notes.append(note if own else f"In {built.label}, {note}")

    if program.computes and not program.recursive:
        from grammardsl.engine.columnar import run_on_layer

        run_on_layer(program, layer, lambda: None, witness)
    return notes


def _first_mentions(program: Program, layer: Layer, sentence: Sentence, span: Span) -> list[str]:
    labels, notes = {each.label for each in program.mentions}, dict[str, str]()
    words = f" {fold(sentence.text(span.start, span.end))} "
    for other in layer.sentences() if labels else ():
        for each in other.spans:
            text = fold(other.text(each.start, each.end))
            if each.label in labels and f" {text} " in words:
                place = f" on line {other.place.line}" if other.place.line else ""
                first = quoted(other, each.start, each.end)
                notes.setdefault(text, f"The document has {first} as {each.label}{place}.")
    return [*notes.values()]
