"""How long work tells its caller how far it has got."""

from collections.abc import Callable

Report = Callable[[int, int], None]
"""Told how much of how much is done. It may raise to stop the work."""


def quietly(done: int, total: int) -> None:
    """The `Report` for work that nobody watches."""
