"""A learned decision structure: training it, asking it for an action, and storing it as text."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, GrammarError
from grammardsl.base.progress import Report, quietly
from grammardsl.scans.shift_reduce.actions import Action
from grammardsl.scans.shift_reduce.coding import Rows
from grammardsl.scans.shift_reduce.decisions import Decisions, learn_decisions
from grammardsl.scans.shift_reduce.examples import Examples
from grammardsl.scans.shift_reduce.features import FeatureSet
from grammardsl.scans.shift_reduce.knowledge import Knowledge
from grammardsl.scans.shift_reduce.state import State, last_resort
from grammardsl.scans.shift_reduce.stored import FAULTS, Stored, damaged
from grammardsl.scans.shift_reduce.versions import header
from grammardsl.scans.shift_reduce.vote import Vote, learn_vote


class FeatureTest(NamedTuple):
    """The feature had this value, or with `holds` false, it did not."""

    feature: str
    value: str
    holds: bool = True

    def __str__(self) -> str:
        return f"{self.feature} {'=' if self.holds else '≠'} {self.value or 'unavailable'}"


class Reason(NamedTuple):
    """A path of tests. In a vote, `weight` is how far it put the action ahead of the next."""

    tests: tuple[FeatureTest, ...]
    weight: float | None = None

    def __str__(self) -> str:
        path = ", ".join(map(str, self.tests)) or "no test applied"
        return path if self.weight is None else f"{path} (+{self.weight:.2f})"


class Proposal(NamedTuple):
    """An action that can be done. It has no `reasons` if nothing that was learned applies."""

    action: Action
    reasons: tuple[Reason, ...] = ()

    @property
    def path(self) -> tuple[FeatureTest, ...]:
        """The tests that argued most for the action."""
        return self.reasons[0].tests if self.reasons else ()


@dataclass(frozen=True, eq=False)
class Model:
    """With no `decider`, nothing has been taught, and it only shifts."""

    features: FeatureSet
    actions: Sequence[Action] = ()
    structure: str = "vote"
    decider: Vote | Decisions | None = None

    def ranked(self, state: State) -> Iterator[tuple[Action, float]]:
        """Actions that can be done, best first, with log probabilities. The last one advances."""
        score = 0.0
        for action, score in self.preferences(state):
            if not state.obstacle(action):
                yield action, score
        yield last_resort(state, score)

    def preferences(self, state: State) -> Iterator[tuple[Action, float]]:
        """The decider's ranking, which includes actions that cannot be done."""
        return self.decider.ranked(self.features.values(state)) if self.decider else iter(())

    def all_preferences(
        self, states: Sequence[tuple[State, Rows]]
    ) -> list[Iterator[tuple[Action, float]]]:
        if isinstance(self.decider, Vote) and len(states) > 1:
            return self.decider.ranked_together(states)
        return [self.preferences(state) for state, _ in states]

    def best(self, state: State) -> Action:
        return next(self.ranked(state))[0]

    def propose(self, state: State, action: Action | None = None) -> Proposal:
        """The best action, or the one given, and the tests behind it."""
        action, names = action or self.best(state), self.features.names
        paths = self.decider.paths(self.features.values(state), action) if self.decider else []
        reasons = (
            Reason(tuple(FeatureTest(names[n], value, holds) for n, value, holds in path), weight)
            for path, weight in paths
        )
        return Proposal(action, tuple(reasons))


def train(examples: Examples, structure: str = "vote", report: Report = quietly) -> Model:
    """The paper's four structures need scikit-learn: without it, this raises GrammarDslError."""
    if not examples.actions:
        return Model(examples.features, (), structure)
    decider = (
        learn_vote(examples, report)
        if structure == "vote"
        else learn_decisions(examples, structure, report)
    )
    return Model(examples.features, examples.actions, structure, decider)


def model_text(model: Model, source: str) -> str:
    """`source` identifies the files that it was learned from, to tell when it is out of date."""
    about = {
        "structure": model.structure,
        "source": source,
        "features": model.features.written,
        "actions": [*map(str, model.actions)],
    }
    records = [*model.decider.records()] if model.decider else []
    return "\n".join([header("model"), json.dumps(about | {"size": len(records)}), *records, ""])


def load_model(stored: Stored, knowledge: Knowledge) -> Model:
    """Raises GrammarError."""
    try:
        features, actions = FeatureSet(stored.features, knowledge), stored.actions
        decider: Vote | Decisions | None = None
        if actions and stored.structure == "vote":
            decider = Vote.of_records(features, actions, stored.records, stored.path)
        elif actions:
            decider = Decisions.of_records(features, actions, stored.records.split("\n")[:-1])
    except GrammarDslError as error:
        cause = f"this model does not fit the scan's other files: {error}"
        raise GrammarError(Diagnostic(cause, stored.path, 2)) from None
    except FAULTS:
        raise damaged(stored.path) from None
    return Model(features, actions, stored.structure, decider)
