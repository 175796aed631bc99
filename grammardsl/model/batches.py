"""Cutting a stream of sentences into batches, so that any length is parsed in constant memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.model.sentence import Sentence

_BATCH_WORDS = 50_000
# So few words go through the plain matcher in less time than NumPy takes to import.
_FEW_WORDS = 200


def is_short(batch: Sequence[Sentence], whole_documents: bool) -> bool:
    """Whether the batch is best parsed a sentence at a time."""
    words = sum(len(sentence.words) for sentence in batch)
    return not words or (words <= _FEW_WORDS and not whole_documents)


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
