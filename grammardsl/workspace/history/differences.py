"""Two versions of a grammar side by side: their rules, and both run on one corpus."""

from __future__ import annotations

import difflib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from grammardsl.grammars.evaluating import evaluate
from grammardsl.grammars.grammar import Grammar
from grammardsl.model.corpus import Corpus
from grammardsl.scoring.bootstrap import Interval, paired_interval
from grammardsl.scoring.comparison import Comparison, Delta, compare
from grammardsl.scoring.evaluation import Evaluation
from grammardsl.workspace.history.store import History

_MOST_LINES = 5000
"""A longer file is a model, whose lines are counted and not aligned."""


@dataclass(frozen=True)
class Gain:
    """A change in the overall scores, and how sure it is."""

    delta: Delta
    interval: Interval

    @staticmethod
    def between(before: Evaluation, after: Evaluation) -> Gain:
        interval = paired_interval(before.sentence_counts, after.sentence_counts)
        return Gain(Delta(before.overall, after.overall), interval)

    def to_json(self) -> dict[str, object]:
        return {"delta": self.delta.to_json(), "interval": self.interval.to_json()}


@dataclass(frozen=True, eq=False)
class Difference:
    """`diffs` holds the lines of a unified diff for each file that differs."""

    diffs: dict[str, list[str]]
    before: Evaluation
    after: Evaluation
    comparison: Comparison
    gain: Gain
    blind: Gain | None

    def sentences(self) -> Iterator[tuple[int, str]]:
        """Each changed sentence's position and fate: the broken, the fixed, then the rest."""
        fates: dict[int, str] = {}
        for fate in ("broken", "fixed", "changed"):
            for position in getattr(self.comparison, fate).tolist():
                fates.setdefault(position, fate)
        return iter(fates.items())

    def to_json(self) -> dict[str, object]:
        return {
            "diffs": self.diffs,
            **self.gain.to_json(),
            "construct_deltas": {
                k: delta.to_json() for k, delta in self.comparison.constructs.items()
            },
            "blind": self.blind.to_json() if self.blind else None,
            "changes": [
                {
                    "sentence": position + 1,
                    "change": fate,
                    "before": str(self.before.layer.sentence(position)),
                    "after": str(self.after.layer.sentence(position)),
                }
                for position, fate in self.sentences()
            ],
        }


def difference(
    history: History, old: Grammar, new: Grammar, corpus: Corpus, blind: Corpus | None = None
) -> Difference:
    """Both are run again, so that the deltas are the effect of the rules alone."""
    diffs = {
        history.relative(path): _diff(old.texts.get(path, ""), new.texts.get(path, ""))
        for path in {**new.texts, **old.texts}
        if old.texts.get(path) != new.texts.get(path)
    }
    before, after = evaluate(old, corpus), evaluate(new, corpus)
    unseen = Gain.between(evaluate(old, blind), evaluate(new, blind)) if blind else None
    gain = Gain.between(before, after)
    return Difference(diffs, before, after, compare(before, after), gain, unseen)


def _diff(old: str, new: str) -> list[str]:
    was, now = old.splitlines(), new.splitlines()
    if max(len(was), len(now)) > _MOST_LINES:
        gone, come = (Counter(was) - Counter(now)).total(), (Counter(now) - Counter(was)).total()
        return [f"@@ a long file: {gone:,} lines removed, {come:,} added @@"]
    return list(difflib.unified_diff(was, now, n=1, lineterm=""))[2:]
