"""`grammardsl learn analogy`: phrase rules and clause cases from a treebank."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Annotated

import typer

from grammardsl.base.diagnostics import counted
from grammardsl.model.sentence import Sentence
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
    from grammardsl.formats.corpora import read_sentences
    from grammardsl.learning.analogy import grammar_files, usable

    folder.check_free(out)
    sentences = usable(read_sentences(corpus, read_options))
    files = grammar_files(sentences)
    if folds:
        files |= _cross_validate(sentences, folds)
    rules = counted(files["phrases.scan"].count("\n["), "phrase rule")
    say(f"Learned {rules} and {counted(len(sentences), 'case')}.")
    if discourse:
        from grammardsl.scans.discourse.scan import TEMPLATE

        files = {**files, "discourse.scan": TEMPLATE}
    folder.write_grammar(out, files)


def _cross_validate(sentences: Sequence[Sentence], folds: int) -> dict[str, str]:
    """Print the measures and the plots, and return the plots and their figures as files."""
    from rich.text import Text

    from grammardsl.learning.analogy_folds import cross_validate
    from grammardsl_tui.commands.tables import measures_table, show
    from grammardsl_tui.drawing.plots import plot_text

    with progress_bar("Cross-validating") as report:
        found = cross_validate(sentences, folds, report)
    show([measures_table(found.measures)])
    for plot in found.plots.values():
        show([Text(), *plot_text(plot, 78, 18)])
    return found.files()
