"""`grammardsl new`: start a grammar."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import Annotated

import typer

from grammardsl_tui.commands.options import mention_copy_of
from grammardsl_tui.commands.output import say


def command(
    folder: Annotated[str, typer.Argument(metavar="DIR", help="The folder to write it in.")],
    from_sample: Annotated[
        str | None,
        typer.Option("--from-sample", metavar="NAME", help="Copy a sample, such as manual."),
    ] = None,
) -> None:
    """Start a grammar that runs as it is.

    It has two scans and a few sentences to score them on. No file is overwritten.
    """
    from grammardsl.grammars.manifest import MANIFEST, locate, read_manifest
    from grammardsl.grammars.samples import copy_sample
    from grammardsl.grammars.starter import write_starter

    path = Path(folder).expanduser()
    if from_sample is None:
        write_starter(path)
    else:
        copy_sample(from_sample, path)
        mention_copy_of(from_sample)
    name = shlex.quote(str(path))
    say(f"Started a grammar in {path}. Next:")
    say(f"  grammardsl edit {name}    open it in the workbench")
    say(f"  grammardsl test {name}    run its test lines and score it")
    if from_sample and read_manifest(locate(path)).minimum:
        say(f"The minimums in {path / MANIFEST} suit the sample's corpus. Set your own for yours.")
