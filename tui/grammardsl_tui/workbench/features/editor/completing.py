"""Completion in the editor. The list only watches the typing until the author moves into it."""

from __future__ import annotations

from typing import ClassVar

from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.widgets import Static

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.editing.completion import complete, describe
from grammardsl.editing.offers import Completion
from grammardsl.workspace.files.buffers import Buffer
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.features.editor.linked_undo import LinkedUndo
from grammardsl_tui.workbench.features.editor.text_editor import TextEditor
from grammardsl_tui.workbench.widgets.inks import inks_of, on_click, printable

_ROWS = 6
_NO_RULES = (".toml", ".txt", ".tsv", ".csv", ".dict", ".transfer")


class Popup(Static):
    """Floats over the screen, so that showing it moves nothing."""

    ALLOW_SELECT = False

    def __init__(self, editor: CompletingEditor) -> None:
        super().__init__(markup=False)
        self._editor = editor

    def place(self, lines: list[Text], x: int, y: int) -> None:
        width = min(max(line.cell_len for line in lines), self.screen.size.width - 2, 100)
        self.styles.width, self.styles.height = width, len(lines)
        self.styles.offset = (max(0, min(x, self.screen.size.width - width)), y)
        self.update(Text("\n").join(lines))
        self.display = True

    def on_click(self, event: events.Click) -> None:
        if target := event.style.meta.get("target"):
            self._editor.take(int(target))


class CompletingEditor(TextEditor):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+space,ctrl+at,ctrl+@", "complete", "Complete a tag, label, feature or name"),
        Binding("ctrl+z", "undo", "Undo"),
        Binding("ctrl+y", "redo", "Redo"),
        Binding("alt+a", "select_all", "Select all"),
    ]

    def __init__(self, buffer: Buffer, workspace: Workspace, undo: LinkedUndo) -> None:
        super().__init__(buffer)
        self._workspace, self._linked = workspace, undo
        self._popup = Popup(self)
        self._offer = Completion()
        self._offered_at: tuple[tuple[int, int], str] | None = None
        self._chosen = -1
        self._typing = self._due = False

    def on_mount(self) -> None:
        self.screen.mount(self._popup)

    def on_unmount(self) -> None:
        self._popup.remove()

    def on_blur(self) -> None:
        self.close_list()

    def on_hide(self) -> None:
        self.close_list()

    @property
    def listing(self) -> bool:
        return bool(self._offer.suggestions)

    def close_list(self) -> None:
        self._offer, self._chosen, self._typing = Completion(), -1, False
        self._popup.display = False

    async def on_key(self, event: events.Key) -> None:
        key = event.key
        is_open = bool(self._offer.suggestions) and self._offered_at == self._here()
        inside = is_open and self._chosen >= 0
        if (is_open and key == "down") or (inside and key == "up"):
            step = 1 if key == "down" else -1
            self._chosen = min(self._chosen + step, len(self._offer.suggestions) - 1)
            self._draw()
        elif (is_open and key == "tab") or (inside and key == "enter"):
            self.take(max(self._chosen, 0))
        else:
            self._typing = event.is_printable or (key == "backspace" and is_open)
            self._chosen = -1
            return
        event.stop()
        event.prevent_default()

    def action_undo(self) -> None:
        self._step(back=True)

    def action_redo(self) -> None:
        self._step(back=False)

    def _step(self, back: bool) -> None:
        try:
            self._linked.step(self, back)
        except GrammarDslError as error:
            self.notify(str(error), severity="error", markup=False)

    def action_complete(self) -> None:
        self._suggest(asked=True)

    def on_text_area_selection_changed(self) -> None:
        if not self._due:  # after the paint, and once for a burst of keys
            self._due = True
            self.call_after_refresh(self._follow_cursor)

    def take(self, index: int) -> None:
        (row, column), offer = self.cursor_location, self._offer
        self.close_list()
        if index < len(offer.suggestions):
            start = (row, column - len(offer.typed))
            self.history.checkpoint()
            done = self.replace(offer.suggestions[index].text, start, (row, column))
            self.move_cursor(done.end_location)
            self._typing = offer.suggestions[index].text.endswith("=")  # its values come next

    def _here(self) -> tuple[tuple[int, int], str]:
        return self.cursor_location, self.document.get_line(self.cursor_location[0])

    def _follow_cursor(self) -> None:
        self._due = False
        self._suggest(asked=False)

    def _suggest(self, asked: bool) -> None:
        (row, column), line = self._offered_at = self._here()
        path, results, typing = self.buffer.path, self._workspace.results, self._typing
        self.close_list()
        if not self.has_focus or self.read_only or path.suffix in _NO_RULES:
            return
        run = results.now if results else None
        if asked or typing:
            self._offer = complete(self.document.lines, row, column, path, run, asked)
        if self._offer.suggestions:
            self._chosen = 0 if asked else -1
            self._draw()
        elif note := describe(line, column, path, run):
            frame = self.screen.query_one("#upper").region
            self._popup.place([Text(f" {printable(note)} ")], frame.x + 1, frame.bottom - 1)

    def _draw(self) -> None:
        inks, options = inks_of(self), self._offer.suggestions
        first = max(0, self._chosen - _ROWS + 1)
        shown = list(enumerate(options))[first : first + _ROWS]
        width = max(len(option.text) for _, option in shown)
        lines = []
        for index, option in shown:
            ink = inks.chosen if index == self._chosen else inks.label
            name, note = printable(option.text).ljust(width), printable(option.note)
            lines.append(Text.assemble((f" {name} ", ink), f" {note} ", style=on_click(str(index))))
        more = len(options) - first - len(shown)
        lines.append(Text(" tab takes · ↓ chooses " + f"· {more} more " * bool(more), inks.faint))
        x, y = self.cursor_screen_offset
        fits = y + len(lines) < self.screen.size.height
        self._popup.place(lines, x - len(self._offer.typed) - 1, y + 1 if fits else y - len(lines))
