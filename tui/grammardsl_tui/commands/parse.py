"""`grammardsl parse`: print what a grammar makes of some sentences."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.diagnostics import GrammarDslError
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say, write_all

if TYPE_CHECKING:
    from grammardsl.grammar import Grammar


def command(
    grammar: options.GrammarName,
    corpus: options.CorpusNames = None,
    to: options.To = "brackets",
    scan: Annotated[
        str | None,
        typer.Option("--scan", metavar="NAME", help="Stop after this scan: a name or a number."),
    ] = None,
    documents: options.Documents = False,
    from_format: options.From = None,
    columns: options.Columns = None,
    skip_malformed: options.SkipMalformed = False,
) -> None:
    """Print a grammar's output.

    With no CORPUS, standard input is read. The input's own brackets are ignored.
    """
    from grammardsl.formats import read_sentences, write_sentences
    from grammardsl.grammar import load
    from grammardsl.streaming import parse_stream

    loaded = load(grammar) if scan is None else load(grammar).up_to(scan)
    corpus = corpus or ["-"]
    if options.is_typed(corpus) and from_format in (None, "brackets") and not columns:
        _answer_each_line(loaded, to)
        return
    with options.reading(from_format, columns, skip_malformed) as read_options:
        outputs = parse_stream(
            loaded, read_sentences(corpus, read_options.for_grammar(loaded.manifest))
        )
        write_all(
            write_sentences(outputs, to, on_loss=say, details=False, mark_documents=documents)
        )


def _answer_each_line(grammar: Grammar, to: str) -> None:
    from grammardsl.formats import write_sentences

    write_sentences([], to)  # refuses an unknown format before anything is typed
    end = "Ctrl+Z, Enter" if sys.platform == "win32" else "Ctrl+D"
    say(f"Type a sentence on each line, such as: save/VB the/DT file/NN   ({end} ends)")
    for line in sys.stdin:
        try:
            sentence = grammar.parse(line)
        except GrammarDslError as error:
            for problem in error.diagnostics:
                say(problem.message)
            continue
        write_all(write_sentences([sentence], to))
        if sentence.words and not any(sentence.tags):
            say("These words have no tags. Write each as word/TAG.")
