"""`grammardsl learn analogy`: phrase rules and clause cases from a treebank."""

from __future__ import annotations

from typing import Annotated

import typer

from grammardsl.diagnostics import counted
from grammardsl_tui.commands import options
from grammardsl_tui.commands.learn import folder
from grammardsl_tui.commands.output import say


def command(
    corpus: folder.Corpora,
    out: folder.Out,
    discourse: Annotated[
        bool,
        typer.Option("--discourse", help="Append a scan that finishes the incomplete parses."),
    ] = False,
    from_format: options.From = None,
    columns: options.Columns = None,
    skip_malformed: options.SkipMalformed = False,
) -> None:
    """Learn phrase rules and clause cases from a treebank, to parse by analogy."""
    from grammardsl.analogy.training import grammar_files, usable
    from grammardsl.formats import read_sentences

    folder.check_free(out)
    with options.reading(from_format, columns, skip_malformed) as read_options:
        sentences = usable(read_sentences(corpus, read_options))
    files = grammar_files(sentences)
    rules = counted(files["phrases.scan"].count("\n["), "phrase rule")
    say(f"Learned {rules} and {counted(len(sentences), 'case')}.")
    if discourse:
        from grammardsl.scans.discourse import TEMPLATE

        files = {**files, "discourse.scan": TEMPLATE}
    folder.write_grammar(out, files)
