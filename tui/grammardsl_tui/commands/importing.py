"""`grammardsl import`: convert another tool's grammar."""

from __future__ import annotations

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from grammardsl.base.diagnostics import GrammarDslError, counted
from grammardsl_tui.commands.output import say


def _known_tool(tool: str) -> str:
    if tool == "nltk":
        return tool
    if Path(tool).suffix or os.path.isfile(tool):
        cause, file = "The tool's name comes before the file", shlex.quote(tool)
    else:
        cause, file = f'Only nltk grammars can be imported, and not "{tool}"', "FILE"
    raise GrammarDslError(f"{cause}. Run: grammardsl import nltk {file} --out DIR")


def command(
    tool: Annotated[
        str, typer.Argument(metavar="nltk", help="The grammar's tool.", callback=_known_tool)
    ],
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
    from grammardsl.grammars.importing.nltk_grammar import import_grammar
    from grammardsl.grammars.importing.nltk_sources import find_grammar

    if variable and file.suffix.lower() != ".py":
        raise GrammarDslError("--variable chooses a string in a .py file. Leave it out for text.")
    names = import_grammar(find_grammar(file.expanduser(), variable, loop), out.expanduser())
    say(f"Wrote {counted(len(names) - 1, 'scan')} in {out}. Next:")
    say(f"  grammardsl edit {shlex.quote(str(out))} CORPUS")
