"""`grammardsl rules`: how often each rule fired, how often it was right, and what it is worth."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl_tui.commands import listings, options
from grammardsl_tui.commands.output import say, write_json

if TYPE_CHECKING:
    from grammardsl.analysis.rule_statistics import RuleStatistics

_RULE_WIDTH = 56


def command(
    grammar: options.GrammarName,
    corpus: options.CorpusNames = None,
    place: Annotated[
        str | None,
        typer.Option("--rule", metavar="FILE:LINE", help="Only this rule, with its sentences."),
    ] = None,
    ablation: Annotated[
        bool, typer.Option("--ablate", help="Measure the F1 that is lost without each rule.")
    ] = False,
    cases: listings.MostCases = None,
    label: options.Labels = None,
    as_json: options.Json = False,
    *,
    read_options: options.ReadingToRun,
) -> None:
    """List each rule's hits, its share right and its time.

    With no CORPUS, the one in grammar.toml is used.
    """
    from grammardsl.analysis.judged_scores import NO_F1
    from grammardsl.analysis.rule_statistics import ablate, rule_at, rule_statistics, time_rules
    from grammardsl.grammars.cascade import Cascade
    from grammardsl.grammars.grammar import load
    from grammardsl.grammars.scored_labels import choosing
    from grammardsl.scoring.evaluation import score_layer

    loaded = load(grammar)
    sentences = listings.open_corpus(loaded.manifest, corpus or [], read_options)
    if ablation and sentences.judged:
        raise GrammarDslError(NO_F1)
    if ablation and not sentences.has_reference:
        raise GrammarDslError("The corpus has no brackets, so there is no F1 to lose.")
    loaded = choosing(loaded, options.labels_in(label), sentences)
    layers = loaded.layers(Cascade(sentences))
    evaluation = score_layer(layers[-1], loaded.manifest.labels)
    options.mention_partial(evaluation.chosen)
    rules = rule_statistics(loaded.scans, layers, evaluation)
    if place is not None:
        rules = [rule_at(rules, place)]
    times = dict(time_rules(_tracked(rules, "Timing each rule"), loaded.scans, layers))
    left_out = _tracked(rules, "Leaving out each rule") if ablation else ()
    losses = dict(ablate(left_out, loaded.scans, layers, evaluation))
    most = cases if place else cases or 0
    if not as_json:
        _show(rules, times, losses, most)
        return
    listed = [rule.to_json() for rule in rules]
    for rule, entry in zip(rules, listed, strict=True):
        entry["seconds"] = times.get(rule)
        if ablation:
            entry["f1_lost"] = losses.get(rule)
        if most != 0:
            entry["cases"] = [line.to_json() for line in rule.cases.lines(most)]
    known = sentences.has_reference and not sentences.judged
    write_json({"f1": evaluation.overall.f1 if known else None, "rules": listed})


def _tracked(rules: Sequence[RuleStatistics], work: str) -> Iterable[RuleStatistics]:
    from rich.console import Console
    from rich.progress import track

    if sys.stderr is None or not sys.stderr.isatty():
        return rules
    return track(rules, work, console=Console(stderr=True), transient=True)


def _show(
    rules: Sequence[RuleStatistics],
    times: Mapping[RuleStatistics, float],
    losses: Mapping[RuleStatistics, float],
    cases: int | None,
) -> None:
    from grammardsl_tui.commands.tables import show
    from grammardsl_tui.drawing.concordance import fitted
    from grammardsl_tui.drawing.text import styled

    figures = ["hits", "wrong", "right", "ms", *["F1 lost"] * bool(losses)]
    table = listings.table(*figures, "place", "rule", figures=len(figures))
    for rule in rules:
        loss = f"{losses[rule] * 100:.3f}" if rule in losses else ""
        cells = [f"{rule.hits:,}", f"{rule.wrong:,}" if rule.judged else "", rule.share]
        cells += [f"{times[rule] * 1000:,.1f}" if rule in times else "", loss]
        text = rule.text if len(rules) == 1 else fitted(rule.text, _RULE_WIDTH).rstrip()
        table.add_row(*map(styled, (*cells[: len(figures)], rule.place, text)))
    show([table])
    for rule in rules if cases != 0 else ():
        show([styled(f"\n{rule.place}", "bold"), *listings.concordance(rule.cases, cases)])
    if len(times) > 1 and (total := sum(times.values())):
        slowest = max(times, key=times.__getitem__)
        say(f"The slowest rule is {slowest.place}, with {times[slowest] / total:.0%} of the time.")
    if any(0 < rule.judged < rule.hits for rule in rules):
        say("4/5 is 4 right of the 5 hits that were judged.")
    if any(rule.by_words for rule in rules):
        say("~ The rule builds nothing scored. It is right if its words end up in right brackets.")
