"""Plain text: where its paragraphs and headings end, and which marks are no part of a sentence."""

from __future__ import annotations

import re
from collections.abc import Iterator

from grammardsl.base.decoding import clean
from grammardsl.base.lazy import expression
from grammardsl.formats.prose import Prose
from grammardsl.formats.raw.shown import Shown
from grammardsl.formats.reading import Source
from grammardsl.formats.stretches import BLANK_LINE, LINE_ENDS_A_SENTENCE, stretches
from grammardsl.model.document import Document
from grammardsl.model.sentence import Place

LEFT_OUT = "left out {} of list marks and ruled lines, starting here."
_BULLET = expression(r"\s*(?:[-*•‣◦–]|(\d{1,3})[.)])\s+(?=\S)")
_CLOSING_MARKS = frozenset('.!?…,;:)]"”')
"""Alone on a line, one of these belongs to the line above, and is no rule."""
_SHORT_LINE = 50
_UNFINISHED = expression(r"(?:,|\b(?:the|an?|of|in|on|to|and|or|for|with|by|from|Mrs?\.|Dr\.))\s*$")
_NEEDS_A_NUMBER = expression(r"(?i)\b(?:section|chapter|clause|page|figure|table|step|version)\s*$")


def read(source: Source) -> Iterator[Prose]:
    line, start, offset = 1, 0, 0
    for raw in stretches(source.blocks, (BLANK_LINE, LINE_ENDS_A_SENTENCE)):
        yield prose_of(Document(text=raw, start=start), Place(source.path, line), offset)
        text = clean(raw)
        line, start, offset = line + text.count("\n"), start + len(raw), offset + len(text)


def prose_of(document: Document, place: Place, offset: int = 0) -> Prose:
    return Prose(document, place, show, offset, left_out=LEFT_OUT)


def show(text: str) -> Shown:
    """The text with spaces in place of its bullets and its rules, such as -----."""
    shown, lines = Shown(text), text.split("\n")
    above, at, blanked = "", 0, False
    for number, line in enumerate(lines):
        start, at = at, at + len(line) + 1
        bare = line.strip()
        if not bare[:1].isalpha():
            closing = above and bare in _CLOSING_MARKS
            if not (closing or bare[:1].isalnum() or bare.strip(bare[:1])):
                if bare:
                    lines[number], blanked = " " * len(line), True
                if above:
                    shown.paragraphs.append(start)
                above = ""
                continue
            if (bullet := _BULLET.match(line)) and not _is_wrapped(bullet, above):
                lines[number], blanked = " " * bullet.end() + line[bullet.end() :], True
                shown.paragraphs.append(start)
        elif above and ends_at_line_end(above, bare):
            shown.breaks.append(start)
        above = line
    shown.text = "\n".join(lines) if blanked else text
    return shown


def ends_at_line_end(above: str, line: str) -> bool:
    """Whether a sentence ends between two lines: after a heading, and not in wrapped text."""
    return 0 < len(above) < _SHORT_LINE and line[:1].isupper() and not _UNFINISHED.search(above)


def _is_wrapped(bullet: re.Match[str], above: str) -> bool:
    """Whether a number that starts a line belongs to the line above, as in "section 7."."""
    return (
        bool(bullet[1]) and len(above) >= _SHORT_LINE and bool(_NEEDS_A_NUMBER.search(above[-20:]))
    )
