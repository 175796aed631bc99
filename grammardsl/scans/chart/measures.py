"""The measures of Black, Lafferty and Roukos (1992): coverage, accuracy and parses per word."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from grammardsl.scans.chart.consistency import Consistency, words_cross
from grammardsl.scans.chart.parsing_scan import ParsingScan
from grammardsl.scans.chart.trial import Equivalence, Trial
from grammardsl.scans.common.measures import Measure

if TYPE_CHECKING:
    from grammardsl.model.layer import Layer

PAPER_LENGTHS = range(7, 18)
_NEITHER = Consistency(False, False)


class Outcome(NamedTuple):
    """One sentence's part in the measures. With no parse, `log_count` is -inf."""

    words: int
    judged: bool
    log_count: float = -math.inf
    some: Consistency = _NEITHER
    best: Consistency = _NEITHER
    best_of_words: bool = False


def chart_measures(
    scan: ParsingScan,
    before: Layer,
    labels: Mapping[str, tuple[str, ...]],
    checkpoint: Callable[[], None],
) -> list[Measure]:
    corpus, outcomes = before.corpus, []
    equivalence = Equivalence.in_corpus(scan, labels, corpus)
    for index, sentence in enumerate(before.sentences()):
        checkpoint()
        reference = corpus[index] if corpus.complete[index] else None
        outcomes.append(_outcome(Trial(equivalence, sentence, reference)))
    short = [each for each in outcomes if each.words in PAPER_LENGTHS]
    return [
        *_summed(outcomes, "all", bool(corpus.complete.any())),
        *_summed(short, "7-17", bool(corpus.complete.any())),
    ]


def _outcome(trial: Trial) -> Outcome:
    words, judged = len(trial.before.words), trial.reference is not None
    if trial.obstacle or (log_count := trial.forest.log_count()) == -math.inf:
        return Outcome(words, judged)
    if not judged:
        return Outcome(words, judged, log_count)
    # Each verdict that holds settles the weaker ones, which saves filling a chart for them.
    analysis = trial.scan.analyse(trial.before)
    best = trial.judge(analysis)
    assert trial.reference is not None
    of_words = best.structure or (
        analysis.parse.complete and not words_cross(analysis.sentence, trial.reference)
    )
    label = best.label or trial.covered(labelled=True)
    structure = label or best.structure or trial.covered(labelled=False)
    return Outcome(words, judged, log_count, Consistency(structure, label), best, of_words)


def _summed(outcomes: Sequence[Outcome], group: str, has_reference: bool) -> Iterator[Measure]:
    parsed = [each for each in outcomes if each.log_count > -math.inf]
    judged = [each for each in outcomes if each.judged]
    yield Measure("sentences", "sentences", len(outcomes), "count", group)
    yield Measure.share("parsed", "parsed", len(parsed), len(outcomes), group)
    tallies = {
        "coverage_structure": ("covered: structure", sum(each.some.structure for each in judged)),
        "coverage_label": ("covered: label", sum(each.some.label for each in judged)),
        "best_structure": ("best: structure", sum(each.best.structure for each in judged)),
        "best_words": ("best: words only", sum(each.best_of_words for each in judged)),
        "best_label": ("best: label", sum(each.best.label for each in judged)),
    }
    for name, (title, count) in tallies.items() if has_reference else ():
        yield Measure.share(name, title, count, len(judged), group)
    words = sum(each.words for each in parsed)
    mean = math.exp(math.fsum(each.log_count for each in parsed) / words) if words else None
    yield Measure("parses_per_word", "parses per word", mean, "ratio", group, lower_is_better=True)
