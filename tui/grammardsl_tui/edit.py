"""`grammardsl edit`: open the workbench."""

from __future__ import annotations

import os
import shlex
import sys
from pathlib import Path

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl_tui.commands import options
from grammardsl_tui.commands.output import say


def command(
    grammar: options.EditedGrammarName,
    corpus: options.CorpusNames = None,
    label: options.Labels = None,
    *,
    read_options: options.ReadingToRun,
) -> None:
    """Open the workbench.

    With no CORPUS, the one in grammar.toml is used. A sample opens as your own copy of it.
    """
    _need_terminal(shlex.join(["grammardsl", "test", grammar, *(corpus or [])]))
    from grammardsl.grammars.manifest import locate
    from grammardsl.grammars.samples import is_bundled
    from grammardsl.workspace.files.copies import editable_location
    from grammardsl_tui import workbench

    is_sample = is_bundled(locate(grammar))
    workbench.run(grammar, corpus or [], read_options, options.labels_in(label))
    if is_sample:
        copy = shlex.quote(str(editable_location(grammar)))
        say(f"Your copy of the sample is {copy}")
        say(f"To score it, and not the bundled one, run: grammardsl test {copy}")


def grammar_here() -> str:
    """The grammar in the working folder, or else the first sample."""
    from grammardsl.grammars.manifest import holds_grammar

    return "." if holds_grammar(Path()) else "manual"


def _need_terminal(instead: str) -> None:
    attached = all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stdout))
    if not attached or os.environ.get("TERM") == "dumb":
        lack = "this one cannot draw it (TERM=dumb)" if attached else "none is attached"
        raise GrammarDslError(
            f"The workbench needs a terminal, and {lack}.", f"For the scores alone, run: {instead}"
        )
