"""A corpus as columns of integers. Sentences are rebuilt only when somebody looks at one.

Every word has a position. A sentinel stands before, between and after the sentences.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, islice, pairwise
from typing import overload

import numpy as np

from grammardsl.base.diagnostics import Diagnostic, counted, wrong_type
from grammardsl.model import texts
from grammardsl.model.aligning import CAUSES, UNREACHABLE
from grammardsl.model.columns import Bools, Constructs, Ints, Table, ints, ranges
from grammardsl.model.document import Document
from grammardsl.model.judged import Judged
from grammardsl.model.records import Records
from grammardsl.model.sentence import Place, Sentence, Span
from grammardsl.model.spelling import squeezed
from grammardsl.model.tables import SENTINEL, Tables

_BATCH = 2000
_OF_SENTENCES = "a corpus is made from an iterable of Sentences, or by read_corpus(path, ...)"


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
    records: Records
    sources: Mapping[tuple[int, int], Document] = field(default_factory=dict)
    """The documents that came with a text or an id, by their path's number and their own."""
    extents: Ints | None = None
    """A row for each position: the place of its word, or -1 where the text is made of the words."""
    offsets: Ints | None = None
    """The same in the decoded text, for raw text alone."""
    retag: bool = False
    """Whether scans start from untagged words, so that `tags` are only a reference."""
    layout: Ints | None = None
    """How each word stands in raw text. See `layout`."""
    formats: tuple[str, ...] = ()
    """Those in which its files were read."""
    notices: tuple[Diagnostic, ...] = ()
    """What the readers left out, or had to choose."""
    judged: Judged | None = None
    """Those of the `annotated` sentences in which only some spans were judged."""

    @staticmethod
    def from_sentences(sentences: Iterable[Sentence]) -> Corpus:
        """Sentences that have brackets, or say that they are annotated, are the reference."""
        if not isinstance(sentences, Iterable):
            raise wrong_type(_OF_SENTENCES, sentences)
        tables, stream = Tables(), iter(sentences)
        batches = iter(lambda: list(islice(stream, _BATCH)), [])
        return Corpus.join([_packed(batch, tables) for batch in batches] or [_packed([], tables)])

    @staticmethod
    def join(blocks: Iterable[Corpus]) -> Corpus:
        """At least one block, end to end. The first one's tables grow to serve them all."""
        parts: list[Corpus] = []
        shift = 0
        for block in blocks:
            parts.append(block._renumbered(parts[0].tables, shift) if parts else block)
            shift += len(block.words) - 1
        if len(parts) == 1:
            return parts[0]

        def joined(name: str) -> Ints:
            first, *rest = (getattr(part, name) for part in parts)
            return np.concatenate([first, *(column[1:] for column in rest)])

        sizes = [len(part.words) for part in parts]
        extents = offsets = texts.joined_extents([part.extents for part in parts], sizes)
        if any(part.offsets is not part.extents for part in parts):
            offsets = texts.joined_extents([part.offsets for part in parts], sizes)
        return Corpus(
            parts[0].tables,
            joined("words"),
            joined("tags"),
            joined("features"),
            joined("sentinels"),
            Constructs.join([part.reference for part in parts]),
            np.concatenate([part.annotated for part in parts]),
            np.concatenate([part.places for part in parts]),
            Records.join([part.records for part in parts]),
            texts.whole_documents(each for part in parts for each in part.sources.items()),
            extents,
            offsets,
            parts[0].retag,
            joined("word_layouts") if any(part.layout is not None for part in parts) else None,
            judged=Judged(
                np.concatenate([part.partly_judged for part in parts]),
                Constructs.join([part.rejected for part in parts]),
            )
            if any(part.judged for part in parts)
            else None,
        )

    def _renumbered(self, tables: Tables, shift: int) -> Corpus:
        own, places = self.tables, self.places.copy()
        paths = tables.paths.column(own.paths.values)
        places[:, 0] = paths[places[:, 0]]
        return replace(
            self,
            tables=tables,
            words=self.words
            if own is tables
            else tables.words.column(own.words.values)[self.words],
            tags=tables.symbols.column(own.symbols.values)[self.tags],
            features=tables.features.column(own.features.values)[self.features],
            sentinels=self.sentinels + np.int32(shift),
            reference=tables.adopted(self.reference, own, shift),
            judged=self.judged
            and replace(self.judged, rejected=tables.adopted(self.rejected, own, shift)),
            places=places,
            sources={(int(paths[path]), n): each for (path, n), each in self.sources.items()},
        )

    def positions_of(self, indexes: Ints) -> Ints:
        """The first sentinel, then each of those sentences' words and the sentinel after them."""
        firsts = self.sentinels[indexes] + 1
        return np.append(0, ranges(firsts, self.sentinels[indexes + 1] + 1 - firsts)).astype(
            np.int32
        )

    def take(self, indexes: Ints, positions: Ints, reference: Constructs) -> Corpus:
        """Those sentences, given `positions_of` them and their reference. Tables are shared."""
        sizes = self.sentinels[indexes + 1] - self.sentinels[indexes]
        extents = offsets = None if self.extents is None else self.extents[positions]
        if self.offsets is not self.extents:
            offsets = None if self.offsets is None else self.offsets[positions]
        return replace(
            self,
            words=self.words.take(positions),
            tags=self.tags.take(positions),
            features=self.features.take(positions),
            sentinels=np.append(0, np.cumsum(sizes)).astype(np.int32),
            reference=reference,
            annotated=self.annotated[indexes],
            places=self.places[indexes],
            records=self.records.take(indexes),
            extents=extents,
            offsets=offsets,
            layout=None if self.layout is None else self.layout.take(positions),
            judged=self.judged and self.judged.take(indexes, positions, len(self.words)),
        )

    def part(self, indexes: Ints) -> Corpus:
        """Those sentences, in order, with their reference and only their own documents."""
        positions = self.positions_of(indexes)
        inward = np.zeros(len(self.words), np.int32)
        inward[positions] = np.arange(len(positions))
        table = self.reference.take(inward.take(self.reference.start) > 0)
        table = replace(
            table, start=inward[table.start], end=inward[table.end], head=inward[table.head]
        )
        keys = set(map(tuple, self.places[indexes][:, [0, 3]].tolist())) if self.sources else ()
        sources = {key: self.sources[key] for key in keys if key in self.sources}
        return replace(self.take(indexes, positions, table), sources=sources)

    def with_own_words(self) -> Corpus:
        """The same, with tables that hold no word but its own, and that no other corpus shares."""
        used, words = np.unique(self.words, return_inverse=True)
        old = self.tables
        tables = Tables(
            Table(*map(old.words.values.__getitem__, used.tolist())),
            Table(*old.symbols.values),
            Table(*old.features.values),
            Table(*old.origins.values),
            Table(*old.paths.values),
        )
        return replace(self, tables=tables, words=words.astype(np.int32))

    def with_references(self, corrected: Mapping[int, Sentence]) -> Corpus:
        """The corpus with those sentences' tags and constructs as their reference."""
        indexes, sentences = ints(corrected), [*corrected.values()]
        tags, annotated = self.tags.copy(), self.annotated.copy()
        tags[self.positions_of(indexes)[1:]] = self.tables.tag_column(sentences)
        annotated[indexes] = True
        kept = self.reference.take(~np.isin(self.sentence_at[self.reference.start], indexes))
        table = Constructs.join(
            [kept, self.tables.constructs(sentences, self.sentinels[indexes] + 1)]
        )
        table = table.take(np.argsort(self.sentence_at[table.start], kind="stable"))
        judged = None
        if self.judged or any(each.rejected is not None for each in sentences):
            new = _judged(sentences, self.tables, self.sentinels[indexes] + 1)
            partly = self.partly_judged.copy()
            partly[indexes] = new.sentences
            kept = self.rejected.take(~np.isin(self.sentence_at[self.rejected.start], indexes))
            judged = Judged(partly, Constructs.join([kept, new.rejected]))
        return replace(self, tags=tags, annotated=annotated, reference=table, judged=judged)

    def __len__(self) -> int:
        return len(self.sentinels) - 1

    @overload
    def __getitem__(self, index: int) -> Sentence: ...

    @overload
    def __getitem__(self, index: slice) -> Corpus: ...

    def __getitem__(self, index: int | slice) -> Sentence | Corpus:
        """A sentence with its reference, or a corpus of a slice of the sentences."""
        if isinstance(index, slice):
            indexes = np.arange(len(self))[index]
            chosen = self.take(indexes, self.positions_of(indexes), Constructs.join([]))
            sentences = [self[each] for each in indexes.tolist()]
            return replace(
                chosen, reference=self.tables.constructs(sentences, chosen.sentinels[:-1] + 1)
            )
        sentence = self.sentence(index, self.tags, self.features, self.reference)
        if len(self.misfits):
            unfit = [s for s in sentence.spans if s.origin and s.origin.scan in CAUSES]
            spans = tuple(span for span in sentence.spans if span not in unfit)
            sentence = replace(sentence, spans=spans, misfits=(*unfit,))
        if self.judged and self.judged.sentences[index]:
            wrong = self.sentence(index, self.tags, self.features, self.rejected)
            sentence = replace(sentence, rejected=wrong.spans)
        return sentence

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
    def partly_judged(self) -> Bools:
        return self.judged.sentences if self.judged else np.zeros(len(self), np.bool_)

    @cached_property
    def complete(self) -> Bools:
        """The sentences whose reference is whole, so that a span which it lacks is wrong."""
        return self.annotated & ~self.judged.sentences if self.judged else self.annotated

    @property
    def rejected(self) -> Constructs:
        return self.judged.rejected if self.judged else Constructs.join([])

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
        scored, size = int(self.complete.sum()), counted(len(self), "sentence")
        return f"{scored:,} of {size} scored" if 0 < scored < len(self) else size

    @cached_property
    def tagged_by_reference(self) -> bool:
        """Whether this is raw text whose scored sentences alone come to the scans with tags."""
        if self.retag or self.annotated.all():
            return False
        raw = self.tags[self.sentinels[:-1] + 1] == self.tables.symbols.numbers.get("", -1)
        return bool(raw.any() and (self.complete & ~raw).any())

    @cached_property
    def documents(self) -> tuple[range, ...]:
        """The indexes of each document's sentences. A file starts a document, as does a mark."""
        changes = np.diff(self.places[:, [0, 3]], axis=0).any(axis=1)
        edges = [0, *(np.flatnonzero(changes) + 1).tolist(), len(self)]
        return tuple(range(start, end) for start, end in pairwise(edges) if start < end)

    def whole_documents(self, indexes: Ints) -> Ints:
        """All the sentences of the documents that those sentences are in."""
        firsts = ints([*(each.start for each in self.documents), len(self)])
        chosen = np.unique(np.searchsorted(firsts, indexes, side="right") - 1)
        return ranges(firsts[chosen], firsts[chosen + 1] - firsts[chosen]).astype(np.int32)

    def document(self, number: int) -> Document:
        """That one of the `documents`. With no id of its own, it has its number in its file."""
        indexes = self.documents[number]
        path, _, _, own = self.places[indexes.start].tolist()
        found = self.sources.get((path, own), Document())
        text = found.text
        if text is None:
            text = "\n".join(" ".join(self.words_of(index)) for index in indexes)
        return replace(found, id=str(own) if found.id is None else found.id, text=text)

    @cached_property
    def word_places(self) -> Ints:
        """A row for each position: where its word starts and ends in its document's text."""
        firsts = self.sentinels[[indexes.start for indexes in self.documents]] + 1
        made = texts.made_extents(self._lengths(len), firsts)
        return made if self.extents is None else np.where(self.extents < 0, made, self.extents)

    @cached_property
    def word_layouts(self) -> Ints:
        """Each position's `layout`. A sentence that came as words is a line of its own."""
        if self.layout is not None:
            return self.layout
        return texts.made_layout(
            self.sentinels, self.offsets if self.extents is None else self.extents
        )

    @cached_property
    def letters(self) -> Ints:
        """For each position, the characters before it in the corpus, white space apart.

        Unlike a word's number, this stays the same when the text is cut in another way.
        """
        lengths = self._lengths(lambda word: len(squeezed(word)))
        return np.cumsum(lengths) - lengths

    def _lengths(self, length: Callable[[str], int]) -> Ints:
        return np.array([0, *map(length, self.tables.words.values[1:])], np.int64).take(self.words)

    @cached_property
    def misfits(self) -> Ints:
        """The rows of the reference that brackets around the words cannot show."""
        return self._rows_caused_by(CAUSES)

    @cached_property
    def unreachable(self) -> Ints:
        """Those of them that no rule can find, as the text is cut."""
        return self._rows_caused_by(UNREACHABLE)

    def _rows_caused_by(self, causes: Sequence[str]) -> Ints:
        origins = self.tables.origins.values[:]
        caused = np.array([origin is not None and origin.scan in causes for origin in origins])
        return np.flatnonzero(caused.take(self.reference.origin)) if caused.any() else ints()

    @cached_property
    def sentence_at(self) -> Ints:
        """The sentence that each position belongs to. A sentinel goes with the one after it."""
        sizes = np.append(np.diff(self.sentinels), 1)
        return np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)

    @cached_property
    def reference_labels(self) -> list[int]:
        labels = np.append(self.reference.label, self.rejected.label)
        return np.flatnonzero(np.bincount(labels)).tolist()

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

    def words_of(self, index: int) -> tuple[str, ...]:
        numbers = self.words[slice(*self.bounds(index))].tolist()
        return tuple(map(self.tables.words.values.__getitem__, numbers))

    def sentence(self, index: int, tags: Ints, features: Ints, constructs: Constructs) -> Sentence:
        """A sentence with those columns."""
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
        own = features[start:end].tolist()
        offsets = [] if self.offsets is None else self.offsets[start:end].tolist()
        spaced = self.layout is not None or self.extents is not None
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
            tuple(bundles[number] for number in own) if any(own) else (),
            annotated=constructs is self.reference and bool(self.annotated[index]),
            place=Place(tables.paths.values[path], *place),
            offsets=tuple(map(tuple, offsets)) if offsets and offsets[0][0] >= 0 else (),
            layout=(*self.word_layouts[start:end].tolist(),) if spaced else (),
        )


def _packed(batch: Sequence[Sentence], tables: Tables) -> Corpus:
    for sentence in batch:
        if not isinstance(sentence, Sentence):
            raise wrong_type(_OF_SENTENCES, sentence)
    sizes = [len(sentence.words) for sentence in batch]
    sentinels = np.cumsum([0, *(size + 1 for size in sizes)], dtype=np.int32)
    rows = [(tables.paths.number(s.place.path), *s.place[1:]) for s in batch]
    records = [sentence.record for sentence in batch]
    pieces = zip(rows, records, strict=True)
    return Corpus(
        tables,
        tables.words.column([SENTINEL, *chain.from_iterable((*s.words, SENTINEL) for s in batch)]),
        np.append(ints([0]), tables.tag_column(batch)),
        np.append(ints([0]), tables.feature_column(batch)),
        sentinels,
        tables.constructs(batch, sentinels[:-1] + 1),
        np.array([sentence.annotated or bool(sentence.spans) for sentence in batch], np.bool_),
        np.array(rows, np.int32).reshape(-1, len(Place._fields)),
        Records.of(records),
        texts.whole_documents(((p[0], p[3]), r.document) for p, r in pieces if r and r.document),
        texts.extent_column([record.extents if record else () for record in records], sizes),
        texts.extent_column([sentence.offsets for sentence in batch], sizes),
        layout=texts.layout_column(batch),
        judged=_judged(batch, tables, sentinels[:-1] + 1)
        if any(sentence.rejected is not None for sentence in batch)
        else None,
    )


def _judged(sentences: Sequence[Sentence], tables: Tables, firsts: Ints) -> Judged:
    wrong = [replace(each, spans=each.rejected or (), misfits=()) for each in sentences]
    partly = np.array([each.rejected is not None for each in sentences], np.bool_)
    return Judged(partly, tables.constructs(wrong, firsts))
