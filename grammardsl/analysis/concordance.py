"""Stretches of words in a corpus, and each one between the words on either side of it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from grammardsl.model.columns import Bools, Ints
from grammardsl.model.corpus import Corpus


class Occurrence(NamedTuple):
    """`words[start:end]` of `corpus[sentence]`."""

    sentence: int
    start: int
    end: int


class Line(NamedTuple):
    """A case, with the rest of its sentence."""

    case: Occurrence
    left: str
    words: str
    right: str
    tags: str
    label: str | None
    wrong: bool | None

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
        return Occurrences(self.corpus, self.start[rows], self.end[rows], label, wrong)

    def line(self, index: int) -> Line:
        corpus, case = self.corpus, self[index]
        first, last = corpus.bounds(case.sentence)
        words = [corpus.tables.words.values[n] for n in corpus.words[first:last].tolist()]
        tags = corpus.tags[first + case.start : first + case.end].tolist()
        label = 0 if self.label is None else self.label[index]
        return Line(
            case,
            " ".join(words[: case.start]),
            " ".join(words[case.start : case.end]),
            " ".join(words[case.end :]),
            " ".join(corpus.tables.symbols.values[n] for n in tags),
            corpus.tables.symbols.values[label] if label else None,
            None if self.wrong is None else bool(self.wrong[index]),
        )

    def lines(self, most: int | None = None) -> list[Line]:
        return [self.line(index) for index in range(len(self))[:most]]
