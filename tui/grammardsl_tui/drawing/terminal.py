"""Users' text made safe to print."""

import re
import sys
from typing import TextIO

REORDERING = "\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069"
"""These turn the rest of a line around. Right-to-left letters, marks and joiners do not."""

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_REORDERING = re.compile(f"[{REORDERING}]")


def harmless(text: str, stream: TextIO | None = None) -> str:
    """The text with its control characters spelled out, so that a terminal does not obey them."""
    return in_order(_CONTROL.sub(_spelled, text), stream)


def in_order(text: str, stream: TextIO | None = None) -> str:
    """Spell out what would reorder a line, if the stream (or standard output) is a terminal."""
    if _REORDERING.search(text) and (stream := stream or sys.stdout) and stream.isatty():
        return _REORDERING.sub(_spelled, text)
    return text


def _spelled(found: re.Match[str]) -> str:
    return f"\\u{ord(found[0]):04x}"
