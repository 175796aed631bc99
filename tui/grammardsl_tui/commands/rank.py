"""`grammardsl rank`: score many grammars on one corpus."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.base.diagnostics import GrammarDslError, counted
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say, write, write_json

if TYPE_CHECKING:
    from grammardsl.checking.ranking import Entry

_A_DAY = 86_400


def command(
    grammars: Annotated[
        list[str], typer.Argument(metavar="GRAMMAR...", help="Folders, .scan files or samples.")
    ],
    corpus: Annotated[
        list[str],
        typer.Option("--corpus", metavar="PATH", help="The reference. May be repeated."),
    ],
    label: options.Labels = None,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="Stop a grammar that takes longer.")
    ] = 60,
    csv: Annotated[
        Path | None,
        typer.Option("--csv", metavar="FILE", help="Write the table as CSV; - prints it."),
    ] = None,
    as_json: options.Json = False,
    *,
    read_options: options.ReadingToRun,
) -> None:
    """Score many grammars on one corpus, and list them best first.

    All are scored on the same words and labels, whatever their own grammar.toml says. A grammar
    that is broken or too slow gets a row that says so.
    """
    from grammardsl.base.result_files import write_results
    from grammardsl.checking.ranking import labels_to_score, ranked, ranking_csv, scored
    from grammardsl.formats.corpora import read_corpus
    from grammardsl.model.summary import facts_of, summary_of

    if as_json and csv == Path("-"):
        raise GrammarDslError("--json and --csv - would both print. Give --csv a file.")
    if not 0 < timeout <= _A_DAY:
        raise GrammarDslError(f"--timeout should be above 0, and at most {_A_DAY:,} seconds.")
    reference = read_corpus(*corpus, options=read_options)
    labels = labels_to_score(reference, options.labels_in(label))
    names = dict.fromkeys(grammars)
    say(f"Scoring {counted(len(names), 'grammar')} on {' · '.join(facts_of(reference).values())}")
    entries = ranked([scored(name, reference, labels, timeout) for name in names])
    if as_json:
        listed = [entry.to_json() for entry in entries]
        write_json(
            {"corpus": summary_of(reference)._asdict(), "labels": labels, "grammars": listed}
        )
    elif csv == Path("-"):
        write(ranking_csv(entries, labels))
    else:
        _show(entries, options.labels_in(label))
    if csv and csv != Path("-"):
        text = ranking_csv(entries, labels).encode(errors="replace").decode()
        write_results(csv, text, "CSV of ranks", '"rank","grammar",')
        say(f"Wrote {counted(len(entries), 'row')} to {csv}.")


def _show(entries: Sequence[Entry], chosen: Sequence[str]) -> None:
    from rich import box
    from rich.table import Table

    from grammardsl_tui.commands.tables import show
    from grammardsl_tui.drawing.text import styled

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    headings = ["P", "R", "F1", "95% interval", "behind the first"]
    if judged := any(entry.judged for entry in entries):
        headings = ["judged", "right", "missed", "errors"]
    for heading in ("#", "grammar", *headings):
        table.add_column(heading, justify="left" if len(heading) > 2 else "right")
    remarks = [styled(f"Only {', '.join(chosen)} scored.")] if chosen else []
    if judged:
        remarks.append(styled("Only some spans were judged, so the order is by errors on those."))
    for entry in entries:
        remarks += (styled(f"{entry.grammar}: {s}") for s in (entry.problem, *entry.notes) if s)
        if entry.interval is None or entry.gap is None:
            table.add_row("", styled(entry.grammar), "", "", "", "not scored", style="red")
            continue
        counts = entry.overall
        if judged:
            missed = counts.reference - counts.correct
            totals = (counts.candidate, counts.correct, missed, counts.errors)
            table.add_row(str(entry.rank), styled(entry.grammar), *(f"{n:,}" for n in totals))
            continue
        behind = "yes" if entry.gap.verdict == "loss" else "may be chance"
        table.add_row(
            str(entry.rank),
            styled(entry.grammar),
            *(counts.shown(measure, 2) for measure in ("precision", "recall", "f1")),
            f"{entry.interval.low * 100:.1f} to {entry.interval.high * 100:.1f}",
            "" if entry.rank == 1 else behind,
        )
    show([table, *([styled(""), *remarks] if remarks else [])])
