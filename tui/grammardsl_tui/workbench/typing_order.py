"""Text widgets that obey keys in the order in which they were typed.

Textual inserts a letter at once, but sends a bound key such as Backspace up to the app and back.
When keys arrive together, as over a slow link, the letters would overtake it.
"""

from __future__ import annotations

import asyncio

from textual.events import Key
from textual.widget import Widget
from textual.widgets import Input, TextArea


async def handled(widget: Widget) -> None:
    """Wait until a key sent to `widget`, and what it posts in reply, has bubbled to the screen."""
    for node in [widget, *widget.ancestors_with_self[:-1]]:
        reached = asyncio.Event()
        if node.is_running and node.call_later(reached.set):
            await reached.wait()


async def _obey(widget: Widget, event: Key) -> None:
    for binding in widget._bindings.key_to_bindings.get(event.key, ()):
        if await widget.app.run_action(binding.action, widget):
            event.stop()
            event.prevent_default()
            return


class OrderedTextArea(TextArea):
    async def on_key(self, event: Key) -> None:
        await _obey(self, event)


class OrderedInput(Input):
    async def on_key(self, event: Key) -> None:
        await _obey(self, event)


def types(event: Key, widget: Widget | None) -> bool:
    """Whether the key only puts a letter in a text, and so need not hold up the next."""
    return event.is_printable and isinstance(widget, OrderedTextArea | OrderedInput)
