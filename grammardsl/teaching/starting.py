"""The files of a shift-reduce scan that has been taught nothing yet."""

from __future__ import annotations

import os
from pathlib import Path

from grammardsl.samples import write_new_files
from grammardsl.shift_reduce.logs import HEADER
from grammardsl.shift_reduce.setup import default_text

_COPIED = ("features", "concepts", "frames")


def write_untaught_scan(path: Path, over_words: bool) -> None:
    """The scan, an empty log, and its own copies of the default files. Nothing is overwritten."""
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
    files[path.name] = "\n".join([*lines, ""])
    write_new_files(path.parent, {Path(name): text.encode() for name, text in files.items()})
