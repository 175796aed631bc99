"""How a corpus was read, in a few figures by which a misreading shows."""

from __future__ import annotations

from typing import NamedTuple

from grammardsl.base.diagnostics import counted
from grammardsl.model.corpus import Corpus

_LABELS_NAMED = 3


class Summary(NamedTuple):
    """`labels` are those of the reference."""

    formats: tuple[str, ...]
    documents: int
    sentences: int
    words: int
    labels: tuple[str, ...]


def summary_of(corpus: Corpus) -> Summary:
    labels = sorted(corpus.tables.symbols.values[number] for number in corpus.reference_labels)
    return Summary(corpus.formats, len(corpus.documents), len(corpus), corpus.tokens, (*labels,))


def facts_of(corpus: Corpus) -> dict[str, str]:
    """The summary in words, by name, in the order in which it is shown."""
    summary = summary_of(corpus)
    labels = counted(len(summary.labels), "label") if summary.labels else "no labels"
    if 0 < len(summary.labels) <= _LABELS_NAMED:
        labels = f"labels {', '.join(summary.labels)}"
    facts = {
        "formats": ", ".join(summary.formats),
        "documents": counted(summary.documents, "document"),
        "sentences": corpus.extent,
        "words": counted(summary.words, "word"),
        "labels": labels,
    }
    return {name: fact for name, fact in facts.items() if fact}
