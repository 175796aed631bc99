"""Stopping long work that nobody wants any more."""

from __future__ import annotations

from collections.abc import Callable


class Cancelled(Exception):
    """The caller no longer wants the result."""


def checkpoint_for(cancelled: Callable[[], bool]) -> Callable[[], None]:
    def checkpoint() -> None:
        if cancelled():
            raise Cancelled

    return checkpoint
