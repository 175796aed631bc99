"""What each sentence's record held besides, packed tight until a writer asks for it."""

from __future__ import annotations

import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from grammardsl.model.columns import Ints
from grammardsl.model.document import Record

_IN_A_PACK = 64


@dataclass(frozen=True, eq=False)
class Records:
    """`rows` says where each sentence's record is among the packs, or is -1."""

    rows: Ints
    packs: tuple[bytes, ...] = ()

    @staticmethod
    def none(sentences: int) -> Records:
        return Records(np.full(sentences, -1, np.int32))

    @staticmethod
    def of(records: Sequence[Record | None]) -> Records:
        kept = {n: f"{r.format}\n{r.kept}" for n, r in enumerate(records) if r and r.kept}
        rows, texts = Records.none(len(records)).rows, [*kept.values()]
        rows[[*kept]] = np.arange(len(kept))
        parts = ("\0".join(texts[n : n + _IN_A_PACK]) for n in range(0, len(texts), _IN_A_PACK))
        return Records(
            rows, (*(zlib.compress(p.encode("utf-8", "surrogatepass"), 1) for p in parts),)
        )

    @staticmethod
    def join(parts: Sequence[Records]) -> Records:
        rows, packs = [Records.none(0).rows], list[bytes]()
        for part in parts:
            rows.append(np.where(part.rows < 0, -1, part.rows + len(packs) * _IN_A_PACK))
            packs += part.packs
        return Records(np.concatenate(rows), (*packs,))

    def take(self, indexes: Ints) -> Records:
        return replace(self, rows=self.rows[indexes])

    def __getitem__(self, index: int) -> Record | None:
        pack, row = divmod(int(self.rows[index]), _IN_A_PACK)
        if pack < 0:
            return None
        format, _, kept = _unpacked(self.packs[pack])[row].partition("\n")
        return Record(format, kept)


@lru_cache(maxsize=2)
def _unpacked(pack: bytes) -> list[str]:
    return zlib.decompress(pack).decode("utf-8", "surrogatepass").split("\0")
