"""What is special about a grammar, and the key that shows it. It follows from the kinds of scan."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from grammardsl.workspace.state import Workspace


class Tip(NamedTuple):
    """Of a scan with that ability: "NAME `nature`. KEY `effect`." The bottom line has `word`."""

    ability: type
    nature: str
    action: str
    effect: str
    word: str
    key: str = ""
    """The screen fills this in from the action."""


def tip_for(workspace: Workspace, tips: Sequence[Tip]) -> tuple[str, Tip] | None:
    """That of the last scan that has one, since the others lead up to it, with the scan's name."""
    scans = workspace.results.now.grammar.scans if workspace.results else ()
    fitting = ((s.name, tip) for s in reversed(scans) for tip in tips if isinstance(s, tip.ability))
    return next(fitting, None)
