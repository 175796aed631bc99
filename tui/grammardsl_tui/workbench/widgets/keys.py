"""The names of keys, and the bottom line that shows the main ones."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rich.text import Text
from textual.actions import parse
from textual.binding import Binding
from textual.dom import DOMNode

from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.widgets.inks import inks_of
from grammardsl_tui.workbench.widgets.pane import Bar
from grammardsl_tui.workbench.widgets.tips import Tip, tip_for

# Some terminals send Shift with F2 as F14, and Ctrl with / as Ctrl with _.
_ALIAS = re.compile(r"f1[3-9]|f2\d|ctrl\+underscore")
_SHORT = {
    "ctrl+": "^",
    "shift+": "⇧",
    "escape": "esc",
    "pageup": "pgup",
    "pagedown": "pgdn",
    "left": "←",
    "right": "→",
    "up": "↑",
    "down": "↓",
    "slash": "/",
    "backslash": "\\",
    "comma": ",",
    "full_stop": ".",
    "left_square_bracket": "[",
    "right_square_bracket": "]",
}


class Hint(NamedTuple):
    key: str
    word: str
    action: str = ""


def as_sent(keys: Sequence[str]) -> list[str]:
    """The keys, and the other names under which terminals send them."""
    shifted = (re.fullmatch(r"shift\+f(\d+)", key) for key in keys)
    others = [f"f{int(found[1]) + 12}" for found in shifted if found]
    return list(dict.fromkeys([*keys, *others, *["ctrl+underscore"] * ("ctrl+slash" in keys)]))


def key_names(keys: Iterable[str]) -> str:
    """As the screen writes them everywhere: `^S`, `⇧F5`, `alt+→`."""
    names = "  ".join(key for key in keys if not _ALIAS.fullmatch(key))
    names = re.sub(r"\w+\+?", lambda found: _SHORT.get(found[0], found[0]), names)
    return re.sub(r"\bf(?=\d)|(?<=\^)[a-z]\b", lambda found: found[0].upper(), names)


def own_bindings(kind: type[DOMNode]) -> list[Binding]:
    """A pane's bindings that have a description, without Textual's own for scrolling and so on."""
    found: dict[str, Binding] = {}
    for base in kind.__mro__:
        if base.__module__.startswith("grammardsl_tui."):
            for binding in vars(base).get("BINDINGS", ()):
                found.setdefault(binding.key, binding)
    return [binding for binding in found.values() if binding.description]


def described(*kinds: type[DOMNode]) -> dict[str, str]:
    """What each key does in panes of these kinds."""
    bindings = (binding for kind in kinds for binding in own_bindings(kind))
    return {key_names(each.key.split(",")[:1]): each.description for each in bindings}


def working_keys(focused: DOMNode | None) -> dict[str, tuple[DOMNode, Binding]]:
    """By name, the described keys that would be obeyed there, each with the pane that obeys it."""
    found: dict[str, tuple[DOMNode, Binding]] = {}
    for node in focused.ancestors_with_self if focused else ():
        for binding in own_bindings(type(node)):
            namespace, action, parameters = parse(binding.action)
            owner = getattr(node, namespace) if namespace else node
            if owner.check_action(action, parameters):
                found.setdefault(key_names(binding.key.split(",")[:1]), (node, binding))
    return found


class KeyLine(Bar):
    """The focused pane's `HINTS`, then as many others as fit. `lasting` ones always stay."""

    FOLLOWS = Topic.THEME | Topic.RESULTS

    def __init__(
        self,
        workspace: Workspace,
        hints: Sequence[Hint],
        lasting: Sequence[Hint],
        tips: Sequence[Tip] = (),
    ) -> None:
        super().__init__(workspace)
        self._hints, self._lasting, self._tips = hints, lasting, tips

    def redraw(self) -> None:
        local = [Hint(*hint) for hint in getattr(self.screen.focused, "HINTS", ())]
        hints, right = [*local, *self._hints], self._joined(self._lasting)
        if found := tip_for(self.workspace, self._tips):
            _, tip = found
            hints = [hint for hint in hints if hint.action != tip.action]
            hints.insert(len(local) + 1, Hint(tip.key, tip.word, tip.action))
        room = self.size.width - right.cell_len - 4
        while hints and self._joined(hints).cell_len > room:
            hints.pop()
        left = self._joined(hints)
        left.truncate(max(room, 0) + 2, pad=True)
        self.show_lines([Text.assemble(" ", left, right)])

    def _joined(self, hints: Sequence[Hint]) -> Text:
        return Text("  ").join(inks_of(self).button(*hint) for hint in hints)
