"""The last guard of every pane, input and toast against text that turns a line around."""

from __future__ import annotations

import re

from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from grammardsl_tui.drawing.terminal import REORDERING

_REORDERING = re.compile(f"[{REORDERING}]")


class KeepOrder(LineFilter):
    """Drops what `printable` has not marked. It takes no cell, so the layout stands."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            segment._replace(text=_REORDERING.sub("", segment.text))
            if _REORDERING.search(segment.text)
            else segment
            for segment in segments
        ]
