"""HTML as prose: what a browser would show of a page, with each stretch in its place."""

from __future__ import annotations

import html
import re
from collections import Counter
from collections.abc import Iterator
from html.parser import HTMLParser
from itertools import accumulate

from grammardsl.base.decoding import clean, whole_text
from grammardsl.base.lazy import expression
from grammardsl.formats.prose import Prose
from grammardsl.formats.raw.html_tags import BLOCKS, HIDDEN, STYLES, VOID
from grammardsl.formats.raw.plain_text import ends_at_line_end
from grammardsl.formats.raw.shown import Showing
from grammardsl.formats.reading import Source
from grammardsl.model.document import Document
from grammardsl.model.sentence import Place

NEVER_CLOSED = "a comment, script or the like is never closed, so the text after it is left out."
_ENTITY = expression(r"&(?:#[0-9]{1,10}|#[xX][0-9a-fA-F]{1,8}|[A-Za-z][A-Za-z0-9]{1,31});?")
# End tags may be left out: each of these ends its like, unless one of the others lies between.
_IMPLIED_ENDS = {
    "li": ({"li"}, {"ul", "ol", "menu"}),
    **dict.fromkeys(("dt", "dd"), ({"dt", "dd"}, {"dl"})),
    **dict.fromkeys(("td", "th"), ({"td", "th"}, {"table"})),
    "tr": ({"tr", "td", "th"}, {"table"}),
    "p": ({"p"}, BLOCKS),
    "a": ({"a"}, BLOCKS),
    "body": (HIDDEN, {"html", "noframes"}),
}
_LOOKED_BACK = 50


def read(source: Source) -> Iterator[Prose]:
    raw = whole_text(source.blocks, source.path)
    showing = Showing(clean(raw))
    if (unclosed := show_html(showing, showing.source)) is not None:
        source.notices.add(source.path, showing.source.count("\n", 0, unclosed) + 1, NEVER_CLOSED)
    yield Prose(Document(text=raw), Place(source.path, 1), showing.shown())


def show_html(showing: Showing, text: str, shift: int = 0) -> int | None:
    """Show HTML that starts at `shift`. Gives the place of anything that hides all the rest."""
    return _Page(showing, text, shift).show()


class _Page(HTMLParser):
    def __init__(self, showing: Showing, text: str, shift: int) -> None:
        super().__init__()
        self._showing, self._text, self._shift = showing, text, shift
        self._lines = [*accumulate((len(line) + 1 for line in text.split("\n")), initial=0)]
        self._open: list[tuple[str, str, int]] = []
        """Each element's tag, its style, and how much was shown before it."""
        self._counts = Counter[str]()
        self._hiding: list[int] = []
        self._line = self._above = ""

    def show(self) -> int | None:
        # The parser is kept from entities, so that the text it reports has its own length, and
        # from "<![", which it may refuse and a browser takes for a comment.
        text = self._text.replace("&", "_").replace("<![", "<!_")
        opening = text.find("<!--", text.rfind("-->") + 1)
        self.feed(text)
        unclosed = opening >= 0 and self._at() == opening
        if not unclosed:
            self.close()
        lost = self._hiding[0] if self._hiding else opening if unclosed else None
        self._close_from(0)
        self._end_block()
        return None if lost is None else lost + self._shift

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in _IMPLIED_ENDS:
            self._end_implied(tag)
        if tag in BLOCKS or (tag == "br" and not self._line.strip()):
            self._end_block()
        elif tag == "br" and not self._hiding:
            self._showing.gap("\n")
            self._line, self._above = "", " ".join(self._line.split())
        elif tag == "img" and not self._hiding:
            self._showing.gap()
        if tag not in VOID:
            anchor = tag == "a" and "href" not in dict(attrs)
            self._open.append((tag, "" if anchor else STYLES.get(tag, ""), self._showing.size))
            self._counts[tag] += 1
            if tag in HIDDEN:
                self._hiding.append(self._at())

    def handle_startendtag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.handle_starttag(tag, attrs)
        if tag not in VOID:
            self.handle_endtag(tag)

    def handle_endtag(self, tag: str) -> None:
        if tag == "br":
            self.handle_starttag(tag, [])
        if self._counts[tag]:
            depths = reversed(range(len(self._open)))
            self._close_from(next(at for at in depths if self._open[at][0] == tag))
        if tag in BLOCKS:
            self._end_block()

    def handle_data(self, data: str) -> None:
        if self._hiding or not (self._line or data.strip()):
            return
        start = self._at()
        end = start + len(data)
        if ends_at_line_end(self._above, data.lstrip()):
            self._showing.end_sentence()
        self._above = ""
        for found in _ENTITY.finditer(self._text, start, end):
            name, meant = found[0], html.unescape(found[0])
            while name and name[-1] == meant[-1:] and len(meant) > 1:  # as in "&copy2020"
                name, meant = name[:-1], meant[:-1]
            self._copy(start, found.start())
            start = found.start() + len(name)
            self._put(meant, found.start(), start)
        self._copy(start, end)

    def _at(self) -> int:
        line, column = self.getpos()
        return self._lines[line - 1] + column

    def _copy(self, start: int, end: int) -> None:
        text = self._text[start:end]
        if not self._counts["pre"]:
            self._put(text.replace("\n", " "), start, end)
            return
        for piece in re.split(r"(?<=\n\n)", text):
            self._put(piece, start, start := start + len(piece))
            if piece.endswith("\n\n"):
                self._showing.end_paragraph()

    def _put(self, text: str, start: int, end: int) -> None:
        self._showing.put(text, start + self._shift, end + self._shift)
        self._line = (self._line + text)[-200:]

    def _end_block(self) -> None:
        if not self._hiding and (self._line or self._above):
            self._showing.end_paragraph()
            self._line = self._above = ""

    def _end_implied(self, tag: str) -> None:
        ended, walls = _IMPLIED_ENDS[tag]
        for at in range(len(self._open))[: -_LOOKED_BACK - 1 : -1]:
            if self._open[at][0] in ended:
                self._close_from(at)
            elif self._open[at][0] in walls:
                return

    def _close_from(self, depth: int) -> None:
        while len(self._open) > depth:
            tag, style, start = self._open.pop()
            self._counts[tag] -= 1
            if tag in HIDDEN:
                self._hiding.pop()
            if style:
                self._showing.style_from(start, style)
