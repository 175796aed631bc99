"""Every use of a private name of Textual. Its public interface has no way to do these things.

`tests/workbench/test_textual_internals.py` says which of them a new version has changed.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from textual import _wrap
from textual._compositor import LayoutUpdate
from textual.binding import Binding
from textual.geometry import Region
from textual.widget import Widget


def paint_now(widget: Widget, area: Region) -> None:
    """Send a part of the screen that the widget fills to the terminal, ahead of the next frame."""
    strips = widget.render_lines(area.translate(-widget.region.offset))
    widget.app._display(widget.screen, LayoutUpdate([[strip] for strip in strips], area))


def shown_rows(widget: Widget) -> list[str]:
    """The text of the whole screen that the widget is on."""
    return [strip.text for strip in widget.screen._compositor.render_strips()]


def bindings_for(widget: Widget, key: str) -> Sequence[Binding]:
    """The widget's own. `Screen.active_bindings` would check every action at every letter."""
    return widget._bindings.key_to_bindings.get(key, ())


async def run_binding(widget: Widget, key: str) -> bool:
    """Do at once what the app does with a key that bubbles up to it. Say whether it was bound."""
    return await widget.app._check_bindings(key)


def wrap_between(pieces: re.Pattern[str]) -> None:
    """Make every `TextArea` keep these pieces whole when it wraps a line, and not words."""
    _wrap.re_chunk = pieces
