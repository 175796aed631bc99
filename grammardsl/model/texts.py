"""The columns that tie a corpus's words to the texts of its documents."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import TypeVar

import numpy as np

from grammardsl.model.columns import Ints
from grammardsl.model.document import Document, Extent
from grammardsl.model.layout import FIRST_IN_LINE, LAST_IN_LINE, NO_SPACE, layout_of
from grammardsl.model.sentence import Sentence

_Key = TypeVar("_Key")
_NOWHERE = (-1, -1)


def extent_column(sentences: Sequence[Sequence[Extent]], sizes: Sequence[int]) -> Ints | None:
    """A row for each position, or None if no sentence has extents for its words."""
    if not any(sentences):
        return None
    rows = (
        (*own, _NOWHERE) if len(own) == size else (_NOWHERE,) * (size + 1)
        for own, size in zip(sentences, sizes, strict=True)
    )
    flat = chain.from_iterable(chain([_NOWHERE], *rows))
    column = np.fromiter(flat, np.int64).reshape(-1, 2)
    return column.astype(np.int32) if column.max() < 1 << 31 else column


def joined_extents(columns: Sequence[Ints | None], sizes: Sequence[int]) -> Ints | None:
    """The columns of some blocks, which have so many positions, as one."""
    if all(column is None for column in columns):
        return None
    parts = (
        np.full((size - 1, 2), -1, np.int32) if column is None else column[1:]
        for column, size in zip(columns, sizes, strict=True)
    )
    return np.concatenate([np.array([_NOWHERE], np.int32), *parts])


def made_extents(lengths: Ints, firsts: Ints) -> Ints:
    """The places of words in texts made of them. `firsts` are the positions that start a text.

    A space or a line end follows each word, and a sentinel, whose length is 0, takes no room.
    """
    room = lengths + (lengths > 0)
    starts = np.cumsum(room) - room
    origin = np.zeros_like(starts)
    origin[firsts] = starts[firsts]
    starts -= np.maximum.accumulate(origin)
    return np.stack([starts, starts + lengths], axis=1)


def whole_documents(pieces: Iterable[tuple[_Key, Document]]) -> dict[_Key, Document]:
    """Each document's stretches as one. They come in order, and may overlap or lie a line apart."""
    grouped: dict[_Key, list[Document]] = defaultdict(list)
    for key, piece in pieces:
        grouped[key].append(piece)
    return {key: _whole(own) if own[1:] else own[0] for key, own in grouped.items()}


def _whole(pieces: Sequence[Document]) -> Document:
    if pieces[0].text is None:
        return pieces[0]
    texts, reached = [], pieces[0].start
    for piece in pieces:
        gap = piece.start - reached
        texts.append("\n" * gap + (piece.text or "")[max(-gap, 0) :])
        reached += len(texts[-1])
    return replace(pieces[0], text="".join(texts))


def layout_column(sentences: Sequence[Sentence]) -> Ints | None:
    if not any(sentence.layout for sentence in sentences):
        return None
    return np.fromiter(chain([0], *((*layout_of(each), 0) for each in sentences)), np.int16)


def made_layout(sentinels: Ints, extents: Ints | None) -> Ints:
    """A line for each sentence, and a space before each word unless its place says otherwise."""
    bits = np.zeros(sentinels[-1] + 1, np.int16)
    if extents is not None:
        bits[1:] = NO_SPACE * ((extents[1:, 0] >= 0) & (extents[1:, 0] <= extents[:-1, 1]))
    bits[sentinels[:-1] + 1] = FIRST_IN_LINE
    bits[sentinels[1:] - 1] |= LAST_IN_LINE
    return bits
