"""Which sentence and bracket the author is looking at, and which sentences the list shows."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from grammardsl.model.sentence import Sentence
from grammardsl.scoring.recutting import recutting
from grammardsl.workspace.results import Filter, Results


class Chosen(NamedTuple):
    """A bracket over `words[start:end]` or, with no label, just those words."""

    start: int
    end: int
    label: str | None = None
    side: Literal["output", "reference"] = "output"


class SentenceChoice:
    """`typed`, if there is one, is shown in place of the corpus's sentence `position`.

    `span` is what the author chose in that sentence. It outlasts edits, so the bracket may be gone.
    """

    def __init__(self, changed: Callable[[], None]) -> None:
        self.position = 0
        self.filter = Filter.ALL
        self.typed: Sentence | None = None
        self.span: Chosen | None = None
        self.features = False
        """Whether lemmas and features are shown."""
        self.rows: NDArray[np.intp] = np.arange(0)
        self.results: Results | None = None
        self._changed = changed

    @property
    def row(self) -> int | None:
        """The chosen sentence's place in the list. An edit may have taken it off."""
        row = int(np.searchsorted(self.rows, self.position))
        return row if row < len(self.rows) and self.rows[row] == self.position else None

    def follow(self, results: Results) -> None:
        """Keep the sentence under new results. At first, choose one with something to fix."""
        if self.results is None and len(errors := results.sentences(Filter.ERRORS)):
            lengths = np.diff(results.now.corpus.sentinels)[errors] - 1
            readable = errors[(lengths >= 6) & (lengths <= 14)]  # all of its steps fit a screen
            self.position = int((readable if len(readable) else errors)[0])
        words = self._words()
        if self.results and not results.is_cut_like(self.results):
            old = self.results.now.corpus
            if self.position < len(old) and (recut := recutting(old, results.now.corpus)):
                self.position = int(recut.sentence_at[old.bounds(self.position)[0]])
        self.results = results
        self.rows = results.sentences(self.filter)
        self.position = max(0, min(self.position, len(results.now.corpus) - 1))
        if self._words() != words:
            self.span = None

    def _words(self) -> tuple[str, ...]:
        if self.typed or not self.results or self.position >= len(self.results.now.corpus):
            return self.typed.words if self.typed else ()
        return self.results.now.corpus[self.position].words

    def choose(self, position: int, span: Chosen | None = None) -> None:
        self.position, self.typed, self.span = position, None, span
        self._changed()

    def point(self, span: Chosen | None) -> None:
        """Choose within the sentence that is shown, typed or not."""
        self.span = span
        self._changed()

    def type(self, sentence: Sentence | None) -> None:
        self.typed, self.span = sentence, None
        self._changed()

    def show(self, which: Filter) -> None:
        self.filter = which
        if self.results:
            self.rows = self.results.sentences(which)
        if self.row is None and len(self.rows):
            self.choose(int(self.rows[0]))
        else:
            self.choose(self.position, None if self.typed else self.span)

    def step(self, distance: int) -> None:
        """Move through the list, stopping at its ends."""
        if len(self.rows):
            row = int(np.searchsorted(self.rows, self.position)) + distance
            if self.row is None and distance > 0:
                row -= 1
            self.choose(int(self.rows[max(0, min(row, len(self.rows) - 1))]))

    def step_change(self, distance: int) -> bool:
        """Go round the changed sentences, broken ones first. Say whether there are any."""
        changes = self.results.changes() if self.results else np.arange(0)
        if not len(changes):
            return False
        here = np.flatnonzero(changes == self.position)
        touring = len(here) and self.filter is Filter.CHANGED
        row = (here[0] + distance) % len(changes) if touring else min(distance, 0)
        self.position, self.span = int(changes[row]), None
        self.show(Filter.CHANGED)
        return True
