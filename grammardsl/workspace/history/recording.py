"""Measuring a grammar for its history."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from grammardsl.checking.baselines import corpus_identity, row_digest
from grammardsl.grammars.evaluating import scores_of
from grammardsl.grammars.grammar import Grammar
from grammardsl.grammars.translating import (
    TranslationRun,
    as_written,
    has_pairs,
    run_of,
    source_rows,
)
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.model.passages import digest
from grammardsl.scans.common.abilities import rules_of
from grammardsl.scoring.evaluation import score_layer
from grammardsl.workspace.history.entries import Entry
from grammardsl.workspace.history.store import History

if TYPE_CHECKING:
    from grammardsl.translation.translator import Translator

LONGEST_PAUSE = 300.0
"""A longer pause between two edits counts as this many seconds of editing."""
_TIMING_SECONDS = 2.0
"""A first run also builds automata, so it is repeated unless it took this long."""


def record(
    history: History,
    grammar: Grammar,
    corpus: Corpus | None,
    blind: Corpus | None = None,
    editing_seconds: float | None = None,
    translate: Callable[[Translator, Layer], TranslationRun] = TranslationRun.of,
) -> Entry:
    """Add an entry, or return the one that holds this grammar and corpus already.

    With no `editing_seconds`, the time since the last entry is taken as one pause.
    """
    files, key = history.digests(grammar.texts), _corpus_key(corpus) if corpus else ""
    if same := history.standing(files, key or None):
        history.keep(grammar.texts)
        return same
    now, grammar = time.time(), grammar.scoring(())
    if editing_seconds is None:
        last = history.entries()[-1:]
        editing_seconds = min(max(now - last[0].time, 0), LONGEST_PAUSE) if last else 0
    rules = sum(len(rules_of(scan)) for scan in grammar.scans)
    entry = Entry(files, now, rules=rules, corpus=key, editing_seconds=editing_seconds)
    if corpus:
        layer, seconds = timed_run(grammar, as_written(corpus))
        scores = score_layer(layer, grammar.manifest.labels)
        entry = replace(entry, tokens=corpus.tokens, parse_seconds=seconds)
        entry = replace(entry, constructs=scores.constructs, fields=scores.fields)
        entry = replace(entry, judged=bool(corpus.judged))
        if grammar.translator and has_pairs(corpus):
            entry = replace(entry, translation=translate(grammar.translator, layer).scores)
    if blind and grammar.translator and has_pairs(blind):
        entry = replace(entry, blind_translation=run_of(grammar, blind).scores)
    if blind and blind.has_reference and not blind.judged:
        unseen = scores_of(grammar, blind)
        entry = replace(entry, blind=unseen.overall, blind_constructs=unseen.constructs)
    return history.add(entry, grammar.texts)


def timed_run(grammar: Grammar, corpus: Corpus) -> tuple[Layer, float]:
    """Run every scan, with no cached layer. A quick grammar gets the best of three runs.

    The time is this thread's processor time, so that a busy machine does not count.
    """
    times: list[float] = []
    while len(times) < 3 and sum(times) < _TIMING_SECONDS:
        start, wall = time.thread_time(), time.perf_counter()
        layer = grammar.run(corpus)
        # Some systems count processor time too coarsely to see a short run.
        times.append(time.thread_time() - start or time.perf_counter() - wall)
    return layer, min(times)


@lru_cache(maxsize=1)
def _corpus_key(corpus: Corpus) -> str:
    identity = corpus_identity(corpus)
    pairs = digest("".join(map(row_digest, source_rows(corpus)))) if has_pairs(corpus) else ""
    return identity.words + identity.reference + pairs + "-retag" * corpus.retag
