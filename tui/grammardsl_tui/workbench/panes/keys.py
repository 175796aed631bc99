"""The bottom line: the keys that matter most, each of which can also be clicked."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rich.text import Text

from grammardsl.workspace import Change, Workspace
from grammardsl_tui.workbench.inks import inks_of, on_click
from grammardsl_tui.workbench.panes.base import Lines, Perform

# Some terminals send Shift with F2 as F14, and Ctrl with / as Ctrl with _.
_ALIAS = re.compile(r"f1[3-9]|f2\d|ctrl\+underscore")
_SHORT = {"ctrl+": "^", "slash": "/", "escape": "esc", "page": "pg", "left": "←", "right": "→"}


class Hint(NamedTuple):
    key: str
    word: str
    action: str = ""


def key_names(keys: Iterable[str]) -> str:
    names = ", ".join(key for key in keys if not _ALIAS.fullmatch(key))
    for long, short in _SHORT.items():
        names = names.replace(long, short)
    return re.sub(r"\bf(?=\d)|(?<=\^)[a-z]\b", lambda found: found[0].upper(), names)


class KeyLine(Lines, can_focus=False):
    """The focused pane's `HINTS`, then as many others as fit. `lasting` ones always stay."""

    FOLLOWS = Change.THEME

    def __init__(
        self, workspace: Workspace, hints: Sequence[Hint], lasting: Sequence[Hint]
    ) -> None:
        super().__init__(workspace)
        self._hints, self._lasting = hints, lasting

    def redraw(self) -> None:
        local = [Hint(*hint) for hint in getattr(self.screen.focused, "HINTS", ())]
        hints, right = [*local, *self._hints], self._joined(self._lasting)
        room = self.size.width - right.cell_len - 4
        while hints and self._joined(hints).cell_len > room:
            hints.pop()
        left = self._joined(hints)
        left.truncate(max(room, 0) + 2, pad=True)
        self.show_lines([Text.assemble(" ", left, right)])

    def clicked(self, target: str, row: int) -> None:
        if target:
            self.post_message(Perform(target))

    def _joined(self, hints: Sequence[Hint]) -> Text:
        inks = inks_of(self)
        return Text("  ").join(
            Text.assemble((key, inks.accent + inks.strong), f" {word}", style=on_click(action))
            for key, word, action in hints
        )
