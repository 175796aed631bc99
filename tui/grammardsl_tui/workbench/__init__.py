"""The workbench: the screen on which a grammar is edited against a corpus."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.formats.folders import corpus_files
from grammardsl.formats.reading import ReadOptions


def _allow_256_colours() -> None:
    """Plain xterm and tmux have 256 colours but claim 8, in which the themes are unreadable."""
    if os.environ.get("TERM") in ("xterm", "screen", "tmux") and not os.environ.get("COLORTERM"):
        os.environ.setdefault("TEXTUAL_COLOR_SYSTEM", "256")


def run(
    grammar: str | Path,
    corpus: Sequence[str | Path],
    options: ReadOptions,
    scored: Sequence[str] = (),
) -> None:
    """Open the workbench, and return when the author leaves it."""
    _allow_256_colours()  # Textual reads this when it is imported
    from grammardsl.workspace.state import Workspace
    from grammardsl_tui.workbench.app import Workbench
    from grammardsl_tui.workbench.pace import keyboard_first

    if "-" in map(str, corpus):
        raise GrammarDslError(
            "The workbench needs standard input for the keyboard. Put the corpus in a file."
        )
    if corpus:
        corpus_files(corpus)  # a mistyped name is easier to put right at the prompt
    workspace = Workspace(grammar, corpus, options, scored)
    app = Workbench(workspace)
    try:
        with keyboard_first():
            app.run()
    finally:
        workspace.close()
    if app.return_code:
        raise SystemExit(app.return_code)
