"""What `grammardsl test` prints of a translation."""

from __future__ import annotations

from collections.abc import Iterator

from rich import box
from rich.table import Table
from rich.text import Text

from grammardsl.base.diagnostics import counted, shown_path
from grammardsl.checking.translations import TranslationChanges
from grammardsl.grammars.translating import TranslationRun
from grammardsl.scoring.translation import MEASURES
from grammardsl_tui.drawing.text import change, styled

_WORSE_SHOWN = 10


def translation_parts(run: TranslationRun) -> Iterator[Text | Table]:
    if run.scores:
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        table.add_column("translation")
        for heading in ("rows", *MEASURES.values()):
            table.add_column(heading, justify="right")
        rows = [("overall", len(run.scored), run.scores, "bold")]
        if cost := run.parser_cost:
            rows.append(("corrected rows, as parsed", cost.rows, cost.parsed, ""))
            rows.append(("corrected rows, as corrected", cost.rows, cost.corrected, ""))
        for title, size, scores, style in rows:
            table.add_row(title, f"{size:,}", *(f"{n * 100:.2f}" for n in scores), style=style)
        yield table
    else:
        yield Text("No translation is scored, as that needs a file of pairs.", "dim")
    if run.unknown:
        copied = counted(run.unknown.total(), "unknown word")
        yield Text(f"Copied {copied} ({len(run.unknown):,} different).", "dim")
    yield Text()


def change_parts(changes: TranslationChanges) -> Iterator[Text]:
    tally = f"{counted(changes.better, 'row')} better, {len(changes.worse):,} worse"
    yield Text(f"Since the baseline: {tally}, of {changes.compared:,} compared.", "bold")
    if changes.added or changes.removed:
        yield Text(
            f"Left out: {changes.added:,} only in the corpus, "
            f"{changes.removed:,} only in the baseline."
        )
    for name, before, after in zip(MEASURES.values(), changes.before, changes.after, strict=True):
        yield Text.assemble(
            f"{name} {before * 100:.2f} → {after * 100:.2f} ", change(after - before)
        )
    for now, before, blind in changes.worse[:_WORSE_SHOWN]:
        path, line, *_ = now.row.place
        place = f"{shown_path(path) if path else 'line'}:{line}: sentence {now.row.indexes[0] + 1}"
        yield Text.assemble(styled(f"{place}, chrF "), change(now.chrf - before))
        if blind:
            yield Text("  in the blind corpus, so not shown", "dim")
            continue
        yield styled(f"  source     {now.row.source}", "dim")
        yield styled(f"  output     {now.text}")
        yield styled(f"  reference  {now.row.reference}", "dim")
    if (more := len(changes.worse) - _WORSE_SHOWN) > 0:
        yield Text(f"… and {more:,} more. --json lists them all.")
    yield Text()
