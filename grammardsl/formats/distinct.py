"""Finding the distinct slices of a long text without making a string of each.

Slices are compared seven bytes at a time, as integers. A round groups those that have been equal
so far, through a hash table in which every hit is checked, so the result is exact.
"""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from grammardsl.model.columns import Bools, Ints, numbered

Codes: TypeAlias = NDArray[np.uint8 | np.uint32]
_Keys: TypeAlias = NDArray[np.uint64]

_STEP = 7
_FEW = 200
"""So few slices are compared sooner as strings."""
_MOST_ROUNDS = 12
_MASKS = np.array([(1 << 8 * min(n, _STEP)) - 1 for n in range(_STEP + 2)], np.uint64)
_LENGTHS = np.arange(_STEP + 2, dtype=np.uint64) << np.uint64(8 * _STEP)
_SCATTER = np.uint64(0x9E3779B97F4A7C15)


def codes_of(text: str) -> Codes:
    if text.isascii():
        return np.frombuffer(text.encode("ascii"), np.uint8)
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)


def distinct_slices(text: str, codes: Codes, starts: Ints, ends: Ints) -> tuple[list[str], Ints]:
    """The different texts among those slices, and each slice's number among them."""
    firsts, numbers = first_slices(text, codes, starts, ends)
    return _texts(text, starts[firsts], ends[firsts]), numbers


def first_slices(text: str, codes: Codes, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """The same, with the first slice that has each text in place of the text."""
    twins, rows = np.arange(len(starts)), np.arange(len(starts))
    if len(rows) > _FEW:
        narrow = _narrowed(codes)
        data = np.append(narrow.view(np.uint8), np.zeros(8, np.uint8))
        eights = np.ndarray((len(data) - 7,), "<u8", data, strides=(1,))
        at, left = starts * np.int64(narrow.itemsize), (ends - starts) * np.int64(narrow.itemsize)
        groups = None
        for _ in range(_MOST_ROUNDS):
            sizes = np.minimum(left, _STEP + 1)
            keys = eights[at] & _MASKS.take(sizes) | _LENGTHS.take(sizes)
            groups = rows.take(_first_alike(keys, groups))
            twins[rows] = groups
            going = np.flatnonzero(left > _STEP)
            rows, groups = rows.take(going), groups.take(going)
            at, left = at.take(going) + _STEP, left.take(going) - _STEP
            if len(rows) <= _FEW:
                break
    _, alike = numbered(_texts(text, starts[rows], ends[rows]))
    twins[rows] = rows.take(np.unique(alike, return_index=True)[1]).take(alike)
    firsts = np.flatnonzero(twins == np.arange(len(twins)))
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


def _first_alike(keys: _Keys, groups: Ints | None) -> Ints:
    """For each key, the first that is equal to it and in the same group."""
    mixed = keys if groups is None else keys + groups.astype(np.uint64) * _SCATTER
    bits = len(keys).bit_length()
    table = np.empty(1 << bits, np.int32)
    found, rows = np.empty(len(keys), np.int32), np.arange(len(keys), dtype=np.int32)
    own, own_groups = keys, groups
    while len(rows):
        mixed = (mixed ^ mixed >> np.uint64(29)) * _SCATTER
        slots = (mixed >> np.uint64(64 - bits)).view(np.int64)
        table[slots[::-1]] = rows[::-1]
        holders = table.take(slots)
        found[rows] = holders
        unlike = keys.take(holders) != own
        if groups is not None and own_groups is not None:
            unlike |= groups.take(holders) != own_groups
        again = np.flatnonzero(unlike)
        rows, mixed, own = rows.take(again), mixed.take(again), own.take(again)
        own_groups = None if own_groups is None else own_groups.take(again)
    return found


def is_space(codes: Codes) -> Bools:
    spaces: Bools = codes <= ord(" ")
    doubtful = np.flatnonzero((codes < ord(" ")) | (codes > 127))
    kinds, numbers = np.unique(codes.take(doubtful), return_inverse=True)
    spaces[doubtful] = np.array([chr(code).isspace() for code in kinds.tolist()], np.bool_).take(
        numbers
    )
    return spaces
