"""Proposing that two scans change places."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from pathlib import Path

from grammardsl.grammars.grammar import Grammar
from grammardsl.grammars.scan_list import swapped
from grammardsl.learning.rules.edits import Change, Edit


def swaps(grammar: Grammar, index: int, others: Iterable[int]) -> Iterator[Edit]:
    """Only a `grammar.toml` can say that the order has changed."""
    manifest = grammar.manifest
    for other in others if manifest.path else ():
        assert manifest.path is not None
        first, second = (grammar.scans[n] for n in sorted((index, other)))
        names = (Path(os.path.relpath(s.path, manifest.folder)).as_posix() for s in (first, second))
        old = grammar.texts[manifest.path]
        lines = (tuple(text.split("\n")) for text in (old, swapped(old, *names)))
        title = f"Swap the scans {first.name} and {second.name}"
        yield Edit("swap", title, (Change(manifest.path, 1, *lines),), 0)
