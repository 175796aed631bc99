"""The paper's three counts, and the measures that follow from them."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Counts:
    """Measures are fractions from 0 to 1. With nothing to divide by, they are 0."""

    reference: int = 0
    candidate: int = 0
    correct: int = 0

    def __add__(self, other: Counts) -> Counts:
        return Counts(
            self.reference + other.reference,
            self.candidate + other.candidate,
            self.correct + other.correct,
        )

    @property
    def errors(self) -> int:
        """The missed and the spurious together."""
        return self.reference + self.candidate - 2 * self.correct

    @property
    def precision(self) -> float:
        return self.correct / self.candidate if self.candidate else 0.0

    @property
    def recall(self) -> float:
        return self.correct / self.reference if self.reference else 0.0

    @property
    def f1(self) -> float:
        total = self.reference + self.candidate
        return 2 * self.correct / total if total else 0.0

    def shown(self, measure: str, places: int) -> str:
        """A measure out of 100, or a dash if there is nothing for it to rest on."""
        bases = {"precision": self.candidate, "recall": self.reference}
        if not bases.get(measure, self.reference + self.candidate):
            return "–"
        return f"{getattr(self, measure) * 100:.{places}f}"

    @property
    def tally(self) -> str:
        """For spans that were judged one by one."""
        missed = self.reference - self.correct
        said = f"{self.correct:,} of {self.candidate:,} judged right"
        return said + f", {missed:,} missed" * bool(missed)

    def to_json(self) -> dict[str, float]:
        return {
            "reference": self.reference,
            "candidate": self.candidate,
            "correct": self.correct,
            "precision": round(self.precision, 4),
            "recall": round(self.recall, 4),
            "f1": round(self.f1, 4),
        }
