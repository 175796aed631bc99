"""The analyses of one sentence among which a scan chose, likeliest first."""

from __future__ import annotations

import math
from dataclasses import dataclass
from decimal import Decimal

from grammardsl.model.sentence import Sentence

_DIGITS_SHOWN = 24


@dataclass(frozen=True)
class RankedParse:
    """One analysis. With no reference, `by_structure` and `by_label` are None."""

    output: Sentence
    log_probability: float
    log_total: float | None = None
    """The probability of all the sentence's parses together, if that is known."""
    by_structure: bool | None = None
    by_label: bool | None = None

    @property
    def share(self) -> float | None:
        return None if self.log_total is None else math.exp(self.log_probability - self.log_total)

    @property
    def verdict(self) -> str:
        if self.by_structure is None:
            return ""
        if self.by_label:
            return "consistent"
        return "consistent in structure only" if self.by_structure else "crosses the reference"

    def to_json(self) -> dict[str, object]:
        return {
            "output": str(self.output),
            "log_probability": self.log_probability,
            "share": self.share,
            "structure_consistent": self.by_structure,
            "label_consistent": self.by_label,
        }


@dataclass(frozen=True)
class Parses:
    """The first few of `count` parses. `note` says what a reader might not expect."""

    scan: str
    count: int
    best: tuple[RankedParse, ...] = ()
    note: str = ""

    def to_json(self) -> dict[str, object]:
        best = [parse.to_json() for parse in self.best]
        return {"scan": self.scan, "count": self.count, "best": best, "note": self.note}


def shown_probability(log_probability: float) -> str:
    """Three figures, however far below the smallest float it is."""
    if log_probability > math.log(1e-3):
        return f"{math.exp(log_probability):.3g}"
    return f"{Decimal(log_probability).exp():.2e}"


def shown_count(count: int) -> str:
    """In full, unless it would fill the line."""
    return f"{count:,}" if count < 10**_DIGITS_SHOWN else f"{Decimal(count):.2e}"
