"""Checking a translator: its `test` lines, and what has changed since a baseline."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, shown_path
from grammardsl.checking.baselines import Baseline, row_digest
from grammardsl.grammars.blind import is_blind
from grammardsl.grammars.grammar import Grammar
from grammardsl.grammars.translating import TranslatedRow, TranslationRun, scores_of
from grammardsl.scoring import translation as scoring


class TranslationTest(NamedTuple):
    source: str
    target: str
    path: Path
    line: int

    def comparison(self, grammar: Grammar) -> list[tuple[str, str]]:
        """Headed lines that show a failure. There are none if it passes."""
        got = grammar.translate(self.source)
        if got.split() == self.target.split():
            return []
        return [("source", self.source), ("expected", self.target), ("got", got)]


def translation_tests(grammar: Grammar) -> list[TranslationTest]:
    """The `test` lines of its dictionaries and transfer rules."""
    if (translator := grammar.translator) is None:
        return []
    found = [*translator.dictionary.examples, *(e for r in translator.rules for e in r.examples)]
    return [TranslationTest(each.source, each.target, each.path, each.line) for each in found]


class WorseRow(NamedTuple):
    """`before` is its chrF in the baseline. A `blind` one gives its place and nothing else."""

    now: TranslatedRow
    before: float
    blind: bool

    def to_json(self) -> dict[str, object]:
        row = self.now.row
        file = shown_path(row.place.path) if row.place.path else None
        found = {"sentence": row.indexes.start + 1, "file": file, "line": row.place.line}
        texts = {"source": row.source, "output": self.now.text, "reference": row.reference}
        change = {"chrf": round(self.now.chrf - self.before, 4)}
        return {**found, "delta": change, **({} if self.blind else texts)}


@dataclass(frozen=True)
class TranslationChanges:
    """On the rows that both sides have. `worse` starts with the row that lost most."""

    before: scoring.Scores
    after: scoring.Scores
    better: int
    worse: Sequence[WorseRow]
    compared: int
    added: int
    removed: int

    def to_json(self) -> dict[str, object]:
        moved = zip(scoring.MEASURES, self.before, self.after, strict=True)
        return {
            "delta": {name: round(after - before, 6) for name, before, after in moved},
            "better": self.better,
            "worse": [each.to_json() for each in self.worse],
            "rows": {"compared": self.compared, "added": self.added, "removed": self.removed},
        }


def translation_changes(
    baseline: Baseline, run: TranslationRun | None, blind: Sequence[Path] = ()
) -> TranslationChanges:
    """A row is known by its source and reference, so rows may be added, removed or moved."""
    saved: dict[str, deque[scoring.Statistics]] = defaultdict(deque)
    for key, statistics in baseline.translations:
        saved[key].append(statistics)
    rows = run.scored if run else []
    both = [(saved[key].popleft(), each) for each in rows if saved[key := row_digest(each.row)]]
    if not both:
        cause = "this baseline has the scores of other pairs. Name those, or save a new baseline."
        raise GrammarDslError(Diagnostic(cause, baseline.path))
    moved = [(scoring.chrf([was]), now) for was, now in both if was != now.statistics]
    paths = {now.row.place.path for _, now in moved}
    unseen = {path for path in paths if path and is_blind(path, blind)}
    worse = [
        WorseRow(now, was, now.row.place.path in unseen) for was, now in moved if now.chrf < was
    ]
    return TranslationChanges(
        scoring.scores(was for was, _ in both),
        scores_of([now for _, now in both]),
        sum(now.chrf > was for was, now in moved),
        sorted(worse, key=lambda each: each.now.chrf - each.before),
        len(both),
        len(rows) - len(both),
        len(baseline.translations) - len(both),
    )
