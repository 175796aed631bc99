"""`grammardsl learn analogy`: phrase rules and clause cases from a treebank."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated

import typer

from grammardsl.diagnostics import counted
from grammardsl.sentence import Sentence
from grammardsl_tui.commands import options
from grammardsl_tui.commands.learn import folder
from grammardsl_tui.commands.output import say
from grammardsl_tui.commands.progress import progress_bar


def command(
    corpus: options.NeededCorpusNames,
    out: folder.Out,
    discourse: Annotated[
        bool,
        typer.Option("--discourse", help="Append a scan that finishes the incomplete parses."),
    ] = False,
    folds: Annotated[
        int | None,
        typer.Option(
            "--folds", metavar="N", min=2, max=100, help="Also cross-validate, and plot coverage."
        ),
    ] = None,
    *,
    read_options: options.Reading,
) -> None:
    """Learn phrase rules and clause cases from a treebank."""
    from grammardsl.analogy.training import grammar_files, usable
    from grammardsl.formats import read_sentences

    folder.check_free(out)
    sentences = usable(read_sentences(corpus, read_options))
    files = grammar_files(sentences)
    if folds:
        files |= _cross_validate(sentences, folds)
    rules = counted(files["phrases.scan"].count("\n["), "phrase rule")
    say(f"Learned {rules} and {counted(len(sentences), 'case')}.")
    if discourse:
        from grammardsl.scans.discourse import TEMPLATE

        files = {**files, "discourse.scan": TEMPLATE}
    folder.write_grammar(out, files)


def _cross_validate(sentences: Sequence[Sentence], folds: int) -> dict[str, str]:
    """Print the measures and the plots, and return the plots and their figures as files."""
    from rich.text import Text

    from grammardsl.analogy.folds import cross_validate
    from grammardsl_tui.commands.tables import measures_table, show
    from grammardsl_tui.plot_view import plot_text

    with progress_bar("Cross-validating") as report:
        found = cross_validate(sentences, folds, report)
    show([measures_table(found.measures)])
    for plot in found.plots.values():
        show([Text(), *plot_text(plot, 78, 18)])
    return found.files()
