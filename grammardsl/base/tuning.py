"""Settings for a process that is our own: the command, or one of its workers."""

from __future__ import annotations

import atexit
import gc
import os

_LARGEST_REUSED = 31 << 20


def tune_process() -> None:
    # Nothing here multiplies matrices, and starting a pool of threads slows NumPy's import.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Reading a corpus makes many small objects and no cycles, so frequent collection is waste.
    gc.set_threshold(200_000, 10, 10)
    # So is taking every module apart at the end.
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)
    # glibc gives large arrays back to the system, which clears their pages again for the next.
    # Once it has seen a block of some size freed, it reuses all smaller ones. This is not touched.
    bytes(_LARGEST_REUSED)
