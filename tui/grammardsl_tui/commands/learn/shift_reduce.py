"""`grammardsl learn shift-reduce`: action logs from a treebank, and a model from the logs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, counted, shown_path
from grammardsl_tui.commands import options
from grammardsl_tui.commands.learn import folder
from grammardsl_tui.commands.output import say
from grammardsl_tui.commands.progress import progress_bar

if TYPE_CHECKING:
    from grammardsl.model.sentence import Sentence
    from grammardsl.scans.shift_reduce.setup import Setup

Structure = Literal["vote", "list", "hierarchical-list", "tree", "hybrid"]


def command(
    corpus: Annotated[
        list[str],
        typer.Argument(
            metavar="CORPUS...", help="A treebank; or a shift-reduce scan, to renew its model."
        ),
    ],
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="A new or empty folder for the grammar."),
    ] = None,
    structure: Annotated[
        Structure | None, typer.Option(help="The decision structure. The default is vote.")
    ] = None,
    chunks: Annotated[
        Literal["hints", "items", "none"] | None,
        typer.Option(
            help="How to use the conll2000 chunks. The default is hints, if the labels are Penn's."
        ),
    ] = None,
    folds: Annotated[
        int | None,
        typer.Option("--folds", metavar="N", min=2, max=100, help="Also cross-validate."),
    ] = None,
    experiments: Annotated[
        bool,
        typer.Option(
            "--experiments", help="Also compare training sizes, numbers of features and structures."
        ),
    ] = False,
    *,
    read_options: options.Reading,
) -> None:
    """Learn a shift-reduce parser from a treebank.

    Given a shift-reduce scan instead, it renews the model from that scan's own log.
    """
    from grammardsl.formats.corpora import read_sentences
    from grammardsl.learning.shift_reduce import MODEL, grammar_files, setup_of

    if out:
        folder.check_free(out)
    if len(corpus) == 1 and corpus[0].endswith(".scan"):
        if structure or chunks:
            raise GrammarDslError("A scan has its own settings. Edit it, and leave the option out.")
        return _from_scan(Path(corpus[0]).absolute(), out, folds, experiments)
    if out is None:
        raise GrammarDslError("Say where the grammar should go, with --out DIR.")
    treebank = list(read_sentences(corpus, read_options))
    files = grammar_files(treebank, structure or "vote", chunks)
    setup = setup_of(files)
    files |= _measure(setup, folds, experiments, treebank)
    folder.write_grammar(out, files | {MODEL: _learn(setup)})


def _from_scan(path: Path, out: Path | None, folds: int | None, experiments: bool) -> None:
    """Renew the scan's model. `out` is for the figures."""
    from grammardsl.base.atomic import write_atomically
    from grammardsl.grammars.samples import is_bundled, write_new_files
    from grammardsl.language.sources import Sources
    from grammardsl.scans.common.scan_file import ScanFile
    from grammardsl.scans.shift_reduce.setup import Setup

    file = ScanFile(path.stem, path, Sources())
    if not re.search(r"(?m)^[ \t]*match[ \t]+shift-reduce", file.text):
        cause = 'does not say "match shift-reduce". Name a scan that does, or a treebank.'
        raise GrammarDslError(Diagnostic(cause, path))
    setup = Setup(file)
    if folds or experiments:
        figures = _measure(setup, folds, experiments)
        if out:
            write_new_files(out, {Path(name): text.encode() for name, text in figures.items()})
            say(f"Wrote the figures to {out}.")
        return
    if out:
        raise GrammarDslError("A scan's model is renewed in place, so it takes no --out.")
    if is_bundled(model := setup.model_path or path):
        cause = (
            "is part of a bundled sample, which is never changed. "
            f"Copy it: grammardsl new DIR --from-sample {model.resolve().parent.name}"
        )
        raise GrammarDslError(Diagnostic(cause, model))
    if not setup.model_path:
        cause = 'this scan learns as it loads. To store its model, add: model "model.txt"'
        raise GrammarDslError(Diagnostic(cause, path))
    if not setup.logs:
        raise GrammarDslError(Diagnostic("this scan has no logged actions to learn from.", path))
    if setup.model_text and not setup.model_text.startswith("# grammardsl shift-reduce model"):
        cause = "is not a model, so it was left alone. Give the scan's model another name."
        raise GrammarDslError(Diagnostic(cause, setup.model_path))
    write_atomically(setup.model_path, _learn(setup))
    say(f"Wrote {shown_path(setup.model_path)}.")


def _learn(setup: Setup) -> str:
    from grammardsl.scans.shift_reduce.logs import current
    from grammardsl.scans.shift_reduce.model import model_text

    with progress_bar("Learning") as report:
        model = setup.learn(report)
    logs = current(setup.logs)
    steps = counted(sum(len(log.actions) for log in logs), "action")
    features = counted(len(model.features.names), "feature")
    say(f"Learned from {steps} in {counted(len(logs), 'sentence')}, with {features}.")
    return model_text(model, setup.source)


def _measure(
    setup: Setup, folds: int | None, experiments: bool, treebank: Sequence[Sentence] = ()
) -> dict[str, str]:
    """Print the tables and the plot that were asked for, and return them as files."""
    if not (folds or experiments):
        return {}
    from rich.text import Text

    from grammardsl.learning.shift_reduce_folds import cross_validate, paper_tables
    from grammardsl_tui.commands.tables import measures_table, show
    from grammardsl_tui.drawing.plots import plot_text

    with progress_bar("Cross-validating") as report:
        if folds and not experiments:
            found = cross_validate(setup, folds, report, treebank)
        else:
            found = paper_tables(setup, folds, report)
    for table in found.tables:
        show([measures_table(table), Text()])
    if found.curve:
        show([*plot_text(found.curve, 78, 18)])
    return found.files()
