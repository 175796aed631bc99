"""A sentence drawn as trees over its words, with one row for each level.

         ┌─np─┐
     vg  │    ng
     VB  DT   NN
    save the file

Every place is counted in terminal cells, so wide characters line up.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, count
from typing import NamedTuple

from rich.cells import cell_len
from rich.text import Text

from grammardsl.model.sentence import Sentence


class _Anchor(NamedTuple):
    level: int
    x: int


@dataclass(frozen=True)
class Drawing:
    """`columns` are the cells of each word, and `breaks` the cells at which a tree starts."""

    rows: Sequence[Text]
    columns: Sequence[range]
    breaks: Sequence[int]

    @property
    def width(self) -> int:
        return self.columns[-1].stop if self.columns else 0

    def window(self, left: int, right: int) -> list[Text]:
        return [_cut(row, left, right) for row in self.rows]

    def bands(self, width: int) -> Iterator[list[Text]]:
        """The drawing in pieces that fit the width, as far as whole trees can."""
        left = 0
        for start, stop in zip(self.breaks, [*self.breaks[1:], self.width], strict=False):
            if stop - left > width and start > left:
                yield [row for row in self.window(left, start) if row.plain.strip()]
                left = start
        yield [row for row in self.window(left, self.width) if row.plain.strip()]


def draw(
    sentence: Sentence,
    labels: Sequence[Text],
    word: Callable[[int], Text],
    tag: Callable[[int], Text],
) -> Drawing:
    """`labels` has one text for each span. A label's style is also that of its branches."""
    leaves = [(word(at), tag(at)) for at in range(len(sentence.words))]
    columns = _columns(sentence, labels, [max(1, w.cell_len, t.cell_len) for w, t in leaves])
    placed: dict[int, list[tuple[int, Text]]] = {0: [], 1: []}
    stack: list[tuple[Text, list[_Anchor]]] = [(Text(), [])]
    upcoming, breaks = iter(labels), []
    for opening, position, closing in sentence.walk():
        column = columns[position]
        if len(stack) == 1:
            breaks.append(column.start)
        stack += ((next(upcoming), []) for _ in opening)
        middle = column.start + (len(column) - 1) // 2
        for level, text in enumerate(leaves[position]):
            placed[level].append((_centred(text, middle, column.start, column.stop), text))
        stack[-1][1].append(_Anchor(1, middle))
        for span in closing:
            label, children = stack.pop()
            first, last = children[0].x, children[-1].x
            node = _Anchor(1 + max(child.level for child in children), (first + last) // 2)
            for child in children:
                for level in range(child.level + 1, node.level):
                    placed[level].append((child.x, Text("│", label.style)))
            if len(children) == 1:
                place = _centred(label, node.x, columns[span.start].start, column.stop), label
            else:
                place = first, _branches(label, [child.x - first for child in children])
            placed.setdefault(node.level, []).append(place)
            stack[-1][1].append(node)
    return Drawing([_row(placed[level]) for level in sorted(placed, reverse=True)], columns, breaks)


def _columns(sentence: Sentence, labels: Sequence[Text], widths: list[int]) -> list[range]:
    """Each word's cells, spread out so that every label has room between its branches."""
    gaps = [1] * len(widths)
    ends: dict[int, list[int]] = {}
    for span in sentence.spans:
        ends.setdefault(span.end, []).append(span.start)
    for span, label in zip(sentence.spans, labels, strict=True):
        if span.end - span.start == 1:
            widths[span.start] = max(widths[span.start], label.cell_len)
            continue
        last_child = next((at for at in ends[span.end] if at > span.start), span.end - 1)
        apart = widths[last_child - 1] // 2 + (widths[last_child] - 1) // 2
        gaps[last_child - 1] = max(gaps[last_child - 1], label.cell_len - apart)
    starts = accumulate(map(sum, zip(widths, gaps, strict=True)), initial=0)
    return [range(start, start + width) for start, width in zip(starts, widths, strict=False)]


def _centred(text: Text, x: int, left: int, right: int) -> int:
    return max(left, min(x - (text.cell_len - 1) // 2, right - text.cell_len))


def _branches(label: Text, children: Sequence[int]) -> Text:
    width, forks = children[-1], set(children)
    bar = "┌" + "".join("┬" if x in forks else "─" for x in range(1, width)) + "┐"
    at = _centred(label, width // 2, 1, width)
    return Text.assemble((bar[:at], label.style), label, (bar[at + label.cell_len :], label.style))


def _row(pieces: list[tuple[int, Text]]) -> Text:
    row, x = Text(), 0
    for start, piece in sorted(pieces, key=lambda each: each[0]):
        row.append(" " * (start - x)).append_text(piece)
        x = max(x, start) + piece.cell_len
    return row


def _cut(row: Text, left: int, right: int) -> Text:
    """Those cells. What is left of a wide character that an edge divides is blank."""
    edges = zip(count(), accumulate(map(cell_len, row.plain), initial=0))
    first, x = next(((at, x) for at, x in edges if x >= left), (len(row), left))
    piece = Text(" " * (x - left)).append_text(row[first:])
    piece.truncate(right - left, overflow="crop")
    return piece
