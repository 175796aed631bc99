"""What one evaluation found. Results never change, so any thread may read them."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from grammardsl.analysis.judged_scores import JudgedScores, judged_scores
from grammardsl.grammars.evaluating import Run
from grammardsl.model.sentence import Sentence
from grammardsl.scoring.comparison import Comparison
from grammardsl.scoring.recutting import Recutting, recutting
from grammardsl.workspace.matches.table import MatchTable

if TYPE_CHECKING:
    from grammardsl.workspace.translation.comparison import Translated


class Against(Enum):
    """The point that deltas are measured from."""

    SAVE = "the last save"
    START = "the start"
    BOOKMARK = "the bookmark"


class Filter(Enum):
    ALL = "all"
    ERRORS = "errors"
    CHANGED = "changed"
    FIXED = "fixed"
    BROKEN = "broken"


@dataclass(frozen=True, eq=False)
class Results:
    """The grammar being edited, and how it differs from the comparison point.

    `before` has a corpus of its own if its [text] differs. Positions are always those of `now`.
    """

    now: Run
    before: Run
    comparison: Comparison
    since: str
    translated: Translated | None = None
    """With this, the sentences that `comparison` lists are those whose translation changed."""

    @cached_property
    def recut(self) -> Recutting | None:
        return recutting(self.before.corpus, self.now.corpus)

    @cached_property
    def matches(self) -> MatchTable:
        return MatchTable(self.now, self.before)

    @cached_property
    def judged(self) -> JudgedScores | None:
        return judged_scores(self.now.grammar, self.now.evaluation)

    @property
    def is_for_extraction(self) -> bool:
        return self.now.grammar.manifest.is_for_extraction

    @property
    def headline(self) -> float:
        """The score whose trail is drawn: F1, or a translation's chrF."""
        if self.translated:
            return self.translated.now.scores.chrf if self.translated.now.scores else 0
        return self.now.evaluation.overall.f1

    def earlier(self, chosen: int | Sentence) -> Sentence:
        """The output at the comparison point, over the words that the sentence has now."""
        if isinstance(chosen, Sentence):
            return self.before.grammar.parse(chosen.bare())
        layer = self.before.layers[-1]
        return self.recut.projected(layer, chosen) if self.recut else layer.sentence(chosen)

    def is_cut_like(self, other: Results) -> bool:
        return self.now.grammar.manifest.text == other.now.grammar.manifest.text

    def is_scored_like(self, other: Results) -> bool:
        return self.now.evaluation.chosen == other.now.evaluation.chosen

    def has_other_data_than(self, other: Results) -> bool:
        """Whether the corpus differs, and not through an edit of [text]."""
        return self.now.corpus is not other.now.corpus and self.is_cut_like(other)

    def sentences(self, which: Filter) -> NDArray[np.intp]:
        """The positions in the corpus of the sentences that pass a filter, in order."""
        if which is Filter.ALL:
            return np.arange(len(self.now.corpus))
        if which is Filter.ERRORS and self.translated:
            return self.translated.faulty.astype(np.intp)
        if which is Filter.ERRORS:
            return np.flatnonzero(self.now.evaluation.faults)
        return np.asarray(getattr(self.comparison, which.value), dtype=np.intp)

    def verdict(self, sentence: int) -> Filter | None:
        """What the edit did to a sentence: FIXED, BROKEN, CHANGED or nothing."""
        for which in (Filter.BROKEN, Filter.FIXED, Filter.CHANGED):
            positions = self.sentences(which)
            at = np.searchsorted(positions, sentence)
            if at < len(positions) and positions[at] == sentence:
                return which
        return None

    def changes(self) -> NDArray[np.intp]:
        """Every changed sentence, in the order in which to look: broken, fixed, the rest."""
        first = np.concatenate([self.sentences(Filter.BROKEN), self.sentences(Filter.FIXED)])
        return np.concatenate([first, np.setdiff1d(self.sentences(Filter.CHANGED), first)])
