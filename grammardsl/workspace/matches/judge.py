"""Accepting and rejecting the rows of a list of matches, and taking that back."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.formats.judgements import Anchor, Anchoring, Judgement
from grammardsl.model.corpus import Corpus
from grammardsl.workspace.matches.found import same_words
from grammardsl.workspace.matches.listing import MatchList, Offer, Query, Selection
from grammardsl.workspace.matches.table import Change
from grammardsl.workspace.references.judging import put
from grammardsl.workspace.state import Workspace

ENOUGH = 50
"""After so many matches, likely misses teach more than another match does."""


class _Span(NamedTuple):
    label: str
    start: int
    end: int


class _Done(NamedTuple):
    anchoring: Anchoring
    source: Path | None
    span: _Span
    anchor: Anchor
    replaced: Judgement | None
    view: tuple[Selection, int]


class Judge:
    """It never waits for the scores: `_fresh` has the verdicts that the results still lack."""

    def __init__(self, workspace: Workspace, matches: MatchList) -> None:
        self._workspace, self._matches = workspace, matches
        self._done: list[_Done] = []
        self._fresh: dict[_Span, bool | None] = {}
        self._stored: tuple[Corpus | None, dict[_Span, bool | None]] = None, {}
        self._anchoring: Anchoring | None = None

    def verdict(self, row: int) -> bool | None:
        """Whether that row was accepted, if it was judged."""
        span = self._span(row)
        return self._verdicts().get(span) if span else None

    def judge(self, accepted: bool) -> None:
        """Judge the chosen row, and bring up the next. Raises GrammarDslError."""
        matches = self._matches
        if matches.shown and matches.shown.query != matches.query:
            return  # the row that this key was meant for has yet to come up
        offer, was_new = matches.query.offer, self.verdict(matches.row) is None
        self._put(accepted)
        later = range(matches.row + 1, len(matches))
        following = next((row for row in later if self.verdict(row) is None), None)
        enough = was_new and sum(v is not None for v in self._verdicts().values()) == ENOUGH
        if offer is Offer.MATCHES and (enough or following is None):
            matches.ask(Query(offer=Offer.MISSES))
        elif matches.query == Query():
            matches.ask(Query(offer=Offer.MATCHES))
        elif following is not None:
            matches.move_to(following)

    def undo(self) -> None:
        """Take back the last judgement. With none since opening, that of the chosen row."""
        if not self._done:
            if not len(self._matches) or self.verdict(self._matches.row) is None:
                raise GrammarDslError("Nothing to undo. On a judged row, u clears its judgement.")
            self._put(None)
            self._done.clear()
            return
        done = self._done[-1]
        put(done.anchoring, done.source, done.anchor, done.replaced)
        self._done.pop()
        if done.anchoring is self._anchoring:
            self._fresh[done.span] = done.replaced.accepted if done.replaced else None
        self._workspace.reload()
        self._matches.return_to(*done.view)

    def _put(self, accepted: bool | None) -> None:
        matches, results = self._matches, self._workspace.results
        if not (results and matches.shown and len(matches)):
            raise GrammarDslError("There is no row to judge.")
        if (span := self._span(matches.row)) is None:
            raise GrammarDslError("The text is now cut otherwise, so this row cannot be judged.")
        corpus, entry = results.now.corpus, matches[matches.row]
        if corpus.complete[entry.match.sentence]:
            raise GrammarDslError("This sentence has a whole reference. Ctrl+R corrects it.")
        if self._anchoring is None or not same_words(self._anchoring.corpus, corpus):
            self._anchoring = Anchoring(corpus)
        anchor, source = self._anchoring.anchor(*span), corpus[entry.match.sentence].place.path
        is_match = matches.shown.query.offer is not Offer.MISSES
        judgement = None if accepted is None else Judgement(anchor, accepted, is_match)
        replaced = put(self._anchoring, source, anchor, judgement)
        view = matches.shown, matches.row
        self._done.append(_Done(self._anchoring, source, span, anchor, replaced, view))
        self._fresh[span] = accepted
        self._workspace.reload()

    def _span(self, row: int) -> _Span | None:
        """Under the reference's label. None if the row counts other words than the corpus has."""
        shown, results = self._matches.shown, self._workspace.results
        if not (shown and results):
            return None
        entry, now = self._matches[row], results.now
        side = shown.table.before if entry.change is Change.REMOVED else shown.table.now
        if not same_words(side.corpus, now.corpus):
            return None
        match = entry.match
        first, label = now.corpus.bounds(match.sentence)[0], match.row.label
        label = next(iter(now.evaluation.targets(label)), label)
        return _Span(label, first + match.first, first + match.last)

    def _verdicts(self) -> Mapping[_Span, bool | None]:
        results = self._workspace.results
        if results and (corpus := results.now.corpus) is not self._stored[0]:
            partly = corpus.partly_judged[corpus.sentence_at[corpus.reference.start]]
            partly[corpus.unreachable] = False
            stored: dict[_Span, bool | None] = {
                _Span(corpus.tables.symbols.values[label], start, end): verdict
                for verdict, t in ((True, corpus.reference.take(partly)), (False, corpus.rejected))
                for label, start, end in np.stack([t.label, t.start, t.end], axis=1).tolist()
            }
            self._stored = corpus, stored
        if not (self._workspace.evaluating or self._workspace.stale):
            self._fresh.clear()
        return ChainMap(self._fresh, self._stored[1])
