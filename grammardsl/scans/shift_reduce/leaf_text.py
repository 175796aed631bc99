"""Reading a vote's lines, `[tree,[values…],[column,weight,…]]`, by array operations.

A large model has a million values, but few that differ, so only those are decoded.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from grammardsl.scans.shift_reduce.leaves import LazyWeights, Leaves, Trees, encode_leaf
from grammardsl.scans.shift_reduce.stored import FAULTS, damaged

_Places = NDArray[np.intp]
_PIECE = 1 << 19
"""So many characters are read together, which keeps the arrays in the processor's cache."""
_MASKS = np.array([256**size - 1 for size in range(9)], np.uint64)
_MIXER, _HALF = np.uint64(0x9E3779B97F4A7C15), np.uint64(32)


def read_leaves(text: str, trees: Trees, width: int, path: Path) -> tuple[Leaves, LazyWeights]:
    """Every line ends in a newline. Raises one of `FAULTS`."""
    try:
        return _read(text, trees, width, path)
    except FAULTS:
        # JSON may be spelled in other ways than it is written here.
        lines = [encode_leaf(json.loads(line)) + "\n" for line in text.split("\n")[:-1]]
        return _read("".join(lines), trees, width, path)


def _read(text: str, trees: Trees, width: int, path: Path) -> tuple[Leaves, LazyWeights]:
    depths, codes = np.array([*map(len, trees)]), dict[str, int]()
    pieces, start = [(np.zeros(0, np.intp),) * 4], 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        numbers, values, firsts, lasts = _piece(text[start:end], depths, codes)
        pieces.append((numbers, values, firsts + start, lasts + start))
        start = end
    numbers, values, firsts, lasts = map(np.concatenate, zip(*pieces, strict=True))
    leaves = Leaves(numbers, values.astype(np.uint64), codes)
    return leaves, _StoredWeights(text, firsts, lasts, width, path)


def _piece(text: str, depths: _Places, codes: dict[str, int]) -> tuple[_Places, ...]:
    """The lines' trees, their values' codes, and where their weights start and end."""
    data = text.encode("ascii") + bytes(8)
    if b"\\" in data:
        data = data.replace(b"\\\\", b"\1\1").replace(b'\\"', b"\2\2")
    chars = np.frombuffer(data, np.uint8)
    words = np.ndarray(len(data) - 7, "<u8", data, strides=(1,))  # the 8 bytes from each place
    ends, quotes = np.flatnonzero(chars == ord("\n")), np.flatnonzero(chars == ord('"'))

    def expect(wanted: bytes, places: _Places) -> None:
        if (words[places] & _MASKS[len(wanted)] != int.from_bytes(wanted, "little")).any():
            raise ValueError(wanted)

    at, numbers = np.append(0, ends[:-1] + 1), np.zeros(len(ends), np.intp)
    expect(b"[", at)
    at += 1
    while (more := (digits := chars.take(at) - np.uint8(ord("0"))) < 10).any():
        numbers = np.where(more, 10 * numbers + digits, numbers)
        at += more
    expect(b',["', at)
    sizes = depths[numbers]
    after, opens, closes = sizes.cumsum(), quotes[::2], quotes[1::2]
    if len(quotes) != 2 * after[-1] or (opens[after - sizes] != at + 2).any():
        raise ValueError("the values do not fit their trees")
    expect(b'"],[', closes[after - 1])
    expect(b"]]", ends - 2)
    hashes = _hashes(words, opens + 1, closes - opens - 1)
    order = hashes.argsort()
    hashes = hashes.take(order)
    firsts = np.flatnonzero(np.append(True, hashes[1:] != hashes[:-1]))
    spans = zip(opens[order[firsts]].tolist(), closes[order[firsts]].tolist(), strict=True)
    distinct = json.loads(f"[{','.join([text[start : end + 1] for start, end in spans])}]")
    known = np.array([codes.setdefault(value, len(codes) + 1) for value in distinct])
    values = np.empty(len(order), np.intp)
    values[order] = known.repeat(np.diff(firsts, append=len(order)))
    return numbers, values, closes[after - 1] + 4, ends - 2


def _hashes(words: NDArray[np.uint64], starts: _Places, sizes: _Places) -> NDArray[np.uint64]:
    hashes: NDArray[np.uint64] = words[starts] & _MASKS.take(np.minimum(sizes, 8))
    longer, done = np.flatnonzero(sizes > 8), 8
    while len(longer):
        left, mixed = sizes[longer] - done, hashes[longer] * _MIXER
        word = words[starts[longer] + done] & _MASKS.take(np.minimum(left, 8))
        hashes[longer] = (mixed ^ (mixed >> _HALF)) * _MIXER + word
        longer, done = longer[left > 8], done + 8
    return hashes


class _StoredWeights(LazyWeights):
    """Raises GrammarError on reaching a leaf whose weights are damaged."""

    def __init__(self, text: str, starts: _Places, ends: _Places, width: int, path: Path) -> None:
        super().__init__(len(starts), width)
        self._text, self._starts, self._ends, self._path = text, starts, ends, path

    def _cells(self, leaves: _Places) -> Sequence[NDArray[Any]]:
        starts, ends = self._starts[leaves], self._ends[leaves]
        sizes, pairs = np.zeros(len(leaves), np.intp), np.zeros(0, np.int16)
        if (given := ends > starts).any():
            # Each list keeps its closing bracket, which tells how long it is.
            spans = zip(starts[given].tolist(), (ends[given] + 1).tolist(), strict=True)
            text = "".join([self._text[start:end] for start, end in spans])
            chars = np.frombuffer(text.encode(), np.uint8)
            gaps = chars.take(np.flatnonzero((chars == ord(",")) | (chars == ord("]"))))
            try:
                sizes[given] = np.diff(np.flatnonzero(gaps == ord("]")), prepend=-1)
                line = text[:-1].replace("]", ",")
                pairs = np.loadtxt([line], np.int16, comments=None, delimiter=",", ndmin=1)
            except FAULTS:
                raise damaged(self._path) from None
        columns = pairs[::2]
        if (sizes % 2).any() or ((columns < 0) | (columns >= self._table.shape[1])).any():
            raise damaged(self._path)
        return sizes // 2, columns, pairs[1::2]
