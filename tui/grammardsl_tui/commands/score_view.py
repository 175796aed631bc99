"""Drawing the scores of a system's output, and evalb's summary."""

from __future__ import annotations

from rich import box
from rich.table import Table

from grammardsl.base.diagnostics import counted
from grammardsl.model.labels import partial_title
from grammardsl.scoring.evalb import EvalbScore
from grammardsl.scoring.layouts import summary_rows
from grammardsl.scoring.systems import SystemScore
from grammardsl_tui.commands.tables import score_table, second_figures, show
from grammardsl_tui.drawing.text import styled


def show_score(name: str, score: SystemScore) -> None:
    facts = [name, counted(score.sentences, "sentence"), counted(score.tokens, "token")]
    if score.match != "exact":
        facts.append(f"{score.match} matching")
    if score.chosen:
        facts.append(partial_title(score.chosen))
    accuracy = styled(f"{score.accuracy:.2%} of chunk tags are right")
    last = evalb_table(score.evalb) if score.evalb else accuracy
    scores = score_table(score.constructs), *second_figures(score.fields, score.overlap)
    show([styled(" · ".join(facts), "bold"), *scores, styled(""), last])


def evalb_table(score: EvalbScore) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    table.add_column("evalb")
    for heading in ("all", f"≤ {score.params.cutoff} words"):
        table.add_column(heading, justify="right")
    short = summary_rows(score.short)
    for name, value in summary_rows(score).items():
        is_f1 = name == "Bracketing FMeasure"
        shown = "Bracketing F1" if is_f1 else name
        table.add_row(shown, value, short[name], style="bold" if is_f1 else None)
    return table
