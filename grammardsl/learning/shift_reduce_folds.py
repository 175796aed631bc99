"""Cross-validation, and the paper's three experiments: training size, features and structure."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from grammardsl.base.diagnostics import GrammarDslError, counted
from grammardsl.base.plots.plot import Curve, Plot
from grammardsl.base.plots.svg import draw_svg
from grammardsl.base.progress import Report, quietly
from grammardsl.learning.fold_edges import fold_edges
from grammardsl.model.sentence import Place, Sentence
from grammardsl.scans.common.measures import ScanMeasures
from grammardsl.scans.shift_reduce.examples import examples_of
from grammardsl.scans.shift_reduce.logs import Log, current
from grammardsl.scans.shift_reduce.measures import ParserTally
from grammardsl.scans.shift_reduce.model import train
from grammardsl.scans.shift_reduce.parser import parse
from grammardsl.scans.shift_reduce.setup import Setup
from grammardsl.scans.shift_reduce.stored import STRUCTURES

_PAPER_SENTENCES, _ONE_SPLIT = 272, 384
_SIZES = (16, 32, 64, 128, 256)
_FEATURES = (6, 12, 25, 50)
_CURVES = ("labelled_precision", "labelled_recall", "operations")


class Experiment(NamedTuple):
    """How to train for each fold: on how many sentences and features, and which structure."""

    sentences: int
    features: int
    structure: str


@dataclass(frozen=True)
class Findings:
    tables: Sequence[ScanMeasures]
    curve: Plot | None = None

    def files(self) -> dict[str, str]:
        figures = {"version": 1} | {table.scan: table.to_json() for table in self.tables}
        picture = {"learning-curve.svg": draw_svg(self.curve)} if self.curve else {}
        return picture | {"folds.json": json.dumps(figures, indent=1) + "\n"}


def cross_validate(
    setup: Setup, folds: int, report: Report = quietly, treebank: Sequence[Sentence] = ()
) -> Findings:
    """Logs do not know their documents. The `treebank` that they were derived from does."""
    logs = _finished(setup, folds)
    places = {sentence.words: sentence.place for sentence in reversed(treebank)}
    edges = fold_edges([places.get(log.sentence.words, Place()) for log in logs], folds)
    trial = Experiment(len(logs), len(setup.features.names), setup.structure)
    tally = _run(setup, logs, edges, [trial], report)[trial]
    return Findings([ScanMeasures(f"{folds} folds", tally.measures("held out"))])


def paper_tables(setup: Setup, folds: int | None, report: Report = quietly) -> Findings:
    """Each table varies one thing, in folds of the first 272 sentences.

    With no `folds`, it is far quicker: it holds out the last third of the first 384.
    """
    logs = _finished(setup, folds or 3)[: _PAPER_SENTENCES if folds else _ONE_SPLIT]
    edges = _edges(logs, folds) if folds else _edges(logs, 3)[-2:]
    most, every = edges[-2], len(setup.features.names)
    full = Experiment(most, every, setup.structure)
    sizes = [*(n for n in _SIZES if n < most), most]
    counts = [*(n for n in _FEATURES if n < every), every]
    columns = {
        "sentences": {str(n): full._replace(sentences=n) for n in sizes},
        "features": {str(n): full._replace(features=n) for n in counts},
        "structure": {n: full._replace(structure=n) for n in (*STRUCTURES[1:], STRUCTURES[0])},
    }
    trials = [trial for table in reversed(columns.values()) for trial in table.values()]
    tallies = _run(setup, logs, edges, [*dict.fromkeys(trials)], report)
    tables = [
        ScanMeasures(
            name, [m for key, trial in table.items() for m in tallies[trial].measures(key)]
        )
        for name, table in columns.items()
    ]
    series = [
        Curve(
            found[0].name.removeprefix("labelled_"),
            [(n, 100 * (m.value or 0)) for n, m in zip(sizes, found, strict=True)],
        )
        for found in ([m for m in tables[0].measures if m.name == name] for name in _CURVES)
    ]
    return Findings(tables, Plot("Learning curve", "training sentences", "%", series, True))


def _finished(setup: Setup, folds: int) -> list[Log]:
    logs = [log for log in current(setup.logs) if log.finished]
    if len(logs) < folds:
        size = counted(len(logs), "sentence")
        raise GrammarDslError(
            f"{size} cannot make {folds} folds. Give more, or ask for fewer folds."
        )
    return logs


def _edges(logs: list[Log], folds: int) -> list[int]:
    return [len(logs) * n // folds for n in range(folds + 1)]


def _run(
    setup: Setup, logs: list[Log], edges: list[int], trials: Sequence[Experiment], report: Report
) -> dict[Experiment, ParserTally]:
    """A fold is a run of neighbouring sentences. Training takes those that follow it, round."""
    tallies = {trial: ParserTally() for trial in trials}
    for fold, (start, end) in enumerate(pairwise(edges)):
        others, shape, examples = logs[end:] + logs[:start], None, None
        for done, trial in enumerate(trials, fold * len(trials)):
            report(done, (len(edges) - 1) * len(trials))
            if examples is None or trial[:2] != shape:
                shape, features = trial[:2], setup.features.first(trial.features)
                examples = examples_of(others[: trial.sentences], features, setup.over_words)
            model = train(examples, trial.structure)
            for log in logs[start:end]:
                first, *_, last = log.states(setup.over_words)
                tallies[trial].add_parse(parse(model, first, setup.beam), last.output())
                tallies[trial].add_operations(model, log, setup.over_words)
    return tallies
