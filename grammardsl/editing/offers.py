"""What completion answers with."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Offer:
    text: str
    note: str = ""


@dataclass(frozen=True)
class Completion:
    """Any of the suggestions can replace `typed`, which ends at the cursor."""

    typed: str = ""
    suggestions: tuple[Offer, ...] = ()
