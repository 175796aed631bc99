"""The editor pane: one text editor for each open file, and the problems beneath."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import TextArea

from grammardsl.analysis.rule_statistics import rule_statistics
from grammardsl.base.diagnostics import Diagnostic, counted
from grammardsl.grammars.evaluating import Run
from grammardsl.workspace.derived import Derived
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.files.buffers import Buffer
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.features.editor.completing import CompletingEditor
from grammardsl_tui.workbench.features.editor.linked_undo import LinkedUndo
from grammardsl_tui.workbench.features.editor.rule_gutter import RuleGutter
from grammardsl_tui.workbench.features.editor.text_editor import TextEditor
from grammardsl_tui.workbench.widgets.inks import inks_of, on_click, printable
from grammardsl_tui.workbench.widgets.pane import GoTo, Lines, Pane

_FIGURES_PAUSE = 0.1
"""The scores matter sooner than the figures beside the rules, so these wait for a lull."""


def _measure(run: Run, path: Path) -> tuple[Path, RuleGutter]:
    rules = rule_statistics(run.grammar.scans, run.layers, run.evaluation, path)
    return path, RuleGutter(run.grammar.texts.get(path, ""), rules if len(run.corpus) else ())


class Editors(Pane):
    FOLLOWS = Topic.FILES | Topic.PROBLEMS
    DEFAULT_CLASSES = "framed"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.current: TextEditor | None = None
        self._editors: dict[Buffer, TextEditor] = {}
        self._undo = LinkedUndo()
        self._problems = ProblemList(workspace)
        self._figures: Derived[tuple[Path, RuleGutter]] = Derived(
            workspace, self._show_figures, _FIGURES_PAUSE
        )
        self.at_unmount.callback(self._figures.close)
        self._figures_wanted = True
        self._title = ""

    def compose(self) -> ComposeResult:
        yield self._problems

    def _editor_of(self, buffer: Buffer) -> TextEditor:
        if buffer not in self._editors:
            self._editors[buffer] = CompletingEditor(buffer, self.workspace, self._undo)
            self._editors[buffer].display = False
            self._editors[buffer].show_figures(self._gutter(buffer))
            self.mount(self._editors[buffer], before=self._problems)
        return self._editors[buffer]

    def change_together(self, texts: Mapping[Buffer, str]) -> None:
        """Edit these files in a way that one undo takes back."""
        self._undo.link({self._editor_of(b): (b.text, new) for b, new in texts.items()})
        for buffer, text in texts.items():
            self.workspace.edit(buffer, text)

    def show(self, buffer: Buffer) -> TextEditor:
        self.current = self._editor_of(buffer)
        for editor in self._editors.values():
            editor.display = editor is self.current
        self.redraw()
        return self.current

    def follow(self, change: Topic) -> None:
        if change & self.FOLLOWS:  # even when hidden, or an editor would fall behind its buffer
            self.redraw()

    def redraw(self) -> None:
        sources = self.workspace.sources
        for buffer, editor in list(self._editors.items()):
            if buffer not in sources.buffers.values():
                self._editors.pop(buffer).remove()
                self.current = None if editor is self.current else self.current
            else:
                editor.take_buffer()
        self._problems.buffer = self.current.buffer if self.current else None
        self._problems.redraw()
        if self.current is None:
            self.caption("No scans yet: ^O adds one")
            return
        buffer = self.current.buffer
        self.current.mark(self.workspace.problems)
        states = {
            "switched off": buffer.path in sources.off,
            "changed on disk too": buffer.in_conflict,
            "not on disk": buffer.missing,
            "unsaved": buffer.unsaved,
        }
        self._title = " · ".join([buffer.path.name, *(state for state in states if states[state])])
        self.caption(self._title, self.current.rule_summary)
        if (results := self.workspace.results) and self._gutter(buffer):
            run = results.now
            self._figures.ask((run, buffer), partial(_measure, run, buffer.path))

    def toggle_figures(self) -> None:
        self._figures_wanted = not self._figures_wanted
        for buffer, editor in self._editors.items():
            editor.show_figures(self._gutter(buffer))
        self.redraw()

    def _gutter(self, buffer: Buffer) -> RuleGutter | None:
        """A scan has its column from the start, so that the text stays put when figures arrive."""
        if not self._figures_wanted or buffer.path.suffix != ".scan":
            return None
        measured = self._figures.value
        return measured[1] if measured and measured[0] == buffer.path else RuleGutter()

    def _show_figures(self) -> None:
        if self.current:
            self.current.show_figures(self._gutter(self.current.buffer))
            self.caption(self._title, self.current.rule_summary)

    def flush(self) -> None:
        """Hand the workspace any typing that it has not heard of yet."""
        for editor in list(self._editors.values()):
            if editor.text != editor.synced:
                editor.synced = editor.text
                self.workspace.edit(editor.buffer, editor.text)

    def on_text_area_changed(self) -> None:
        self.flush()

    def on_text_area_selection_changed(self, event: TextArea.SelectionChanged) -> None:
        if (line := event.selection.end[0] + 1) != self._problems.cursor_line:
            self._problems.cursor_line = line
            self._problems.redraw()
            if self.current:
                self.caption(self._title, self.current.rule_summary)


class ProblemList(Lines, can_focus=False):
    """Errors before warnings, and of each, those at the cursor and in this file first."""

    FOLLOWS = Topic(0)
    MOST = 100
    buffer: Buffer | None = None
    cursor_line = 0

    def redraw(self) -> None:
        inks, lines = inks_of(self), []
        here = self.buffer.path if self.buffer else None
        width = max(self.parent.size.width - 3, 10) if isinstance(self.parent, Pane) else 10

        def urgency(problem: Diagnostic) -> tuple[bool, ...]:
            elsewhere = problem.path != here
            return problem.severity != "error", elsewhere, problem.line != self.cursor_line

        problems = sorted(self.workspace.problems, key=urgency)
        # Warnings about other scans would take the room of the rules being edited.
        sources = self.workspace.sources
        scans = {*sources.scans, *sources.translating} - {here}
        aside = [p for p in problems if p.severity != "error" and p.path in scans]
        self._shown = [p for p in problems if p not in aside][: self.MOST]
        for number, problem in enumerate(self._shown):
            sign, ink = ("✗", inks.bad) if problem.severity == "error" else ("!", inks.warn)
            place = [problem.path.name] if problem.path and problem.path != here else []
            place += [str(figure) for figure in (problem.line, problem.column) if figure]
            message = "\n".join(map(printable, problem.message.splitlines()))
            text = Text(f"{printable(':'.join(place))} {message}".lstrip())
            for row, part in enumerate(text.wrap(self.app.console, width)):
                start = "  " if row else f"{sign} "
                lines.append(Text(start + part.plain, ink + on_click(str(number))))
        if here in sources.translating:  # the parser is another day's work
            aside = [p for p in aside if p.path not in sources.scans]
        if aside:
            self._shown.append(aside[0])
            others = "files" if sources.translating else "scans"
            summary = f"! {counted(len(aside), 'warning')} in other {others} (^G)"
            lines.append(Text(summary, inks.faint + on_click(str(len(self._shown) - 1))))
        self.display = bool(lines)
        fewest = 2 if self.workspace.translates else 3  # its editor is shorter
        self.styles.height = min(len(lines), fewest if self.screen.size.height < 32 else 5)
        self.show_lines(lines)

    def clicked(self, target: str, row: int) -> None:
        if target and (problem := self._shown[int(target)]).path:
            self.post_message(GoTo(problem.path, problem.line, problem.column))
