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
from grammardsl.scans.shift_reduce.versions import body, header

STRUCTURES = ("vote", "list", "hierarchical-list", "tree", "hybrid")
FAULTS = (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError)
"""What JSON of the wrong shape leads to."""


class Stored(NamedTuple):
    path: Path
    structure: str
    source: str
    features: Sequence[Sequence[str]]
    actions: Sequence[Action]
    records: str
    """Its other lines, each with its newline."""


def damaged(path: Path) -> GrammarError:
    return GrammarError(
        Diagnostic("this model is damaged. Restore it, or learn it again.", path, 1)
    )


def read_stored(text: str, path: Path) -> Stored:
    """Raises GrammarError."""
    # A model is long, so it is cut into lines only if it is not as it was written.
    if text.startswith(first := header("model") + "\n") and (
        found := _stored(text, len(first), path)
    ):
        return found
    if found := _stored("".join(f"{line}\n" for _, line in body(text, path, "model")), 0, path):
        return found
    raise damaged(path)


def _stored(text: str, start: int, path: Path) -> Stored | None:
    try:
        end = text.index("\n", start) + 1
        about, records = json.loads(text[start:end]), text[end:]
        actions = [parse_action(action) for action in about["actions"]]
        whole = text.endswith("\n") and about["size"] == records.count("\n")
        if whole and about["structure"] in STRUCTURES:
            details = about["structure"], about["source"], about["features"]
            return Stored(path, *details, actions, records)
    except (GrammarDslError, *FAULTS):
        pass
    return None
