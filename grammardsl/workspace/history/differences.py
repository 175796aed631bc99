"""Two versions of a grammar side by side: their rules, and both run on one corpus."""

from __future__ import annotations

import difflib
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from grammardsl.grammars.evaluating import scores_of
from grammardsl.grammars.grammar import Grammar
from grammardsl.grammars.manifest import Manifest
from grammardsl.grammars.translating import TranslatedRow, TranslationRun, as_written
from grammardsl.model.corpus import Corpus
from grammardsl.model.sampling import witnesses
from grammardsl.model.sentence import Sentence
from grammardsl.scoring.bootstrap import Interval, paired_interval
from grammardsl.scoring.comparison import Comparison, Delta, compare, paired_counts
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import Evaluation, partial_json
from grammardsl.scoring.recutting import recutting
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
        was, now = paired_counts(before, after)
        delta = Delta(Counts(*was.sum(axis=0).tolist()), Counts(*now.sum(axis=0).tolist()))
        return Gain(delta, paired_interval(was, now, witnesses(after.corpus)))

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
    translations: tuple[TranslationRun, TranslationRun] | None = None

    @property
    def retranslated(self) -> list[tuple[TranslatedRow, TranslatedRow]]:
        """Each row whose translation changed, before and after. The greatest loss comes first."""
        if self.translations is None:
            return []
        was = {(each.row.place, each.row.source): each for each in self.translations[0].rows}
        both = ((was.get((n.row.place, n.row.source), n), n) for n in self.translations[1].rows)
        changed = [(old, new) for old, new in both if old.text != new.text]
        return sorted(changed, key=lambda each: each[1].chrf - each[0].chrf)

    def _translation_json(self) -> dict[str, object]:
        if self.translations is None:
            return {}
        before, after = (run.to_json() for run in self.translations)
        changes = [
            {"sentence": new.row.indexes.start + 1, "before": old.text, "after": new.text}
            for old, new in self.retranslated
        ]
        return {"translation": {"before": before, "after": after, "changes": changes}}

    def earlier(self, position: int) -> Sentence:
        """The earlier output for a sentence's text, as it was cut then."""
        recut, layer = recutting(self.before.corpus, self.after.corpus), self.before.layer
        return recut.as_it_was(layer, position) if recut else layer.sentence(position)

    def sentences(self) -> Iterator[tuple[int, str]]:
        """Each changed sentence's position and fate: the broken, the fixed, then the rest."""
        fates: dict[int, str] = {}
        for fate in ("broken", "fixed", "changed"):
            for position in getattr(self.comparison, fate).tolist():
                fates.setdefault(position, fate)
        return iter(fates.items())

    def to_json(self) -> dict[str, object]:
        fields = {key: round(change, 6) for key, change in self.comparison.fields.items()}
        return {
            "diffs": self.diffs,
            **partial_json(self.after.chosen, self.after.left_out),
            **self.gain.to_json(),
            "construct_deltas": {
                k: delta.to_json() for k, delta in self.comparison.constructs.items()
            },
            **({"field_deltas": fields} if fields else {}),
            "blind": self.blind.to_json() if self.blind else None,
            **self._translation_json(),
            "changes": [
                {
                    "sentence": position + 1,
                    "change": fate,
                    "before": str(self.earlier(position)),
                    "after": str(self.after.layer.sentence(position)),
                }
                for position, fate in self.sentences()
            ],
        }


def difference(
    history: History,
    old: Grammar,
    new: Grammar,
    today: Manifest,
    read: Callable[[Manifest], Corpus],
    read_blind: Callable[[Manifest], Corpus],
) -> Difference:
    """Both are run again on today's files, each with its own [text], so the data moves no delta.

    Both are scored on the labels that are chosen today.
    """
    old, new = (grammar.scoring(today.labels.chosen) for grammar in (old, new))

    def corpora(reader: Callable[[Manifest], Corpus]) -> tuple[Corpus, Corpus]:
        later = reader(today.with_text_of(new.manifest))
        alike = old.manifest.text == new.manifest.text
        return later if alike else reader(today.with_text_of(old.manifest)), later

    diffs = {
        history.relative(path): _diff(old.texts.get(path, ""), new.texts.get(path, ""))
        for path in {**new.texts, **old.texts}
        if old.texts.get(path) != new.texts.get(path)
    }
    before, after = map(scores_of, (old, new), map(as_written, corpora(read)))
    blind = corpora(read_blind)
    unseen = Gain.between(*map(scores_of, (old, new), blind)) if all(blind) else None
    gain = Gain.between(before, after)
    runs = None
    if old.translator and new.translator:
        runs = (
            TranslationRun.of(old.translator, before.layer),
            TranslationRun.of(new.translator, after.layer),
        )
    return Difference(diffs, before, after, compare(before, after), gain, unseen, runs)


def _diff(old: str, new: str) -> list[str]:
    was, now = old.splitlines(), new.splitlines()
    if max(len(was), len(now)) > _MOST_LINES:
        gone, come = (Counter(was) - Counter(now)).total(), (Counter(now) - Counter(was)).total()
        return [f"@@ a long file: {gone:,} lines removed, {come:,} added @@"]
    return list(difflib.unified_diff(was, now, n=1, lineterm=""))[2:]
