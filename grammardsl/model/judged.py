"""What a corpus knows of sentences in which only some spans were judged."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from grammardsl.model.columns import Bools, Constructs, Ints

NO_MATCH = (("match", "no"),)
"""The features of a rejected span that was offered as a likely miss."""


@dataclass(frozen=True, eq=False)
class Judged:
    """The accepted spans of those `sentences` are in the reference. Any other span is unknown."""

    sentences: Bools
    rejected: Constructs

    def take(self, indexes: Ints, positions: Ints, size: int) -> Judged:
        """For some sentences, which have those positions among the `size` of their corpus."""
        inward = np.zeros(size, np.int32)
        inward[positions] = np.arange(len(positions))
        table = self.rejected.take(inward[self.rejected.start] > 0)
        table = replace(
            table, start=inward[table.start], end=inward[table.end], head=inward[table.head]
        )
        return Judged(self.sentences[indexes], table)
