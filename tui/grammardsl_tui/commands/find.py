"""`grammardsl find`: a concordance of any pattern, with counts."""

from __future__ import annotations

import json
import shlex
from functools import cache
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, counted
from grammardsl_tui.commands import listings, options
from grammardsl_tui.commands.output import say, write, write_json
from grammardsl_tui.drawing.terminal import harmless

if TYPE_CHECKING:
    from grammardsl.analysis.search import SearchResult, Tally

_CASES = 20
_PROBLEMS = 5  # each is shown with the whole pattern


def command(
    pattern: Annotated[
        str, typer.Argument(metavar="PATTERN", help="""Any pattern, as in '<DT> <JJ>* "file"'.""")
    ],
    corpus: options.CorpusNames = None,
    grammar: Annotated[
        str | None,
        typer.Option(
            "--grammar",
            metavar="GRAMMAR",
            help="Use its definitions, and its corpus by default.",
            callback=options.mention_edited_copy,
        ),
    ] = None,
    scan: Annotated[
        str | None,
        typer.Option("--scan", metavar="NAME", help="Search the output of this scan of --grammar."),
    ] = None,
    reference: Annotated[
        bool, typer.Option("--reference", help="Search the corpus's own brackets.")
    ] = False,
    inside: Annotated[bool, typer.Option("--inside", help="Search inside constructs too.")] = False,
    by: Annotated[
        str,
        typer.Option("--by", metavar="WHAT", help="Count by words, tags, lemma or any feature."),
    ] = "words",
    fold_plurals: Annotated[
        bool, typer.Option("--fold-plurals", help="Count English plural nouns as their singulars.")
    ] = False,
    parts: Annotated[
        bool, typer.Option("--parts", help="Print each match's constructs as a line of JSON.")
    ] = False,
    top: listings.Top = None,
    cases: listings.MostCases = None,
    csv: Annotated[
        Path | None,
        typer.Option("--csv", metavar="FILE", help="Write all the counts as CSV; - prints them."),
    ] = None,
    as_json: options.Json = False,
    *,
    read_options: options.Reading,
) -> None:
    """Search a corpus for a pattern, and count the matches.

    The tagged words are searched, unless --scan or --reference is given. A label that they lack,
    as in '<np>', is sought after a scan that builds it, or else in the reference.
    """
    from grammardsl.analysis.plurals import singular_words
    from grammardsl.analysis.search import counts_csv, find, find_further, records, reference_layer
    from grammardsl.base.result_files import write_results
    from grammardsl.grammars.cascade import Cascade
    from grammardsl.grammars.grammar import load, tagged
    from grammardsl.model.layer import Layer

    if scan is not None and (reference or grammar is None):
        raise GrammarDslError("--scan needs --grammar, and cannot go with --reference.")
    if as_json and csv == Path("-"):
        raise GrammarDslError("--json and --csv - would both print. Give --csv a file.")
    if parts and (as_json or csv == Path("-")):
        raise GrammarDslError("--parts prints JSON of its own. Leave out --json and --csv -.")
    if fold_plurals and by != "words":
        raise GrammarDslError(f"--fold-plurals counts words, and cannot go with --by {by}.")
    loaded = None if grammar is None else load(grammar)
    running = loaded.up_to(scan) if loaded and scan is not None else None
    manifest = loaded.manifest if loaded else None
    sentences = listings.open_corpus(manifest, corpus or [], read_options)
    if reference and not sentences.has_reference:
        raise GrammarDslError("The corpus has no brackets, so there is no reference to search.")
    scans = (*(running.scans[-1:] if running else ()), *(loaded.scans if loaded else ()))
    folder = manifest.folder if manifest else Path()
    layer = running.run(sentences) if running else Layer.of_input(sentences)
    if not running or by == "tags":
        layer = tagged(layer, loaded)
    if reference:
        layer = reference_layer(layer)
    try:
        found = find(pattern, layer, scans, folder, inside)
    except GrammarDslError as error:
        shown = (_pointed(pattern, problem) for problem in error.diagnostics[:_PROBLEMS])
        raise GrammarDslError(*shown) from None
    chosen = scan is not None or reference
    if found.absent and not chosen:
        words, layers = layer, cache(lambda: loaded.layers(Cascade(sentences)) if loaded else [])

        def search(place: int) -> SearchResult:
            there = layers()[place] if place > 0 else reference_layer(words)
            return find(pattern, there, scans, folder, inside)

        if further := find_further(found, scans, search):
            (place, found), chosen = further, True
            layer = found.layer
            if place > 0:
                name = shlex.quote(scans[place - 1].name)
                say(f"The words have no match, so this is the output of a scan: --scan {name}.")
            else:
                say("The words have no match, so this is the reference: --reference.")
    counts = found.counts(by, singular_words(layer) if fold_plurals else None)
    if csv == Path("-"):
        write(counts_csv(counts, by))
    elif csv:
        text = counts_csv(counts, by).encode(errors="replace").decode()
        write_results(csv, text, "CSV of counts", '"count",')
        say(f"Wrote {counted(len(counts), 'count')} to {csv}.")
    if parts:
        for record in records(islice(found.cases, cases), layer):
            write(json.dumps(record, ensure_ascii=False) + "\n")
    elif as_json:
        write_json(
            {
                "matches": len(found.cases),
                "sentences": found.sentences,
                "by": by,
                "counts": [
                    {"text": tally.text, "count": tally.count, **tally.cases.whence().to_json()}
                    for tally in counts[:top]
                ],
                "cases": [line.to_json() for line in found.cases.lines(cases)],
            }
        )
    elif counts and not csv:
        _show(found, counts[: listings.TOP if top is None else top], cases)
    matches = counted(len(found.cases), "match", "matches")
    summary = f"{matches} in {counted(found.sentences, 'sentence')}, {len(counts):,} different."
    say(summary if counts else f"No match. {found.advice}".strip())
    if found.only_inside:
        say("Add --inside to search there.")
    elif counts and not inside and len(layer.constructs):
        if more := len(find(pattern, layer, scans, folder, True).cases) - len(found.cases):
            say(f"{more:,} more inside other constructs. --inside counts them too.")
    elif not counts and loaded and loaded.scans and not chosen:
        name = shlex.quote(loaded.scans[-1].name)
        say(f"Only the words were searched. For the grammar's output, add --scan {name}.")


def _pointed(pattern: str, problem: Diagnostic) -> Diagnostic | str:
    from rich.cells import cell_len

    if problem.path or not problem.column:
        return problem
    before = harmless(pattern[: problem.column - 1])
    caret = " " * cell_len(before) + "^" * problem.length
    return f"pattern:{problem.column}: {problem.message}\n  {pattern}\n  {caret}"


def _show(found: SearchResult, counts: list[Tally], cases: int | None) -> None:
    from grammardsl_tui.commands.tables import show
    from grammardsl_tui.drawing.text import styled

    if counts:
        table = listings.table("count", counts[0].by, "first at", figures=1)
        for tally in counts:
            table.add_row(f"{tally.count:,}", styled(tally.text), listings.place(tally.cases))
        show([table, styled("")])
    show(listings.concordance(found.cases, _CASES if cases is None else cases))
