"""A thread that only ever cares about the newest job."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from typing import TypeAlias

Job: TypeAlias = Callable[[Callable[[], bool]], None]
"""Work that is given a function that says whether a newer job has replaced it."""

LONGEST_DELAY = 0.5
_resting_until = 0.0


def give_way(seconds: float) -> None:
    """Have every job pause when it next asks whether it is wanted, to leave the GIL free."""
    global _resting_until
    _resting_until = time.monotonic() + seconds


class LatestJob:
    """Runs the newest job once `quiet` seconds pass without another, or `LONGEST_DELAY` does."""

    def __init__(self, name: str, quiet: float = 0.0) -> None:
        self._name = name
        self._quiet = quiet
        self._changed = threading.Condition()
        self._waiting: Job | None = None
        self._running = self._closed = False
        self._thread: threading.Thread | None = None

    @property
    def busy(self) -> bool:
        with self._changed:
            return self._running or self._waiting is not None

    def submit(self, job: Job) -> None:
        with self._changed:
            if self._closed:
                return
            self._waiting = job
            self._changed.notify_all()
            if self._thread is None:
                self._thread = threading.Thread(target=self._work, name=self._name, daemon=True)
                self._thread.start()

    def close(self, wait: bool = False) -> None:
        """Drop the waiting job and tell the running one to stop."""
        with self._changed:
            self._closed, self._waiting = True, None
            self._changed.notify_all()
        if wait and self._thread:
            self._thread.join()

    def _replaced(self) -> bool:
        return self._closed or self._waiting is not None

    def _rest_and_answer(self) -> bool:
        if (rest := _resting_until - time.monotonic()) > 0:
            time.sleep(rest)
        return self._replaced()

    def _work(self) -> None:
        while job := self._next():
            try:
                job(self._rest_and_answer)
            finally:
                self._running = False

    def _next(self) -> Job | None:
        with self._changed:
            self._changed.wait_for(self._replaced)
            latest = time.monotonic() + LONGEST_DELAY
            while not self._closed and self._changed.wait(self._quiet):
                if time.monotonic() > latest:
                    break
            job, self._waiting = self._waiting, None
            self._running = job is not None
            return job
