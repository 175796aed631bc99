"""`grammardsl import`: convert another tool's grammar."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import Annotated, Literal

import typer

from grammardsl_tui.commands.output import say


def command(
    tool: Annotated[Literal["nltk"], typer.Argument(metavar="nltk", help="The grammar's tool.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A text file or a .py file.")],
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="The folder to write it in.")],
    loop: Annotated[
        int | None, typer.Option("--loop", metavar="N", min=1, help="Run the stages N times.")
    ] = None,
    variable: Annotated[
        str | None,
        typer.Option("--variable", metavar="NAME", help="Which string of a .py file to convert."),
    ] = None,
) -> None:
    """Convert an NLTK chunk grammar to scans that give the same trees.

    A .py file is read and never run. No file is overwritten.
    """
    from grammardsl.diagnostics import GrammarDslError, counted
    from grammardsl.importing.nltk_grammar import import_grammar
    from grammardsl.importing.nltk_sources import find_grammar

    if variable and file.suffix.lower() != ".py":
        raise GrammarDslError("--variable chooses a string in a .py file. Leave it out for text.")
    names = import_grammar(find_grammar(file.expanduser(), variable, loop), out.expanduser())
    say(f"Wrote {counted(len(names) - 1, 'scan')} in {out}. Next:")
    say(f"  grammardsl edit {shlex.quote(str(out))} CORPUS")
