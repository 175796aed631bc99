"""What is offered for judging: matches in the order of their lots, and likely misses."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from grammardsl.analysis.likely_misses import likely_misses
from grammardsl.grammars.evaluating import Run
from grammardsl.model.columns import Bools, Constructs, Ints, ints
from grammardsl.model.layer import Layer
from grammardsl.scoring.evaluation import UNSCORED
from grammardsl.scoring.lots import Draw
from grammardsl.workspace.matches.found import Found, written
from grammardsl.workspace.matches.table import MatchTable


class Offers(NamedTuple):
    """Entries of a table, in order. Each likely miss has the text of a match that it is `like`."""

    table: MatchTable
    numbers: Ints
    like: dict[int, str]


def to_judge(run: Run, table: MatchTable) -> Offers:
    found = table.now
    order = Draw.of(found.corpus, found.table).order
    settled = _judged(run, found) | found.corpus.complete[found.sentences]
    return Offers(table, _entries(table)[order[~settled[order]]], {})


def misses(run: Run, table: MatchTable) -> Offers:
    """They are given as the matches of a run that built nothing else."""
    found, corpus = table.now, run.corpus
    good = found.table.take(~_judged(run, found) | run.evaluation.correct[found.chosen])
    good = Constructs.join([good, _accepted_misses(run, found)])
    offered = likely_misses(corpus, good)
    start, end, like = np.array(offered, np.int32).reshape(-1, 3).T
    order, none = np.argsort(start), np.zeros_like(start)
    built = Constructs(good.label[like], start, end, end - 1, none, none).take(order)
    layer = Layer(corpus, found.layer.tags, found.layer.features, (built,))
    imagined = replace(run, layers=[layer])
    own = MatchTable(imagined, imagined)
    numbers = _entries(own)[np.argsort(order)]
    texts = ("".join(written(corpus, good.start[row], good.end[row])).strip() for row in like)
    return Offers(own, numbers, dict(zip(numbers.tolist(), texts, strict=True)))


def _accepted_misses(run: Run, found: Found) -> Constructs:
    """Under our labels, if matches have those."""
    corpus, evaluation = run.corpus, run.evaluation
    symbols, ours = corpus.tables.symbols, dict[int, int]()
    for label in run.grammar.manifest.extracted or sorted(set(found.labels())):
        for target in evaluation.targets(label):
            ours.setdefault(symbols.number(target), symbols.number(label))
    missed = evaluation.missed & np.isin(corpus.reference.label, [*ours])
    missed[corpus.misfits] = False
    table = corpus.reference.take(missed)
    return replace(table, label=ints(map(ours.__getitem__, table.label.tolist())))


def _judged(run: Run, found: Found) -> Bools:
    judged: Bools = (run.evaluation.whole or run.evaluation).scored_as[found.chosen] != UNSCORED
    return judged


def _entries(table: MatchTable) -> Ints:
    """The entry of each present match."""
    present = np.flatnonzero(table.new >= 0)
    return present[np.argsort(table.new[present])]
