"""Drawing with Rich: styled lines and the table of scores. Users' text is never markup."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Mapping

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from grammardsl.scans.common.measures import ScanMeasures
from grammardsl.scoring.comparison import Delta
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.fields import FieldCounts
from grammardsl.scoring.overlap import overlap_line
from grammardsl_tui.commands.output import send, writing
from grammardsl_tui.drawing.terminal import in_order
from grammardsl_tui.drawing.text import change, styled

_UNLIMITED = 10_000


def show(parts: Iterable[Text | Table]) -> None:
    """Print them in full. The terminal wraps long lines, so no figure is ever cut short."""
    console = Console(file=sys.stdout, width=_UNLIMITED, highlight=False, markup=False, emoji=False)
    with writing():  # Rich flushes its file even when it only captures
        with console.capture() as captured:
            for part in parts:
                console.print(part)
        send(f"{in_order(line.rstrip())}\n" for line in captured.get().splitlines())


def score_table(scores: Mapping[str, Counts], deltas: Mapping[str, Delta] | None = None) -> Table:
    """A row for each construct and one for all. With `deltas`, each measure has its change."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.add_column("construct")
    measures = ["P", "R", "F1"] if deltas is None else ["P", "ΔP", "R", "ΔR", "F1", "ΔF1"]
    for heading in ["ref", "cand", "correct", *measures]:
        table.add_column(heading, justify="right")
    moved, still = deltas or {}, Delta(Counts(), Counts())
    rows = [
        (label, "", scores.get(label, Counts()), moved.get(label, still))
        for label in sorted({*scores, *moved})
    ]
    before = sum((delta.before for delta in moved.values()), Counts())
    after = sum((delta.after for delta in moved.values()), Counts())
    rows.append(("overall", "bold", sum(scores.values(), Counts()), Delta(before, after)))
    for label, style, now, delta in rows:
        cells = [styled(label)]
        cells += [Text(f"{count:,}") for count in (now.reference, now.candidate, now.correct)]
        for measure in ("precision", "recall", "f1"):
            cells.append(Text(now.shown(measure, 2)))
            if deltas is not None:
                cells.append(change(getattr(delta, measure)))
        table.add_row(*cells, style=style)
    return table


def second_figures(
    fields: Mapping[str, FieldCounts],
    overlap: Counts | None,
    deltas: Mapping[str, float] | None = None,
) -> Iterator[Text | Table]:
    """What follows the table of scores, where it applies: the lenient figure, then the fields."""
    if overlap:
        yield styled(overlap_line(overlap), "dim")
    if not fields:
        return
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    table.add_column("field")
    for heading in ["ref", "given", "correct", "%", *["Δ"] * bool(deltas), "where ref has none"]:
        table.add_column(heading, justify="right")
    for key, n in fields.items():
        counts = (f"{count:,}" for count in (n.reference, n.given, n.correct))
        moved = [change(deltas[key]) if key in deltas else Text()] if deltas else []
        extra = f"{n.extra:,} of {n.without:,}"
        table.add_row(styled(key), *counts, f"{n.accuracy * 100:.2f}", *moved, extra)
    yield from (Text(), table)


def measures_table(found: ScanMeasures) -> Table:
    """A scan's own measures: a row for each, and a column for each group."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    table.add_column(styled(found.heading))
    for group in found.groups:
        table.add_column(styled(group), justify="right")
    for title, cells in found.rows:
        table.add_row(styled(title), *(cell.shown if cell else "" for cell in cells))
    return table
