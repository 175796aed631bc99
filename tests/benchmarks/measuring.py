"""What the benchmarks share: cold timing, and a figure beside its peer."""

import copy
import gc
import statistics
import sys
import time
from collections import OrderedDict
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary


@dataclass(frozen=True)
class Figure:
    work: str
    ours: str
    peer: str
    result: str
    target: str
    met: bool


def speed_up(work, ours, peer_name, peer, target):
    return Figure(
        work,
        duration(ours),
        f"{peer_name} {duration(peer)}",
        f"{peer / ours:,.1f}×",
        f"{target}×",
        peer / ours >= target,
    )


def duration(seconds):
    return f"{seconds * 1000:.3g} ms" if seconds < 1 else f"{seconds:.3g} s"


def timed(work):
    """The seconds that `work()` takes, and its result."""
    gc.collect()
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def cold_median(work, prepare=tuple, runs=9):
    """The median time of `work(*prepare())`, with nothing remembered from the run before."""
    times = []
    for _ in range(runs):
        forget_grammars()
        arguments = prepare()
        times.append(timed(lambda arguments=arguments: work(*arguments))[0])
    return statistics.median(times)


def forget_grammars():
    """Empty every cache in the library, but for the parser of the rule language itself."""
    for name, module in list(sys.modules.items()):
        if name.startswith("grammardsl."):
            for key, value in vars(module).items():
                if isinstance(value, OrderedDict | WeakKeyDictionary):
                    value.clear()
                elif hasattr(value, "cache_clear") and key != "_grammar":
                    value.cache_clear()


def unused(corpus):
    """The corpus as it is when it has just been read."""
    words = copy.copy(corpus.tables.words)
    words._lines = (-1, "")
    return replace(corpus, tables=replace(corpus.tables, words=words))
