"""A text area that shows a key's effect at once, and renders again only the lines that differ.

Textual's own waits for the next frame, and then renders every line in sight.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property

from textual.cache import LRUCache
from textual.geometry import Offset, Region
from textual.strip import Strip
from textual.widgets.text_area import Edit, EditResult

from grammardsl_tui.workbench.textual_internals import paint_now
from grammardsl_tui.workbench.widgets.typing_order import OrderedTextArea


class EchoingTextArea(OrderedTextArea):
    def line_state(self, row: int) -> Hashable:
        """All that `get_line` depends on for that row."""
        return self.document.get_line(row)

    def edit(self, edit: Edit) -> EditResult:
        before = self.wrapped_document.height, self.scroll_offset
        last = not self.message_queue_size  # with more keys waiting, one paint will do for all
        result = super().edit(edit)
        in_place = before == (self.wrapped_document.height, self.scroll_offset)
        if last and in_place and self.has_focus and self.screen.is_active:
            self._paint_cursor_line()
        return result

    def _paint_cursor_line(self) -> None:
        area, (x, y) = self.scrollable_content_region, self.cursor_screen_offset
        if area.contains(x, y):
            # The compositor would render every pane near the line. It follows at the next frame.
            paint_now(self, Region(area.x, y, area.width, 1))

    @cached_property
    def _rendered(self) -> LRUCache[Hashable, Strip]:
        return LRUCache(512)

    def notify_style_update(self) -> None:
        self._rendered.clear()
        super().notify_style_update()

    def refresh_changed_lines(self) -> None:
        """Call this when a `line_state` has changed without an edit."""
        super().notify_style_update()  # Textual forgets its lines, and we keep ours
        self.refresh()

    def render_line(self, y: int) -> Strip:
        wrapped, offset = self.wrapped_document, y + self.scroll_offset.y
        if not 0 <= offset < wrapped.height:
            return super().render_line(y)
        row, column = wrapped.offset_to_location(Offset(0, offset))
        (top, _), (bottom, _) = sorted(self.selection)
        bracket = self.matching_bracket_location
        if top <= row <= bottom or (bracket and bracket[0] == row):
            return super().render_line(y)
        shape = self.scrollable_content_region.width, self.gutter_width, *wrapped.get_offsets(row)
        key = row, column, shape, self.theme, self.line_state(row)
        if (strip := self._rendered.get(key)) is None:
            strip = self._rendered[key] = super().render_line(y)
        return strip
