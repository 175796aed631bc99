"""Many grammars on one corpus, best first.

The corpus is read once, and no grammar has a say in how, or in which labels count. Each runs in a
process of its own, so that one which never ends can be stopped.
"""

from __future__ import annotations

import signal
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from multiprocessing import get_context
from typing import TYPE_CHECKING

import numpy as np

from grammardsl.analysis.judged_scores import JudgedScores, judged_json, judged_scores
from grammardsl.base.diagnostics import CorpusError, GrammarDslError, did_you_mean
from grammardsl.base.spreadsheets import csv_text
from grammardsl.grammars.grammar import load
from grammardsl.model.columns import Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.sampling import witnesses
from grammardsl.model.summary import summary_of
from grammardsl.scoring.bootstrap import Interval, paired_interval
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import score_layer

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

_STARTING_SECONDS = 120


@dataclass(frozen=True, eq=False)
class Entry:
    """A grammar's scores, or the `problem` for which it has none.

    `interval` is that of its F1, and `gap` that of its F1 less the leader's.
    """

    grammar: str
    problem: str = ""
    notes: tuple[str, ...] = ()
    constructs: dict[str, Counts] | None = None
    sentence_counts: Ints | None = None
    documents: Ints | None = None
    rank: int | None = None
    interval: Interval | None = None
    gap: Interval | None = None
    judged: JudgedScores | None = None

    @property
    def overall(self) -> Counts:
        return sum((self.constructs or {}).values(), Counts())

    def to_json(self) -> dict[str, object]:
        scores, interval = self.constructs, self.interval
        return {
            "rank": self.rank,
            "grammar": self.grammar,
            "overall": self.overall.to_json() if scores else None,
            "constructs": scores and {label: each.to_json() for label, each in scores.items()},
            "interval": interval
            and {"low": round(interval.low, 6), "high": round(interval.high, 6)},
            "gap": self.gap and self.gap.to_json(),
            "problem": self.problem or None,
            "notes": self.notes,
            **judged_json(self.judged),
        }

    @property
    def merit(self) -> float:
        """F1, or with judgements, how few errors it makes on them."""
        return -self.overall.errors if self.judged else self.overall.f1


def labels_to_score(corpus: Corpus, chosen: Sequence[str]) -> tuple[str, ...]:
    """The chosen labels, or else all of the reference's."""
    if not (known := summary_of(corpus).labels):
        raise CorpusError("the corpus has no reference, so there is nothing to score against.")
    for label in chosen:
        if label not in known:
            advice = did_you_mean(label, known) or f" It has: {', '.join(known)}."
            raise CorpusError(f'the reference has no "{label}".{advice}')
    return tuple(dict.fromkeys(chosen)) or known


def scored(grammar: str, corpus: Corpus, labels: Sequence[str], seconds: float) -> Entry:
    """`seconds` is for loading and running the grammar."""
    context = get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs,), daemon=True)
    process.start()
    theirs.close()
    try:
        ours.send((grammar, corpus, labels))
        if ours.poll(_STARTING_SECONDS) and ours.recv() and ours.poll(seconds):
            entry: Entry = ours.recv()
            return entry
        return Entry(grammar, f"stopped after {seconds:g} s. --timeout allows more.")
    except (EOFError, OSError):
        return Entry(grammar, "its process ended early, perhaps for lack of memory.")
    finally:
        process.kill()
        process.join()
        ours.close()


def _serve(parent: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl+C
    grammar, corpus, labels = parent.recv()
    parent.send("started")
    try:
        parent.send(_entry(grammar, corpus, labels))
    except GrammarDslError as error:
        parent.send(Entry(grammar, str(error.diagnostics[0])))
    except Exception as error:
        parent.send(Entry(grammar, f"it could not be run: {error!r}"))


def _entry(name: str, corpus: Corpus, labels: Sequence[str]) -> Entry:
    grammar = load(name)
    own = grammar.manifest.labels
    # A label that may stand for several would be right without having to choose.
    evaluation = score_layer(grammar.run(corpus), {ours: own[ours][:1] for ours in own})
    notes = [f'"{ours}" is scored only as "{own[ours][0]}".' for ours in own if len(own[ours]) > 1]
    constructs = {label: evaluation.constructs.get(label, Counts()) for label in labels}
    unbuilt = {label.casefold(): label for label in labels if not constructs[label].candidate}
    notes += (
        f'It builds "{ours}", and the reference has "{unbuilt[ours.casefold()]}".'
        for ours in evaluation.helpers
        if ours.casefold() in unbuilt
    )
    numbers = corpus.tables.symbols.column(labels)
    reference, built = corpus.reference, evaluation.layer.constructs
    counted = np.isin(evaluation.scored_as, numbers)
    starts = (
        reference.start[np.isin(reference.label, numbers)],
        built.start[counted],
        built.start[counted & evaluation.correct],
    )
    columns = [np.bincount(corpus.sentence_at[each], minlength=len(corpus)) for each in starts]
    return Entry(
        name,
        "",
        (*notes,),
        constructs,
        np.stack(columns, axis=1)[corpus.annotated],
        witnesses(corpus)[corpus.annotated],
        judged=judged_scores(grammar, evaluation),
    )


def ranked(entries: Sequence[Entry]) -> list[Entry]:
    """By `merit`. Equals share a rank, and those with a problem come last."""
    order = sorted(entries, key=lambda each: (bool(each.problem), -each.merit, each.grammar))

    def placed(entry: Entry) -> Entry:
        own, best = entry.sentence_counts, order[0].sentence_counts
        if own is None or best is None or entry.documents is None:
            return entry
        return replace(
            entry,
            rank=1 + sum(other.merit > entry.merit for other in order if not other.problem),
            interval=paired_interval(np.zeros_like(own), own, entry.documents),
            gap=paired_interval(best, own, entry.documents),
        )

    return [*map(placed, order)]


def ranking_csv(entries: Sequence[Entry], labels: Sequence[str]) -> str:
    headings = ["precision", "recall", "f1", "f1_low", "f1_high", "gap_low", "gap_high"]
    headings += (f"{label}.f1" for label in labels)

    def figures(entry: Entry) -> Iterator[str | float]:
        if entry.judged or not (entry.constructs and entry.interval and entry.gap):
            return ("" for _ in headings)
        found = [entry.overall.precision, entry.overall.recall, entry.overall.f1]
        found += (entry.interval.low, entry.interval.high, entry.gap.low, entry.gap.high)
        found += (entry.constructs[label].f1 for label in labels)
        return (round(each, 4) for each in found)

    def notes(entry: Entry) -> str:
        return " ".join([*[f"{entry.overall.tally}."] * bool(entry.judged), *entry.notes])

    rows = ([e.rank or "", e.grammar, *figures(e), e.problem, notes(e)] for e in entries)
    return csv_text([["rank", "grammar", *headings, "problem", "notes"], *rows])
