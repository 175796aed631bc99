"""The wording of a suggested edit, shared by the command and the workbench."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from grammardsl.learning.rules.suggestions import Suggestion

Ink = TypeVar("Ink")
NOTHING = "No small edit was found that mends errors and holds on the rest of the corpus."


def cells(suggestion: Suggestion) -> tuple[str, str, str]:
    """ΔF1 in points, and the sentences fixed and broken."""
    comparison = suggestion.comparison
    points = comparison.overall.f1 * 100
    change = f"+{points:.{2 if points >= 0.1 else 3}f}"
    return change, f"{len(comparison.fixed):,}", f"{len(comparison.broken):,}"


def title(suggestion: Suggestion) -> str:
    return ("✗ " if suggestion.broken_tests else "") + suggestion.edit.title


def figures(suggestion: Suggestion) -> str:
    change, fixed, broken = cells(suggestion)
    f1 = suggestion.comparison.overall.after.f1 * 100
    return f"F1 {f1:.2f} ({change}), {fixed} fixed, {broken} broken"


def details(
    suggestion: Suggestion, good: Ink, bad: Ink, examples: bool = True
) -> Iterator[tuple[str, Ink | str]]:
    """The diff and the examples, line by line, each with its style."""
    inks: dict[str, Ink | str] = {"+": good, "-": bad}
    for number, line in enumerate(suggestion.diff.rstrip("\n").split("\n")):
        yield line, "dim" if number < 2 else inks.get(line[:1], "dim")
    for test in suggestion.broken_tests:
        yield f"✗ This would fail: {test}", bad
    for example in suggestion.examples if examples else ():
        before, after = example.excerpts()
        mark, ink = ("▲", good) if example.fixed else ("▼", bad)
        yield f"{mark} {example.index + 1}: {before}  →  {after}", ink
