"""How a change travels: from background threads to the workspace's owner, and on to the views.

One thread owns a workspace and calls all of its methods. Background threads only `post` work and
call `wake`; the owner then calls `poll`. So the workspace needs no lock, and listeners always run
on the owner's thread.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from enum import Flag, auto
from queue import SimpleQueue


class Topic(Flag):
    FILES = auto()  # a buffer's text or state, or the list of scans
    RESULTS = auto()
    PROBLEMS = auto()
    SENTENCE = auto()
    NOTICES = auto()
    EXPLANATION = auto()
    EVIDENCE = auto()
    HISTORY = auto()
    PREVIEW = auto()
    THEME = auto()
    TEACHING = auto()
    EVERYTHING = (
        EVIDENCE | HISTORY | FILES | RESULTS | PROBLEMS | SENTENCE | NOTICES | EXPLANATION | THEME
    )


class Dispatcher:
    """`notices` are messages for the author. Whoever shows one removes it."""

    def __init__(self) -> None:
        self.listeners: list[Callable[[Topic], None]] = []
        self.notices: deque[str] = deque()
        self.wake: Callable[[], object] = lambda: None
        self.closed = False
        self._inbox: SimpleQueue[Callable[[], object]] = SimpleQueue()

    @property
    def waiting(self) -> bool:
        return not self._inbox.empty()

    def post(self, work: Callable[[], object]) -> None:
        """From any thread: have the owner do this at its next `poll`."""
        if not self.closed:
            self._inbox.put(work)
            self.wake()

    def poll(self) -> None:
        while not self.closed and self.waiting:
            self._inbox.get()()

    def tell(self, change: Topic) -> None:
        for listener in self.listeners:
            listener(change)

    def notice(self, text: str) -> None:
        self.notices.append(text)
        self.tell(Topic.NOTICES)
