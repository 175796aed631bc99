"""Long work: telling how far it has got, and stopping it when nobody wants it any more."""

from __future__ import annotations

from collections.abc import Callable

Report = Callable[[int, int], None]
"""Told how much of how much is done. It may raise to stop the work."""


def quietly(done: int, total: int) -> None:
    """The `Report` for work that nobody watches."""


class Cancelled(Exception):
    """The caller no longer wants the result."""


def checkpoint_for(cancelled: Callable[[], bool]) -> Callable[[], None]:
    def checkpoint() -> None:
        if cancelled():
            raise Cancelled

    return checkpoint
