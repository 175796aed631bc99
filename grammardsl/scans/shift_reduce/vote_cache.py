"""A large vote's arrays, kept in the user's cache folder so that its text is decoded only once.

A file is named by a digest of all that its arrays depend on. It has a header line, a checksum,
a line of JSON, and then the arrays. One that cannot be read or written is done without.
"""

from __future__ import annotations

import hashlib
import json
import os
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np

from grammardsl.base.atomic import write_atomically
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.user_folders import cache_folder
from grammardsl.scans.shift_reduce.leaf_index import LeafIndex
from grammardsl.scans.shift_reduce.leaf_text import read_leaves
from grammardsl.scans.shift_reduce.leaves import Leaves, SparseWeights, Trees, Weights
from grammardsl.scans.shift_reduce.stored import FAULTS

_HEADER = b"# grammardsl shift-reduce arrays, version 1\n"
_LARGE = 1 << 21
"""A text of fewer characters than this is decoded in no time."""
_KEPT = 8
_PIECE = 1 << 18
_Parts = tuple[Leaves, Weights, LeafIndex]


def read_vote(text: str, trees: Trees, width: int, path: Path) -> _Parts:
    """Raises one of `FAULTS`."""
    file = _file_for(text, trees, width) if len(text) >= _LARGE else None
    if file:
        with suppress(OSError, *FAULTS):
            return _opened(file, trees, width)
    leaves, weights = read_leaves(text, trees, width, path)
    index = LeafIndex(trees, leaves)
    if file:
        with suppress(OSError, GrammarDslError, *FAULTS):
            file.parent.mkdir(parents=True, exist_ok=True)
            if os.access(file.parent, os.W_OK):
                sparse = weights.whole()
                _keep(file, leaves, sparse, index)
                return leaves, sparse, index
    return leaves, weights, index


def _file_for(text: str, trees: Trees, width: int) -> Path:
    digest = hashlib.sha256(_HEADER + json.dumps([trees, width]).encode())
    for start in range(0, len(text), _PIECE):
        digest.update(text[start : start + _PIECE].encode(errors="surrogatepass"))
    return cache_folder() / "models" / f"{digest.hexdigest()[:32]}.arrays"


def _keep(file: Path, leaves: Leaves, weights: SparseWeights, index: LeafIndex) -> None:
    numbers = [a.astype(np.min_scalar_type(int(a.max(initial=0)))) for a in leaves[:2]]
    arrays = [*numbers, *weights.arrays, *index.arrays]
    about = {"values": [*leaves.codes], "arrays": [(a.dtype.str, a.size) for a in arrays]}
    line = json.dumps(about).encode()
    # Every array starts at a multiple of 8 bytes.
    parts = [line + b" " * (-(len(_HEADER) + 9 + len(line) + 1) % 8) + b"\n"]
    parts += [array.tobytes() + bytes(-array.nbytes % 8) for array in arrays]
    body = b"".join(parts)
    write_atomically(file, b"%b%08x\n%b" % (_HEADER, zlib.crc32(body), body))
    for old in sorted(file.parent.glob("*.arrays"), key=os.path.getmtime)[:-_KEPT]:
        old.unlink()


def _opened(file: Path, trees: Trees, width: int) -> _Parts:
    data, start = file.read_bytes(), len(_HEADER) + 9
    if data[:start] != b"%b%08x\n" % (_HEADER, zlib.crc32(memoryview(data)[start:])):
        raise ValueError("the file is damaged")
    at = data.index(b"\n", start) + 1
    about, arrays = json.loads(data[start:at]), []
    for kind, size in about["arrays"]:
        arrays.append(array := np.frombuffer(data, kind, size, at))
        at += array.nbytes + -array.nbytes % 8
    codes = {value: code for code, value in enumerate(about["values"], 1)}
    leaves = Leaves(arrays[0], arrays[1], codes)
    return leaves, SparseWeights(arrays[2:5], width), LeafIndex(trees, leaves, arrays[5:])
