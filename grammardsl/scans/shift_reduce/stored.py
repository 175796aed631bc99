"""A model's file, read far enough to check it without NumPy.

After the header come a line of JSON about the model, and then one for each of its parts.
"""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, GrammarError
from grammardsl.scans.shift_reduce.actions import Action, parse_action
from grammardsl.scans.shift_reduce.versions import unnumbered_body

STRUCTURES = ("vote", "list", "hierarchical-list", "tree", "hybrid")
FAULTS = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)
"""What JSON of the wrong shape leads to."""


class Stored(NamedTuple):
    path: Path
    structure: str
    source: str
    features: Sequence[Sequence[str]]
    actions: Sequence[Action]
    records: Sequence[str]


def damaged(path: Path) -> GrammarError:
    return GrammarError(
        Diagnostic("this model is damaged. Restore it, or learn it again.", path, 1)
    )


def read_stored(text: str, path: Path) -> Stored:
    """Raises GrammarError."""
    lines = unnumbered_body(text, path, "model")
    try:
        about, records = json.loads(lines[0]), lines[1:]
        actions = [parse_action(action) for action in about["actions"]]
        if about["size"] == len(records) and about["structure"] in STRUCTURES:
            details = about["structure"], about["source"], about["features"]
            return Stored(path, *details, actions, records)
    except (GrammarDslError, *FAULTS):
        pass
    raise damaged(path)
