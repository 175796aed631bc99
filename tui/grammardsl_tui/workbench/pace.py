"""Settings of the interpreter that keep the keyboard ahead of the background threads."""

from __future__ import annotations

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def keyboard_first() -> Iterator[None]:
    interval, thresholds = sys.getswitchinterval(), gc.get_threshold()
    # A keystroke gives up the GIL at every system call, and waits this long to get it back.
    sys.setswitchinterval(0.0002)
    # A full collection stops every thread, so it is made rare and spared the imported modules.
    gc.freeze()
    gc.set_threshold(20_000, 20, 50)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
        gc.unfreeze()
        sys.setswitchinterval(interval)
