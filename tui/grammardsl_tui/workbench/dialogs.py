"""Small dialogs. All that they are given is shown as plain text."""

from __future__ import annotations

from collections.abc import Mapping
from typing import ClassVar

from rich.console import RenderableType
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.content import Content
from textual.events import Click
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList, Static
from textual.widgets.option_list import Option

from grammardsl_tui.workbench.typing_order import OrderedInput


class Dialog(ModalScreen[str | None]):
    """A titled box. Escape, or a click outside it, answers None."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "dismiss", show=False)]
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

    def on_click(self, event: Click) -> None:
        if not self.query_one("#dialog").region.contains_point(event.screen_offset):
            self.answer(None)


class Page(Dialog):
    AUTO_FOCUS = "#body"


class Choose(Dialog):
    """Answers with the key of the chosen option."""

    def __init__(self, title: str, options: Mapping[str, str], body: RenderableType = "") -> None:
        super().__init__(title, body)
        self.options = options

    def controls(self) -> ComposeResult:
        options = (Option(Content(label), key) for key, label in self.options.items())
        yield OptionList(*options, compact=True)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.answer(event.option.id)


class Ask(Dialog):
    """Answers with a line of text."""

    def __init__(self, title: str, body: str, value: str = "") -> None:
        super().__init__(title, body)
        self.value = value

    def controls(self) -> ComposeResult:
        yield OrderedInput(self.value)

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self.answer(event.value.strip() or None)
