"""Proposing one more turn for a `match each` scan: a chink, a split, a merge or a new bracket.

A rule at the end of such a scan sees just what the scan has left. So every place at which it could
act is counted for or against it, by the reference. The counts only decide what is measured first.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from grammardsl.language import patterns as p
from grammardsl.learning.rules.drafts import word_text
from grammardsl.learning.rules.edits import Edit, appending, replacing
from grammardsl.learning.rules.probes import Effect
from grammardsl.learning.rules.trials import Standing, covered
from grammardsl.model.columns import Bools, Constructs, Ints
from grammardsl.model.tag_patterns import escape_tag

_WIDEST = 3
_BEST_OF_EACH_SHAPE = 3


def last_turns(standing: Standing, index: int, focus: Bools) -> Counter[Edit]:
    """Edits to scan `index`. The last scan also gets rules for the labels that no scan builds."""
    scans, corpus = standing.grammar.scans, standing.corpus
    targets = {label: standing.evaluation.targets(label) for label in sorted(scans[index].labels)}
    if index == len(scans) - 1:
        built = {
            name for s in scans for label in s.labels for name in standing.evaluation.targets(label)
        }
        wanted = (corpus.tables.symbols.values[n] for n in np.unique(corpus.reference.label))
        targets |= {name: (name,) for name in wanted if name not in built}
    votes = Counter[Edit]()
    for label, names in targets.items():
        standing.checkpoint()
        if names := tuple(filter(standing.evaluation.is_scored, names)):
            votes.update(dict(_Turns(standing, index, focus, label, names).edits()))
    return votes


class _Extents:
    """For each item: whether it lies in one of some constructs, opens one, or closes one."""

    def __init__(self, table: Constructs, starts: Ints, size: int) -> None:
        self.inside = covered(table.start, table.end, size)[starts]
        self.opens = np.isin(starts, table.start)
        self.closes = np.roll(np.isin(starts, table.end), -1)


class _Turns:
    """The rules for one of our labels, which stands for the reference's `names`."""

    def __init__(
        self, standing: Standing, index: int, focus: Bools, label: str, names: Sequence[str]
    ) -> None:
        scan, corpus = standing.in_turn[index], standing.corpus
        self.grammar, self.scan, self.label = standing.grammar, scan, label
        self.tables, items = corpus.tables, standing.layers[index].items
        self.tags = items.symbol
        self.words = self.tables.folded[1][corpus.words[items.head]]
        self.searched, self.focus = standing.searched[items.start], focus[items.start]
        made, number = standing.layers[index + 1].parts[-1], self.tables.symbols.number
        ours = made.take(np.flatnonzero(made.label == number(label)))
        theirs = np.flatnonzero(np.isin(corpus.reference.label, [*map(number, names)]))
        self.built = _Extents(ours, items.start, len(focus))
        self.wanted = _Extents(corpus.reference.take(theirs), items.start, len(focus))
        self.free = ~covered(made.start, made.end, len(focus))[items.start] & (self.tags != 0)

    def edits(self) -> Iterator[tuple[Edit, int]]:
        built, wanted = self.built, self.wanted
        outside, apart = ~wanted.inside, wanted.closes | np.roll(wanted.opens, -1)
        for (tag,), worth in self._paying(built.inside, outside, (0,)):
            yield self._rule("chink", [tag]), worth
            yield from ((edit, worth) for edit in self._wider_chinks(tag))
        for tests, worth in self._paying(built.inside, outside, (0,), by_word=True):
            yield self._rule("chink", tests), worth
        for tests, worth in self._paying(built.opens, outside, (0,)):
            yield self._rule("chink", tests, before="^"), worth
        for tests, worth in self._paying(built.closes, outside, (0,)):
            yield self._rule("chink", tests, after="$"), worth
        joints = (
            ("split", built.inside & ~built.closes, apart),
            ("merge", built.closes & np.roll(built.opens, -1), wanted.inside & ~apart),
        )
        for verb, places, helps in joints:
            for offsets in ((0,), (1,), (0, 1)):
                for tests, worth in self._paying(places, helps, offsets):
                    sides = dict(zip(offsets, tests, strict=True))
                    yield self._rule(verb, [sides.get(0, ".")], after=sides.get(1, ".")), worth
        places, whole = self.free, wanted.opens
        for last in range(_WIDEST):
            helps = whole & np.roll(wanted.closes, -last)
            for by_word in (False, True) if last == 0 else (False,):
                for tests, worth in self._paying(places, helps, range(last + 1), by_word):
                    yield self._rule("", tests), worth
            places, whole = places & np.roll(self.free, -last - 1), whole & ~helps

    def _paying(
        self, places: Bools, helps: Bools, offsets: Sequence[int], by_word: bool = False
    ) -> Iterator[tuple[list[str], int]]:
        """Tests for the items at those offsets, which pick out places that mostly help."""
        rows = np.flatnonzero(places & self.searched)
        columns = [self.tags[rows + n] for n in offsets] + [self.words[rows]] * by_word
        keys = np.zeros(len(rows), np.int64)
        for column in columns:
            keys = keys * (int(column.max(initial=0)) + 1) + column
        _, first, kind = np.unique(keys, return_index=True, return_inverse=True)
        aimed = np.bincount(kind, (helps & self.focus)[rows]) > 0
        totals = np.bincount(kind, np.where(helps[rows], 1, -1)) * aimed
        for best in np.argsort(-totals, kind="stable")[:_BEST_OF_EACH_SHAPE].tolist():
            if totals[best] > 0:
                row = rows[first[best]]
                word = f" {word_text(self.tables.folded[0].values[self.words[row]])}" * by_word
                tags = (self.tables.symbols.values[self.tags[row + n]] for n in offsets)
                yield [f"<{escape_tag(tag)}{word}>" for tag in tags], int(totals[best])

    def _rule(self, verb: str, tests: list[str], before: str = "", after: str = "") -> Edit:
        bracket = Effect(self.label).around(" ".join(tests))
        line = " ".join(filter(None, (verb, before, bracket, after)))
        size = sum(test not in ("", ".") for test in (before, *tests, after)) + ('"' in line)
        change = appending(self.grammar, self.scan.path, (line,))
        return Edit("new rule", f"Add {line} to {self.scan.name}", (change,), size, '"' in line)

    def _wider_chinks(self, test: str) -> Iterator[Edit]:
        """One more tag in a chink that is a plain list of tags reads better than a new rule."""
        for rule in self.scan.rules:
            nodes = [node for node in p.walk(rule.written) if isinstance(node, p.OneItem)]
            if rule.verb != "chink" or rule.forms[0].bracket.label != self.label or len(nodes) != 1:
                continue
            if (node := nodes[0]).tags and not node.negated and not node.conditions:
                tag, end = test[1:-1], node.at + len(node.text) - 1
                change = replacing(self.grammar, rule.statement, end, 0, f"|{tag}")
                yield Edit("widen", f"Add {tag} to the chink {node.text}", (change,), 0)
