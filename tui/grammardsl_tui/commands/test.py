"""`grammardsl test`: run the test lines, score the corpus and check the minimums."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import BAD_INPUT, FAILED, say, write_json
from grammardsl_tui.commands.scheduler import Scheduler, running_on
from grammardsl_tui.commands.score import ParamsFile


def command(
    grammar: options.GrammarName,
    corpus: options.CorpusNames = None,
    label: options.Labels = None,
    as_json: options.Json = False,
    min_f1: Annotated[
        float | None,
        typer.Option(
            "--min-f1", metavar="X", help="Fail below this F1 (0 to 1), not grammar.toml's f1."
        ),
    ] = None,
    baseline: Annotated[
        Path | None,
        typer.Option(
            "--baseline", metavar="FILE", help="Show what changed since, and fail if a score fell."
        ),
    ] = None,
    save_baseline: Annotated[
        Path | None,
        typer.Option("--save-baseline", metavar="FILE", help="Save these results as a baseline."),
    ] = None,
    junit: Annotated[
        Path | None, typer.Option("--junit", metavar="FILE", help="Write a JUnit XML report.")
    ] = None,
    params: ParamsFile = None,
    scheduler: Scheduler = None,
    *,
    read_options: options.ReadingToRun,
) -> None:
    """Run the test lines, score the corpus and check the minimums.

    With no CORPUS, the one in grammar.toml is used. The exit status is 1 if anything failed, and
    2 if there is nothing to test or a minimum cannot be checked.
    """
    from grammardsl.checking import baselines
    from grammardsl.checking.junit import write_junit
    from grammardsl.checking.verdict import judge
    from grammardsl.grammars.grammar import load
    from grammardsl.scoring.evalb_params import read_params

    if min_f1 is not None and not 0 <= min_f1 <= 1:
        advice = f" Did you mean {min_f1 / 100:g}?" if 1 < min_f1 <= 100 else ""
        raise GrammarDslError(f"--min-f1 should be a fraction from 0 to 1.{advice}")
    if params and (baseline or save_baseline):
        raise GrammarDslError("A baseline cannot hold evalb's scores. Use --min-f1 with --params.")
    rules = read_params(params) if params else None
    loaded, labels = load(grammar), options.labels_in(label)
    before = baselines.read_baseline(baseline) if baseline else None
    with running_on(scheduler) as run:
        verdict = judge(loaded, corpus or [], read_options, min_f1, before, rules, run, labels)
    if as_json:
        write_json(verdict.to_json())
    else:
        from grammardsl_tui.commands.verdict_view import show_verdict

        show_verdict(verdict)
    for note in verdict.notes:
        say(note)
    if junit:
        write_junit(junit, verdict)
    if save_baseline:
        if not verdict.passed and baseline and baseline.resolve() == save_baseline.resolve():
            say(f"The run failed, so {baseline} is unchanged. To accept it, drop --baseline.")
        else:
            now = baselines.baseline_of(verdict.evaluation, verdict.translation)
            baselines.write_baseline(save_baseline, now)
            say(f"Saved the baseline in {save_baseline}.")
    if unchecked := [check.name for check in verdict.checks if not check.checkable]:
        say(f"Name a corpus whose reference can check {', '.join(unchecked)}, or drop the minimum.")
        raise typer.Exit(BAD_INPUT)
    if not verdict.passed:
        raise typer.Exit(FAILED)
