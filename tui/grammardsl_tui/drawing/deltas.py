"""How a change in a score is written."""

from __future__ import annotations


def shown_delta(change: float) -> str:
    """A change in a fraction, in points. One too small to round to 0.1 is still shown."""
    if abs(change) < 1e-12:
        return ""
    size = abs(change) * 100
    figure = f"{size:.1f}" if size >= 0.05 else f"{max(size, 0.01):.2f}".lstrip("0")
    return ("▲" if change > 0 else "▼") + ("100" if figure == "100.0" else figure)
