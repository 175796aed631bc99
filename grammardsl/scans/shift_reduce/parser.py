"""Running a model over a sentence. It always ends, whatever the model has learned.

Progress is a new low in the work left: twice the input, plus the stack. A path that makes none
for `_PATIENCE` steps is in a loop. It goes back to its last progress, and must advance from there.
"""

from __future__ import annotations

from dataclasses import dataclass
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from grammardsl.scans.shift_reduce.actions import Action
from grammardsl.scans.shift_reduce.state import State

if TYPE_CHECKING:
    from grammardsl.scans.shift_reduce.model import Model

_PATIENCE = 24
_WIDTH = 4.0
"""A path whose log probability is this far behind the best is dropped."""


class ActionParse(NamedTuple):
    """`forced` are the steps at which a loop was broken."""

    actions: tuple[Action, ...]
    state: State
    forced: tuple[int, ...] = ()


@dataclass(slots=True)
class _Path:
    """`anchor` is the path at its last progress, unless that is this step."""

    state: State
    score: float = 0.0
    before: _Path | None = None
    anchor: _Path | None = None
    forced: bool = False

    def then(self, action: Action, score: float, forced: bool = False) -> _Path:
        state, anchor = self.state.apply(action), self.anchor or self
        progress = state.done or _work_left(state) < _work_left(anchor.state)
        return _Path(state, score, self, None if progress else anchor, forced)


def _work_left(state: State) -> int:
    return 2 * len(state.input) + len(state.stack)


def parse(model: Model, start: State, beam: int = 1) -> ActionParse:
    """With a beam of 1, this is the paper's deterministic parser."""
    paths, best = [_Path(start)], None
    while paths:
        options = sorted(
            (option for path in paths for option in _options(model, path, beam)),
            key=lambda option: -option[2],
        )
        floor = options[0][2] - _WIDTH
        paths = [each[0].then(*each[1:]) for each in options[:beam] if each[2] >= floor]
        finished = [path for path in (best, *paths) if path and path.state.done]
        best = max(finished, key=attrgetter("score"), default=None)
        paths = [p for p in paths if not p.state.done and (best is None or p.score > best.score)]
    assert best is not None
    end, actions, forced = best.state, [], []
    while best.before and best.state.last:
        actions.append(best.state.last)
        forced += [best.before.state.steps] * best.forced
        best = best.before
    return ActionParse(tuple(reversed(actions)), end, tuple(reversed(forced)))


def _options(model: Model, path: _Path, beam: int) -> list[tuple[_Path, Action, float, bool]]:
    anchor = path.anchor
    if anchor and path.state.steps - anchor.state.steps >= _PATIENCE:
        action, score = next(each for each in model.ranked(anchor.state) if each[0].advances)
        return [(anchor, action, anchor.score + score, True)]
    options: list[tuple[_Path, Action, float, bool]] = []
    for action, score in model.ranked(path.state):
        if options and path.score + score < options[0][2] - _WIDTH:
            break
        options.append((path, action, path.score + score, False))
        if len(options) == beam:
            break
    return options
