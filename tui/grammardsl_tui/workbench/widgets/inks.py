"""The workbench's colours, by meaning, taken from the current theme."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from rich.style import Style
from rich.text import Text
from textual.color import Color
from textual.dom import DOMNode

from grammardsl.base.diagnostics import shown_path
from grammardsl_tui.drawing.deltas import shown_delta
from grammardsl_tui.drawing.terminal import REORDERING

_MEANINGS = ("success", "error", "warning", "primary", "accent", "secondary")
_CONTROLS = dict.fromkeys((*range(32), *range(127, 160), *map(ord, REORDERING)), "�") | {
    9: " ",
    10: " ",
}


class Inks:
    def __init__(self, colours: Mapping[str, str]) -> None:
        def ink(name: str) -> Style:
            return Style(color=Color.parse(colours[name]).rich_color)

        self.good, self.bad, self.warn = ink("success"), ink("error"), ink("warning")
        self.label, self.accent, self.soft = ink("primary"), ink("accent"), ink("secondary")
        self.plain, self.faint, self.strong = Style(), Style(dim=True), Style(bold=True)
        self.chosen = Style(bold=True, reverse=True)

    def button(self, key: str, word: str, target: str) -> Text:
        return Text.assemble((key, self.accent + self.strong), f" {word}", style=on_click(target))

    def delta(self, change: float) -> Text:
        return Text.assemble((shown_delta(change), self.good if change > 0 else self.bad))


def inks_of(node: DOMNode) -> Inks:
    colours = node.app.theme_variables
    return _inks(*(colours[f"text-{name}"] for name in _MEANINGS))


@cache
def _inks(*colours: str) -> Inks:
    return Inks(dict(zip(_MEANINGS, colours, strict=True)))


def printable(text: str) -> str:
    """Users' text on one line, with nothing in it that a terminal would obey."""
    return text.translate(_CONTROLS)


def short_path(path: Path) -> str:
    shown = Path(shown_path(path))
    home = Path.home()
    return str("~" / shown.relative_to(home) if shown.is_relative_to(home) else shown)


def on_click(action: str) -> Style:
    """Makes text call `clicked` on the `Lines` pane that shows it."""
    return Style.from_meta({"target": action})
