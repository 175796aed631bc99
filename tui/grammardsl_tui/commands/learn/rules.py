"""`grammardsl learn rules`: the search behind `suggest`, with nobody watching."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from grammardsl.base.diagnostics import counted
from grammardsl_tui.commands import options
from grammardsl_tui.commands.learn import folder
from grammardsl_tui.commands.output import say, write, write_json
from grammardsl_tui.commands.progress import progress_bar

if TYPE_CHECKING:
    from grammardsl.learning.estimate import Estimate
    from grammardsl.learning.rules.induction import Progress


def command(
    corpus: options.NeededCorpusNames,
    out: folder.Out,
    start: folder.Start = None,
    max_rules: Annotated[
        int, typer.Option("--max-rules", metavar="N", min=1, help="The most rules in all.")
    ] = 500,
    label: options.Labels = None,
    as_json: options.Json = False,
    *,
    read_options: options.Reading,
) -> None:
    """Learn readable rule scans from reference brackets.

    Ctrl+C stops the search, and writes the best grammar so far.
    """
    from tempfile import TemporaryDirectory

    from grammardsl.formats.corpora import read_corpus
    from grammardsl.grammars.blind import read_visible
    from grammardsl.grammars.grammar import load
    from grammardsl.learning.words.learner import learner_for, rereading

    folder.check_free(out)
    given = load(start) if start else None
    if given:
        sentences = read_visible(given.manifest, corpus, read_options)
    else:
        sentences = read_corpus(*corpus, options=read_options)
    with TemporaryDirectory() as scratch:
        labels, reread = options.labels_in(label), rereading(corpus, read_options)
        learner = learner_for(sentences, Path(scratch), given, max_rules, labels, reread)
        options.mention_partial(learner.standing.evaluation.chosen)
        steps = []
        try:
            with progress_bar("Learning rules") as report:
                for step in learner.steps():
                    steps.append(step)
                    report(step.done, step.total)
        except KeyboardInterrupt:
            say("Stopped. Writing the best grammar so far.")
        files = learner.files()
        steps.append(learner.progress(1, 1))
        estimate = learner.estimate
    picture = _report(steps, estimate, as_json)
    if given:
        say("The held-out figure is too high if the starting grammar was written on this corpus.")
    folder.write_grammar(out, files | {"accuracy.svg": picture})


def _report(steps: Sequence[Progress], estimate: Estimate, as_json: bool) -> str:
    """Print accuracy against rule count, and return it as a picture."""
    from grammardsl.base.plots.plot import Curve, Plot
    from grammardsl.base.plots.svg import draw_svg
    from grammardsl_tui.drawing.plots import plot_text

    shown = [step for step in steps if step.rules] or steps
    unseen = [step for step in shown if not step.all_searched] or shown
    series = [
        Curve("searched", [(step.rules, 100 * step.searched_f1) for step in shown]),
        Curve("held out", [(step.rules, 100 * step.held_f1) for step in unseen]),
    ]
    plot, last = Plot("Accuracy against rule count", "rules", "F1", series, True), steps[-1]
    if as_json:
        rows = [
            {
                "rules": s.rules,
                "searched_f1": round(s.searched_f1, 4),
                "held_out_f1": round(s.held_f1, 4),
            }
            for s in steps
        ]
        write_json({**rows[-1], "held_out": estimate.to_json(), "steps": rows})
    else:
        write("".join(f"{line.plain.rstrip()}\n" for line in plot_text(plot, 72, 14)))
        write(
            f"{counted(last.rules, 'rule')}: F1 {100 * last.searched_f1:.2f} on the searched "
            f"sentences.\n{estimate}\n"
        )
        if last.all_searched and estimate.counts.reference:
            write("No choice had rested on those. They were learned from afterwards.\n")
    return draw_svg(plot)
