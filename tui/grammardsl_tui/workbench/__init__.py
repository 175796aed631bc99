"""The workbench: the screen on which a grammar is edited against a corpus."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from grammardsl.diagnostics import GrammarDslError
from grammardsl.formats import ReadOptions, corpus_files


def run(grammar: str | Path, corpus: Sequence[str | Path], options: ReadOptions) -> None:
    """Open the workbench, and return when the author leaves it."""
    from grammardsl.workspace import Workspace
    from grammardsl_tui.workbench.app import Workbench
    from grammardsl_tui.workbench.pace import keyboard_first

    if "-" in map(str, corpus):
        raise GrammarDslError(
            "The workbench needs standard input for the keyboard. Put the corpus in a file."
        )
    if corpus:
        corpus_files(corpus)  # a mistyped name is easier to put right at the prompt
    workspace = Workspace(grammar, corpus, options)
    app = Workbench(workspace)
    try:
        with keyboard_first():
            app.run()
    finally:
        workspace.close()
    if app.return_code:
        raise SystemExit(app.return_code)
