"""Telling an edit that mends errors from one that only games the score.

F1 rises if a rule is kept from a phrase that it nearly got right, if a right bracket goes round
a wrong one, or if a word takes a tag that it never has. An author wants none of those. The corpus
says what is plausible, so nothing here knows a tag set or a language.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from grammardsl.analysis.enclosing import apart
from grammardsl.learning.rules.drafts import Draft
from grammardsl.learning.rules.trials import Standing, parents
from grammardsl.model.columns import Bools, Constructs, Ints, ints
from grammardsl.scoring.evaluation import UNSCORED

_LONGEST_RULE = 160
"""In characters. A longer rule may pay, but nobody would want to read it."""
_MOST_CONTEXT_TAGS = 3


def readable(draft: Draft) -> bool:
    """Whether a rule reads as a reason. A context with a gap or a ragbag of tags is chance."""
    slots, inside = dict(draft.slots), range(draft.action.width)
    context = (slots.get(n) for n in range(min(slots), max(slots) + 1) if n not in inside)
    tidy = all(slot and len(slot.symbols) <= _MOST_CONTEXT_TAGS for slot in context)
    return tidy and len(draft.text()) <= _LONGEST_RULE


def near_misses(built: Standing, wanted: Standing) -> Bools:
    """The wrong constructs of `built` that overlap one of their label which `wanted` misses.

    They should be mended, and not taken away.
    """
    table, label = built.layers[-1].constructs, built.evaluation.scored_as
    rows, missed = built.spurious, wanted.corpus.reference.take(wanted.missed)
    starts, ends = (np.sort(apart(missed.label, edge)) for edge in (missed.start, missed.end))
    opened = np.searchsorted(starts, apart(label[rows], table.end[rows]))
    closed = np.searchsorted(ends, apart(label[rows], table.start[rows]), side="right")
    near = np.zeros(len(table), np.bool_)
    near[rows] = opened > closed
    return near


def _unjudged(standing: Standing) -> Constructs:
    table, symbols = standing.layers[-1].constructs, standing.corpus.tables.symbols.values
    evaluation, labels = standing.evaluation, np.unique(table.label).tolist()
    scored = [n for n in labels if any(map(evaluation.is_scored, evaluation.targets(symbols[n])))]
    return table.take((evaluation.scored_as == UNSCORED) & np.isin(table.label, scored))


def unjudged(standing: Standing) -> Ints:
    """A number for each match that would be scored, had its place a reference."""
    if standing.corpus.complete.all():
        return ints()
    table = _unjudged(standing)
    return apart(table.end, table.start)


def _dodged(before: Standing, after: Standing) -> int:
    """How many rejected matches only grew into ones that nobody has judged."""
    if not before.corpus.judged:
        return 0
    wrong, unknown = before.layers[-1].constructs.take(before.spurious), _unjudged(after)
    unknown = unknown.take(~np.isin(apart(unknown.end, unknown.start), unjudged(before)))
    reach = np.zeros(len(before.corpus.words), np.int64)
    np.maximum.at(reach, unknown.start, unknown.end)
    return int(np.count_nonzero(np.maximum.accumulate(reach)[wrong.start] >= wrong.end))


@dataclass(frozen=True, eq=False)
class Plausibility:
    """Judges edits to the grammar of `standing`."""

    standing: Standing

    def accepts(self, after: Standing) -> bool:
        """Whether new tags suit their words, and most of the gain is honestly come by."""
        hidden = near_misses(self.standing, after).sum() - near_misses(after, after).sum()
        misnested = self._misnested(after) - self._misnested_now
        hollow = max(int(hidden), 0) + max(misnested, 0) + _dodged(self.standing, after)
        return 2 * hollow < sum(self.standing.gains(after)) and self._tags_suit(after)

    def words_with(self, tag: int) -> Bools:
        """The positions of the words that have that tag somewhere in the corpus."""
        corpus = self.standing.corpus
        known = np.zeros(len(corpus.tables.folded[0].values), np.bool_)
        known[self._words[corpus.tags == tag]] = True
        return known.take(self._words)

    @cached_property
    def _words(self) -> Ints:
        corpus = self.standing.corpus
        return corpus.tables.folded[1].take(corpus.words)

    def _tags_suit(self, after: Standing) -> bool:
        tags = after.layers[-1].tags
        changed = tags != self.standing.layers[-1].tags
        builds = after.evaluation.overall.correct > self.standing.evaluation.overall.correct
        if (changed & (tags != self.standing.corpus.tags)).any() and not builds:
            return False  # the new tags only dodge a rule
        for tag in np.unique(tags[changed]).tolist():
            known = self.words_with(tag)
            # A tag that the corpus lacks is the author's own, and may go on any word.
            if known.any() and not known[changed & (tags == tag)].all():
                return False
        return True

    @cached_property
    def _nestings(self) -> Ints:
        """Each pair of labels of which the reference has the second inside the first."""
        reference = self.standing.corpus.reference
        return np.unique(np.concatenate([ints(), *_nested_labels(reference)]))

    @cached_property
    def _misnested_now(self) -> int:
        return self._misnested(self.standing)

    def _misnested(self, standing: Standing) -> int:
        """How many right brackets hold a wrong one, or one that the reference never has there."""
        evaluation = standing.evaluation
        scored = evaluation.scored_as != UNSCORED
        label, right = evaluation.scored_as[scored], evaluation.correct[scored]
        parent = parents(evaluation.layer.constructs.take(scored))
        inner = np.flatnonzero(parent >= 0)
        outer = parent[inner]
        odd = ~right[inner] | ~np.isin(apart(label[outer], label[inner]), self._nestings)
        return len(np.unique(outer[odd & right[outer]]))


def _nested_labels(table: Constructs) -> Iterator[Ints]:
    """The labels of parents paired with their children's, then of grandparents, and so on."""
    parent = parents(table)
    inner, outer = np.arange(len(table)), parent
    while (held := outer >= 0).any():
        inner, outer = inner[held], outer[held]
        yield apart(table.label[outer], table.label[inner])
        outer = parent[outer]
