"""`grammardsl check`: a grammar's errors and warnings, in the form that editors jump to."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import typer

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, counted, shown_path
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import BAD_INPUT, say, write, write_json
from grammardsl_tui.drawing.terminal import harmless

if TYPE_CHECKING:
    from grammardsl.formats.reading import ReadOptions


def command(
    grammar: options.GrammarName,
    corpus: options.CorpusNames = None,
    as_json: options.Json = False,
    *,
    read_options: options.Reading,
) -> None:
    """List errors and warnings as file:line:column: message.

    Naming a CORPUS checks it too, and allows more warnings. With none, the one in grammar.toml
    is read for its labels and its tag set. Warnings alone do not fail.
    """
    problems = _problems(grammar, corpus or [], read_options)
    errors = sum(problem.severity == "error" for problem in problems)
    warnings = sum(problem.severity == "warning" for problem in problems)
    if as_json:
        listed = [*map(_to_json, problems)]
        write_json({"errors": errors, "warnings": warnings, "diagnostics": listed})
    else:
        write("".join(f"{harmless(str(problem))}\n" for problem in problems))
        say(f"{counted(errors, 'error')}, {counted(warnings, 'warning')}.")
    if errors:
        raise typer.Exit(BAD_INPUT)


def _problems(name: str, sources: Sequence[str], read_options: ReadOptions) -> list[Diagnostic]:
    from grammardsl.analysis.warnings import check, fit_warnings, scan_notes
    from grammardsl.formats.folders import corpus_files
    from grammardsl.grammars.blind import absence_of
    from grammardsl.grammars.grammar import load
    from grammardsl.grammars.manifest import locate, read_manifest

    problems: list[Diagnostic] = []
    corpus = None
    try:
        if sources:
            from grammardsl.formats.corpora import read_corpus
            from grammardsl.formats.unmatched_references import unmatched_warnings

            with suppress(GrammarDslError):  # loading the grammar reports it below
                read_options = read_options.for_grammar(read_manifest(locate(name)))
            corpus = read_corpus(*sources, options=replace(read_options, on_notice=None))
            problems += (*corpus.notices, *unmatched_warnings(corpus))
    except GrammarDslError as error:
        problems += error.diagnostics
    try:
        grammar = load(name)
        problems += check(grammar, corpus)
        if not sources and grammar.manifest.corpus:
            from grammardsl.grammars.blind import read_visible

            with suppress(GrammarDslError):  # a corpus is checked only when it is named
                own = read_visible(grammar.manifest, (), replace(read_options, on_notice=None))
                problems += fit_warnings(grammar, own)
        problems += scan_notes(grammar)
        corpus_files(() if sources else grammar.manifest.corpus)
        if notice := absence_of(grammar.manifest.blind):
            problems.append(notice)
        else:
            corpus_files(grammar.manifest.blind)
    except GrammarDslError as error:
        problems += error.diagnostics
    return problems


def _to_json(problem: Diagnostic) -> dict[str, object]:
    return {
        "file": shown_path(problem.path) if problem.path else None,
        "line": problem.line or None,
        "column": problem.column or None,
        "length": problem.length,
        "severity": problem.severity,
        "message": problem.message,
    }
