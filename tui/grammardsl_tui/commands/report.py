"""`grammardsl report`: one HTML page of scores, plots, error groups and sentences."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say, write, write_json


def command(
    grammar: options.GrammarName,
    corpus: options.CorpusNames = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="FILE", help="Write the page here. - is standard output."),
    ] = None,
    label: options.Labels = None,
    as_json: options.Json = False,
    *,
    read_options: options.Reading,
) -> None:
    """Write an HTML page of scores, plots, errors and sentences.

    With no --out, the page goes to standard output, or at a terminal to report.html.
    """
    from grammardsl.grammars.blind import blind_corpus, read_visible
    from grammardsl.grammars.grammar import load
    from grammardsl.grammars.scored_labels import choosing
    from grammardsl.workspace.report.contents import report_on
    from grammardsl.workspace.report.page import page, write_page

    loaded = load(grammar)
    visible = read_visible(loaded.manifest, corpus or (), read_options)
    loaded = choosing(loaded, options.labels_in(label), visible)
    report = report_on(loaded, visible, blind_corpus(loaded.manifest, read_options))
    if out is None and not as_json and sys.stdout is not None and sys.stdout.isatty():
        out = Path("report.html")
    if out and str(out) != "-":
        write_page(out, report)
        say(f"Wrote {out}.")
    elif not as_json:
        write(page(report))
    if as_json:
        write_json(report.to_json())
