"""`grammardsl lsp`: start the language server."""

from __future__ import annotations

import sys
from importlib.util import find_spec
from typing import Annotated

import typer

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl_tui.commands.output import say


def command(
    stdio: Annotated[bool, typer.Option("--stdio", help="Ignored: some editors pass it.")] = False,
) -> None:
    """Serve your own editor with errors, completion and live scores.

    It speaks the Language Server Protocol on standard input and output. The editor starts it.
    """
    if find_spec("pygls") is None:
        raise GrammarDslError('The language server needs pygls. Run: pip install "grammardsl[lsp]"')
    if sys.stdin.isatty():
        say("This is for an editor to start: see docs/guides/editors.md. Ctrl+D ends it.")
    from grammardsl_tui.server.protocol import serve

    raise typer.Exit(serve())
