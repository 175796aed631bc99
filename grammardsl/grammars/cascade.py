"""Running scans in order over a corpus, with each scan's output cached.

After an edit, the scans before it are not run again. The edited scan runs only on the sentences
that its changed rules touch, and those after it only on the sentences whose items changed. A scan
that looks across a document runs on all of each document that has such a sentence.
"""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeGuard

from grammardsl.base.progress import checkpoint_for
from grammardsl.grammars.rule_edits import (
    changed_sentences,
    new_places,
    renumbered,
    touched_sentences,
)
from grammardsl.model.columns import Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.excerpt import Excerpt, differing_sentences
from grammardsl.model.layer import Layer
from grammardsl.scans.common.abilities import Ruled
from grammardsl.scans.common.protocol import Scan, Trait

_KEPT_POSITIONS = 8_000_000
"""Beyond the latest run, the cache keeps layers up to this many words in all."""
_KEPT_LAYERS = 200
_WORTH_NARROWING = 0.75
"""Cutting an excerpt again pays if no more than this share of its sentences is left."""


class Change(NamedTuple):
    """Two outputs of a scan that have the same items outside `excerpt`. `part` is `new` there."""

    old: Layer
    new: Layer
    excerpt: Excerpt
    part: Layer
    complete: bool
    """Whether all that lies inside those items is the same too."""


class Cascade:
    """A corpus, and the layers that scans have made of it. Safe to share between threads."""

    def __init__(self, corpus: Corpus) -> None:
        self.corpus = corpus
        self._input = Layer.of_input(corpus)
        self._layers: OrderedDict[tuple[Hashable, ...], Layer] = OrderedDict()
        self._latest: dict[str, tuple[Scan, Layer, Layer]] = {}
        self._lock = threading.Lock()
        self.change: Change | None = None
        """How the latest run that was confined to some sentences differs from the one before."""

    def run(
        self, scans: Sequence[Scan], cancelled: Callable[[], bool] = lambda: False
    ) -> list[Layer]:
        """The input, then each scan's output. An edit reruns only its scan and those after it."""
        checkpoint = checkpoint_for(cancelled)
        layers = [self._input]
        key: tuple[Hashable, ...] = ()
        room = len(scans) + min(_KEPT_LAYERS, _KEPT_POSITIONS // len(self.corpus.words))
        rerun = _Rerun(self._latest, checkpoint)
        for scan in scans:
            key = (*key, scan.key if isinstance(scan, Ruled) else scan)
            layer = self._layers.get(key)
            if layer is None:
                checkpoint()
                layer = rerun.output(scan, layers[-1])
            with self._lock:
                self._layers[key] = layer
                self._layers.move_to_end(key)
                while len(self._layers) > room:
                    self._layers.popitem(last=False)
            layers.append(layer)
        self._latest = {s.name: (s, *both) for s, both in zip(scans, pairwise(layers), strict=True)}
        self.change = rerun.going or self.change
        return layers


class _Rerun:
    """Runs scans in order, given the input and output that each had in an earlier run."""

    def __init__(
        self, earlier: Mapping[str, tuple[Scan, Layer, Layer]], checkpoint: Callable[[], None]
    ) -> None:
        self._earlier = earlier
        self._checkpoint = checkpoint
        self.going: Change | None = None
        """What the last scan that ran on an excerpt did."""

    def output(self, scan: Scan, given: Layer) -> Layer:
        earlier = self._earlier.get(scan.name)
        was = earlier[0] if earlier else None
        if not (earlier and _only_adds(scan) and _only_adds(was)):
            return scan.run(given, self._checkpoint)
        old = spliced = earlier[1:]
        edited = was.key != scan.key
        wide = Trait.NEEDS_DOCUMENTS in scan.traits | was.traits
        going = self.going
        if edited or not (going and going.old is old[0] and going.new is given):
            going = None
        complete = going.complete if going else old[0] is given
        if not (scan.local and was.local) and (edited or not complete):
            return scan.run(given, self._checkpoint)
        if going and not wide:
            excerpt, part = going.excerpt, going.part
        else:
            changed: Ints | None
            if edited:
                places = new_places(was.rule_keys, scan.rule_keys)
                changed = self._touched(scan, old, places) if complete and not wide else None
                spliced = old[0], renumbered(*old, scan.name, places)
            else:
                changed = going.excerpt.indexes if going else differing_sentences(old[0], given)
            if wide and changed is not None:
                changed = given.corpus.whole_documents(changed)
            if changed is None or 2 * len(changed) > len(given.corpus):
                return scan.run(given, self._checkpoint)
            excerpt = Excerpt(given.corpus, changed)
            part = excerpt.layer(given)
        done = scan.run(part, self._checkpoint) if len(part.corpus) else part
        output = excerpt.splice(given, spliced, (part, done))
        if edited and complete and not wide and len(part.corpus):
            # A new rule often matches where an older one wins, and then nothing changes.
            changed = changed_sentences(old[1], places, done, excerpt.indexes)
            if len(changed) <= _WORTH_NARROWING * len(excerpt.indexes):
                excerpt, done = excerpt.narrowed(changed, done)
        self.going = Change(old[1], output, excerpt, done, complete)
        return output

    def _touched(self, scan: Ruled, old: tuple[Layer, Layer], places: Ints) -> Ints | None:
        """The sentences that an edit may change, or None if it is quicker to run them all."""
        added = sorted(set(range(len(scan.rule_keys))) - set(places.tolist()))
        if 2 * len(added) >= len(scan.rule_keys) or (alone := scan.only_rules(added)) is None:
            return None
        fresh = alone.run(old[0], self._checkpoint) if added else None
        return touched_sentences(old[1], places, fresh)


def _only_adds(scan: Scan | None) -> TypeGuard[Ruled]:
    return isinstance(scan, Ruled) and (scan.local or scan.only_adds)
