"""`grammardsl parse`: print what a grammar makes of some sentences."""

from __future__ import annotations

import sys
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say, write_all
from grammardsl_tui.commands.progress import words_progress
from grammardsl_tui.commands.scheduler import Jobs, Scheduler, workers_for

if TYPE_CHECKING:
    from grammardsl.grammars.grammar import Grammar


def command(
    grammar: options.GrammarName,
    corpus: options.CorpusNames = None,
    to: options.To = "brackets",
    scan: Annotated[
        str | None,
        typer.Option("--scan", metavar="NAME", help="Stop after this scan: a name or a number."),
    ] = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    documents: options.Documents = False,
    *,
    read_options: options.ReadingToRun,
) -> None:
    """Print a grammar's output.

    With no CORPUS, standard input is read. Plain text and Markdown are split into sentences and
    words. The input's own brackets are ignored.
    """
    from grammardsl.formats.folders import corpus_files
    from grammardsl.grammars.batch.parsing import Batch
    from grammardsl.grammars.grammar import load

    loaded = load(grammar) if scan is None else load(grammar).up_to(scan)
    corpus = corpus or ["-"]
    by_line = read_options.format in (None, "brackets", "text") and not read_options.columns
    if options.is_typed(corpus) and by_line:
        _answer_each_line(loaded, to, read_options)
        return
    with ExitStack() as stack:
        files = corpus_files(corpus, read_options.on_notice)
        workers = stack.enter_context(workers_for(jobs, scheduler))
        advance = stack.enter_context(words_progress(files))
        reading = read_options.for_grammar(loaded.manifest)
        texts = Batch(loaded, files, reading, workers, say, advance).texts(to, documents)
        try:
            write_all(stack.enter_context(closing(texts)))
        except KeyboardInterrupt:
            say("Interrupted, so the output is incomplete.")
            raise


def _answer_each_line(grammar: Grammar, to: str, how: options.Reading) -> None:
    from grammardsl.formats.corpora import sentences_in
    from grammardsl.formats.known import WRITABLE, check_name
    from grammardsl.formats.writing import write_sentences
    from grammardsl.grammars.fit import tag_notes

    check_name(to, WRITABLE, "written")
    end = "Ctrl+Z, Enter" if sys.platform == "win32" else "Ctrl+D"
    say(f"Type a sentence on each line, plain or as save/VB the/DT file/NN   ({end} ends)")
    for line in sys.stdin:
        try:
            typed = sentences_in(line, how.format, grammar.manifest.splitting)
            sentences = [each.untagged() if how.retag else each for each in typed]
            for note in {note for each in sentences for note in tag_notes(grammar, each)}:
                say(note)
            outputs = [*grammar.parse_all(sentences)]
        except GrammarDslError as error:
            for problem in error.diagnostics:
                say(problem.message)
            continue
        write_all(write_sentences(outputs, to))
