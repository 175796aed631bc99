"""Sentences side by side: the compiled kernels do not hold the interpreter's lock."""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from typing import TypeVar

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

_MOST_THREADS = 4
"""More would only wait for the lock, each with a chart in memory."""
_AHEAD = 8
"""Tasks waiting for each thread, so that one long sentence does not leave the others idle."""
_ALONE_SECONDS = 0.05
"""Work that is over by then, such as sentences whose parses were kept, starts no threads."""


def in_threads(
    work: Callable[[_Task], _Result], tasks: Sequence[_Task]
) -> Generator[_Result, None, None]:
    """Like `map`. Closing it drops the waiting tasks, and leaves no thread behind."""
    done, until = 0, time.monotonic() + _ALONE_SECONDS
    while done < len(tasks) and time.monotonic() < until:
        yield work(tasks[done])
        done += 1
    rest = tasks[done:]
    if len(rest) < 2 or (threads := _threads()) < 2:
        yield from map(work, rest)
        return
    from concurrent.futures import ThreadPoolExecutor

    pool, ahead = ThreadPoolExecutor(threads), threads * _AHEAD
    try:
        pending = deque(pool.submit(work, task) for task in rest[:ahead])
        for task in rest[ahead:]:
            yield pending.popleft().result()
            pending.append(pool.submit(work, task))
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _threads() -> int:
    """A worker process has one, since its fellows have the other cores."""
    from multiprocessing import parent_process

    if parent_process():
        return 1
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_THREADS)
