"""`grammardsl translate`: print the translation of some text."""

from __future__ import annotations

import sys
from typing import Annotated

import typer

from grammardsl.base.diagnostics import GrammarDslError, counted
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say, write, write_all

_UNKNOWN_SHOWN = 8


def command(
    grammar: options.GrammarName,
    corpus: options.CorpusNames = None,
    lines: Annotated[
        bool, typer.Option("--lines", help="Print one line for each line of input, or table row.")
    ] = False,
    *,
    read_options: options.ReadingToRun,
) -> None:
    """Print a translation, one line for each sentence.

    With no CORPUS, standard input is read. A word that the dictionary lacks is copied and counted.
    A sentence that has a corrected parse is translated from that, unless you give --retag.
    """
    from grammardsl.formats.corpora import Reading
    from grammardsl.grammars.grammar import load
    from grammardsl.grammars.translating import translator_of

    loaded = load(grammar)
    translator = translator_of(loaded)

    from grammardsl.grammars.batch.translating import Translating

    reading, corpus = Reading(read_options.for_grammar(loaded.manifest)), corpus or ["-"]
    run = Translating(loaded, translator, reading)
    if options.is_typed(corpus) and read_options.format in (None, "brackets", "text"):
        end = "Ctrl+Z, Enter" if sys.platform == "win32" else "Ctrl+D"
        say(f"Type a sentence on each line   ({end} ends)")
        for line in sys.stdin:
            try:
                write(run.typed(line))
            except GrammarDslError as error:
                say(error.diagnostics[0].message)
    else:
        files = reading.files(corpus)
        try:
            for text in run.lines(files) if lines else run.sentences(files):
                write_all([text])
        except KeyboardInterrupt:
            say("Interrupted, so the output is incomplete.")
            raise
    reading.finish()
    if run.corrected:
        given = counted(run.corrected, "sentence")
        say(f"Translated {given} from the corpus's own brackets. --retag parses them afresh.")
    if run.unknown:
        named = [f"{word} ({n:,})" for word, n in run.unknown.most_common(_UNKNOWN_SHOWN)]
        listed = ", ".join(named) + (", …" if len(run.unknown) > _UNKNOWN_SHOWN else ".")
        say(f"Copied {counted(run.unknown.total(), 'unknown word')}: {listed}")
