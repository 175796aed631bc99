"""Running a model over a sentence. It always ends, whatever the model has learned.

Progress is a new low in the work left: twice the input, plus the stack. A path that makes none
for `_PATIENCE` steps is in a loop. It goes back to its last progress, and must advance from there.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

from grammardsl.scans.shift_reduce.actions import Action
from grammardsl.scans.shift_reduce.state import State, last_resort

if TYPE_CHECKING:
    from grammardsl.scans.shift_reduce.coding import Rows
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
        state, anchor = self.state.after(action), self.anchor or self
        low = anchor.state
        progress = action.kind == "DONE" or (
            2 * len(state.input) + len(state.stack) < 2 * len(low.input) + len(low.stack)
        )
        return _Path(state, score, self, None if progress else anchor, forced)


_Option = tuple[_Path, Action, float, bool]
_Ranking = Iterator[tuple[Action, float]]
_SCORE = itemgetter(2)


class _Search:
    """One sentence's beam: the paths that go on, and the best that has finished."""

    def __init__(self, model: Model, start: State, beam: int) -> None:
        self.model, self.beam = model, beam
        self.paths = [_Path(start)]
        self.best: _Path | None = None
        self.rows: Rows = {}

    def advance(self, rankings: Iterator[_Ranking]) -> None:
        """It takes the model's preferences for each of its paths from `rankings`."""
        options: list[_Option] = []
        for path in self.paths:
            options += self._options(path, next(rankings))
        options.sort(key=_SCORE, reverse=True)
        floor, best, paths = options[0][2] - _WIDTH, self.best, []
        for path, action, score, forced in options[: self.beam]:
            if score < floor or (best and score <= best.score):
                break
            if action.kind == "DONE":
                best = self.best = path.then(action, score, forced)
            else:
                paths.append(path.then(action, score, forced))
        self.paths = [path for path in paths if path.score > best.score] if best else paths

    def _options(self, path: _Path, ranking: _Ranking) -> list[_Option]:
        anchor, state = path.anchor, path.state
        if anchor and state.steps - anchor.state.steps >= _PATIENCE:
            action, score = next(n for n in self.model.ranked(anchor.state) if n[0].advances)
            return [(anchor, action, anchor.score + score, True)]
        options: list[_Option] = []
        score = 0.0
        for action, score in ranking:
            if options and path.score + score < options[0][2] - _WIDTH:
                break
            if not state.obstacle(action):
                options.append((path, action, path.score + score, False))
                if len(options) == self.beam:
                    break
        if options:
            return options
        action, score = last_resort(state, score)
        return [(path, action, path.score + score, False)]

    def result(self) -> ActionParse:
        best = self.best
        assert best is not None
        end, actions, forced = best.state, [], []
        while best.before and best.state.last:
            actions.append(best.state.last)
            forced += [best.before.state.steps] * best.forced
            best = best.before
        return ActionParse(tuple(reversed(actions)), end, tuple(reversed(forced)))


def parse(model: Model, start: State, beam: int = 1) -> ActionParse:
    """With a beam of 1, this is the paper's deterministic parser."""
    search = _Search(model, start, beam)
    while search.paths:
        search.advance(model.preferences(path.state) for path in search.paths)
    return search.result()


def parse_together(
    model: Model, starts: Sequence[State], beam: int, checkpoint: Callable[[], None]
) -> list[ActionParse]:
    """What `parse` gives for each. They advance in step, so the model ranks many states at once."""
    going = searches = [_Search(model, start, beam) for start in starts]
    while going:
        checkpoint()
        states = [(path.state, search.rows) for search in going for path in search.paths]
        rankings = iter(model.all_preferences(states))
        for search in going:
            search.advance(rankings)
        going = [search for search in going if search.paths]
    return [search.result() for search in searches]
