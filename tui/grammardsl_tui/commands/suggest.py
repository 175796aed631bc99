"""`grammardsl suggest`: small edits, each with its measured effect."""

from __future__ import annotations

import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.base.diagnostics import GrammarDslError, counted, shown_path
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say, write_json
from grammardsl_tui.commands.why import span_edges

if TYPE_CHECKING:
    from grammardsl.analysis.concordance import Occurrences
    from grammardsl.formats.reading import ReadOptions
    from grammardsl.grammars.grammar import Grammar
    from grammardsl.grammars.manifest import Manifest
    from grammardsl.learning.rules.suggestions import Suggestion
    from grammardsl.model.corpus import Corpus

_INTERRUPTED = 130
_RANKED = 10


def command(
    grammar: options.GrammarName,
    corpus: options.CorpusNames = None,
    label: options.Labels = None,
    kind: Annotated[
        str | None, typer.Option("--kind", metavar="KIND", help="Fix errors of this kind.")
    ] = None,
    group: Annotated[
        int | None,
        typer.Option("--group", metavar="N", min=1, help="Fix the Nth group that `errors` lists."),
    ] = None,
    sentence: Annotated[
        int | None,
        typer.Option("--sentence", metavar="N", help="Fix this sentence, counting from 1."),
    ] = None,
    span: Annotated[
        str | None,
        typer.Option("--span", metavar="A:B", help="Fix these words of it, as a Python slice."),
    ] = None,
    first: Annotated[
        int | None, typer.Option("--first", metavar="N", min=1, help="Stop after N proposals.")
    ] = None,
    ids: Annotated[
        list[str] | None,
        typer.Option("--apply", metavar="ID", help="Write the proposal with this id, or `best`."),
    ] = None,
    as_json: options.Json = False,
    *,
    read_options: options.ReadingToRun,
) -> None:
    """Propose small edits, each with its measured effect.

    Proposals appear as they are found, and Ctrl+C keeps those. With no CORPUS, the one in
    grammar.toml is used.
    """
    from itertools import islice

    from grammardsl.grammars.blind import read_visible
    from grammardsl.grammars.grammar import load
    from grammardsl.grammars.scored_labels import choosing
    from grammardsl.learning.rules.suggestions import ranked, suggest

    apply, *more = ",".join(ids).split(",") if ids else [None]
    if more:
        raise GrammarDslError(
            "--apply takes one id, because an edit changes the others' figures. "
            "Apply one, then search again."
        )
    if span is not None and sentence is None:
        raise GrammarDslError("--span needs --sentence N.")
    if sentence is not None and (kind or group):
        raise GrammarDslError("Choose a sentence or a group of errors, and not both.")
    loaded = load(grammar)
    if apply is not None:
        _refuse_sample(loaded)
    sentences = read_visible(loaded.manifest, corpus or [], read_options)
    loaded = choosing(loaded, options.labels_in(label), sentences)
    options.mention_partial(loaded.manifest.labels.chosen)
    focus = None
    if sentence is not None:
        focus = _words(sentences, sentence, span)
    elif sentences.has_reference and (label or kind or group):
        focus = _errors(loaded, sentences, kind, group)
    found: list[Suggestion] = []
    interrupted = False
    quiet = replace(read_options, on_notice=None)
    # Standard input cannot be read a second time, so its splitting is left alone.
    reread = (
        None
        if "-" in (corpus or [])
        else partial(read_visible, sources=corpus or [], options=quiet)
    )
    try:
        for each in islice(suggest(loaded, sentences, focus, reread=reread), first):
            like = next((other for other in found if other.is_like(each)), None)
            found.append(each)
            if each.id == apply:
                break
            if not as_json and apply is None:
                _show(each, like)
    except KeyboardInterrupt:
        interrupted = True
    applying = apply is not None and not interrupted
    if applying:
        found = [_choose(found, apply)]
        _apply(loaded, found[0], sentences, read_options, reread)
    rows = ranked(found)
    if as_json:
        listed = [
            best.to_json() | {"alternatives": [each.to_json() for each in others]}
            for best, *others in rows
        ]
        write_json({"suggestions": listed, "interrupted": interrupted, "applied": applying})
    elif applying:
        _show(found[0])
    else:
        _rank(rows)
    if interrupted:
        say("The search was interrupted. No file was changed.")
        raise typer.Exit(_INTERRUPTED)


def _words(corpus: Corpus, number: int, span: str | None) -> Occurrences:
    from grammardsl.learning.rules.suggestions import words_in_focus

    if not 1 <= number <= len(corpus):
        size = counted(len(corpus), "sentence")
        raise GrammarDslError(f"There is no sentence {number}. The corpus has {size}, from 1.")
    return words_in_focus(
        corpus, number - 1, *span_edges(span or ":", len(corpus[number - 1].words))
    )


def _errors(grammar: Grammar, corpus: Corpus, kind: str | None, number: int | None) -> Occurrences:
    import numpy as np

    from grammardsl.analysis.concordance import Occurrences
    from grammardsl.analysis.errors import error_groups, of_kind
    from grammardsl.grammars.evaluating import evaluate

    evaluation = evaluate(grammar, corpus)
    groups = of_kind(error_groups(evaluation), kind)
    if not groups:
        raise GrammarDslError("There are no such errors.")
    if number is None:
        start = np.concatenate([group.cases.start for group in groups])
        return Occurrences(corpus, start, np.concatenate([group.cases.end for group in groups]))
    if number > len(groups):
        raise GrammarDslError(f"There is no group {number}: `errors` lists {len(groups):,}.")
    chosen = groups[number - 1]
    say(f"For {chosen.count:,} × {chosen.label} {chosen.kind}: {chosen.pattern}")
    return chosen.cases


def _refuse_sample(grammar: Grammar) -> None:
    from grammardsl.grammars.samples import GRAMMARS

    if any(path.resolve().is_relative_to(GRAMMARS.resolve()) for path in grammar.files):
        raise GrammarDslError(
            "A bundled sample is never changed. Copy it: grammardsl new DIR --from-sample NAME"
        )


def _choose(found: list[Suggestion], name: str | None) -> Suggestion:
    if name == "best":
        found = [each for each in found if not each.broken_tests]
    named = (each for each in found if name in (each.id, "best"))
    chosen = max(named, key=lambda each: each.worth, default=None)
    if chosen is None:
        raise GrammarDslError(
            f'No proposal is "{name}". An id needs the grammar, corpus and options that gave it.'
            if found
            else "There is no proposal to apply."
        )
    return chosen


def _apply(
    grammar: Grammar,
    chosen: Suggestion,
    corpus: Corpus,
    how: ReadOptions,
    reread: Callable[[Manifest], Corpus] | None,
) -> None:
    """Write the edit. The history gets the grammar as it was, and then as it is."""
    from grammardsl.grammars.blind import blind_corpus
    from grammardsl.grammars.grammar import load
    from grammardsl.workspace.files.buffers import Buffer, save_together
    from grammardsl.workspace.history.recording import record
    from grammardsl.workspace.history.store import History

    history, before = History(grammar.manifest.location), None
    with _history_may_fail():
        blind = blind_corpus(grammar.manifest, how)
        before = record(history, grammar, corpus, blind)
    # This refuses a file that changed, or came to be, during the search.
    save_together([Buffer(p, text, grammar.texts.get(p, "")) for p, text in chosen.texts.items()])
    for path in chosen.texts:
        say(f"{'Changed' if path in grammar.texts else 'Created'} {shown_path(path)}.")
    if before is not None:
        edited = load(history.location)
        with _history_may_fail():
            if reread and edited.manifest.text != grammar.manifest.text:
                corpus, blind = reread(edited.manifest), blind_corpus(edited.manifest, how)
            record(history, edited, corpus, blind)
        name = shlex.quote(shown_path(history.location))
        say(f"To take it back: grammardsl history {name} --restore {before.number}")


@contextmanager
def _history_may_fail() -> Iterator[None]:
    try:
        yield
    except GrammarDslError as error:
        say(f"The history was not recorded. {error}")


def _show(suggestion: Suggestion, like: Suggestion | None = None) -> None:
    """A proposal that is `like` an earlier one needs no examples of its own."""
    from grammardsl_tui.commands.tables import show
    from grammardsl_tui.drawing.proposals import details, figures
    from grammardsl_tui.drawing.text import styled

    heading = styled(f"{suggestion.id}  {suggestion.edit.title}", "bold")
    lines = (styled(*line) for line in details(suggestion, "green", "red", examples=not like))
    outcome = figures(suggestion) + (f"; another way to do {like.id}" if like else "")
    show([heading, styled(outcome), *lines, styled("")])


def _rank(rows: list[list[Suggestion]]) -> None:
    from grammardsl_tui.commands.listings import table
    from grammardsl_tui.commands.tables import show
    from grammardsl_tui.drawing.proposals import (
        NOTHING,
        STAND_INS,
        cells,
        change_heading,
        reach_heading,
        title,
    )
    from grammardsl_tui.drawing.text import styled

    if not rows:
        say(NOTHING)
        return
    top = rows[0][0]
    best = table(
        change_heading(top), "fixed", "broken", reach_heading(top), "id", "edit", figures=4
    )
    for each, *others in rows[:_RANKED]:
        helped = f"{each.evidence.helped:,}"
        best.add_row(*map(styled, (*cells(each), helped, each.id, title(each))))
        if others:
            best.add_row(*[""] * 5, styled(f"or {' '.join(o.id for o in others)}", "dim"))
    show([best])
    share = f"The best {_RANKED} of " * (len(rows) > _RANKED) + counted(len(rows), "proposal")
    say(f"{share}, each measured alone. To take one, add --apply ID.")
    say("They are ranked by the gain to expect on new text.")
    if top.evidence.unit == "stretch":
        say(STAND_INS)
