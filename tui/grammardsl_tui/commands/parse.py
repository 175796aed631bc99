"""`grammardsl parse`: print what a grammar makes of some sentences."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.diagnostics import GrammarDslError
from grammardsl.sentence import Sentence
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say, write_all
from grammardsl_tui.commands.progress import words_progress
from grammardsl_tui.commands.scheduler import Scheduler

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
    jobs: Annotated[
        int, typer.Option("--jobs", "-j", metavar="N", min=1, help="Work in this many processes.")
    ] = 1,
    scheduler: Scheduler = None,
    documents: options.Documents = False,
    retag: options.Retag = False,
    *,
    read_options: options.Reading,
) -> None:
    """Print a grammar's output.

    With no CORPUS, standard input is read. Plain text and Markdown are split into sentences and
    words. The input's own brackets are ignored.
    """
    from grammardsl.batch.parsing import parse_files
    from grammardsl.batch.workers import Workers, in_processes, in_this_process
    from grammardsl.formats import corpus_files
    from grammardsl.grammar import load

    if jobs > 1 and scheduler is not None:
        raise GrammarDslError(
            "Give --jobs or --scheduler, not both. A cluster has its own workers."
        )
    loaded = load(grammar) if scan is None else load(grammar).up_to(scan)
    corpus = corpus or ["-"]
    by_line = read_options.format in (None, "brackets", "text") and not read_options.columns
    if options.is_typed(corpus) and by_line:
        _answer_each_line(loaded, to, read_options.format, retag)
        return
    with ExitStack() as stack:
        files = corpus_files(corpus)
        workers: Workers = partial(in_processes, jobs) if jobs > 1 else in_this_process
        if scheduler is not None:
            from grammardsl.batch.cluster import cluster_at

            workers = stack.enter_context(cluster_at(scheduler))
        advance = stack.enter_context(words_progress(files))
        reading = replace(read_options, retag=retag).for_grammar(loaded.manifest)
        texts = parse_files(loaded, files, reading, to, documents, workers, say, advance)
        try:
            write_all(stack.enter_context(closing(texts)))
        except KeyboardInterrupt:
            say("Interrupted, so the output is incomplete.")
            raise


def _prepared(grammar: Grammar, sentences: Iterable[Sentence], retag: bool) -> Iterator[Sentence]:
    """The sentences as the grammar is to see them. Says once if the default tagger steps in."""
    from grammardsl.grammar import STAND_IN_NOTE

    told = False
    for sentence in map(Sentence.untagged, sentences) if retag else sentences:
        if not told and not any(sentence.tags):
            told = True
            if grammar.lacks_tagger:
                say(STAND_IN_NOTE)
        yield sentence


def _answer_each_line(grammar: Grammar, to: str, format: str | None, retag: bool) -> None:
    from grammardsl.formats import sentences_in, write_sentences

    write_sentences([], to)  # refuses an unknown format before anything is typed
    end = "Ctrl+Z, Enter" if sys.platform == "win32" else "Ctrl+D"
    say(f"Type a sentence on each line, plain or as save/VB the/DT file/NN   ({end} ends)")
    for line in sys.stdin:
        try:
            sentences = _prepared(grammar, sentences_in(line, format), retag)
            outputs = [grammar.parse(sentence) for sentence in sentences]
        except GrammarDslError as error:
            for problem in error.diagnostics:
                say(problem.message)
            continue
        write_all(write_sentences(outputs, to))
