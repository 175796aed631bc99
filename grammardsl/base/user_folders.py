"""Where the workbench keeps its own files."""

from __future__ import annotations

import os
from pathlib import Path

import platformdirs


def data_folder() -> Path:
    """For what the user would miss: copies of samples, and versions set aside."""
    return _from_variable("XDG_DATA_HOME") or platformdirs.user_data_path("grammardsl", False)


def state_folder() -> Path:
    """For what carries over from one run to the next: unsaved edits and preferences."""
    return _from_variable("XDG_STATE_HOME") or platformdirs.user_state_path("grammardsl", False)


def cache_folder() -> Path:
    """For what can be fetched or made again: public corpora, and indexes of cases."""
    return _from_variable("XDG_CACHE_HOME") or platformdirs.user_cache_path("grammardsl", False)


def _from_variable(name: str) -> Path | None:
    folder = Path(os.environ.get(name, ""))
    return folder / "grammardsl" if folder.is_absolute() else None
