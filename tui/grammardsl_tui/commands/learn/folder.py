"""The folder that every kind of `learn` writes its grammar to."""

from __future__ import annotations

import os
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl_tui.commands.options import mention_edited_copy
from grammardsl_tui.commands.output import say

Out = Annotated[
    Path, typer.Option("--out", metavar="DIR", help="A new or empty folder for the grammar.")
]
Start = Annotated[
    str | None,
    typer.Option(
        "--start",
        metavar="GRAMMAR",
        help="Start from a copy of this grammar.",
        callback=mention_edited_copy,
    ),
]


def check_free(out: Path) -> None:
    """Refuse before the learning starts, so that no work is lost."""
    nearest = next(path for path in (out, *out.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise GrammarDslError(Diagnostic("is not a folder. Choose another --out.", nearest))
    if not os.access(nearest, os.R_OK | os.W_OK | os.X_OK):
        raise GrammarDslError(Diagnostic("cannot be written. Choose another --out.", nearest))
    if nearest == out and any(not name.startswith(".") for name in os.listdir(out)):
        cause = "is not empty, and nothing is overwritten. Choose another --out."
        raise GrammarDslError(Diagnostic(cause, out))


def write_grammar(out: Path, files: Mapping[str, str], flags: str = "") -> None:
    """Write the files. Without a `grammar.toml`, one is added that runs the scans in order.

    `flags` go on the `test` command that is offered as the next step.
    """
    import json

    from grammardsl.grammars.manifest import MANIFEST
    from grammardsl.grammars.samples import write_new_files

    scans = json.dumps([name for name in files if name.endswith(".scan")], ensure_ascii=False)
    texts = {name: text for name, text in files.items() if name != MANIFEST}
    # Last, so that a folder that was cut short is not taken for a whole grammar.
    texts[MANIFEST] = files.get(MANIFEST, f"scans = {scans}\n")
    write_new_files(out, {Path(name): text.encode() for name, text in texts.items()})
    step = f"grammardsl test {shlex.quote(str(out))} CORPUS {flags}".strip()
    say(f"Wrote {out}. To score it on other sentences, run: {step}")
