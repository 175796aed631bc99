"""What the entries add up to: the paper's Table 5, and plots for its open questions."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from grammardsl.base.plots.plot import Curve, Plot
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.translation import MEASURES
from grammardsl.workspace.history.entries import Entry

STAGE_HEADINGS = ("Stage", "Construct", "Reference", "Candidate", "Correct", "Precision", "Recall")


class StageRow(NamedTuple):
    stage: str
    construct: str
    counts: Counts
    judged: bool = False

    @property
    def cells(self) -> list[str]:
        n = self.counts
        totals = [f"{total:,}" for total in (n.reference, n.candidate, n.correct)]
        shares = (
            f"{share:.2f}" if base and not self.judged else "–"
            for share, base in ((n.precision, n.candidate), (n.recall, n.reference))
        )
        return [self.stage, self.construct, *totals, *shares]

    def to_json(self) -> dict[str, object]:
        return {
            "stage": self.stage,
            "label": self.construct,
            **self.counts.to_json(),
            **({"judged": True} if self.judged else {}),
        }


def stages(entries: Sequence[Entry]) -> list[Entry]:
    """The named entries that have scores. With none, the first and the latest stand in."""
    scored = [entry for entry in entries if entry.constructs]
    return [entry for entry in scored if entry.name] or scored[:1] + scored[1:][-1:]


def stage_table(entries: Sequence[Entry]) -> list[StageRow]:
    """Sutcliffe's Table 5: for each construct, a row for each stage."""
    chosen = stages(entries)
    return [
        StageRow(entry.title, label, entry.constructs.get(label, Counts()), entry.judged)
        for label in sorted({label for entry in chosen for label in entry.constructs})
        for entry in chosen
    ]


def stage_caveat(entries: Sequence[Entry]) -> str:
    mixed = len({entry.corpus for entry in stages(entries)}) > 1
    return "The corpus changed between these stages, so their scores are not alike." * mixed


def plots(entries: Sequence[Entry]) -> list[Plot]:
    """Only entries scored on the latest corpus are drawn, as no others can be compared."""
    return [*_translation_plots(entries), *_bracket_plots(entries)]


def _translation_plots(entries: Sequence[Entry]) -> list[Plot]:
    latest = next((entry.corpus for entry in reversed(entries) if entry.translation), None)
    minutes = accumulate(entry.editing_seconds / 60 for entry in entries)
    timed = [
        (minute, entry.translation)
        for minute, entry in zip(minutes, entries, strict=True)
        if entry.translation and entry.corpus == latest
    ]
    curves = [
        Curve(name, [(minute, getattr(scores, key) * 100) for minute, scores in timed])
        for key, name in MEASURES.items()
    ]
    return [Plot("chrF and BLEU over time", "minutes of editing", "%", curves)] if timed else []


def _bracket_plots(entries: Sequence[Entry]) -> list[Plot]:
    latest = next((entry.corpus for entry in reversed(entries) if entry.constructs), None)
    minutes = accumulate(entry.editing_seconds / 60 for entry in entries)
    timed = [
        (minute, entry)
        for minute, entry in zip(minutes, entries, strict=True)
        if entry.constructs and entry.corpus == latest and not entry.judged
    ]
    if not timed:
        return []
    over_time = [
        Curve(name, [(minute, getattr(entry.overall, name) * 100) for minute, entry in timed])
        for name in ("precision", "recall")
    ]
    sizes = [(entry.rules, entry.overall.f1 * 100) for _, entry in timed]
    speeds = [
        (entry.tokens / entry.parse_seconds / 1000, entry.overall.f1 * 100)
        for _, entry in timed
        if entry.parse_seconds
    ]
    return [
        Plot("Precision and recall over time", "minutes of editing", "%", over_time),
        Plot("Accuracy against size", "rules", "F1", [Curve("F1", sizes, False)], whole_x=True),
        Plot("Accuracy against speed", "1,000 words a second", "F1", [Curve("F1", speeds, False)]),
    ]
