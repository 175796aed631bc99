"""`grammardsl history`: list, record, name, compare and restore a grammar's versions."""

from __future__ import annotations

import shlex
import shutil
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.base.diagnostics import GrammarDslError, counted, did_you_mean, shown_path
from grammardsl.base.interrupts import uninterrupted
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say, write_json

if TYPE_CHECKING:
    from rich.text import Text

    from grammardsl.formats.reading import ReadOptions
    from grammardsl.workspace.history.entries import Entry
    from grammardsl.workspace.history.store import History

    Answer = tuple[Callable[[], object], Iterable[Text]]
    """What to print with --json, and without."""


def command(
    grammar: options.EditedGrammarName,
    corpus: options.CorpusNames = None,
    record: Annotated[bool, typer.Option("--record", help="Record the grammar as it is.")] = False,
    name: Annotated[
        str | None,
        typer.Option("--name", metavar="NAME", help="Record it, and make it a stage of this name."),
    ] = None,
    entry: Annotated[
        str | None, typer.Option("--entry", metavar="ENTRY", help="Give --name to this entry.")
    ] = None,
    compare: Annotated[
        str | None,
        typer.Option("--compare", metavar="ENTRY", help="Show what changed since this entry."),
    ] = None,
    other: Annotated[
        str | None,
        typer.Option("--with", metavar="ENTRY", help="Compare with this, not with the files now."),
    ] = None,
    restore: Annotated[
        str | None,
        typer.Option("--restore", metavar="ENTRY", help="Record the files, then put these back."),
    ] = None,
    table: Annotated[bool, typer.Option("--table", help="Print results by stage.")] = False,
    plot: Annotated[bool, typer.Option("--plot", help="Plot the scores.")] = False,
    label: options.Labels = None,
    as_json: options.Json = False,
    *,
    read_options: options.Reading,
) -> None:
    """List, name, compare, plot and restore saved versions.

    An ENTRY is a number from the list, or the name of a stage.
    """
    from grammardsl.grammars.manifest import locate
    from grammardsl.workspace.files.copies import editable_location
    from grammardsl.workspace.history.store import History
    from grammardsl_tui.commands.tables import show

    if entry is not None and name is None:
        raise GrammarDslError("--entry says which entry to name, so it needs --name.")
    if other is not None and compare is None:
        raise GrammarDslError("--with needs --compare, which gives the earlier entry.")
    recording = record or name is not None
    if sum([recording, compare is not None, restore is not None, table, plot]) > 1:
        raise GrammarDslError("Choose one of --record, --compare, --restore, --table and --plot.")
    location = editable_location(grammar)
    if location != locate(grammar):
        say(f"A bundled sample has no history. This is your copy's: {shlex.quote(str(location))}")
    history = History(location)
    labels = _chosen(history, options.labels_in(label))
    if restore is None:
        options.mention_partial(labels)
    if recording:
        chosen = (
            _record(history, corpus or (), read_options) if entry is None else history.find(entry)
        )
        answer = _one(history, chosen if name is None else history.name(chosen, name), labels)
    elif compare is not None:
        answer = _compare(history, compare, other, corpus or (), read_options, labels)
    elif restore is not None:
        answer = _restore(history, restore)
    else:
        answer = _overview(history, table, plot, labels)
    if as_json:
        write_json(answer[0]())
    else:
        show(answer[1])
    for problem in history.problems:
        say(problem)


def _chosen(history: History, names: Sequence[str]) -> tuple[str, ...]:
    """Today's choice of labels, by which every entry is shown."""
    from grammardsl.grammars.manifest import read_manifest
    from grammardsl.model.labels import Labels

    labels = Labels()
    with suppress(GrammarDslError):  # a broken grammar.toml can still be restored
        labels = read_manifest(history.location).labels
    if not names:
        return labels.chosen
    known = {label for entry in history.entries() for label in entry.constructs}
    for name in names:
        if known and known.isdisjoint(labels.meant_by(name)):
            advice = did_you_mean(name, known) or f" Choose from: {', '.join(sorted(known))}."
            raise GrammarDslError(f'No entry has scores for "{name}".{advice}')
    return Labels(labels, tuple(names)).chosen


def _record(history: History, sources: Sequence[str], how: ReadOptions) -> Entry:
    from grammardsl.grammars.blind import blind_corpus, read_visible
    from grammardsl.grammars.grammar import load
    from grammardsl.workspace.history.recording import record

    grammar, known = load(history.location), history.entries()
    manifest = grammar.manifest
    corpus = read_visible(manifest, sources, how) if sources or manifest.corpus else None
    entry = record(history, grammar, corpus, blind_corpus(manifest, how))
    if any(entry.number == other.number for other in known):
        say(f"Nothing has changed since entry {entry.number}.")
    return entry


def _one(history: History, entry: Entry, labels: Sequence[str]) -> Answer:
    from grammardsl_tui.drawing.history import entry_lines

    entries = [
        each.confined_to(labels) for each in history.entries() if each.number <= entry.number
    ]
    lines = entry_lines(entries)
    return entry.confined_to(labels).to_json, [lines[0], lines[-1]]


def _overview(history: History, table: bool, plot: bool, labels: Sequence[str]) -> Answer:
    from dataclasses import asdict

    from grammardsl.workspace.history import progress
    from grammardsl_tui.drawing import history as view

    entries = [entry.confined_to(labels) for entry in history.entries()]
    if not entries:
        say("There is no history yet. Save in the workbench, or use --record.")
    if table:
        rows = progress.stage_table(entries)
        return lambda: {"stages": [row.to_json() for row in rows]}, view.stage_lines(entries)
    if plot:
        plots, width = progress.plots(entries), min(shutil.get_terminal_size().columns, 100)
        return lambda: {"plots": [*map(asdict, plots)]}, view.plot_lines(plots, width - 1, 14)
    lines = view.entry_lines(entries) if entries else []
    return lambda: {"entries": [entry.to_json() for entry in entries]}, lines


def _compare(
    history: History,
    first: str,
    second: str | None,
    sources: Sequence[str],
    how: ReadOptions,
    labels: tuple[str, ...],
) -> Answer:
    from grammardsl.grammars.blind import blind_corpus, read_visible
    from grammardsl.grammars.grammar import load
    from grammardsl.grammars.manifest import read_manifest
    from grammardsl.workspace.history.differences import difference
    from grammardsl.workspace.history.store import NOW
    from grammardsl.workspace.history.versions import grammar_at
    from grammardsl_tui.drawing.history import difference_lines

    names = first, second or NOW
    old, new = (
        load(history.location) if name == NOW else grammar_at(history, history.find(name))
        for name in names
    )
    readers = (
        partial(read_visible, sources=sources, options=how),
        partial(blind_corpus, options=how),
    )
    today = read_manifest(history.location)
    today = replace(today, labels=replace(today.labels, scored=labels))
    found = difference(history, old, new, today, *readers)
    return found.to_json, difference_lines(found, *names)


def _restore(history: History, name: str) -> Answer:
    from grammardsl.workspace.history.versions import prepare_restore
    from grammardsl_tui.drawing.text import styled

    plan = prepare_restore(history, history.find(name))
    summary = f"Nothing to restore from {plan.entry.title}."
    if plan.edits:
        summary = (
            f"Restored {counted(len(plan.edits), 'file')} from {plan.entry.title}. "
            f"To go back: --restore {plan.before.number}"
        )
    with uninterrupted() as interrupts:
        plan.write()
        if interrupts:
            say(f"Interrupted too late to stop. {summary}")
    for path in plan.left:
        say(f"{shown_path(path)} differs, but is not this grammar's own file. It was left alone.")
    found = {
        "restored": plan.entry.number,
        "before": plan.before.number,
        "written": [*map(history.relative, plan.edits)],
        "left": [*map(history.relative, plan.left)],
    }
    return lambda: found, [styled(summary)]
