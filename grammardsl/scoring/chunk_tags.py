"""Chunk tags as a system wrote them, which strict matching and conlleval's accuracy need.

A sentence read for scoring carries each word's chunk tag as the feature `CHUNK_TAG`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from grammardsl.base.diagnostics import CorpusError, Diagnostic
from grammardsl.formats.columns.conll_labels import USUAL, spans_of
from grammardsl.formats.reading import quoted
from grammardsl.model.sentence import Sentence

CHUNK_TAG = "chunk tag"
usual_tag = lru_cache(maxsize=4096)(USUAL.tag)


def written_tags(sentence: Sentence) -> list[str]:
    """Empty, unless the sentence came from columns."""
    return [value for each in sentence.features for name, value in each if name == CHUNK_TAG]


def chunk_tags(sentence: Sentence) -> list[str]:
    """The tags as written, or else IOB2 tags for the outermost constructs."""
    if written := written_tags(sentence):
        return written
    tags = ["O"] * len(sentence.words)
    for label, start, end in reversed(sentence.brackets):
        tags[start:end] = [f"B-{label}"] + [f"I-{label}"] * (end - start - 1)
    return tags


def with_chunks(sentence: Sentence, tags: Sequence[str]) -> Sentence:
    """The sentence with the chunks that conlleval sees: a stray I- tag starts one."""
    usual = []
    for position, tag in enumerate(tags):
        if (found := usual_tag(tag)) is None:
            cause = f"{quoted(tag)} is not a chunk tag such as B-NP, I-NP or O."
            raise CorpusError(
                Diagnostic(cause, sentence.place.path, sentence.place.line + position)
            )
        usual.append(found)
    features = tuple(((CHUNK_TAG, tag),) for tag in usual)
    return replace(sentence, spans=spans_of(usual), features=features, annotated=True)


def marks_ends(sentences: Iterable[Sentence]) -> bool:
    """Whether the scheme is IOBES or BILOU, rather than IOB2."""
    return any(tag[0] in "ESLU" for sentence in sentences for tag in written_tags(sentence))


def well_formed(sentence: Sentence, ends_marked: bool) -> Sentence:
    """Without the chunks whose tags break the scheme."""
    if not (tags := written_tags(sentence)):
        return sentence
    spans = tuple(
        span
        for span in sentence.spans
        if tags[span.start][0] in "BSU" and (not ends_marked or tags[span.end - 1][0] in "ESLU")
    )
    return replace(sentence, spans=spans)
