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
from typing import TypeGuard

from grammardsl.base.progress import checkpoint_for
from grammardsl.grammars.rule_edits import new_places, renumbered, touched_sentences
from grammardsl.model.columns import Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.excerpt import Excerpt, differing_sentences
from grammardsl.model.layer import Layer
from grammardsl.scans.common.abilities import Ruled
from grammardsl.scans.common.protocol import Scan, Trait

_KEPT_POSITIONS = 8_000_000
"""Beyond the latest run, the cache keeps layers up to this many words in all."""
_KEPT_LAYERS = 200


class Cascade:
    """A corpus, and the layers that scans have made of it. Safe to share between threads."""

    def __init__(self, corpus: Corpus) -> None:
        self.corpus = corpus
        self._input = Layer.of_input(corpus)
        self._layers: OrderedDict[tuple[Hashable, ...], Layer] = OrderedDict()
        self._latest: dict[str, tuple[Scan, Layer, Layer]] = {}
        self._lock = threading.Lock()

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
        return layers


class _Rerun:
    """Runs scans in order, given the input and output that each had in an earlier run."""

    def __init__(
        self, earlier: Mapping[str, tuple[Scan, Layer, Layer]], checkpoint: Callable[[], None]
    ) -> None:
        self._earlier = earlier
        self._checkpoint = checkpoint
        self._going: tuple[Layer, Layer, Excerpt, Layer] | None = None
        """The last old and new outputs, where they may differ, and the new one there."""

    def output(self, scan: Scan, given: Layer) -> Layer:
        earlier = self._earlier.get(scan.name)
        was = earlier[0] if earlier else None
        if not (earlier and _is_local(scan) and _is_local(was)):
            return scan.run(given, self._checkpoint)
        old = spliced = earlier[1:]
        edited = was.key != scan.key
        wide = Trait.NEEDS_DOCUMENTS in scan.traits | was.traits
        going = None if edited or wide else self._going
        if going and going[0] is old[0] and going[1] is given:
            excerpt, part = going[2:]
        else:
            changed: Ints | None = differing_sentences(old[0], given)
            if edited:
                places = new_places(was.rule_keys, scan.rule_keys)
                changed = self._touched(scan, old, places) if old[0] is given and not wide else None
                spliced = old[0], renumbered(*old, scan.name, places)
            if wide and changed is not None:
                changed = given.corpus.whole_documents(changed)
            if changed is None or 2 * len(changed) > len(given.corpus):
                return scan.run(given, self._checkpoint)
            excerpt = Excerpt(given.corpus, changed)
            part = excerpt.layer(given)
        done = scan.run(part, self._checkpoint) if len(part.corpus) else part
        output = excerpt.splice(given, spliced, (part, done))
        self._going = old[1], output, excerpt, done
        return output

    def _touched(self, scan: Ruled, old: tuple[Layer, Layer], places: Ints) -> Ints | None:
        """The sentences that an edit may change, or None if it is quicker to run them all."""
        added = sorted(set(range(len(scan.rule_keys))) - set(places.tolist()))
        if 2 * len(added) >= len(scan.rule_keys) or (alone := scan.only_rules(added)) is None:
            return None
        fresh = alone.run(old[0], self._checkpoint) if added else None
        return touched_sentences(old[1], places, fresh)


def _is_local(scan: Scan | None) -> TypeGuard[Ruled]:
    return isinstance(scan, Ruled) and scan.local
