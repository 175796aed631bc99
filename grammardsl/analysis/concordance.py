"""Stretches of words in a corpus, and each one between the words on either side of it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from grammardsl.base.decoding import with_newlines
from grammardsl.base.diagnostics import shown_path
from grammardsl.model.columns import Bools, Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.scoring.fields import FieldValue


def shown_tags(layer: Layer) -> Ints:
    """The corpus's tags, and the layer's for the words that came without one."""
    own, blank = layer.corpus.tags, layer.corpus.tables.symbols.numbers.get("")
    return own if blank is None else np.where(own == blank, layer.tags, own)


class Occurrence(NamedTuple):
    """`words[start:end]` of `corpus[sentence]`."""

    sentence: int
    start: int
    end: int


class Whence(NamedTuple):
    """Where some words were read. In a tokenised file, `line` is their sentence's first."""

    file: str | None
    line: int | None
    document_id: str | None

    @staticmethod
    def of(corpus: Corpus, case: Occurrence) -> Whence:
        number, line, last, own = corpus.places[case.sentence].tolist()
        path, document = corpus.tables.paths.values[number], corpus.sources.get((number, own))
        if last > line and document and document.text and corpus.extents is not None:
            first = corpus.bounds(case.sentence)[0]
            start, end = corpus.extents[[first, first + case.start], 0] - document.start
            line = min(line + with_newlines(document.text[start:end]).count("\n"), last)
        return Whence(path and shown_path(path), line or None, document.id if document else None)

    def __str__(self) -> str:
        return f"{self.file}:{self.line}" if self.file else ""

    def to_json(self) -> dict[str, object]:
        named = {} if self.document_id is None else {"document_id": self.document_id}
        return {"file": self.file, "line": self.line, **named}


class Line(NamedTuple):
    """A case, with the rest of its sentence."""

    case: Occurrence
    left: str
    words: str
    right: str
    tags: str
    label: str | None
    wrong: bool | None
    whence: Whence
    field: FieldValue | None = None

    def to_json(self) -> dict[str, object]:
        """Sentences count from 1, as `why --sentence` does."""
        return {
            "sentence": self.case.sentence + 1,
            "span": [self.case.start, self.case.end],
            "left": self.left,
            "text": self.words,
            "right": self.right,
            "tags": self.tags.split(),
            **({} if self.wrong is None else {"wrong": self.wrong}),
            **self.whence.to_json(),
            **(self.field.to_json() if self.field else {}),
        }


@dataclass(frozen=True, eq=False, repr=False)
class Occurrences:
    """A sequence of `Occurrence`, held as corpus positions until somebody looks at one."""

    corpus: Corpus
    start: Ints
    end: Ints
    label: Ints | None = None
    """The label of each case that is a bracket, and 0 for one that is only words."""
    wrong: Bools | None = None
    tags: Ints | None = None
    """A tag for each position, to show in place of the corpus's."""
    fields: Mapping[tuple[int, int, int], FieldValue] | None = None
    """The field that is at issue in each case."""

    def __len__(self) -> int:
        return len(self.start)

    def __getitem__(self, index: int) -> Occurrence:
        start = int(self.start[index])
        sentence = int(self.corpus.sentence_at[start])
        offset = self.corpus.bounds(sentence)[0]
        return Occurrence(sentence, start - offset, int(self.end[index]) - offset)

    def __iter__(self) -> Iterator[Occurrence]:
        return (self[index] for index in range(len(self)))

    def take(self, rows: Ints | Bools | slice) -> Occurrences:
        label = None if self.label is None else self.label[rows]
        wrong = None if self.wrong is None else self.wrong[rows]
        return replace(self, start=self.start[rows], end=self.end[rows], label=label, wrong=wrong)

    def whence(self, index: int = 0) -> Whence:
        return Whence.of(self.corpus, self[index])

    def line(self, index: int) -> Line:
        corpus, case = self.corpus, self[index]
        first, last = corpus.bounds(case.sentence)
        words = [corpus.tables.words.values[n] for n in corpus.words[first:last].tolist()]
        column = corpus.tags if self.tags is None else self.tags
        tags = column[first + case.start : first + case.end].tolist()
        label = 0 if self.label is None else self.label[index]
        return Line(
            case,
            " ".join(words[: case.start]),
            " ".join(words[case.start : case.end]),
            " ".join(words[case.end :]),
            " ".join(corpus.tables.symbols.values[n] for n in tags),
            corpus.tables.symbols.values[label] if label else None,
            None if self.wrong is None else bool(self.wrong[index]),
            Whence.of(corpus, case),
            self.fields[case] if self.fields else None,
        )

    def lines(self, most: int | None = None) -> list[Line]:
        return [self.line(index) for index in range(len(self))[:most]]
