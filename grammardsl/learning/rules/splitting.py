"""Proposing a change to how the text is cut, so that rules can reach more of the reference."""

from __future__ import annotations

from collections.abc import Iterator

from grammardsl.grammars.scan_list import with_expression
from grammardsl.learning.rules.edits import Change, Edit
from grammardsl.learning.rules.trials import Standing
from grammardsl.learning.words.cuts import candidate_cuts

_CUTS_TRIED = 4


def cut_edits(standing: Standing) -> Iterator[Edit]:
    """Each must be measured on the corpus as it is read again."""
    path, corpus = standing.grammar.manifest.path, standing.corpus
    if path is None or not len(corpus.unreachable):
        return
    old = standing.grammar.texts[path]
    for cut in sorted(candidate_cuts(corpus), key=lambda cut: -cut.mends)[:_CUTS_TRIED]:
        new = with_expression(old, cut.key, cut.expression)
        change = Change(path, 1, tuple(old.split("\n")), tuple(new.split("\n")))
        title = f"Cut words such as \"{cut.example}\" at '{cut.expression}'"
        if cut.key == "keep":
            title = f'End no sentence at "{cut.example}"'
        yield Edit("splitting", title, (change,))
