"""Running scans in order over a corpus, with each scan's output cached."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from typing import Protocol

from grammardsl.corpus import Corpus
from grammardsl.layer import Layer

_KEPT_POSITIONS = 8_000_000
"""Beyond the latest run, the cache keeps layers up to this many words in all."""
_KEPT_LAYERS = 200


class Cancelled(Exception):
    """The caller no longer wants the result."""


class Runnable(Protocol):
    @property
    def key(self) -> Hashable: ...

    def run(self, layer: Layer, checkpoint: Callable[[], None]) -> Layer: ...


class Cascade:
    """A corpus, and the layers that scans have made of it. Safe to share between threads."""

    def __init__(self, corpus: Corpus) -> None:
        self.corpus = corpus
        self._input = Layer.of_input(corpus)
        self._layers: OrderedDict[tuple[Hashable, ...], Layer] = OrderedDict()
        self._lock = threading.Lock()

    def run(
        self, scans: Sequence[Runnable], cancelled: Callable[[], bool] = lambda: False
    ) -> list[Layer]:
        """The input, then each scan's output. An edit reruns only its scan and those after it."""

        def checkpoint() -> None:
            if cancelled():
                raise Cancelled

        layers = [self._input]
        key: tuple[Hashable, ...] = ()
        room = len(scans) + min(_KEPT_LAYERS, _KEPT_POSITIONS // len(self.corpus.words))
        for scan in scans:
            key = (*key, scan.key)
            layer = self._layers.get(key)
            if layer is None:
                checkpoint()
                layer = scan.run(layers[-1], checkpoint)
            with self._lock:
                self._layers[key] = layer
                self._layers.move_to_end(key)
                while len(self._layers) > room:
                    self._layers.popitem(last=False)
            layers.append(layer)
        return layers
