"""The feature values of many states as one table of numbers.

A frame never changes, so all that any feature asks of it is read once, wherever it later stands.
`FeatureSet.values` is the plain way to the same values.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby, repeat
from operator import call, itemgetter
from struct import Struct

import numpy as np
from numpy.typing import NDArray

from grammardsl.model.sentence import Sentence
from grammardsl.scans.shift_reduce.features import UNAVAILABLE, Feature, FeatureSet, plain_word
from grammardsl.scans.shift_reduce.frames import Frame
from grammardsl.scans.shift_reduce.state import State

Rows = dict[Frame | int, bytes]
"""The codes of one sentence's frames so far, and of the words and tags around each gap in it."""
_AT_GAPS = [
    ((), (column, edge))
    for edges in (("before", "starting"), ("ending", "after"))
    for column in ("word", "tag")
    for edge in edges
]
"""What the gaps at a frame's start and at its end tell."""
_WORDS = 20_000
"""The codes of so many words are remembered from one sentence to the next."""
_pack_gap = Struct("=4I").pack


class Coder:
    """A value that is not in `codes` has the code after the last."""

    def __init__(self, features: FeatureSet, codes: Mapping[str, int]) -> None:
        self._find, self._unseen = codes.get, repeat(len(codes) + 1)
        every = features.compiled
        paths = [each.path for each in every if each.path]
        self._positions = sorted({path.position for path in paths})
        asked = {(each.path.steps, each.asks): each for each in every if each.path}
        keys = sorted(
            (key for key in asked if key not in _AT_GAPS),
            key=lambda key: (asked[key].in_sentence, key[0]),
        )
        of_frame = [key for key in keys if not asked[key].in_sentence]
        self._parts = [
            (steps, [asked[key].read for key in group])
            for steps, group in groupby(of_frame, itemgetter(0))
        ]
        self._in_sentence = [_reader(asked[key]) for key in keys[len(of_frame) :]]
        self._of_state = [each.read for each in every if not each.path]
        self._pack_frame = Struct(f"={len(of_frame)}I").pack
        self._pack_in_sentence = Struct(f"={len(self._in_sentence)}I").pack
        self._pack_state = Struct(f"={len(self._of_state)}I").pack
        self._words: dict[tuple[object, ...], bytes] = {}
        keys += _AT_GAPS
        self._absent = Struct("=I").pack(codes.get(UNAVAILABLE, len(codes) + 1)) * len(keys)
        after = iter(range(len(self._positions) * len(keys), 2**31))
        self._columns = [
            self._positions.index(path.position) * len(keys) + keys.index((path.steps, each.asks))
            if (path := each.path)
            else next(after)
            for each in every
        ]

    def table(self, states: Sequence[tuple[State, Rows]]) -> NDArray[np.uint64]:
        """A row for each feature, and a column for each state."""
        parts: list[bytes] = []
        add, absent, find, unseen = parts.append, self._absent, self._find, self._unseen
        below = [position for position in self._positions if position < 0]
        ahead = [position - 1 for position in self._positions if position > 0]
        for state, rows in states:
            stack, waiting = state.stack, state.input
            bottom, end = -len(stack), len(waiting)
            for at in below:
                if at < bottom:
                    add(absent)
                else:
                    add(rows.get(stack[at]) or self._read(stack[at], state.sentence, rows))
            for at in ahead:
                if at >= end:
                    add(absent)
                else:
                    add(rows.get(waiting[at]) or self._read(waiting[at], state.sentence, rows))
            add(self._pack_state(*map(find, map(call, self._of_state, repeat(state)), unseen)))
        cells = np.frombuffer(b"".join(parts), np.uint32).reshape(len(states), -1)
        return cells.T[self._columns].astype(np.uint64, order="C")

    def _read(self, frame: Frame, sentence: Sentence, rows: Rows) -> bytes:
        if frame.children:
            own = self._own(frame)
        else:
            key = frame.label, frame.word, frame.tag, frame.chunk, frame.marks, frame.empty
            if not (own := self._words.get(key, b"")):
                if len(self._words) >= _WORDS:
                    self._words.clear()
                own = self._words[key] = self._own(frame)
        if self._in_sentence:
            values = [read(frame, sentence) for read in self._in_sentence]
            own += self._pack_in_sentence(*map(self._find, values, self._unseen))
        if not rows:
            rows.update(enumerate(self._gaps(sentence)))
        row = rows[frame] = own + rows[frame.start] + rows[frame.end]
        return row

    def _own(self, frame: Frame) -> bytes:
        """The codes that do not depend on the sentence."""
        values: list[str] = []
        for steps, readers in self._parts:
            part = _part(frame, steps) if steps else frame
            values += map(call, readers, repeat(part)) if part else [UNAVAILABLE] * len(readers)
        return self._pack_frame(*map(self._find, values, self._unseen))

    def _gaps(self, sentence: Sentence) -> Iterator[bytes]:
        words, tags = (
            [*map(self._find, [UNAVAILABLE, *column, UNAVAILABLE], self._unseen)]
            for column in (map(plain_word, sentence.words), sentence.tags)
        )
        return map(_pack_gap, words, words[1:], tags, tags[1:])


def _reader(feature: Feature) -> Callable[..., str]:
    """It takes the frame at the top of the feature's path."""
    steps = feature.path.steps if feature.path else ()
    return partial(_within, steps, feature.read) if steps else feature.read


def _within(steps: Sequence[str], read: Callable[..., str], frame: Frame, *rest: Sentence) -> str:
    part = _part(frame, steps)
    return read(part, *rest) if part else UNAVAILABLE


def _part(frame: Frame, steps: Sequence[str]) -> Frame | None:
    for step in steps:
        if (index := frame.child_index(step)) is None:
            return None
        frame = frame.children[index]
    return frame
