"""`grammardsl learn translation`: dictionary entries and word choices from sentence pairs."""

from __future__ import annotations

from typing import Annotated

import typer

from grammardsl.base.diagnostics import counted
from grammardsl_tui.commands import options
from grammardsl_tui.commands.learn import folder
from grammardsl_tui.commands.output import say
from grammardsl_tui.commands.progress import progress_bar


def command(
    pairs: Annotated[
        list[str],
        typer.Argument(metavar="PAIRS.tsv...", help="Tables of sentences and their translations."),
    ],
    out: folder.Out,
    start: folder.Start = None,
    *,
    read_options: options.Reading,
) -> None:
    """Learn dictionary entries and word choices from pairs.

    Without --start, it adds them to a copy of the german sample.
    """
    from grammardsl.grammars.blind import read_visible
    from grammardsl.grammars.grammar import load
    from grammardsl.grammars.samples import GRAMMARS
    from grammardsl.grammars.translating import run_of, translator_of
    from grammardsl.learning.translation.learner import learn_translation
    from grammardsl.learning.translation.writing import grammar_files, reworded_tests

    folder.check_free(out)
    grammar = load(start or GRAMMARS / "german")
    translator_of(grammar)
    with progress_bar("Learning to translate") as report:
        corpus = read_visible(grammar.manifest, pairs, read_options)
        run = run_of(grammar, corpus)
        learned = learn_translation(run, report)
    say(
        f"Learned {counted(len(learned.seen), 'entry', 'entries')} and "
        f"{counted(len(learned.choices), 'rule')} of word choice from "
        f"{counted(len(run.scored), 'pair')}."
    )
    if learned.estimate:
        rows, before, after = learned.estimate
        say(
            f"On {counted(rows, 'held-out pair')}, chrF went from {100 * before.chrf:.1f} to "
            f"{100 * after.chrf:.1f}, and BLEU from {100 * before.bleu:.1f} to "
            f"{100 * after.bleu:.1f}. Then it learned from those too."
        )
    if changed := len(reworded_tests(grammar, learned)):
        say(
            f"The learned words changed {counted(changed, 'test line')} in the copy. "
            'To review them, search it for "before learning".'
        )
    folder.write_grammar(out, grammar_files(grammar, learned))
