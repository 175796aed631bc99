"""Which rules take the words that a rule would have matched."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from grammardsl.engine import single
from grammardsl.engine.columnar import run_on_layer
from grammardsl.engine.program import Program
from grammardsl.model.layer import Layer
from grammardsl.scans.common.explanation import Question
from grammardsl.scans.rules.provenance import given

_SENTENCES_EXAMINED = 5


def rivals(program: Program, rule: int, layer: Layer) -> Counter[int]:
    """The rules that win where `rule` matches, counted over its first few sentences."""
    found: Counter[int] = Counter()
    if program.rules[rule].recursive:
        return found
    alone = replace(program, name="", rules=(program.rules[rule],), repeat=False)
    starts = run_on_layer(alone, layer, lambda: None).firings.start
    corpus = layer.corpus
    for index in np.unique(corpus.sentence_at[starts])[:_SENTENCES_EXAMINED].tolist():
        own = starts[corpus.sentence_at[starts] == index] - corpus.bounds(index)[0]
        sentence = layer.sentence(index)
        sentence = given(program, Question(sentence, sentence, (), layer, index))
        for _, firings, _ in single.rounds(replace(program, repeat=False), sentence):
            found.update(f.rule for f in firings if ((f.start <= own) & (own < f.end)).any())
    return found
