"""The files of a shift-reduce scan that has been taught nothing yet."""

from __future__ import annotations

import os
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.grammars.samples import write_new_files
from grammardsl.scans.shift_reduce.logs import HEADER
from grammardsl.scans.shift_reduce.setup import default_text

_COPIED = ("features", "concepts", "frames")


def prepare_untaught_scan(path: Path, over_words: bool) -> str:
    """Write an empty log and copies of the default files, and return the text for the scan.

    Nothing is overwritten.
    """
    if os.path.lexists(path):
        raise GrammarDslError(Diagnostic("exists already. Choose another name.", path))
    stem = path.stem
    lines = [
        "# This scan has no rules. It learns from the actions in its log: Shift+F8 teaches it.",
        "match shift-reduce",
        f'log "{stem}.log"',
        *(f'{name} "{stem}-{name}.txt"' for name in _COPIED),
        f"over {'words' if over_words else 'items'}",
    ]
    files = {f"{stem}-{name}.txt": default_text(name) for name in _COPIED}
    if over_words:
        files[f"{stem}-features.txt"] += default_text("chunk-features")
    if not os.path.lexists(path.with_suffix(".log")):
        files[f"{stem}.log"] = f"{HEADER}\n"
    write_new_files(path.parent, {Path(name): text.encode() for name, text in files.items()})
    return "\n".join([*lines, ""])
