"""Which sentence the author is looking at, and which ones the list shows."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from grammardsl.sentence import Sentence
from grammardsl.workspace.results import Filter, Results


class SentenceChoice:
    """`typed`, if there is one, is shown in place of the corpus's sentence `position`."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self.position = 0
        self.filter = Filter.ALL
        self.typed: Sentence | None = None
        self.rows: NDArray[np.intp] = np.arange(0)
        self._results: Results | None = None
        self._changed = changed

    @property
    def row(self) -> int | None:
        """The chosen sentence's place in the list. An edit may have taken it off."""
        row = int(np.searchsorted(self.rows, self.position))
        return row if row < len(self.rows) and self.rows[row] == self.position else None

    def follow(self, results: Results) -> None:
        """Keep the sentence under new results. At first, choose one with something to fix."""
        if self._results is None and len(errors := results.sentences(Filter.ERRORS)):
            lengths = np.diff(results.now.corpus.sentinels)[errors] - 1
            readable = errors[(lengths >= 6) & (lengths <= 14)]  # all of its steps fit a screen
            self.position = int((readable if len(readable) else errors)[0])
        self._results = results
        self.rows = results.sentences(self.filter)
        self.position = max(0, min(self.position, len(results.now.corpus) - 1))

    def choose(self, position: int) -> None:
        self.position, self.typed = position, None
        self._changed()

    def type(self, sentence: Sentence | None) -> None:
        self.typed = sentence
        self._changed()

    def show(self, which: Filter) -> None:
        self.filter = which
        if self._results:
            self.rows = self._results.sentences(which)
        self.choose(int(self.rows[0]) if self.row is None and len(self.rows) else self.position)

    def step(self, distance: int) -> None:
        """Move through the list, stopping at its ends."""
        if len(self.rows):
            row = int(np.searchsorted(self.rows, self.position)) + distance
            if self.row is None and distance > 0:
                row -= 1
            self.choose(int(self.rows[max(0, min(row, len(self.rows) - 1))]))

    def step_change(self, distance: int) -> bool:
        """Go round the changed sentences, broken ones first. Say whether there are any."""
        changes = self._results.changes() if self._results else np.arange(0)
        if not len(changes):
            return False
        here = np.flatnonzero(changes == self.position)
        touring = len(here) and self.filter is Filter.CHANGED
        row = (here[0] + distance) % len(changes) if touring else min(distance, 0)
        self.position = int(changes[row])
        self.show(Filter.CHANGED)
        return True
