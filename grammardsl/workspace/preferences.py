"""Small choices, such as the theme, that carry over to the next run. Losing them is harmless."""

from __future__ import annotations

import json
from contextlib import suppress

from grammardsl.base.atomic import write_atomically
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.user_folders import state_folder

FORMAT = 1


def preferences() -> dict[str, object]:
    with suppress(OSError, ValueError, RecursionError):
        stored = json.loads((state_folder() / "preferences.json").read_bytes())
        if isinstance(stored, dict) and stored.get("format") == FORMAT:
            return {"format": FORMAT} | {k: v for k, v in stored.items() if isinstance(v, str)}
    return {"format": FORMAT}


def remember(name: str, value: str) -> None:
    with suppress(GrammarDslError):
        stored = json.dumps(preferences() | {name: value})
        write_atomically(state_folder() / "preferences.json", stored)
