"""The voting structure: each line of the feature file is a small tree, and its leaves vote.

A line such as `synt of -1 & word of 1` tests those features in turn, so each combination of
values that the examples show is a leaf. A leaf holds a weight for each action. The weights are
those of a log-linear model, fitted by AdaGrad. The vote is taken twice: on what to do to the
structure, and then on the roles, so that rival roles never split an action's support.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from grammardsl.base.progress import Report
from grammardsl.scans.shift_reduce.actions import Action
from grammardsl.scans.shift_reduce.coding import Coder, Rows
from grammardsl.scans.shift_reduce.examples import Examples, Ints
from grammardsl.scans.shift_reduce.features import FeatureSet, Values
from grammardsl.scans.shift_reduce.leaf_index import LeafIndex
from grammardsl.scans.shift_reduce.leaves import Leaves, Weights, leaf_lines, leaves_of
from grammardsl.scans.shift_reduce.state import State
from grammardsl.scans.shift_reduce.vote_cache import read_vote

_SCALE = 100
"""Weights are stored as whole hundredths."""
_SMALL = 15_000
"""With fewer examples than this, a leaf that only one of them reaches is kept."""
_LEADERS = 4
"""So many of a state's best actions are found ahead of need."""
_BATCH, _RATE, _DROPPED, _LEAST_ERROR, _LEAST_WEIGHT = 32, 0.07, 0.4, 0.02, 4


class _Columns:
    """The weights' columns: first the outlines, then the lists of roles."""

    def __init__(self, actions: Sequence[Action]) -> None:
        outlines = {key: n for n, key in enumerate(dict.fromkeys(a.outline for a in actions))}
        roles = {key: n for n, key in enumerate(dict.fromkeys(map(_roles, actions)))}
        self.outline = np.array([outlines[action.outline] for action in actions], np.int32)
        self.roles = np.array([roles[_roles(action)] for action in actions], np.int32)
        self.split, self.size = len(outlines), len(outlines) + len(roles)
        self.allowed = np.zeros((len(outlines), len(roles)), bool)
        self.allowed[self.outline, self.roles] = True


def _roles(action: Action) -> tuple[tuple[str, ...], ...]:
    """Without a plain head, so that a reduction and an add-into learn about a role together."""
    plain = action.head_index if action.kind == "R" else None
    return tuple(r for n, r in enumerate(action.roles) if n != plain or r != ("PRED",))


class Vote:
    def __init__(
        self,
        features: FeatureSet,
        actions: Sequence[Action],
        leaves: Leaves,
        weights: Weights,
        index: LeafIndex | None = None,
    ) -> None:
        self.features, self.actions, self.leaves, self.weights = features, actions, leaves, weights
        self._columns = _Columns(actions)
        self._index = index or LeafIndex(features.lines, leaves)
        self._choices: list[list[tuple[int, Action]]] = [[] for _ in range(self._columns.split)]
        for action, outline, roles in zip(
            actions, self._columns.outline, self._columns.roles, strict=True
        ):
            self._choices[outline].append((int(roles) + self._columns.split, action))

    def _votes(self, values: Values) -> NDArray[np.int16]:
        return self.weights.take(self._index.rows(values))

    def ranked(self, values: Values) -> Iterator[tuple[Action, float]]:
        """The best action of each outline, likeliest first, with its log probability."""
        return self._ranked(self._votes(values).sum(axis=0, dtype=np.int32))

    def _ranked(self, totals: NDArray[np.int32]) -> Iterator[tuple[Action, float]]:
        scores = totals[: self._columns.split] / _SCALE
        scores -= scores.max()
        scores -= np.log(np.exp(scores).sum())
        support = totals.tolist()
        for outline in (-scores).argsort(kind="stable").tolist():
            _, action = max(self._choices[outline], key=lambda choice: support[choice[0]])
            yield action, float(scores[outline])

    @cached_property
    def _coder(self) -> Coder:
        return Coder(self.features, self.leaves.codes)

    @cached_property
    def _rivals(self) -> tuple[NDArray[np.intp], NDArray[np.object_]]:
        """The columns and the actions of `_choices`, each row filled out with its first."""
        most = max(map(len, self._choices))
        rows = [each + each[:1] * (most - len(each)) for each in self._choices]
        both = np.array(rows, object)
        return both[..., 0].astype(np.intp), both[..., 1]

    def ranked_together(
        self, states: Sequence[tuple[State, Rows]]
    ) -> list[Iterator[tuple[Action, float]]]:
        """What `ranked` gives for each of many states."""
        totals = self.weights.totals(self._index.rows_of_all(self._coder.table(states)))
        scores = totals[:, : self._columns.split] / _SCALE
        scores -= scores.max(axis=1, keepdims=True)
        scores -= np.log(np.exp(scores).sum(axis=1, keepdims=True))
        each, (columns, actions) = np.arange(len(states)), self._rivals
        starts, leaders, their_scores = each[:, None] * totals.shape[1], [], []
        for _ in range(min(_LEADERS, self._columns.split)):
            best = scores.argmax(axis=1)
            leaders.append(actions[best, totals.take(starts + columns[best]).argmax(axis=1)])
            their_scores.append(scores[each, best])
            scores[each, best] = -np.inf
        found = np.transpose(leaders).tolist(), np.transpose(their_scores).tolist()
        return [*map(self._led_by, *found, totals)]

    def _led_by(
        self, leaders: list[Action], scores: list[float], totals: NDArray[np.int32]
    ) -> Iterator[tuple[Action, float]]:
        yield from zip(leaders, scores)  # noqa: B905
        yield from islice(self._ranked(totals), len(leaders), None)

    def paths(
        self, values: Values, action: Action
    ) -> list[tuple[list[tuple[int, str, bool]], float]]:
        """The trees that most preferred the action to its nearest rival, and by how much."""
        if action not in self.actions:
            return []
        votes = self._votes(values).astype(np.int32)
        column = self._columns.outline[self.actions.index(action)]
        order = np.argsort(-votes.sum(axis=0)[: self._columns.split], kind="stable")
        rivals = order[order != column][:1]
        lead = votes[:, column] - votes[:, rivals].sum(axis=1)
        return [
            ([(n, values[n], True) for n in self.features.lines[line]], int(lead[line]) / _SCALE)
            for line in np.argsort(-lead, kind="stable")[:3].tolist()
            if lead[line] > 0
        ]

    def records(self) -> Iterator[str]:
        return leaf_lines(self.leaves, self.weights, self.features.lines)

    @staticmethod
    def of_records(features: FeatureSet, actions: Sequence[Action], text: str, path: Path) -> Vote:
        parts = read_vote(text, features.lines, _Columns(actions).size, path)
        return Vote(features, actions, *parts)


def learn_vote(examples: Examples, report: Report) -> Vote:
    columns, table = _Columns(examples.actions), examples.table
    rows, lines, firsts = _reached(examples)
    size, epochs = len(lines) + 1, 10 if len(table) < _SMALL else 6
    outlines, roles = columns.outline[examples.taken], columns.roles[examples.taken]
    open_ = columns.allowed.sum(axis=1)[outlines] > 1
    any_outline = np.ones((columns.split, columns.split), bool)
    tasks = [
        (rows, outlines, outlines, any_outline),
        (rows[open_], roles[open_], outlines[open_], columns.allowed),
    ]
    parts = []
    for number, task in enumerate(tasks):
        fitted = np.zeros((size, task[3].shape[1]), np.float32)
        for epoch in _fit(fitted, *task, epochs):
            report(number * epochs + epoch, 2 * epochs)
        # Dropping votes in training made the rest that much louder.
        fitted *= _SCALE * (1 - _DROPPED)
        parts.append(np.rint(fitted, out=fitted).astype(np.int16))
    weights = np.hstack(parts)
    if len(table) >= _SMALL:
        weights[np.abs(weights) < _LEAST_WEIGHT] = 0
    kept = np.flatnonzero(weights.any(axis=1))
    tests, values = examples.features.lines, examples.values
    trees, shown = lines[kept - 1].tolist(), firsts[kept - 1].tolist()
    pairs = zip(trees, shown, strict=True)
    leaves = leaves_of(trees, [values[table[row, n]] for tree, row in pairs for n in tests[tree]])
    return Vote(examples.features, examples.actions, leaves, Weights(weights[np.append(0, kept)]))


def _reached(examples: Examples) -> tuple[Ints, Ints, Ints]:
    """The leaf that each example reaches in each tree; each leaf's tree, and an example of it."""
    columns = np.ascontiguousarray(examples.table.T)
    count, base = len(examples.table), len(examples.values)
    rows = np.zeros((len(examples.features.lines), count), np.int32)
    lines, firsts, size = [], [], 1
    for number, line in enumerate(examples.features.lines):
        keys = np.zeros(count, np.int64)
        for feature in line:
            if int(keys.max()) * base > 2**62:
                keys = np.unique(keys, return_inverse=True)[1]
            keys = keys * base + columns[feature]
        _, leaf, counts = np.unique(keys, return_inverse=True, return_counts=True)
        first = np.empty(len(counts), np.int32)
        first[leaf] = np.arange(count)
        kept = counts >= (1 if count < _SMALL else 3)
        rows[number] = np.where(kept, size - 1 + kept.cumsum(), 0)[leaf]
        firsts.append(first[kept])
        lines.append(np.full(len(firsts[-1]), number, np.int32))
        size += len(firsts[-1])
    return np.ascontiguousarray(rows.T), np.concatenate(lines), np.concatenate(firsts)


def _fit(
    weights: NDArray[np.float32],
    rows: Ints,
    wanted: Ints,
    groups: Ints,
    allowed: NDArray[np.bool_],
    epochs: int,
) -> Iterator[int]:
    """Fit `weights` in place. An example chooses among the columns that its group is allowed."""
    random, width = np.random.default_rng(0), weights.shape[1]
    flat, squares = weights.reshape(-1), np.zeros(weights.size, np.float32)
    barred = np.where(allowed, 0, -1e9).astype(np.float32)
    voters = max(1, round(rows.shape[1] * (1 - _DROPPED)))
    # A small set of examples needs many updates, and a small set of trees needs bolder ones.
    batch, rate = min(_BATCH, 1 + len(rows) // 200), _RATE * max(1, (100 / voters) ** 0.5)
    for epoch in range(epochs):
        order = random.permutation(len(rows))
        for start in range(0, len(rows), batch):
            if start % (batch * 256) == 0:
                yield epoch
            chosen = order[start : start + batch]
            leaves = rows[chosen][:, random.permutation(rows.shape[1])[:voters]]
            scores = weights.take(leaves.T, axis=0).sum(axis=0) + barred[groups[chosen]]
            errors = np.exp(scores - scores.max(axis=1, keepdims=True))
            errors /= errors.sum(axis=1, keepdims=True)
            errors[np.arange(len(chosen)), wanted[chosen]] -= 1
            # Passing over tiny errors keeps both the updates and the model sparse.
            which, column = (np.abs(errors) > _LEAST_ERROR).nonzero()
            cells = (leaves[which].astype(np.int64) * width + column[:, None]).ravel()
            slopes = errors[which, column].repeat(voters)
            np.add.at(squares, cells, slopes * slopes)
            np.subtract.at(flat, cells, np.float32(rate) * slopes / np.sqrt(squares[cells] + 0.1))
            weights[0] = 0
