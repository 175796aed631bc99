"""Writing a file of results without destroying a file of another kind."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

from grammardsl.base.atomic import write_atomically
from grammardsl.base.decoding import read_text
from grammardsl.base.diagnostics import Diagnostic, GrammarDslError


def write_results(path: Path, text: str, kind: str, signature: str) -> None:
    """Replace only a file that holds `signature`: one slip can put a corpus after the option."""
    if str(path) == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise GrammarDslError(Diagnostic(f"is not a file. Name a file for the {kind}.", path))
    if os.path.exists(path) and not _replaceable(path, signature):
        message = f"exists and is not a {kind}, so it is left alone. Name another file."
        raise GrammarDslError(Diagnostic(message, path))
    write_atomically(path, text)


def _replaceable(path: Path, signature: str) -> bool:
    with suppress(GrammarDslError):
        text = read_text(path)
        return signature in text or not text.strip()
    return False
