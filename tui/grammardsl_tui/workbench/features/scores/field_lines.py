"""The fields' accuracy and the lenient figure, as lines for the pane of scores."""

from __future__ import annotations

from rich.text import Text

from grammardsl.scoring.fields import FieldCounts
from grammardsl.workspace.results import Results
from grammardsl_tui.workbench.widgets.inks import Inks, printable


def field_lines(results: Results, inks: Inks, width: int) -> list[Text]:
    """A field that the last edit stopped giving keeps its line, to show the loss."""
    evaluation, lines = results.now.evaluation, []
    for key, change in results.comparison.fields.items():
        n = evaluation.fields.get(key, FieldCounts())
        line = Text.assemble(" ", (f"{n.accuracy * 100:.1f}%", "bold"), " ", inks.delta(change))
        name = Text(printable(key), inks.label)
        name.truncate(max(width - line.cell_len, 3), overflow="ellipsis")
        line = Text.assemble(name, line)
        line.rstrip()
        counts = f" {n.correct:,}/{n.reference:,}" if n.reference or n.extra else " not given"
        for detail in (counts, f" · {n.extra:,} extra" * bool(n.extra)):
            if line.cell_len + len(detail) <= width:
                line.append(detail, inks.faint)
        lines.append(line)
    if evaluation.overlap:
        lines.append(Text(f"lenient F1, by overlap {evaluation.overlap.f1 * 100:.1f}", inks.faint))
    return lines
