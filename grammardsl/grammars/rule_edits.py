"""What an edit to a scan's rules can have changed, so that the rest need not be run again.

A sentence keeps its output if no rule that is gone fired in it and no new rule matches in it: at
each item, the rule that won is still there, with the same rivals in the same order.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from grammardsl.model.columns import Ints, ints
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import Origin

GONE = -1


def new_places(old: Sequence[Hashable], new: Sequence[Hashable]) -> Ints:
    """Each old rule's index among the new, or `GONE`. Those that are kept stay in order."""
    places = np.full(len(old), GONE, np.int32)
    for was, now, size in SequenceMatcher(None, old, new, autojunk=False).get_matching_blocks():
        places[was : was + size] = np.arange(now, now + size)
    return places


def touched_sentences(output: Layer, places: Ints, added: Layer | None) -> Ints:
    """`output` is that of the old scan, and `added` that of the new rules alone."""
    corpus, fired = output.corpus, output.firings
    touched = np.zeros(len(corpus), np.bool_)
    touched[corpus.sentence_at[fired.start[places[fired.rule] == GONE]]] = True
    if added is not None:
        touched[corpus.sentence_at[added.firings.start]] = True
    return np.flatnonzero(touched)


def changed_sentences(output: Layer, places: Ints, done: Layer, among: Ints) -> Ints:
    """Those in which a rule that is gone had fired, or a new one has now beaten its rivals.

    `output` is that of the old scan, and `done` that of the new one on the sentences `among`.
    """
    fired = done.firings
    won = done.corpus.sentence_at.take(fired.start[~np.isin(fired.rule, places)])
    return np.union1d(touched_sentences(output, places, None), among.take(won))


def renumbered(given: Layer, output: Layer, scan: str, places: Ints) -> Layer:
    """The old scan's output, credited to its rules by their new indexes."""
    if ((places == np.arange(len(places))) | (places == GONE)).all():
        return output  # what the rules that are gone did is about to be replaced
    origins = output.corpus.tables.origins

    def moved(origin: Origin | None) -> Origin | None:
        if origin and origin.scan == scan and 0 <= origin.rule < len(places):
            return origin._replace(rule=max(int(places[origin.rule]), 0))
        return origin

    numbers = ints(origins.number(moved(origin)) for origin in origins.values[:])
    own = (replace(p, origin=numbers.take(p.origin)) for p in output.parts[len(given.parts) :])
    firings = output.firings._replace(rule=places.take(output.firings.rule))
    return Layer(output.corpus, output.tags, output.features, (*given.parts, *own), firings=firings)
