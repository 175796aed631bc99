"""The wording of a suggested edit, shared by the command and the workbench."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from grammardsl.learning.rules.suggestions import Suggestion

Ink = TypeVar("Ink")
NOTHING = "No small edit was found that mends errors and holds on the rest of the corpus."
NOTHING_JUDGED = "No small edit does better on the judged matches. Judge more: y, n in Matches."
STAND_INS = "The corpus has under five documents, so stretches of up to 25 sentences stand in."
_PLURALS = {"document": "documents", "stretch": "stretches", "sentence": "sentences"}
_ENTRIES_SHOWN = 40


def cells(suggestion: Suggestion) -> tuple[str, str, str]:
    """ΔF1 in points or the change in judged errors, and the sentences fixed and broken."""
    comparison = suggestion.comparison
    points = comparison.overall.f1 * 100
    change = f"+{points:.{2 if points >= 0.1 else 3}f}"
    if suggestion.judged:
        change = f"{-suggestion.gain:+,}"
    return change, f"{len(comparison.fixed):,}", f"{len(comparison.broken):,}"


def change_heading(suggestion: Suggestion) -> str:
    return "judged errors" if suggestion.judged else "ΔF1"


def reach(suggestion: Suggestion) -> str:
    """In how many documents it helps, or in how many of what stands in for them."""
    evidence = suggestion.evidence
    plural = _PLURALS[evidence.unit]
    helps = f"helps in {evidence.helped:,} {evidence.unit if evidence.helped == 1 else plural}"
    return helps + f", harms {evidence.harmed:,}" * bool(evidence.harmed)


def reach_heading(suggestion: Suggestion) -> str:
    return _PLURALS[suggestion.evidence.unit]


def title(suggestion: Suggestion) -> str:
    return ("✗ " if suggestion.broken_tests else "") + suggestion.edit.title


def new_score(suggestion: Suggestion) -> str:
    """The score after the edit, with what it rests on where that is not every match."""
    after = suggestion.comparison.overall.after
    if suggestion.judged:
        return after.tally
    basis = f" on {after.candidate:,} judged" * any(suggestion.unjudged)
    return f"F1 {after.f1 * 100:.2f}{basis}"


def figures(suggestion: Suggestion) -> str:
    change, fixed, broken = cells(suggestion)
    if suggestion.judged:
        change = f"was {suggestion.comparison.overall.before.tally}"
    return (
        f"{new_score(suggestion)} ({change}), {fixed} fixed, {broken} broken; {reach(suggestion)}"
    )


def details(
    suggestion: Suggestion, good: Ink, bad: Ink, examples: bool = True, brief: bool = False
) -> Iterator[tuple[str, Ink | str]]:
    """The diff and the examples, line by line, each with its style.

    `brief` keeps only each file's name and changed lines.
    """
    if any(suggestion.unjudged):
        added, removed = suggestion.unjudged
        yield (
            f"Of the matches that are not judged, it adds {added:,} and takes away {removed:,}.",
            "dim",
        )
    inks: dict[str, Ink | str] = {"+": good, "-": bad}
    files = [*zip(suggestion.texts, suggestion.diffs, strict=True)]
    for path, lines in sorted(files, key=lambda file: file[0].suffix != ".scan"):
        yield from ((line, "dim") for line in ([path.name] if brief else lines[:2]))
        is_list = suggestion.edit.confirmed is not None and path.suffix != ".scan"
        for line in _entries(lines[2:]) if is_list else lines[2:]:
            if not brief or (line[:1] in inks and line[1:]):
                yield line, inks.get(line[:1], "dim")
    for test in suggestion.broken_tests:
        yield f"✗ This would fail: {test}", bad
    for example in suggestion.examples if examples else ():
        before, after = example.excerpts()
        mark, ink = ("▲", good) if example.fixed else ("▼", bad)
        yield f"{mark} {example.index + 1}: {before}  →  {after}", ink


def _entries(lines: Sequence[str]) -> Iterator[str]:
    """A list's changes side by side. Of many, an even sample."""
    for sign in "-+":
        if entries := [line[1:] for line in lines if line.startswith(sign)]:
            shown = entries[:: -(-len(entries) // _ENTRIES_SHOWN)]
            more = len(entries) - len(shown)
            yield sign + ", ".join(shown) + f" … and {more:,} more" * bool(more)
