"""`grammardsl edit`: open the workbench."""

from __future__ import annotations

import os
import shlex
import sys
from pathlib import Path

from grammardsl.diagnostics import GrammarDslError
from grammardsl_tui.commands import options


def command(
    grammar: options.GrammarName,
    corpus: options.CorpusNames = None,
    retag: options.Retag = False,
    from_format: options.From = None,
    columns: options.Columns = None,
    skip_malformed: options.SkipMalformed = False,
) -> None:
    """Open the workbench.

    With no CORPUS, the one in grammar.toml is used. A sample opens as your own copy of it.
    """
    _need_terminal(shlex.join(["grammardsl", "test", grammar, *(corpus or [])]))
    from grammardsl_tui import workbench

    with options.reading(from_format, columns, skip_malformed, retag) as read_options:
        workbench.run(grammar, corpus or [], read_options)


def grammar_here() -> str:
    """The grammar in the working folder, or else the first sample."""
    from grammardsl.manifest import MANIFEST

    return "." if Path(MANIFEST).exists() or any(Path().glob("[!.]*.scan")) else "manual"


def _need_terminal(instead: str) -> None:
    attached = all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout))
    if not attached or os.environ.get("TERM") == "dumb":
        lack = "this one cannot draw it (TERM=dumb)" if attached else "none is attached"
        raise GrammarDslError(
            f"The workbench needs a terminal, and {lack}.", f"For the scores alone, run: {instead}"
        )
