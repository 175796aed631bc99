"""What would be gained by doing one thing at one place, for many thousands of places at once.

Each probe gets its own copy of its sentence, in which one item carries a feature that names the
action. Rules that obey that feature go at the top of the scan, and the rest of the grammar runs
over all the copies as one corpus. So a probe's gain is exact, whatever the later scans do.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from grammardsl.engine.columnar import run_on_layer
from grammardsl.engine.program import Program, compile_scan
from grammardsl.language.reading import read_scan
from grammardsl.language.sources import Sources
from grammardsl.learning.rules.trials import Standing
from grammardsl.model.columns import Constructs, Ints, ints, ranges
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import merge_features
from grammardsl.scoring.evaluation import score_layer

_BATCH = 8000


class Effect(NamedTuple):
    """Bracket `width` items with a label, or give one word a tag."""

    name: str
    retag: bool = False
    width: int = 1

    def around(self, body: str) -> str:
        special = r'[\s\[\]<"\\()#]' if self.retag else r"[^\w$'-]"
        name = re.sub(special, r"\\\g<0>", self.name)
        return f"[{'/' * self.retag}{name} {body}]"


def compiled(text: str) -> Program:
    """Rules that the search wrote for itself, which use no other file."""
    path = Path("trial.scan").absolute()
    return compile_scan("", read_scan(path, Sources({path: text})))


def probe(
    standing: Standing, index: int, actions: Sequence[Effect], which: Ints, items: Ints
) -> Ints:
    """How many wrong brackets go if scan `index` first does `actions[which]` at those items."""
    scan, later = standing.editable[index], standing.grammar.scans[index + 1 :]
    used = np.unique(which).tolist()
    text = "\n".join(
        actions[n].around(f"<probe={n}>" + " ." * (actions[n].width - 1)) for n in used
    )
    obeying = compiled(text).rules
    program = replace(scan.program, rules=obeying + scan.program.rules)
    whole, corpus = standing.layers[index], standing.corpus
    gains = [ints()]
    for at in range(0, len(items), _BATCH):
        chosen = items[at : at + _BATCH]
        sentences = corpus.sentence_at[whole.items.start[chosen]]
        layer, shift = _copies(whole, sentences)
        _mark(
            layer,
            np.searchsorted(layer.items.start, whole.items.start[chosen] + shift),
            which[at : at + _BATCH],
        )
        layer = run_on_layer(program, layer, standing.checkpoint)
        for each in later:
            layer = each.run(layer, standing.checkpoint)
        errors = score_layer(layer, standing.grammar.manifest.labels, like=corpus).errors
        gains.append(standing.evaluation.errors[sentences] - errors)
    return np.concatenate(gains)


def _mark(layer: Layer, items: Ints, which: Ints) -> None:
    table, features = layer.corpus.tables.features, layer.items.features
    keys = (features[items].astype(np.int64) << 32) + which
    pairs, inverse = np.unique(keys, return_inverse=True)
    features[items] = ints(
        table.number(merge_features(table.values[pair >> 32], (("probe", str(pair & 0xFFFF)),)))
        for pair in pairs.tolist()
    )[inverse]


def _copies(layer: Layer, sentences: Ints) -> tuple[Layer, Ints]:
    """A layer with those sentences, which may repeat, and how far each has moved."""
    whole = layer.corpus
    firsts, lasts = whole.sentinels[sentences] + 1, whole.sentinels[sentences + 1] + 1
    sentinels = np.append(0, np.cumsum(lasts - firsts)).astype(np.int32)
    shift = sentinels[:-1] + 1 - firsts
    positions = np.append(0, ranges(firsts, lasts - firsts))

    def rows_of(starts: Ints) -> tuple[Ints, Ints]:
        low, high = np.searchsorted(starts, firsts), np.searchsorted(starts, lasts)
        return ranges(low, high - low), np.repeat(shift, high - low)

    def copied(table: Constructs) -> Constructs:
        rows, moved = rows_of(table.ordered_starts)
        # Reading order is outer first, and a table must be inner first.
        table, moved = table.take(table.outer_first.take(rows[::-1])), moved[::-1]
        return replace(
            table, start=table.start + moved, end=table.end + moved, head=table.head + moved
        )

    corpus = whole.take(sentences, positions, copied(whole.reference))
    rows, moved = (np.append(0, each) for each in rows_of(layer.items.start))
    items = layer.items.take(rows)
    items = replace(items, start=(items.start + moved).astype(np.int32), head=items.head + moved)
    parts = (copied(layer.constructs),) if layer.parts else ()
    return Layer(
        corpus, layer.tags.take(positions), layer.features.take(positions), parts, items
    ), shift
