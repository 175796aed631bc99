"""Some lines of a text taken apart into columns. Plain rows need no string of their own."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import compress, count
from typing import TypeAlias

import numpy as np

from grammardsl.formats.columns.conll_layout import Layout
from grammardsl.formats.columns.conll_table import DOCSTART, NOTHING
from grammardsl.formats.distinct import Codes, distinct_slices, is_space
from grammardsl.model.columns import Ints, numbered, ranges

Column: TypeAlias = tuple[list[str], Ints]
"""The different cells, and each line's number among them."""


@dataclass(frozen=True)
class Cells:
    """The lines are those slices of the text. A line end follows each."""

    text: str
    codes: Codes
    starts: Ints
    ends: Ints

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, line: int) -> str:
        return self.text[self.starts[line] : self.ends[line]]

    def columns(self, layout: Layout) -> tuple[list[Column], dict[int, list[str]]]:
        """Each column, and the cells of each line that is no plain row.

        A line that does not fill the columns has "_" in them, as has every line in a column "_".
        """
        width = len(layout.names)
        plain, edges = self._plain_rows(width, "\t" if layout.parting.tabbed else " ")
        others = np.delete(np.arange(len(self)), plain).tolist()
        odd = {line: layout.cells(self[line]) for line in others}
        columns = []
        for at, name in enumerate(layout.names):
            texts, numbers = [NOTHING], np.zeros(len(self), np.int32)
            if name != NOTHING:
                slices = edges[:, at] + 1, edges[:, at + 1]
                texts, numbers[plain] = distinct_slices(self.text, self.codes, *slices)
                own = [cells[at] if len(cells) == width else NOTHING for cells in odd.values()]
                numbers[others] = _among(texts, own)
            columns.append((texts, numbers))
        return columns, odd

    def _plain_rows(self, width: int, gap: str) -> tuple[Ints, Ints]:
        """The lines with one gap between each two cells, and the offsets around their cells."""
        sizes = self.ends + 1 - self.starts
        places = ranges(self.starts, sizes)
        own = self.codes.take(places)
        spaces = np.flatnonzero(is_space(own))
        kinds = own.take(spaces)
        is_last = kinds == ord("\n")
        holders = np.cumsum(is_last) - is_last
        plain = np.bincount(holders, minlength=len(self)) == width
        strange = (kinds != ord(gap)) & ~is_last
        plain[holders[strange | (np.diff(spaces, prepend=-1) == 1)]] = False
        if gap == "\t":  # a spreadsheet may have quoted a cell
            plain[np.searchsorted(spaces[is_last], np.flatnonzero(own == ord('"')))] = False
        plain &= ~np.isin(self.codes.take(self.starts), [ord("#"), ord(DOCSTART[0])])
        edges = places.take(spaces[plain.take(holders)]).reshape(-1, width)
        return np.flatnonzero(plain), np.column_stack([self.starts[plain] - 1, edges])


def _among(texts: list[str], cells: list[str]) -> Ints:
    """Each cell's number among the texts, to which new ones are added."""
    distinct, numbers = numbered(cells)
    known = compress(enumerate(texts), map(set(distinct).__contains__, texts))
    places = {text: number for number, text in known}
    fresh = [text for text in distinct if text not in places]
    places.update(zip(fresh, count(len(texts))))
    texts += fresh
    return np.array([*map(places.__getitem__, distinct)], np.int32).take(numbers)
