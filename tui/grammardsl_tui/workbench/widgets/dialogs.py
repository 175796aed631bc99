"""Small dialogs. All that they are given is shown as plain text."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.content import Content
from textual.events import Click, Key
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList, Static
from textual.widgets.option_list import Option

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl_tui.workbench.widgets.inks import printable
from grammardsl_tui.workbench.widgets.typing_order import OrderedInput, obey_on_screen


class Dialog(ModalScreen[str | None]):
    """A titled box. Escape, or a click outside it, answers None."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,ctrl+q", "dismiss")]
    AUTO_FOCUS = "Input, OptionList"

    def __init__(self, title: str, body: RenderableType = "") -> None:
        super().__init__()
        self.heading, self.body = title, body

    def compose(self) -> ComposeResult:
        with Vertical(id="dialog") as box:
            box.border_title, box.border_subtitle = Content(self.heading), "esc closes"
            if self.body:
                with VerticalScroll(id="body"):
                    yield Static(self.body, markup=False)
            yield from self.controls()

    def controls(self) -> ComposeResult:
        yield from ()

    def answer(self, value: str | None) -> None:
        if self.is_active:  # a double click answers once
            self.dismiss(value)

    async def on_key(self, event: Key) -> None:
        await obey_on_screen(self, event)

    def on_click(self, event: Click) -> None:
        if not self.query_one("#dialog").region.contains_point(event.screen_offset):
            self.answer(None)


class Page(Dialog):
    AUTO_FOCUS = "#body"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("f1", "dismiss")]


class Choose(Dialog):
    """Answers with the name of the chosen option. `keys` are shown beside their options."""

    def __init__(
        self,
        title: str,
        options: Mapping[str, str],
        body: RenderableType = "",
        keys: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(title, body)
        self.options, self.keys = options, keys or {}

    def controls(self) -> ComposeResult:
        yield OptionList(*map(self._option, self.options), compact=True)

    def _option(self, name: str) -> Option:
        if not self.keys.get(name):
            return Option(Content(self.options[name]), name)
        row = Table.grid(padding=(0, 1), expand=True)
        row.add_column(ratio=1)
        row.add_row(Text(self.options[name]), Text(self.keys[name], "bold"))
        return Option(row, name)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.answer(event.option.id)


class _Narrowing(OrderedInput):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "screen.move('cursor_up')"),
        Binding("down", "screen.move('cursor_down')"),
        Binding("pageup", "screen.move('page_up')"),
        Binding("pagedown", "screen.move('page_down')"),
        Binding("enter", "screen.move('select')"),
        Binding("ctrl+p", "screen.dismiss"),
    ]


class Search(Choose):
    """A long list, narrowed to the options that hold every word typed."""

    def controls(self) -> ComposeResult:
        yield _Narrowing(placeholder="Type to narrow the list", compact=True)
        yield from super().controls()

    def on_mount(self) -> None:
        self.query_one(OptionList).can_focus = False

    async def action_move(self, action: str) -> None:
        await self.query_one(OptionList).run_action(action)

    def on_input_changed(self, event: Input.Changed) -> None:
        typed = event.value.casefold().strip()
        labels = {name: label.casefold() for name, label in self.options.items()}
        names = [
            name
            for name, label in labels.items()
            if all(w in f"{label} {self.keys.get(name, '').casefold()}" for w in typed.split())
        ]
        names.sort(key=lambda name: (not labels[name].startswith(typed), typed not in labels[name]))
        shown = [*map(self._option, names)] or [Option("Nothing matches.", disabled=True)]
        self.query_one(OptionList).set_options(shown).highlighted = 0 if names else None


class Ask(Dialog):
    """Answers with a line of text. `refusal` says why `value` was not accepted the last time."""

    def __init__(self, title: str, body: str, value: str = "", refusal: str = "") -> None:
        super().__init__(title, body)
        self.value, self.refusal = value, refusal

    def again(self, value: str, refusal: str) -> Ask:
        return type(self)(self.heading, str(self.body), value, refusal)

    def controls(self) -> ComposeResult:
        # A suggestion is there to be replaced, and a refused answer to be amended.
        yield OrderedInput(self.value, classes="framed", select_on_focus=not self.refusal)
        if self.refusal:
            lines = map(printable, self.refusal.splitlines())
            yield Static("✗ " + "\n".join(lines), markup=False, id="refusal")

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.answer(event.value.strip() or None)


class AskPath(Ask):
    """Answers with a name for `typed_path`, and shows where a relative one leads."""

    def controls(self) -> ComposeResult:
        yield from super().controls()
        yield Static(markup=False, id="destination")

    def on_input_changed(self, event: Input.Changed) -> None:
        typed = event.value.strip()
        try:
            place = "" if os.path.isabs(typed) or not typed else f"→ {typed_path(typed)}"
        except GrammarDslError as error:
            place = str(error)
        self.query_one("#destination", Static).update(printable(place))


def typed_path(answer: str) -> Path:
    try:
        return Path(os.path.abspath(os.path.expanduser(answer)))
    except OSError:
        raise GrammarDslError("The working folder has been deleted. Give a full path.") from None
