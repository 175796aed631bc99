"""Finding the sentences of one corpus in another, which may be cut or ordered otherwise.

Everything here counts letters: the characters of the words, white space apart. A sentence is known
by its length and digest alone, so the earlier corpus need not be at hand.
"""

from __future__ import annotations

import hashlib
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from grammardsl.model.columns import Constructs, Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.spelling import squeezed


class Passage(NamedTuple):
    length: int
    digest: str


class Shared(NamedTuple):
    """Some earlier passages in a row, and the sentences that have just the same text."""

    earlier: range
    sentences: range


def digest(text: str) -> str:
    return hashlib.blake2s(text.encode(errors="replace"), digest_size=6).hexdigest()


def letters_of(corpus: Corpus) -> str:
    words = ["", *map(squeezed, corpus.tables.words.values[1:])]
    return "".join(map(words.__getitem__, corpus.words.tolist()))


def sentence_edges(corpus: Corpus) -> Ints:
    """The letter at which each sentence starts, and then the end of the last."""
    return corpus.letters[corpus.sentinels]


def passages_of(corpus: Corpus) -> list[Passage]:
    text, edges = letters_of(corpus), sentence_edges(corpus).tolist()
    return [Passage(end - start, digest(text[start:end])) for start, end in pairwise(edges)]


def extents_of(corpus: Corpus, table: Constructs) -> Ints:
    """A row for each construct: its letters. A misfit has its own, and not those of its words."""
    extents = np.stack([corpus.letters[table.start], corpus.letters[table.end]], axis=1)
    for row in corpus.misfits.tolist() if table is corpus.reference else ():
        if origin := corpus.tables.origins.values[table.origin[row]]:
            _, inset, text, *_ = origin
            last = corpus.letters[table.start[row] + 1] - 1
            start = max(min(extents[row, 0] + inset, last), extents[row, 0])
            extents[row] = start, start + len(squeezed(text))
    return extents


def shared_passages(
    earlier: Sequence[Passage], corpus: Corpus, agree: Callable[[Shared], bool] = bool
) -> Iterator[Shared]:
    """In the corpus's order, with each passage used at most once. `agree` may turn a pair down."""
    text, edges, own = letters_of(corpus), sentence_edges(corpus).tolist(), passages_of(corpus)
    word_edges = np.zeros(len(text) + 1, np.bool_)
    word_edges[corpus.letters] = True
    unused, waiting = set(range(len(earlier))), defaultdict[Passage, deque[int]](deque)
    for number, passage in enumerate(earlier):
        waiting[passage].append(number)
    # Only a passage that is no longer a whole sentence can have been split or merged.
    lengths = np.array(sorted({p.length for p in Counter(earlier) - Counter(own)}), np.int64)

    def holders(passage: Passage) -> deque[int]:
        numbers = waiting.get(passage, deque())
        while numbers and numbers[0] not in unused:
            numbers.popleft()
        return numbers

    def openers(index: int, following: int) -> Iterator[int]:
        yield following
        yield from holders(own[index])
        start = edges[index]
        ends = start + lengths[lengths <= len(text) - start]
        for end in ends[word_edges[ends]].tolist():
            yield from holders(Passage(end - start, digest(text[start:end])))

    def run_from(first: int, index: int) -> Shared | None:
        number, at, last = first, edges[index], index + 1
        while number in unused:
            length, wanted = earlier[number]
            if at + length > len(text) or digest(text[at : at + length]) != wanted:
                break
            number, at = number + 1, at + length
            while edges[last] < at:
                last += 1
            if edges[last] == at:
                return Shared(range(first, number), range(index, last))
        return None

    index = following = 0
    while index < len(own) and unused:
        runs = (run_from(first, index) for first in openers(index, following))
        if found := next(filter(agree, filter(None, runs)), None):
            unused.difference_update(found.earlier)
            index, following = found.sentences.stop, found.earlier.stop
            yield found
        else:
            index += 1
