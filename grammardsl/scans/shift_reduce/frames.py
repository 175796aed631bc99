"""Frames, which are the parser's items, and the paths that name them: `OBJ OF -1`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.model.sentence import Features, Span

HEAD = "PRED"
Roles = tuple[str, ...]


class ActionError(GrammarDslError):
    """An action or a path is ill written, or does not fit the parser's state."""


@dataclass(slots=True, eq=False)
class Frame:
    """A word, a construct or an empty category. It is never changed once it is made.

    `word`, `tag` and `head` are those of the head word. An empty category has `start == end`.
    `roles` has an entry for each child. `given` is its span, if an earlier scan built it.
    """

    label: str
    start: int
    end: int
    head: int
    word: str
    tag: str
    children: tuple[Frame, ...] = ()
    roles: tuple[Roles, ...] = ()
    head_index: int = 0
    marks: Features = ()
    given: Span | None = None
    chunk: str = ""
    steps: tuple[int, ...] = ()
    """The actions that built it, counted from 0."""

    @property
    def empty(self) -> bool:
        return self.start == self.end

    def child_index(self, step: str) -> int | None:
        """Which child a step of a path names. Of several with a role, it is the last."""
        size = len(self.children)
        if step in _PLACES:
            index = _PLACES[step]
            return index % size if -size <= index < size else None
        if step == HEAD:
            return self.head_index if size else None
        return next((n for n in reversed(range(size)) if step in self.roles[n]), None)

    def descendants(self) -> Iterator[tuple[Frame, Roles]]:
        """Itself and every frame in it, outer before inner, each with its roles."""
        waiting: list[tuple[Frame, Roles]] = [(self, ())]
        while waiting:
            frame, roles = waiting.pop()
            yield frame, roles
            waiting += zip(frame.children[::-1], frame.roles[::-1], strict=True)


_PLACES = {"FIRST": 0, "SECOND": 1, "PENULTIMATE": -2, "LAST": -1}


class FramePath(NamedTuple):
    """-1 is the top of the stack and 1 the front of the input. `steps` lead down from there."""

    position: int
    steps: tuple[str, ...] = ()

    def __str__(self) -> str:
        return " OF ".join([*self.steps[::-1], str(self.position)])


def parse_path(words: Sequence[str]) -> FramePath:
    """Raises ActionError."""
    steps, links = words[:-1:2], words[1::2]
    if (
        len(words) % 2 == 0
        or not re.fullmatch(r"-?[1-9][0-9]{0,3}", words[-1])
        or any(link.upper() != "OF" for link in links)
    ):
        raise ActionError(
            f'"{" ".join(words)}" is not a path. Write -1 for the top of the stack, '
            "1 for the next input, or a part of one, such as OBJ OF -1."
        )
    return FramePath(int(words[-1]), tuple(step.upper() for step in reversed(steps)))
