"""The scores of a corpus in which only some matches were judged."""

from __future__ import annotations

from rich.text import Text

from grammardsl.analysis.judged_scores import HEADINGS, JudgedScores
from grammardsl.scoring.comparison import Comparison
from grammardsl_tui.drawing.history import aligned
from grammardsl_tui.workbench.widgets.inks import Inks, printable


def judged_lines(scores: JudgedScores, comparison: Comparison, inks: Inks, room: int) -> list[Text]:
    """The table, and what the edit did to the judged spans."""
    named = [(Text("all", inks.strong), scores.overall)]
    if len(scores.constructs) > 1:
        named += ((Text(printable(k), inks.label), row) for k, row in scores.constructs.items())
    rows: list[list[Text | str]] = [[name, *row.cells] for name, row in named]
    for name, _ in named:
        name.truncate(max(room - 29, 6), overflow="ellipsis")
    lines = aligned(["", *HEADINGS], rows, [""], room, ("matches", "missed"))
    if scores.overall.missed and "missed" not in lines[0].plain:
        lines.append(Text(f"{scores.overall.missed:,} accepted, and missed", inks.warn))
    return lines + judged_change(comparison, inks)


def judged_change(comparison: Comparison, inks: Inks) -> list[Text]:
    before, after = comparison.overall.before, comparison.overall.after
    moves = (
        ("right", after.correct - before.correct, 1),
        ("wrong", after.candidate - after.correct - before.candidate + before.correct, -1),
    )
    said = [
        Text(f"{count:+,} {name}", inks.good if count * sign > 0 else inks.bad)
        for name, count, sign in moves
        if count
    ]
    return [Text("By the edit: ") + Text(", ").join(said)] * bool(said)
