"""`grammardsl extract`: a row for each construct."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.base.diagnostics import GrammarDslError, counted, did_you_mean
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say, write_all
from grammardsl_tui.commands.progress import words_progress
from grammardsl_tui.commands.scheduler import Jobs, Scheduler, workers_for

if TYPE_CHECKING:
    from grammardsl.extraction.rows import Extractor, Row
    from grammardsl.grammars.batch.parsing import Batch

_FORMATS = ("table", "csv", "tsv", "jsonl", "brat")
_SUFFIXES = {".csv": "csv", ".tsv": "tsv", ".jsonl": "jsonl", ".ndjson": "jsonl"}
_FOREIGN_SUFFIXES = (".json", ".xlsx", ".xls", ".ods", ".parquet", ".gz", ".ann")


def command(
    grammar: options.GrammarName,
    corpus: options.CorpusNames = None,
    label: Annotated[
        list[str] | None,
        typer.Option("--label", metavar="LABEL", help="Take this label. Repeat it, or write a,b."),
    ] = None,
    to: Annotated[
        str | None,
        typer.Option(
            "--to",
            metavar="FORMAT",
            help="Write table, csv, tsv, jsonl or brat. The default goes by --out, or is table.",
        ),
    ] = None,
    out: options.Out = None,
    jobs: Jobs = 1,
    scheduler: Scheduler = None,
    *,
    read_options: options.ReadingToRun,
) -> None:
    """Print a row for each match, with its place, fields and rule.

    With no CORPUS, a pipe is read, or else the corpus in grammar.toml. With no --label, the labels
    are those that grammar.toml lists for extraction, or else every outermost construct is taken.
    """
    from grammardsl.formats.folders import corpus_files
    from grammardsl.grammars.batch.parsing import Batch
    from grammardsl.grammars.blind import is_blind
    from grammardsl.grammars.extracting import extractor_for
    from grammardsl.grammars.grammar import load

    out = None if str(out) == "-" else out
    named = bool(corpus)
    to, loaded, corpus = _format(to, out), load(grammar), corpus or ["-"]
    extractor = extractor_for(loaded, options.labels_in(label) or None)
    files = [*dict.fromkeys(corpus_files(corpus, read_options.on_notice))]
    if not named and options.is_typed(corpus) and loaded.manifest.corpus:
        own = corpus_files(loaded.manifest.corpus, read_options.on_notice)
        files = [file for file in own if not is_blind(file, loaded.manifest.blind)]
        say("Reading the corpus in grammar.toml. To type some text instead, pass -.")
    elif options.is_typed(corpus):
        end = "Ctrl+Z, Enter" if sys.platform == "win32" else "Ctrl+D"
        say(f"Type or paste some text, and end it with {end}.")
    with workers_for(jobs, scheduler) as workers, words_progress(files, out is None) as advance:
        reading = read_options.for_grammar(loaded.manifest)
        batch = Batch(loaded, files, reading, workers, say, advance)
        try:
            if out and to == "brat":
                count = _write_brat(batch, extractor, out)
            else:
                count = _write_rows(batch, extractor, to, out)
        except KeyboardInterrupt:
            say(f"Interrupted, so {'nothing was written' if out else 'the output is incomplete'}.")
            raise
    if not count:
        say(f"No rows: the grammar found no {' or '.join(extractor.labels) or 'construct'}.")
        if not named and not options.is_typed(corpus) and loaded.manifest.corpus:
            say("No CORPUS was named, so standard input was read. To read files, name them.")
    if out:
        say(f"Wrote {counted(count, 'row')} to {out}.")


def _format(to: str | None, out: Path | None) -> str:
    suffix = out.suffix.lower() if out else ""
    if to is None and suffix in _FOREIGN_SUFFIXES:
        raise GrammarDslError(
            f"extract writes no {suffix} files. Name a .csv, .tsv or .jsonl file, or give --to."
        )
    to = _SUFFIXES.get(suffix, "table") if to is None else to
    if to not in _FORMATS:
        advice = did_you_mean(to, _FORMATS) or f" Choose from: {', '.join(_FORMATS)}."
        raise GrammarDslError(f'Rows cannot be written as "{to}".{advice}')
    if to == "brat" and out is None:
        raise GrammarDslError("--to brat needs a new or empty folder: --out DIR")
    return to


def _write_rows(batch: Batch, extractor: Extractor, to: str, out: Path | None) -> int:
    from grammardsl.extraction.stream import block_rows, joined
    from grammardsl.extraction.writing import json_lines, spreadsheet
    from grammardsl.formats.destinations import write_file
    from grammardsl_tui.commands.row_table import row_table

    count = 0

    def counting(blocks: Iterable[list[Row]]) -> Iterator[list[Row]]:
        nonlocal count
        for rows in blocks:
            count += len(rows)
            yield rows

    with closing(batch.results(partial(block_rows, extractor))) as results:
        blocks = counting(joined(results))
        if to == "table":
            texts = row_table(blocks, with_files=len(batch.files) > 1)
        elif to == "jsonl":
            texts = json_lines(blocks)
        else:
            texts = spreadsheet(blocks, "," if to == "csv" else "\t")
        if out is None:
            write_all(texts)
        else:
            grammar = batch.grammar
            write_file(out, texts, [*batch.files, *grammar.files, *grammar.manifest.scans])
    return count


def _write_brat(batch: Batch, extractor: Extractor, out: Path) -> int:
    from grammardsl.extraction.writing import placed
    from grammardsl.formats.destinations import write_folder
    from grammardsl.formats.losses import Losses
    from grammardsl.formats.standoff import brat, placing

    count, losses = 0, Losses(details=False)

    def counting(blocks: Iterable[list[placing.Placed]]) -> Iterator[placing.Placed]:
        nonlocal count
        for documents in blocks:
            count += sum(len(each.marks or ()) for each in documents)
            yield from documents

    with closing(batch.results(partial(placed, extractor))) as blocks:
        write_folder(out, brat.files(placing.whole(counting(blocks)), losses))
    if message := losses.message("brat"):
        say(message)
    return count
