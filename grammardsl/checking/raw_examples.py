"""Running the text of a `test` line as a document, and marking in it what was built."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

from grammardsl.extraction.rows import features_given
from grammardsl.grammars.documents import corpus_of
from grammardsl.grammars.grammar import Grammar
from grammardsl.language.raw_examples import MarkedText
from grammardsl.model.fields import Quoter, fields_of
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import Span


def built_in(marked: MarkedText, grammar: Grammar) -> MarkedText:
    """The text with the marks that the grammar gives it, for its last scan to be judged by."""
    layer = grammar.run(corpus_of(marked, grammar))
    return replace(marked, marks=marks_in(layer, grammar, {mark.label for mark in marked.marks}))


def marks_in(layer: Layer, grammar: Grammar, shown: Collection[str]) -> tuple[Span, ...]:
    """The constructs whose labels are `shown`, and the last scan's that are inside no other mark.

    Each has its fields and its other features. Several values have commas between them.
    """
    table, tables, quoter = layer.constructs, layer.corpus.tables, Quoter(layer.corpus)
    rows, own = table.outer_first, grammar.scans[-1].labels
    if not len(rows):
        return ()
    places = quoter.places(table.start[rows], table.end[rows])
    all_fields = fields_of(layer, rows, quoter, features_given(grammar.scans))
    marks, reached = [], 0
    for row, start, end, fields in zip(rows.tolist(), *places, all_fields, strict=True):
        label = tables.symbols.values[table.label[row]]
        if label in shown or (label in own and start >= reached):
            features = dict(tables.features.values[table.features[row]])
            features |= {n: v if isinstance(v, str) else ",".join(v) for n, v in fields.items()}
            marks.append(Span(label, start, end, None, tuple(sorted(features.items()))))
            reached = max(reached, end)
    return tuple(marks)
