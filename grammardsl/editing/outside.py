"""The command that opens a file at a place in the user's own editor."""

from __future__ import annotations

import os
import shlex
import shutil
from pathlib import Path

from grammardsl.base.diagnostics import GrammarDslError

_PLACES = {
    ("vim", "nvim", "gvim"): ["+call cursor({line}, {byte})", "{file}"],
    ("nano",): ["+{line},{column}", "{file}"],
    ("emacs", "emacsclient", "kak", "micro"): ["+{line}:{column}", "{file}"],
    ("code", "codium", "code-insiders", "cursor"): ["--goto", "{file}:{line}:{column}"],
    ("hx", "helix", "subl", "zed"): ["{file}:{line}:{column}"],
    ("notepad",): ["{file}"],
}


def editor_command(path: Path, row: int, before: str) -> list[str]:
    """`before` is the text of that row up to the cursor. Raises GrammarDslError."""
    chosen = os.environ.get("VISUAL") or os.environ.get("EDITOR") or ""
    try:
        words = [chosen] if shutil.which(chosen) else shlex.split(chosen, posix=os.name != "nt")
    except ValueError:
        words = [chosen]
    if not words:
        raise GrammarDslError('No editor is set. Start again after, say, "export EDITOR=nano".')
    if not (program := shutil.which(words[0])):
        raise GrammarDslError(f'$VISUAL or $EDITOR names "{words[0]}", which is not installed.')
    name = Path(words[0]).stem
    form = next((_PLACES[names] for names in _PLACES if name in names), ["+{line}", "{file}"])
    place = {"line": row + 1, "column": len(before) + 1, "byte": len(before.encode()) + 1}
    return [program, *words[1:], *(part.format(file=path, **place) for part in form)]
