"""Running a grammar on one document, for those who show or test only a little text."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from grammardsl.formats.corpora import Reading
from grammardsl.formats.reading import ReadOptions
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.grammar import Grammar
from grammardsl.language.raw_examples import MarkedText
from grammardsl.model.columns import ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Sentence


def corpus_of(marked: MarkedText, grammar: Grammar) -> Corpus:
    """The text of a `test` line, read as a file would be."""
    reading = Reading(ReadOptions(marked.format, splitting=grammar.manifest.splitting))
    blocks = [*reading.own_blocks(*reading.open(Path("<text>"), [marked.text]))]
    corpus = Corpus.join(blocks) if blocks else Corpus.from_sentences([])
    fields = dict(marked.fields)
    return replace(
        corpus, sources={key: replace(own, fields=fields) for key, own in corpus.sources.items()}
    )


def trace_in(grammar: Grammar, corpus: Corpus, index: int) -> list[Sentence]:
    """Each scan's output for one sentence, as a run on the whole corpus would give it."""
    if not grammar.needs_documents:
        return grammar.trace(corpus.given(index))
    indexes = corpus.whole_documents(ints([index]))
    layers = grammar.layers(Cascade(corpus.part(indexes)))
    return [layer.sentence(index - int(indexes[0])) for layer in layers[1:]]
