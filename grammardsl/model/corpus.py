"""A corpus as columns of integers. Sentences are rebuilt only when somebody looks at one.

Every word has a position. A sentinel stands before, between and after the sentences.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice, pairwise
from pathlib import Path
from typing import overload

import numpy as np

from grammardsl.base.diagnostics import counted, wrong_type
from grammardsl.model.columns import Bools, Constructs, Ints, Table, ints
from grammardsl.model.sentence import Features, Origin, Place, Sentence, Span

SENTINEL = "\0"
_BATCH = 2000
_OF_SENTENCES = "a corpus is made from an iterable of Sentences, or by read_corpus(path, ...)"


@dataclass(frozen=True, eq=False)
class Tables:
    """What the integers stand for. Tags and labels share one table, as `<…>` tests both."""

    words: Table[str] = field(default_factory=lambda: Table(SENTINEL))
    symbols: Table[str] = field(default_factory=lambda: Table(SENTINEL))
    features: Table[Features] = field(default_factory=lambda: Table(()))
    origins: Table[Origin | None] = field(default_factory=lambda: Table(None))
    paths: Table[Path | None] = field(default_factory=lambda: Table(None))

    @cached_property
    def folded(self) -> tuple[Table[str], Ints]:
        """The case-folded vocabulary, and each word's number in it. Ask once all is read."""
        folded = [*map(str.casefold, self.words.values)]
        table = Table(*dict.fromkeys(folded))
        return table, ints(map(table.numbers.__getitem__, folded))

    def tag_column(self, sentences: Sequence[Sentence]) -> Ints:
        """The sentences' tags, with a sentinel after each sentence."""
        return self.symbols.column([*chain.from_iterable((*s.tags, SENTINEL) for s in sentences)])

    def constructs(self, sentences: Sequence[Sentence], offsets: Ints) -> Constructs:
        """The sentences' constructs, given the position of each one's first word."""
        spans = [*chain.from_iterable(sentence.spans[::-1] for sentence in sentences)]
        if not spans:
            return Constructs.join([])
        shift = np.repeat(offsets, [len(sentence.spans) for sentence in sentences]).astype(np.int32)
        labels, starts, ends, heads, features, origins = zip(*spans, strict=True)
        return Constructs(
            self.symbols.column(labels),
            ints(starts) + shift,
            ints(ends) + shift,
            ints(end - 1 if head is None else head for head, end in zip(heads, ends, strict=True))
            + shift,
            self.features.column(features),
            self.origins.column(origins),
        )


@dataclass(frozen=True, eq=False, repr=False)
class Corpus:
    """Tagged sentences with their reference, if any. It is a sequence of `Sentence`."""

    tables: Tables
    words: Ints
    tags: Ints
    features: Ints
    sentinels: Ints
    """Sentence `i` lies between the positions `sentinels[i]` and `sentinels[i + 1]`."""
    reference: Constructs
    annotated: Bools
    places: Ints
    """A row for each sentence: its path's number, first line, last line and document."""
    retag: bool = False
    """Whether scans start from untagged words, so that `tags` are only a reference."""

    @staticmethod
    def from_sentences(sentences: Iterable[Sentence]) -> Corpus:
        """Sentences that have brackets, or say that they are annotated, are the reference."""
        if not isinstance(sentences, Iterable):
            raise wrong_type(_OF_SENTENCES, sentences)
        tables = Tables()
        words, tags, features, sentinels = ([ints([0])] for _ in range(4))
        references: list[Constructs] = []
        annotated: list[bool] = []
        places = [ints()]
        stream = iter(sentences)
        while batch := list(islice(stream, _BATCH)):
            for sentence in batch:
                if not isinstance(sentence, Sentence):
                    raise wrong_type(_OF_SENTENCES, sentence)
            sizes = ints(len(sentence.words) + 1 for sentence in batch)
            ends = (sentinels[-1][-1] + np.cumsum(sizes)).astype(np.int32)
            sentinels.append(ends)
            words.append(
                tables.words.column([*chain.from_iterable((*s.words, SENTINEL) for s in batch)])
            )
            tags.append(tables.tag_column(batch))
            if any(sentence.features for sentence in batch):
                bundles = ((*(s.features or [()] * len(s.words)), ()) for s in batch)
                features.append(tables.features.column([*chain.from_iterable(bundles)]))
            else:
                features.append(np.zeros(len(words[-1]), np.int32))
            references.append(tables.constructs(batch, ends - sizes + 1))
            annotated += [sentence.annotated or bool(sentence.spans) for sentence in batch]
            rows = ((tables.paths.number(s.place.path), *s.place[1:]) for s in batch)
            places.append(ints(chain.from_iterable(rows)))
        return Corpus(
            tables,
            np.concatenate(words),
            np.concatenate(tags),
            np.concatenate(features),
            np.concatenate(sentinels),
            Constructs.join(references),
            np.array(annotated, np.bool_),
            np.concatenate(places).reshape(-1, len(Place._fields)),
        )

    def __len__(self) -> int:
        return len(self.sentinels) - 1

    @overload
    def __getitem__(self, index: int) -> Sentence: ...

    @overload
    def __getitem__(self, index: slice) -> Corpus: ...

    def __getitem__(self, index: int | slice) -> Sentence | Corpus:
        """A sentence with its reference, or a corpus of a slice of the sentences."""
        if isinstance(index, slice):
            chosen = Corpus.from_sentences(self[each] for each in range(len(self))[index])
            return replace(chosen, retag=self.retag)
        return self.sentence(index, self.tags, self.reference)

    def __iter__(self) -> Iterator[Sentence]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        return f"<Corpus of {len(self)} sentences, {self.tokens} tokens>"

    @property
    def tokens(self) -> int:
        return len(self.words) - len(self.sentinels)

    @property
    def has_reference(self) -> bool:
        return bool(self.annotated.any())

    @property
    def awaits_tags(self) -> bool:
        """Whether some words come to the scans untagged."""
        return self.retag or "" in self.tables.symbols.numbers

    def given(self, index: int) -> Sentence:
        """A sentence as it comes to the scans."""
        return self[index].untagged() if self.retag else self[index]

    @property
    def extent(self) -> str:
        """The number of sentences in words, with how many are scored if only some are."""
        scored, size = int(self.annotated.sum()), counted(len(self), "sentence")
        return f"{scored:,} of {size} scored" if 0 < scored < len(self) else size

    @cached_property
    def tagged_by_reference(self) -> bool:
        """Whether this is raw text whose scored sentences alone come to the scans with tags."""
        if self.retag or self.annotated.all():
            return False
        raw = self.tags[self.sentinels[:-1] + 1] == self.tables.symbols.numbers.get("", -1)
        return bool(raw.any() and (self.annotated & ~raw).any())

    @cached_property
    def documents(self) -> tuple[range, ...]:
        """The indexes of each document's sentences. A file starts a document, as does a mark."""
        changes = np.diff(self.places[:, [0, 3]], axis=0).any(axis=1)
        edges = [0, *(np.flatnonzero(changes) + 1).tolist(), len(self)]
        return tuple(range(start, end) for start, end in pairwise(edges) if start < end)

    @cached_property
    def sentence_at(self) -> Ints:
        """The sentence that each position belongs to. A sentinel goes with the one after it."""
        sizes = np.append(np.diff(self.sentinels), 1)
        return np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)

    @cached_property
    def reference_labels(self) -> list[int]:
        return np.flatnonzero(np.bincount(self.reference.label)).tolist()

    @cached_property
    def reference_at(self) -> Ints | None:
        """The reference's row that starts at each position, or -1. None if two start together."""
        rows = np.full(len(self.words), -1, np.int32)
        rows[self.reference.start] = np.arange(len(self.reference))
        return rows if np.count_nonzero(rows >= 0) == len(self.reference) else None

    def bounds(self, index: int) -> tuple[int, int]:
        """The positions of a sentence's words, as a slice."""
        index = range(len(self))[index]
        return int(self.sentinels[index]) + 1, int(self.sentinels[index + 1])

    def sentence(self, index: int, tags: Ints, constructs: Constructs) -> Sentence:
        """A sentence with those tags and constructs."""
        start, end = self.bounds(index)
        tables = self.tables
        symbols, bundles = tables.symbols.values, tables.features.values
        origins = tables.origins.values
        rows = constructs.rows_between(start, end)
        columns = zip(
            constructs.label[rows].tolist(),
            constructs.start[rows].tolist(),
            constructs.end[rows].tolist(),
            constructs.head[rows].tolist(),
            constructs.features[rows].tolist(),
            constructs.origin[rows].tolist(),
            strict=True,
        )
        features = self.features[start:end].tolist()
        path, *place = self.places[index].tolist()
        return Sentence(
            tuple(map(tables.words.values.__getitem__, self.words[start:end].tolist())),
            tuple(map(symbols.__getitem__, tags[start:end].tolist())),
            tuple(
                Span(
                    symbols[label], a - start, b - start, head - start, bundles[f], origins[origin]
                )
                for label, a, b, head, f, origin in columns
            ),
            tuple(bundles[number] for number in features) if any(features) else (),
            annotated=constructs is self.reference and bool(self.annotated[index]),
            place=Place(tables.paths.values[path], *place),
        )
