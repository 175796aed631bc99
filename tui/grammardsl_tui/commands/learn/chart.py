"""`grammardsl learn chart`: read an ambiguous grammar off a treebank, or train the user's own."""

from __future__ import annotations

from typing import Annotated, Literal

import typer

from grammardsl.base.diagnostics import GrammarDslError, counted
from grammardsl_tui.commands import options
from grammardsl_tui.commands.learn import folder
from grammardsl_tui.commands.output import say
from grammardsl_tui.commands.progress import progress_bar

_HIDDEN = 8
_WORDS_WITHOUT_NUMBA = 2000


def command(
    corpus: options.NeededCorpusNames,
    out: folder.Out,
    start: folder.Start = None,
    constrain: Annotated[
        Literal["none", "brackets", "labels", "exact"] | None,
        typer.Option(
            "--constrain",
            help="How closely a parse must follow the reference to count. "
            "The default is exact, or labels with --start.",
        ),
    ] = None,
    passes: Annotated[
        int | None,
        typer.Option(
            "--passes", metavar="N", min=1, help="Passes over the corpus: 10, or 2 if exact."
        ),
    ] = None,
    smoothing: Annotated[
        float,
        typer.Option(
            "--smoothing", metavar="X", min=0, max=100, help="Added to each rule's count."
        ),
    ] = 0.05,
    hidden: Annotated[
        int | None,
        typer.Option(
            "--hidden",
            metavar="N",
            min=1,
            max=64,
            help=f"The most sub-classes for a label. The default is {_HIDDEN}.",
        ),
    ] = None,
    models: Annotated[
        int,
        typer.Option("--models", metavar="N", min=1, max=16, help="Sets of sub-classes that vote."),
    ] = 3,
    *,
    read_options: options.Reading,
) -> None:
    """Learn a probabilistic grammar from a treebank.

    With --start, the last chart scan of that grammar is trained instead.
    """
    from grammardsl.formats.corpora import read_sentences
    from grammardsl.learning import chart as learning
    from grammardsl.scans.chart import kernels

    if start and hidden:
        raise GrammarDslError(f'With --start, write "hidden {hidden}" in the scan instead.')
    folder.check_free(out)
    sentences = list(read_sentences(corpus, read_options))
    if sum(len(each.words) for each in sentences) > _WORDS_WITHOUT_NUMBA:
        kernels.require_numba()
    how = constrain or ("labels" if start else "exact")
    settings = learning.Settings(how, passes or (2 if how == "exact" else 10), smoothing, models)
    with progress_bar("Training the chart scan") as report:
        if start:
            learned = learning.from_grammar(start, sentences, settings, report)
        else:
            learned = learning.from_treebank(sentences, hidden or _HIDDEN, settings, report)
    rules = counted(len(learned.scan.grammar.productions), "rule")
    templates = counted(len(learned.scan.rule_statements), "template")
    used = learned.trained.used
    say(f"Trained {rules}, from {templates}, on {counted(used, 'sentence')}.")
    if used < len(sentences):
        left = counted(len(sentences) - used, "sentence")
        say(f"Left out {left}: too long, or with no parse that agrees with the reference.")
    folder.write_grammar(out, learned.files)
