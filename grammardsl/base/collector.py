"""Holding off Python's collector of cycles, while many objects are built that form none."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """For loading something large that will be kept. Also a decorator."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            if not gc.get_freeze_count():
                # This files the new objects as old ones, without a walk through them.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
