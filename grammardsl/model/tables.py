"""What the integers in a corpus's columns stand for."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain
from pathlib import Path

import numpy as np

from grammardsl.model.columns import Constructs, Ints, Table, ints, numbered
from grammardsl.model.sentence import Features, Origin, Sentence
from grammardsl.model.spelling import fold, twin

SENTINEL = "\0"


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
        """The folded vocabulary, and each word's number in it. Ask once all is read."""
        words = self.words.values
        change = str.lower if all(map(str.isascii, words)) else fold
        folded, numbers = numbered([*map(change, words)])
        return Table(*folded), numbers

    @cached_property
    def twinned(self) -> tuple[Table[str], Ints]:
        """The same for the words' plain twins, which keep their letter case."""
        plain, numbers = numbered([*map(twin, self.words.values)])
        return Table(*plain), numbers

    def tag_column(self, sentences: Sequence[Sentence]) -> Ints:
        """The sentences' tags, with a sentinel after each sentence."""
        return self.symbols.column([*chain.from_iterable((*s.tags, SENTINEL) for s in sentences)])

    def feature_column(self, sentences: Sequence[Sentence]) -> Ints:
        """The features of the sentences' words, with a sentinel after each sentence."""
        if not any(sentence.features for sentence in sentences):
            return np.zeros(sum(len(sentence.words) + 1 for sentence in sentences), np.int32)
        bundles = ((*(s.features or [()] * len(s.words)), ()) for s in sentences)
        return self.features.column([*chain.from_iterable(bundles)])

    def adopted(self, table: Constructs, theirs: Tables, shift: int) -> Constructs:
        """Constructs that were numbered by other tables, moved on by so many positions."""
        return Constructs(
            self.symbols.column(theirs.symbols.values)[table.label],
            table.start + np.int32(shift),
            table.end + np.int32(shift),
            table.head + np.int32(shift),
            self.features.column(theirs.features.values)[table.features],
            self.origins.column(theirs.origins.values)[table.origin],
        )

    def constructs(self, sentences: Sequence[Sentence], offsets: Ints) -> Constructs:
        """The sentences' constructs, given the position of each one's first word."""
        own = [(*sentence.spans, *sentence.misfits) for sentence in sentences]
        spans = [*chain.from_iterable(each[::-1] for each in own)]
        if not spans:
            return Constructs.join([])
        shift = np.repeat(offsets, [*map(len, own)]).astype(np.int32)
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
