"""`grammardsl score`: score any system's output, as conlleval or evalb would."""

from __future__ import annotations

import os
import shlex
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

import typer

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say, write, write_json

ParamsFile = Annotated[
    Path | None,
    typer.Option("--params", metavar="FILE", help="Score as evalb does, with this parameter file."),
]


def command(
    predicted: Annotated[
        str, typer.Argument(metavar="PREDICTED", help="A file, a folder, or - for standard input.")
    ],
    reference: Annotated[
        str | None, typer.Argument(metavar="REFERENCE", help="The same words, in any format.")
    ] = None,
    label: options.Labels = None,
    as_json: options.Json = False,
    params: ParamsFile = None,
    match: Annotated[
        Literal["exact", "strict", "overlap"],
        typer.Option(
            help="strict drops chunks with ill-formed tags; overlap needs one shared word."
        ),
    ] = "exact",
    layout: Annotated[
        Literal["table", "conlleval", "evalb"], typer.Option(help="Print as that program does.")
    ] = "table",
    count_root: Annotated[
        bool, typer.Option("--count-root", help="With --params, count each tree's outer wrapper.")
    ] = False,
    *,
    read_options: options.Reading,
) -> None:
    """Score any system's output, as conlleval or evalb would.

    With no REFERENCE, each line ends in the reference's chunk tag and then the predicted one.
    """
    from grammardsl.scoring import layouts
    from grammardsl.scoring.evalb_params import read_params
    from grammardsl.scoring.systems import score_files

    if not params and (layout == "evalb" or count_root):
        option = "--count-root" if count_root else "--layout evalb"
        raise GrammarDslError(f"{option} needs a parameter file, as in --params COLLINS.prm.")
    if layout == "conlleval" and params:
        raise GrammarDslError("--params scores as evalb does. Use --layout evalb, or drop it.")
    if label and layout == "evalb":
        raise GrammarDslError("evalb's layout counts every label. Drop --label or --layout.")
    if as_json and layout != "table":
        raise GrammarDslError("Choose either --json or --layout.")
    if reference is None and (read_options.columns or read_options.format not in (None, "conll")):
        raise GrammarDslError("--from and --columns need two files: PREDICTED REFERENCE.")
    _refuse_grammar(predicted, reference)
    if reference is not None:
        _refuse_grammar(reference, predicted)
    rules = replace(read_params(params), count_root=count_root) if params else None
    score = score_files(predicted, reference, match, rules, read_options)
    score = score.confined_to(options.labels_in(label))
    if as_json:
        write_json(score.to_json())
    elif layout == "conlleval":
        write(layouts.conlleval_layout(score))
    elif layout == "evalb" and score.evalb:
        write(layouts.evalb_layout(score.evalb))
    else:
        from grammardsl_tui.commands.score_view import show_score

        show_score("standard input" if predicted == "-" else predicted, score)
    for note in score.notes:
        say(note)


def _refuse_grammar(name: str, corpus: str | None) -> None:
    """A grammar's files would otherwise be read as prose."""
    from grammardsl.grammars.manifest import MANIFEST, holds_grammar
    from grammardsl.grammars.samples import sample_names

    path = Path(name)
    if os.path.isdir(path):
        is_grammar = holds_grammar(path)
    elif os.path.exists(path):
        is_grammar = path.name == MANIFEST or path.suffix.lower() == ".scan"
    else:
        is_grammar = name in sample_names()
    if is_grammar:
        instead = shlex.join(["grammardsl", "test", name, *([corpus] if corpus else [])])
        raise GrammarDslError(
            f"{name} is a grammar, and score takes a system's output. To score it, run: {instead}"
        )
