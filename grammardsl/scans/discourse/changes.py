"""The record of a repair, from which both the output and its explanation are drawn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from grammardsl.scans.discourse.evidence import Witness
from grammardsl.scans.discourse.trees import Pieces


@dataclass(frozen=True)
class Repair:
    """One step over `words[start:end]`, and the whole sentence's pieces after it."""

    kind: Literal["preferred", "retagged", "restructured", "joined", "guessed", "finished"]
    pieces: Pieces
    start: int
    end: int
    reason: str
    witnesses: Sequence[Witness] = ()
