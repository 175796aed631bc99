"""The paper's table: what became of the incomplete parses, and whether each got better."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from grammardsl.scans.common.measures import Measure
from grammardsl.scans.discourse.trees import is_complete, pieces_of
from grammardsl.scoring.evaluation import Evaluation

_OUTCOMES = {
    "unified": "unified",
    "partly": "partly joined or restructured",
    "unchanged": "unchanged",
    "preferred": "another parse preferred",
}
_VERDICTS = ("better", "even", "worse")


def outcome_measures(
    before: Evaluation, after: Evaluation, guessed: Evaluation, group: str
) -> Iterator[Measure]:
    """The scores of the scan's input, of its output, and of the heuristics alone."""
    counts: Counter[str] = Counter()
    both = zip(before.layer.sentences(), after.layer.sentences(), strict=True)
    for index, (old, new) in enumerate(both):
        same = (old.tags, old.brackets) == (new.tags, new.brackets)
        if is_complete(pieces_of(old)):
            outcome = "kept" if same else "preferred"
        else:
            outcome = (
                "unchanged" if same else "unified" if is_complete(pieces_of(new)) else "partly"
            )
        counts[outcome] += 1
        if before.corpus.complete[index]:
            gain = after.sentence(index).f1 - before.sentence(index).f1
            counts[f"{outcome}_{'better' if gain > 0 else 'worse' if gain < 0 else 'even'}"] += 1

    def count(name: str, title: str) -> Measure:
        return Measure(name, title, counts[name], "count", group, name.endswith("worse"))

    counts["incomplete"] = counts["unified"] + counts["partly"] + counts["unchanged"]
    scored = bool(before.corpus.complete.any())
    yield count("incomplete", "incomplete parses")
    yield Measure.share(
        "unified_share", "share unified", counts["unified"], counts["incomplete"], group
    )
    for outcome, title in _OUTCOMES.items():
        if outcome != "preferred" or before.layer.rivals:
            yield count(outcome, title)
            if scored and outcome != "unchanged":
                yield from (count(f"{outcome}_{each}", f"  {each}") for each in _VERDICTS)
    if scored:
        f1 = after.overall.f1
        yield Measure("f1", "F1", f1, "fraction", group)
        for name, title, base in (
            ("input", "the input", before),
            ("heuristics", "heuristics alone", guessed),
        ):
            points = 100 * (f1 - base.overall.f1)
            yield Measure(f"points_over_{name}", f"F1 points over {title}", points, "ratio", group)
