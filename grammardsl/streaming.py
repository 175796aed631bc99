"""Parsing a stream of any length in constant memory, a batch at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from grammardsl.diagnostics import CorpusError
from grammardsl.grammar import Grammar
from grammardsl.sentence import Sentence

_BATCH_WORDS = 50_000
# So few words go through the plain matcher in less time than NumPy takes to import.
_FEW_WORDS = 200


def parse_stream(grammar: Grammar, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """The output for each sentence, in order. The input's own brackets are ignored."""
    for batch in _batches(sentences):
        if sum(len(sentence.words) for sentence in batch) <= _FEW_WORDS:
            yield from map(grammar.parse, batch)
        else:
            from grammardsl.corpus import Corpus

            outputs = grammar.run(Corpus.from_sentences(batch)).sentences()
            for given, output in zip(batch, outputs, strict=True):
                yield replace(output, offsets=given.offsets) if given.offsets else output


def _batches(sentences: Iterable[Sentence]) -> Iterator[list[Sentence]]:
    batch: list[Sentence] = []
    words = 0
    try:
        for sentence in sentences:
            batch.append(sentence.bare())
            words += len(sentence.words)
            if words >= _BATCH_WORDS:
                yield batch
                batch, words = [], 0
    except CorpusError:
        yield batch  # what was read before the fault is still good
        raise
    yield batch
