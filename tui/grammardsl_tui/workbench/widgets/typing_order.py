"""Keys are obeyed in the order in which they were typed, each by the pane that it was meant for.

Textual inserts a letter at once, but sends a bound key such as Backspace up to the app and back,
and it opens a view or a dialog some frames after the key. When keys arrive together, as over a
slow link, later ones would overtake. So text widgets and screens obey their own bindings, and the
app passes each key through a `Turnstile`.
"""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable
from typing import Any

from textual.events import Event, Key
from textual.screen import Screen
from textual.widget import Widget
from textual.widgets import Input, TextArea

from grammardsl_tui.workbench.textual_internals import bindings_for, run_binding

SHORT_WAIT, LONG_WAIT = 1.0, 15.0
"""How long, in seconds, a key may be held back: by slow work, and by a view that is opening."""
_WAYS_OUT = ("escape", "ctrl+q", "ctrl+c")


class Turnstile:
    """Holds a key until those before it have had their effect.

    `patience` says for how long a key may wait as things stand, which is 0 if all is ready.
    """

    def __init__(self, patience: Callable[[], float], give_up: Callable[[], None]) -> None:
        self._patience, self._give_up = patience, give_up
        self._last: Widget | None = None
        self._only_letters = True

    async def admit(self, event: Event, focused: Callable[[], Widget]) -> None:
        """Return when the key, or the pasted text, may go to the widget that has the focus."""
        if not (self._only_letters and _types(event, focused())) or self._patience():
            leaving = isinstance(event, Key) and event.key in _WAYS_OUT
            await self._wait(SHORT_WAIT if leaving else LONG_WAIT)
        self._last = focused()
        self._only_letters = _types(event, self._last)

    async def passed(self) -> None:
        """Let a command reach its pane before anything else, such as a click, is read."""
        if not self._only_letters:
            await _handled(self._last)

    async def _wait(self, most: float) -> None:
        start = time.monotonic()
        await _handled(self._last)
        while patience := self._patience():
            if time.monotonic() - start > min(patience, most):
                self._give_up()
                return
            await asyncio.sleep(0.005)


async def _handled(widget: Widget | None) -> None:
    """Wait until a key sent to `widget`, and what it posts in reply, has bubbled to the screen."""
    for node in [widget, *widget.ancestors_with_self[:-1]] if widget else ():
        reached = asyncio.get_running_loop().create_future()
        if node.is_running and node.call_later(reached.set_result, None):
            # A dialog that is closing may never get that far.
            ends = [reached, node.task]
            await asyncio.wait(ends, timeout=SHORT_WAIT, return_when=asyncio.FIRST_COMPLETED)


async def obey_on_screen(screen: Screen[Any], event: Key) -> None:
    """Obey a pane's key here. Sent on to the app, it would queue behind keys typed later."""
    if screen.is_active and await run_binding(screen, event.key):
        event.stop()
        event.prevent_default()


async def _obey(widget: Widget, event: Key) -> None:
    for binding in bindings_for(widget, event.key):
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


def _types(event: Event, widget: Widget) -> bool:
    """Whether the key only puts a letter in a text, and so need not hold up the next."""
    letter = isinstance(event, Key) and event.is_printable
    return letter and isinstance(widget, OrderedTextArea | OrderedInput)
