"""What a plot shows, and the axes that suit it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Curve:
    """`joined` draws a line through the points, in their order."""

    name: str
    points: Sequence[tuple[float, float]]
    joined: bool = True


@dataclass(frozen=True)
class Axis:
    """Round values at even steps. The first and last are the ends."""

    ticks: tuple[float, ...]

    def share(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 1."""
        return (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])

    def label(self, value: float) -> str:
        step = self.ticks[1] - self.ticks[0]
        return f"{value:,.{max(0, -math.floor(math.log10(step) + 1e-6))}f}"


@dataclass(frozen=True)
class Plot:
    """`whole_x` says that x is a count, so that no tick falls between two numbers."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Curve]
    whole_x: bool = False

    def axes(self, x_steps: int, y_steps: int) -> tuple[Axis, Axis]:
        points = [point for series in self.series for point in series.points] or [(0, 0)]
        xs, ys = zip(*points, strict=True)
        return axis(xs, x_steps, self.whole_x), axis(ys, y_steps)


def axis(values: Sequence[float], steps: int, whole: bool = False) -> Axis:
    """An axis that covers the values in about that many steps of 1, 2 or 5 times a power of 10."""
    low, high = min(values), max(values)
    if high - low < 1e-6:
        # Widen it without passing 0 or 100, which a score cannot.
        low, high = (0, 1) if 0 <= low < 1 else (low - 1, high)
    rough = max((high - low) / max(steps, 1), 1 if whole else 0)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * 0.999)
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    return Axis(tuple(round(n * step, 12) for n in range(first, last + 1)))
