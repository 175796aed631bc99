"""`grammardsl errors`: wrong brackets in groups, commonest first."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.base.diagnostics import GrammarDslError, counted
from grammardsl_tui.commands import listings, options
from grammardsl_tui.commands.output import say, write_json

if TYPE_CHECKING:
    from grammardsl.analysis.errors import ErrorGroup


def command(
    grammar: options.GrammarName,
    corpus: options.CorpusNames = None,
    label: options.Labels = None,
    kind: Annotated[
        str | None,
        typer.Option(
            "--kind",
            metavar="KIND",
            help="Only missed, spurious, wrong-edge, wrong-label, wrong-field, split, merged or "
            "splitting. In a translation: unknown, replaced, missing or extra.",
        ),
    ] = None,
    top: listings.Top = None,
    cases: listings.MostCases = None,
    as_json: options.Json = False,
    *,
    read_options: options.ReadingToRun,
) -> None:
    """Group the errors by construct, kind and tags, commonest first.

    With no CORPUS, the one in grammar.toml is used. --cases adds each group's concordance.
    For a grammar that translates, it ranks unknown words and differences from the reference.
    """
    from grammardsl.analysis.errors import KINDS, error_groups, kind_totals, of_kind
    from grammardsl.grammars.evaluating import evaluate
    from grammardsl.grammars.fit import misnamed_labels, misnaming, tag_notes
    from grammardsl.grammars.grammar import load
    from grammardsl.grammars.scored_labels import choosing

    loaded = load(grammar)
    sentences = listings.open_corpus(loaded.manifest, corpus or [], read_options)
    if loaded.translator:
        from grammardsl.grammars.translating import as_written, has_pairs, run_of
        from grammardsl_tui.commands.translation_errors import show_faults

        if kind:
            of_brackets = kind.replace("-", " ") in KINDS
        else:
            of_brackets = bool(label) or not has_pairs(sentences)
        if not (of_brackets and sentences.has_reference):
            show_faults(run_of(loaded, sentences), kind, top, cases, as_json)
            return
        sentences = as_written(sentences)
    if not sentences.has_reference:
        raise GrammarDslError(
            "The corpus has no reference, so no errors can be counted. "
            "To make one, press Ctrl+R in the workbench, or judge its matches."
        )
    for note in tag_notes(loaded, sentences):
        say(note)
    for ours, theirs in misnamed_labels(loaded, sentences).items():
        say(misnaming(ours, theirs))
    evaluation = evaluate(choosing(loaded, options.labels_in(label), sentences), sentences)
    options.mention_partial(evaluation.chosen)
    if sentences.judged:
        say(f"Only what was judged is scored: {evaluation.overall.tally}.")
    groups = of_kind(error_groups(evaluation), kind)
    totals, brackets = kind_totals(groups), sum(group.brackets for group in groups)
    if as_json:
        listed = [group.to_json(cases) for group in groups[:top]]
        whole = {"errors": sum(totals.values()), "brackets": brackets, "kinds": totals}
        write_json({**whole, "groups": listed})
    elif groups:
        shown = groups[: listings.TOP if top is None else top]
        _show(shown, sum(totals.values()), cases)
        kinds = ", ".join(f"{count:,} {name}" for name, count in totals.items())
        say(f"{counted(sum(totals.values()), 'error')}: {kinds}.")
        if len(shown) < len(groups):
            say(f"These are {len(shown):,} of {len(groups):,} groups (--top N).")
    else:
        say("There are no such errors." if label or kind else "There are no errors.")


def _show(groups: list[ErrorGroup], total: int, cases: int | None) -> None:
    from grammardsl_tui.commands.tables import show
    from grammardsl_tui.drawing.text import styled

    table = listings.table(
        "count", "share", "construct", "kind", "built → wanted", "first at", figures=2
    )
    for group in groups:
        cells = (f"{group.count:,}", f"{group.count / total:.1%}", group.label, group.kind)
        drawn = styled(group.example, "italic")
        if group.has_pattern:
            drawn = styled(group.pattern) + styled("\n") + drawn
        table.add_row(*map(styled, cells), drawn, listings.place(group.cases))
    show([table])
    if advice := [styled(group.advice) for group in groups if group.advice]:
        show([styled(""), *advice])
    for group in groups if cases else ():
        heading = f"\n{group.count:,} × {group.title}"
        show([styled(heading, "bold"), *listings.concordance(group.cases, cases)])
