"""Finding the distinct slices of a long text without making a string of each.

Slices are compared 15 bytes at a time, as two integers. A round groups those that have been equal
so far, through a hash table in which every hit is checked, so the result is exact.
"""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from grammardsl.model.columns import Bools, Ints, numbered

Codes: TypeAlias = NDArray[np.uint8 | np.uint32]
_Keys: TypeAlias = NDArray[np.uint64]

_STEP = 15
_FEW = 200
"""So few slices are compared sooner as strings."""
_MOST_ROUNDS = 6
_SIZES = range(_STEP + 2)
_LOW_MASKS = np.array([(1 << 8 * min(n, 8)) - 1 for n in _SIZES], np.uint64)
_HIGH_MASKS = np.array([(1 << 8 * min(n, _STEP)) - 1 >> 64 for n in _SIZES], np.uint64)
_SCATTER = np.uint64(0x9E3779B97F4A7C15)


def codes_of(text: str) -> Codes:
    if text.isascii():
        return np.frombuffer(text.encode("ascii"), np.uint8)
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)


def line_ends_of(codes: Codes) -> Ints:
    return np.flatnonzero(codes == ord("\n"))


def distinct_slices(text: str, codes: Codes, starts: Ints, ends: Ints) -> tuple[list[str], Ints]:
    """The different texts among those slices, and each slice's number among them."""
    firsts, numbers = first_slices(text, codes, starts, ends)
    return _texts(text, starts[firsts], ends[firsts]), numbers


def first_slices(text: str, codes: Codes, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """The same, with the first slice that has each text in place of the text."""
    twins = rows = every = np.arange(len(starts))
    if len(rows) > _FEW:
        narrow = _narrowed(codes)
        data = np.append(narrow.view(np.uint8), np.zeros(16, np.uint8))
        windows = np.ndarray((len(data) - 15,), "V16", data, strides=(1,))
        at, left = starts * np.int64(narrow.itemsize), (ends - starts) * np.int64(narrow.itemsize)
        for done in range(_MOST_ROUNDS):
            sizes, halves = np.minimum(left, _STEP + 1), windows[at].view("<u8")
            low, high = _LOW_MASKS.take(sizes), _HIGH_MASKS.take(sizes)
            low &= halves[::2]
            high &= halves[1::2]
            sizes <<= 56
            high |= sizes.view(np.uint64)
            if done:
                groups = twins.take(rows).astype(np.uint64)
                twins[rows] = rows.take(_first_alike(low, high, groups))
            else:
                twins = _first_alike(low, high)
            going = np.flatnonzero(left > _STEP)
            rows, at, left = rows.take(going), at.take(going) + _STEP, left.take(going) - _STEP
            if len(rows) <= _FEW:
                break
    else:
        twins = every.copy()
    _, alike = numbered(_texts(text, starts[rows], ends[rows]))
    twins[rows] = rows.take(np.unique(alike, return_index=True)[1]).take(alike)
    firsts = np.flatnonzero(twins == every)
    numbers = np.empty(len(twins), np.int32)
    numbers[firsts] = np.arange(len(firsts))
    return firsts, numbers.take(twins)


def _texts(text: str, starts: Ints, ends: Ints) -> list[str]:
    return [text[start:end] for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]


def _narrowed(codes: Codes) -> NDArray[np.unsignedinteger]:
    """The characters in as few bytes each as tell them apart."""
    if codes.itemsize == 1:
        return codes
    rare = np.flatnonzero(codes > 127)
    kinds, numbers = np.unique(codes.take(rare), return_inverse=True)
    narrow = codes.astype(np.min_scalar_type(127 + len(kinds)))
    narrow[rare] = numbers + 128
    return narrow


def _first_alike(*columns: _Keys) -> Ints:
    """For each row, the first that is equal to it in every column."""
    mixed = columns[0] * _SCATTER
    for column in columns[1:]:
        mixed ^= mixed >> np.uint64(29)
        mixed += column
        mixed *= _SCATTER
    bits = len(mixed).bit_length()
    table = np.empty(1 << bits, np.int32)
    found = rows = np.arange(len(mixed))
    own = columns
    while len(rows):
        slots = (mixed >> np.uint64(64 - bits)).view(np.int64)
        table[slots[::-1]] = rows[::-1]
        holders = table.take(slots).astype(np.intp)
        if own is columns:
            found = holders
        else:
            found[rows] = holders
        unlike = np.zeros(len(rows), np.bool_)
        for column, keys in zip(columns, own, strict=True):
            unlike |= column.take(holders) != keys
        again = np.flatnonzero(unlike)
        rows, mixed, own = rows.take(again), mixed.take(again), (*(k.take(again) for k in own),)
        mixed = (mixed ^ mixed >> np.uint64(29)) * _SCATTER
    return found


def is_space(codes: Codes) -> Bools:
    spaces: Bools = codes <= ord(" ")
    doubtful = np.flatnonzero(((codes < ord(" ")) & (codes != ord("\n"))) | (codes > 127))
    kinds, numbers = np.unique(codes.take(doubtful), return_inverse=True)
    spaces[doubtful] = np.array([chr(code).isspace() for code in kinds.tolist()], np.bool_).take(
        numbers
    )
    return spaces
