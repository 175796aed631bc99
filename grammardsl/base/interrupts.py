"""Making Ctrl+C and a request to stop wait for work that must not be left half done."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

_STOPS = [
    getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)
]


@contextmanager
def uninterrupted() -> Iterator[list[int]]:
    """Gives the signals that have come so far. They take effect when the block ends."""
    waiting: list[int] = []
    with ExitStack() as stack:
        stack.callback(_deliver, waiting)
        # Python runs handlers only in the main thread. A mask would not do: the system would
        # hand the signal to another thread, and Windows has no masks.
        if threading.current_thread() is threading.main_thread():
            for number in _STOPS:
                if (handler := signal.getsignal(number)) not in (None, signal.SIG_IGN):
                    stack.callback(signal.signal, number, handler)
                    signal.signal(number, lambda number, _: waiting.append(number))
        yield waiting


def _deliver(numbers: list[int]) -> None:
    for number in dict.fromkeys(numbers):
        if callable(handler := signal.getsignal(number)):
            handler(number, None)  # an event loop has heard of it already, and must not twice
        else:
            signal.raise_signal(number)
