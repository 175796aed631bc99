"""Parsing a stream of any length in constant memory, a batch at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from grammardsl.diagnostics import GrammarDslError
from grammardsl.grammar import Grammar
from grammardsl.sentence import Sentence

_BATCH_WORDS = 50_000
# So few words go through the plain matcher in less time than NumPy takes to import.
_FEW_WORDS = 200


def parse_stream(grammar: Grammar, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
    """The output for each sentence, in order. The input's own brackets are ignored."""
    for batch in batches(sentences, needs_documents(grammar)):
        yield from parse_batch(grammar, batch)


def parse_batch(grammar: Grammar, batch: Sequence[Sentence]) -> Iterator[Sentence]:
    if is_short(grammar, batch):
        yield from map(grammar.parse, batch)
        return
    from grammardsl.corpus import Corpus

    outputs = grammar.run(Corpus.from_sentences(batch)).sentences()
    for given, output in zip(batch, outputs, strict=True):
        yield replace(output, offsets=given.offsets) if given.offsets else output


def needs_documents(grammar: Grammar) -> bool:
    return any(scan.needs_documents for scan in grammar.scans)


def is_short(grammar: Grammar, batch: Sequence[Sentence]) -> bool:
    """Whether the batch is best parsed a sentence at a time."""
    words = sum(len(sentence.words) for sentence in batch)
    return not words or (words <= _FEW_WORDS and not needs_documents(grammar))


def batches(sentences: Iterable[Sentence], whole_documents: bool) -> Iterator[list[Sentence]]:
    """The sentences without their brackets. With `whole_documents`, no document is split."""
    batch: list[Sentence] = []
    words = 0
    try:
        for sentence in sentences:
            if words >= _BATCH_WORDS and not (whole_documents and _continues(batch[-1], sentence)):
                yield batch
                batch, words = [], 0
            batch.append(sentence.bare())
            words += len(sentence.words)
    except GrammarDslError:
        yield batch  # what was read before the fault is still good
        raise
    yield batch


def _continues(before: Sentence, after: Sentence) -> bool:
    return (before.place.path, before.place.document) == (after.place.path, after.place.document)
