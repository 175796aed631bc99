"""What every pane shares: it follows the workspace, and it asks the screen through messages."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from rich.style import Style
from rich.text import Text
from textual import events
from textual.binding import Binding
from textual.content import Content
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip
from textual.widget import Widget

from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.state import Workspace
from grammardsl_tui.workbench.widgets.inks import printable


@dataclass
class GoTo(Message):
    """Put the editor's cursor here. Lines and columns count from 1; 0 leaves the cursor be."""

    path: Path
    line: int = 0
    column: int = 0


@dataclass
class Perform(Message):
    """Run the action of this name."""

    name: str


def list_bindings() -> list[Binding]:
    """The keys of every list. They call `action_step(distance, pages=False)`."""
    steps = {"up": "-1", "down": "1", "pageup": "-1, True", "pagedown": "1, True"}
    steps |= {"home": "-1_000_000_000", "end": "1_000_000_000"}
    return [Binding(key, f"step({arguments})") for key, arguments in steps.items()]


class Pane(Widget):
    """`redraw` is called for the changes in `FOLLOWS`; a hidden pane catches up when shown."""

    FOLLOWS: ClassVar[Topic] = Topic.RESULTS
    URGENT: ClassVar[bool] = False
    """Whether new results are painted in it before anything else is done."""
    AFTER_SCORES: ClassVar[bool] = False
    """Whether it is so slow to draw that new scores should be painted first."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self._caption: tuple[str, object] = ("", "")
        self.in_sight = False
        self.at_unmount = ExitStack()
        """Closes its background jobs when the pane is taken down."""

    @property
    def working(self) -> bool:
        """Whether what its keys act on is still being worked out. They wait until it is there."""
        return False

    @property
    def open_at_top(self) -> bool:
        """Whether the style sheet has taken its frame's top edge, to save a row."""
        return not self.styles.border_top[0]

    def before_action(self, name: str) -> None:
        """It has the keyboard, and that action is about to run. A GrammarDslError stops it."""

    def caption(self, title: str, subtitle: Content | Text | str = "") -> None:
        """Label the frame. Setting a title repaints the pane, so only a new one is set."""
        if self.open_at_top and isinstance(subtitle, str):
            subtitle = Content(printable(" · ".join(filter(None, (title, subtitle)))))
        if (title, subtitle) != self._caption:
            self._caption = title, subtitle
            self.border_title, self.border_subtitle = Content(printable(title)), subtitle

    def redraw(self) -> None:
        self.refresh()

    def follow(self, change: Topic) -> None:
        if change & self.FOLLOWS and self.is_mounted and self.region.area:
            if self.AFTER_SCORES and change & Topic.RESULTS:
                self.call_after_refresh(self.redraw)
            else:
                self.redraw()

    def action_perform(self, name: str) -> None:
        self.post_message(Perform(name))

    def on_unmount(self) -> None:
        self.at_unmount.close()

    def on_show(self) -> None:
        self.in_sight = True
        self.redraw()

    def on_hide(self) -> None:
        self.in_sight = False

    def on_resize(self) -> None:
        self.redraw()


class Lines(Pane, ScrollView, can_focus=True):
    """A scrolling pane that draws only the lines in sight, however many it has.

    Either call `show_lines`, or override `line` and call `show_count`. Lines are `Text`, never
    markup, because our data is full of square brackets.
    """

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._lines: list[Text] = []
        self._canvas = 0, Style()

    @property
    def columns(self) -> int:
        """The width to draw in. The scrollbar's column is kept free, so lines never reflow."""
        return max(self.content_region.width - 1, 8)

    def folded(self, *paragraphs: Text) -> list[Text]:
        return [row for text in paragraphs for row in text.wrap(self.app.console, self.columns)]

    def show_lines(self, lines: list[Text]) -> None:
        """Most keystrokes leave most panes as they were, and painting is the costly part."""
        lines = [Text().append_text(line) for line in lines]  # `==` ignores a Text's own style
        if lines != self._lines:
            self._lines = lines
            self.show_count(len(lines))

    def show_count(self, count: int) -> None:
        self.virtual_size = Size(1, count)
        self.refresh()

    def line(self, row: int) -> Text:
        return self._lines[row]

    def clicked(self, target: str, row: int) -> None:
        """`target` is what `on_click` attached to the text there, or empty."""

    def render_lines(self, crop: Region) -> list[Strip]:
        self._canvas = self.size.width, self.rich_style  # too slow to ask for on every line
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        row, (width, style) = y + self.scroll_offset.y, self._canvas
        if row >= self.virtual_size.height:
            return Strip.blank(width, style)
        text = self.line(row)
        segments = Text().append_text(text).render(self.app.console)
        return Strip(segments).apply_style(style).crop_extend(0, width, style)

    def on_click(self, event: events.Click) -> None:
        if (offset := event.get_content_offset(self)) is not None:
            row = offset.y + self.scroll_offset.y
            if row < self.virtual_size.height:
                self.clicked(event.style.meta.get("target", ""), row)


class Bar(Lines, can_focus=False):
    """One row, in which a click runs the action that `on_click` names."""

    def clicked(self, target: str, row: int) -> None:
        if target:
            self.action_perform(target)
