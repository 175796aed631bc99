"""A change to several files that one undo takes back, from the editor of any of them."""

from __future__ import annotations

from collections.abc import Mapping

from textual.widgets import TextArea

from grammardsl.base.diagnostics import GrammarDslError

_KEPT = 50


class LinkedUndo:
    """Each editor keeps its own history. When one steps over a shared change, the others follow."""

    def __init__(self) -> None:
        self._changes: list[Mapping[TextArea, tuple[str, str]]] = []

    def link(self, texts: Mapping[TextArea, tuple[str, str]]) -> None:
        """For each editor, its text before and after."""
        self._changes = [texts, *self._changes[:_KEPT]]

    def step(self, editor: TextArea, back: bool) -> None:
        """Undo or redo. Raises GrammarDslError if that would take later edits with it."""
        start = editor.text
        _step(editor, back)
        now, then = (1, 0) if back else (0, 1)
        crossed = (editor.text, start) if back else (start, editor.text)
        change = next((each for each in self._changes if each.get(editor) == crossed), {})
        others = [e for e in change if e.is_attached and e.text != change[e][then]]
        if edited := [other for other in others if other.text != change[other][now]]:
            _step(editor, not back)
            raise GrammarDslError(
                f"This change is in {edited[0].name} too, which has been edited since. "
                "Undo there first."
            )
        for other in others:
            while other.text != change[other][then] and _step(other, back):
                pass
            if other.text != change[other][then]:  # its history has been cut short
                other.replace(change[other][then], (0, 0), other.document.end)


def _step(editor: TextArea, back: bool) -> bool:
    possible = bool(editor.history.undo_stack if back else editor.history.redo_stack)
    editor.undo() if back else editor.redo()
    return possible
