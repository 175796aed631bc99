"""The text of one buffer, highlighted, with its problems marked where they are."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import ClassVar

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual.binding import Binding, BindingType
from textual.geometry import Offset
from textual.strip import Strip
from textual.widgets.text_area import TextAreaTheme

from grammardsl.base.diagnostics import Diagnostic
from grammardsl.editing.comments import toggled
from grammardsl.language.tokens import continued, highlights
from grammardsl.workspace.files.buffers import Buffer
from grammardsl_tui.workbench.features.editor.echoing import EchoingTextArea
from grammardsl_tui.workbench.features.editor.rule_gutter import RuleGutter
from grammardsl_tui.workbench.textual_internals import wrap_between
from grammardsl_tui.workbench.widgets.inks import Inks, inks_of, printable

_TOML = re.compile(
    r"""(?P<string>"(?:\\.|[^"\\])*"|'[^']*')|(?P<comment>\#.*)"""
    r"""|(?P<keyword>^\s*\[[\w.]+\])|(?P<test>^\s*[\w.-]+(?=\s*=))"""
)
_DICTIONARY = re.compile(
    r"(?P<comment>(?:^|\s)\#.*)|(?P<keyword>^test(?=\s+[A-Z]))|(?P<operator>[=;|])"
    r"|(?P<variable>\b[A-Z][A-Z_]*_\d+)|(?P<feature>\([a-z.]+\))"
)
_BY_SUFFIX = {".toml": _TOML, ".dict": _DICTIONARY}

# Textual wraps only at spaces, so it would cut a long list of choices inside a word.
wrap_between(re.compile(r"\S{1,20}(?!\S)\s*|[^\s|]*\|\s*|\S+\s*|\s+"))


def _token_styles(inks: Inks) -> dict[str, Style]:
    return {
        "comment": inks.faint + Style(italic=True),
        "keyword": inks.accent + inks.strong,
        "test": inks.label,
        "string": inks.good,
        "regex": inks.good,
        "label": inks.accent + inks.strong,
        "bracket": inks.accent,
        "feature": inks.soft,
        "features": inks.faint,
        "variable": inks.warn + inks.strong,
        "operator": inks.warn,
        "example": inks.soft,
    }


class TextEditor(EchoingTextArea):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+home", "to_edge(False)"),
        Binding("ctrl+end", "to_edge(True)"),
        Binding("ctrl+shift+home", "to_edge(False, True)"),
        Binding("ctrl+shift+end", "to_edge(True, True)"),
    ]
    _figures: RuleGutter | None = None
    _reveal: Callable[[], None] | None = None

    def __init__(self, buffer: Buffer) -> None:
        super().__init__(
            buffer.text,
            show_line_numbers=True,
            compact=True,
            max_checkpoints=500,
            name=buffer.path.name,
        )
        self.buffer = buffer
        self.synced = buffer.text  # the text on which this widget and its buffer last agreed
        self._problems: dict[int, list[Diagnostic]] = {}
        self.cursor_blink = False

    def on_mount(self) -> None:
        # The default style for the cursor's line would paint over the highlighting.
        self.register_theme(TextAreaTheme("plain", cursor_line_style=Style()))
        self.theme = "plain"

    def take_buffer(self) -> None:
        """Show a change made elsewhere, as one edit that can be undone. The cursor stays put."""
        self.read_only = self.buffer.unreadable and not self.buffer.text
        if self.synced == self.buffer.text:
            return
        old, new = self.text, self.buffer.text
        self.synced = new
        start = _common_length(old, new)
        tail = _common_length(old[start:][::-1], new[start:][::-1])
        cursor = self.cursor_location
        is_inside = _location(old, start) <= cursor < _location(old, len(old) - tail)
        self.history.checkpoint()
        self.replace(
            new[start : len(new) - tail], _location(old, start), _location(old, len(old) - tail)
        )
        self.history.checkpoint()
        if is_inside:
            self.move_cursor(self.clamp_visitable(cursor))

    def action_to_edge(self, last: bool, select: bool = False) -> None:
        self.move_cursor(self.document.end if last else (0, 0), select)

    def get_cursor_line_end_location(self) -> tuple[int, int]:
        """In a line that wraps, a second End goes on to its real end."""
        row, end = self.cursor_location[0], super().get_cursor_line_end_location()
        return (row, len(self.document.get_line(row))) if end == self.cursor_location else end

    def get_cursor_line_start_location(self, smart_home: bool = False) -> tuple[int, int]:
        start = super().get_cursor_line_start_location(smart_home)
        return (start[0], 0) if start == self.cursor_location else start

    def reveal_cursor(self, from_top: bool = False) -> None:
        """Centre its line or, with `from_top`, show the file's top if that keeps it in sight."""
        self._reveal = partial(self._scroll_to_cursor, from_top)
        self.call_after_refresh(self._reveal)

    def scroll_cursor_visible(self, center: bool = False, animate: bool = False) -> Offset:
        """An undo that takes the scrollbar away asks for this before it has moved the cursor."""
        if self.cursor_location[0] >= self.document.line_count:
            return Offset(0, 0)
        return super().scroll_cursor_visible(center, animate)

    def on_resize(self) -> None:
        if self._reveal:  # a new editor has no size until now
            self.call_after_refresh(self._reveal)
        else:  # the lines wrap anew, or the problems or the scores have grown over the cursor
            self.call_after_refresh(self.scroll_cursor_visible)

    def _scroll_to_cursor(self, from_top: bool) -> None:
        if not self.size.height:
            return
        self._reveal, row = None, self.cursor_location[0]
        end = self.wrapped_document.location_to_offset((row, len(self.document.get_line(row))))
        if from_top and end.y < self.size.height:
            self.scroll_home(animate=False, immediate=True)
        else:
            self.scroll_cursor_visible(center=True)

    def mark(self, problems: Sequence[Diagnostic]) -> None:
        marks: dict[int, list[Diagnostic]] = {}
        for problem in problems:
            if problem.path == self.buffer.path and problem.line:
                row = min(problem.line, self.document.line_count) - 1
                marks.setdefault(row, []).append(problem)
        if marks != self._problems:
            self._problems = marks
            self.refresh_changed_lines()

    def show_figures(self, figures: RuleGutter | None) -> None:
        before, self._figures = self._figure_columns, figures
        if self._figure_columns != before and self.is_mounted:
            self.mutate_reactive(TextEditor.indent_width)  # this wraps the lines again
            self.call_after_refresh(self.scroll_cursor_visible)
        self.refresh()

    @property
    def rule_summary(self) -> str:
        """The figures of the rule at the cursor."""
        lines, row = self.document.lines, self.cursor_location[0]
        return self._figures.summary(lines, row) if self._figures else ""

    @property
    def wrap_width(self) -> int:
        width = super().wrap_width
        return max(width - self._figure_columns, min(width, 8))

    @property
    def _figure_columns(self) -> int:
        return self._figures.columns(self.size.width) if self._figures else 0

    def toggle_comment(self) -> None:
        (top, _), (bottom, column) = sorted(self.selection)
        bottom -= bottom > top and column == 0
        lines = self.document.lines
        changed = toggled(self.buffer.path, lines, top, bottom)
        self.replace("\n".join(changed), (top, 0), (bottom, len(lines[bottom])))

    def line_state(self, row: int) -> Hashable:
        line, problems = self.document.get_line(row), self._problems.get(row, ())
        return line, self._continued(row), inks_of(self), self.buffer.path.suffix, *problems

    def get_line(self, line_index: int) -> Text:
        source, inks = self.document.get_line(line_index), inks_of(self)
        line = Text("\t".join(map(printable, source.split("\t"))), end="", no_wrap=True)
        styles = _token_styles(inks)
        for kind, start, end in self._tokens(line_index):
            if kind in styles:
                line.stylize(styles[kind], start, end)
        for problem in self._problems.get(line_index, ()):
            start = min(max(problem.column - 1, 0), max(len(source) - 1, 0))
            end = start + max(problem.length, 1) if problem.column else len(source)
            ink = inks.bad if problem.severity == "error" else inks.warn
            line.stylize(ink + Style(underline=True, bold=True, dim=False), start, end)
        return line

    def render_line(self, y: int) -> Strip:
        strip = super().render_line(y)
        offset = Offset(0, y + self.scroll_offset.y)
        row, column = self.wrapped_document.offset_to_location(offset)
        if column or offset.y >= self.wrapped_document.height:
            return strip
        strip = self._with_figures(strip, row)
        if row not in self._problems:
            return strip
        inks, at = inks_of(self), self.gutter_width - 2
        failed = any(problem.severity == "error" for problem in self._problems[row])
        sign, ink = ("✗", inks.bad) if failed else ("!", inks.warn)
        mark = Strip([Segment(sign, self.rich_style + ink + inks.strong)])
        return Strip.join([strip.crop(0, at), mark, strip.crop(at + 1)])

    def _with_figures(self, strip: Strip, row: int) -> Strip:
        if self._figures is None:
            return strip
        width = self.scrollable_content_region.width
        room = width - cell_len(strip.text.rstrip())
        figures = self._figures.figures(self.document.lines, row, room, inks_of(self))
        if not figures:
            return strip
        drawn = Strip(figures.render(self.app.console)).apply_style(self.rich_style)
        at = max(width - drawn.cell_length, 0)
        return Strip.join([strip.crop_extend(0, at, self.rich_style), drawn, strip.crop(width)])

    def _tokens(self, row: int) -> list[tuple[str, int, int]]:
        line, suffix = self.document.get_line(row), self.buffer.path.suffix
        if pattern := _BY_SUFFIX.get(suffix):
            return [(str(found.lastgroup), *found.span()) for found in pattern.finditer(line)]
        if suffix in (".txt", ".tsv", ".csv"):
            return []
        return [(t.kind, t.start, t.end) for t in highlights(line, *self._continued(row))]

    def _continued(self, row: int) -> tuple[bool, bool]:
        if self.buffer.path.suffix == ".dict":
            return False, False
        return continued(self.document.lines, row)


def _common_length(first: str, second: str) -> int:
    differences = (i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    return next(differences, min(len(first), len(second)))


def _location(text: str, index: int) -> tuple[int, int]:
    return text.count("\n", 0, index), index - text.rfind("\n", 0, index) - 1
