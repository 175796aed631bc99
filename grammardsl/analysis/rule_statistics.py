"""How often each rule fired, how often it was right, and what the grammar loses without it.

A hit that built scored brackets is right if all of them are correct. A hit that only retagged,
or built helpers, has nothing of its own to score. It is judged by its words instead: it is right
if the innermost bracket over each of them is right, in the output and in the reference.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from grammardsl.analysis.concordance import Occurrences
from grammardsl.analysis.enclosing import apart, smallest_around
from grammardsl.base.diagnostics import GrammarDslError, counted, did_you_mean, shown_path
from grammardsl.base.progress import checkpoint_for
from grammardsl.language.statements import Statement
from grammardsl.model.columns import Bools, Constructs, Ints, ints, ranges
from grammardsl.model.excerpt import Excerpt
from grammardsl.model.layer import Firings, Layer
from grammardsl.scans.common.abilities import Ruled, rules_of
from grammardsl.scans.common.protocol import Scan, Trait
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import UNSCORED, Evaluation, score_layer


@dataclass(frozen=True, eq=False, repr=False)
class RuleStatistics:
    """`judged` counts the hits of which the reference says anything."""

    scan: Ruled
    index: int
    statement: Statement
    hits: int
    judged: int
    right: int
    by_words: bool
    """Whether it built nothing that is scored, so that it was judged by its words."""
    _hits: _Hits

    def __repr__(self) -> str:
        return f"<{self.place}: {self.right} right of {self.hits}>"

    @property
    def place(self) -> str:
        return f"{self.statement.path.name}:{self.statement.line}"

    @property
    def text(self) -> str:
        return " ".join(filter(None, map(str.strip, self.statement.text.split("\n"))))

    @property
    def wrong(self) -> int:
        return self.judged - self.right

    @property
    def share(self) -> str:
        """As "91%", or "~91%" if judged by words. Only none is 0%, and only all is 100%.

        If some hits were not judged, it is right over judged, as in "4/5".
        """
        if not self.judged:
            return ""
        if self.judged < self.hits:
            return f"{'~' * self.by_words}{self.right}/{self.judged}"
        percent = round(100 * self.right / self.judged)
        percent = min(max(percent, self.right > 0), 100 - (self.wrong > 0))
        return f"{'~' * self.by_words}{percent:d}%"

    @property
    def summary(self) -> str:
        hits = counted(self.hits, "hit")
        if 0 < self.judged < self.hits:
            return f"{hits}, {'~' * self.by_words}{self.right:,} of {self.judged:,} judged right"
        return hits + f", {self.share} right" * bool(self.judged)

    @cached_property
    def cases(self) -> Occurrences:
        """Its hits in corpus order, the wrong ones first."""
        hits = self._hits
        rows = np.flatnonzero(hits.rule == self.index)
        return hits.cases.take(rows[np.lexsort((hits.cases.start[rows], ~hits.wrong[rows]))])

    def to_json(self) -> dict[str, object]:
        return {
            "scan": self.scan.name,
            "file": shown_path(self.statement.path),
            "line": self.statement.line,
            "rule": self.text,
            "hits": self.hits,
            "judged": self.judged,
            "correct": self.right,
            "judged_by": "words" if self.by_words else "brackets",
        }


@dataclass(frozen=True, eq=False)
class _Hits:
    rule: Ints
    wrong: Bools
    cases: Occurrences


def rule_statistics(
    scans: Sequence[Scan], layers: Sequence[Layer], evaluation: Evaluation, file: Path | None = None
) -> list[RuleStatistics]:
    """Every rule in running order, or those of one file. `layers` starts with the input."""
    wanted = [
        (scan, layer)
        for scan, layer in zip(scans, layers[1:], strict=True)
        if isinstance(scan, Ruled)
        and any(file in (None, statement.path) for statement in scan.rule_statements)
    ]
    misplaced = _misplaced_words(evaluation) if wanted else ints()
    return [rule for both in wanted for rule in _of_scan(*both, evaluation, misplaced)]


def rule_at(rules: Sequence[RuleStatistics], place: str) -> RuleStatistics:
    """The rule written at `FILE:LINE`. `FILE` is a path, a file's name or a scan's name."""
    name, _, line = place.rpartition(":")
    if not (name and line.isdecimal() and len(line) < 10):
        example = rules[0].place if rules else "np.scan:4"
        raise GrammarDslError(f'Name a rule by its file and line, as in "{example}".')
    path = Path(name).resolve()
    in_file = [
        rule
        for rule in rules
        if name in (rule.scan.name, rule.statement.path.name)
        or path == rule.statement.path.resolve()
    ]
    if not in_file:
        advice = did_you_mean(name, {rule.statement.path.name for rule in rules})
        raise GrammarDslError(f'The grammar has no rules in "{name}".{advice}')
    for rule in in_file:
        if rule.statement.line <= int(line) <= rule.statement.last_line:
            return rule
    nearest = min(in_file, key=lambda rule: abs(rule.statement.line - int(line)))
    raise GrammarDslError(f"There is no rule at {place}. The nearest is at {nearest.place}.")


def ablate(
    rules: Iterable[RuleStatistics],
    scans: Sequence[Scan],
    layers: Sequence[Layer],
    evaluation: Evaluation,
    cancelled: Callable[[], bool] = lambda: False,
) -> Iterator[tuple[RuleStatistics, float]]:
    """Each rule that can be left out, with the F1 that is lost without it. Raises `Cancelled`."""
    checkpoint = checkpoint_for(cancelled)
    for rule in rules:
        place = scans.index(rule.scan)
        without = counts_without(place, rule.index, scans, layers, evaluation, checkpoint)
        if without is not None:
            yield rule, evaluation.overall.f1 - without.f1


def counts_without(
    place: int,
    rule: int,
    scans: Sequence[Scan],
    layers: Sequence[Layer],
    evaluation: Evaluation,
    checkpoint: Callable[[], None],
) -> Counts | None:
    """The grammar's counts without a rule of `scans[place]`, or None if it cannot be left out."""
    scan, *later = scans[place:]
    kept = [n for n in range(len(rules_of(scan))) if n != rule]
    if not isinstance(scan, Ruled) or (reduced := scan.only_rules(kept)) is None:
        return None
    layer, fired = layers[place], _firings(scan, layers[place + 1])
    sentences = np.unique(layer.corpus.sentence_at[fired.start[fired.rule == rule]])
    # Under `repeat`, a match that adds nothing is no hit, and can still stand in another's way.
    if not len(sentences) and not scan.reads_own_output:
        return evaluation.overall
    elsewhere = Counts()
    if scan.local and not any(Trait.NEEDS_DOCUMENTS in each.traits for each in later):
        # Only the sentences where it fired can change, as no scan looks beyond its sentence.
        layer = Excerpt(layer.corpus, sentences).layer(layer)
        others = np.delete(evaluation.sentence_counts, sentences, axis=0)
        elsewhere = Counts(*others.sum(axis=0).tolist())
    for each in (reduced, *later):
        checkpoint()
        layer = each.run(layer, checkpoint)
    return elsewhere + score_layer(layer, evaluation.labels, evaluation.corpus).overall


def time_rules(
    rules: Iterable[RuleStatistics],
    scans: Sequence[Scan],
    layers: Sequence[Layer],
    cancelled: Callable[[], bool] = lambda: False,
) -> Iterator[tuple[RuleStatistics, float]]:
    """Each rule with the CPU seconds that it takes alone on its scan's input. Raises `Cancelled`.

    A scan's rules share their item tests, so in a joint run no time belongs to any one of them.
    """
    checkpoint = checkpoint_for(cancelled)
    for rule in rules:
        if alone := rule.scan.only_rules([rule.index]):
            checkpoint()
            given = layers[scans.index(rule.scan)]
            _ = given.items  # made on first use, which is not the first rule's doing
            start = time.thread_time()
            alone.run(given, checkpoint)
            yield rule, time.thread_time() - start


def _of_scan(
    scan: Ruled, layer: Layer, evaluation: Evaluation, misplaced: Ints
) -> Iterator[RuleStatistics]:
    corpus, table = evaluation.corpus, evaluation.layer.constructs
    rule, start, end = _firings(scan, layer)
    rows, built = _built(scan, evaluation.layer)
    hit, held = smallest_around(
        apart(rule, start),
        apart(rule, end),
        apart(built.rule, built.start),
        apart(built.rule, built.end),
    )
    rows = rows[held]
    label = np.zeros_like(rule)
    whole = (table.start[rows] == start[hit]) & (table.end[rows] == end[hit])
    label[hit[whole]] = table.label[rows[whole]]
    scored = evaluation.scored_as[rows] != UNSCORED
    wrong = misplaced[end] > misplaced[start]
    wrong[hit[scored]] = False
    wrong[hit[scored & ~evaluation.correct[rows]]] = True
    judged = corpus.annotated[corpus.sentence_at[start]]
    if corpus.judged:
        unknown = corpus.partly_judged[corpus.sentence_at[start]]
        unknown[hit[scored]] = False
        judged[unknown] = wrong[unknown] = False
    if evaluation.whole:  # a hit that builds only labels that are left out has no verdict
        aside = np.setdiff1d(hit[evaluation.whole.scored_as[rows] != UNSCORED], hit[scored])
        judged[aside] = wrong[aside] = False
    hits = _Hits(rule, wrong, Occurrences(corpus, start, end, label, wrong))
    statements = scan.rule_statements
    columns = (rule, rule[judged], rule[judged & ~wrong], rule[hit[scored]])
    counts = zip(
        *(np.bincount(c, minlength=len(statements)).tolist() for c in columns), strict=True
    )
    for index, (fired, seen, right, own) in enumerate(counts):
        yield RuleStatistics(
            scan, index, statements[index], fired, seen, right, bool(seen) and not own, hits
        )


def _firings(scan: Scan, output: Layer) -> Firings:
    return output.firings if len(output.firings.rule) else _built(scan, output)[1]


def _built(scan: Scan, layer: Layer) -> tuple[Ints, Firings]:
    """The rows of the layer's constructs that the scan built, and each one's rule and span."""
    table, origins = layer.constructs, layer.corpus.tables.origins.values[:]
    rules = ints(origin.rule if origin and origin.scan == scan.name else -1 for origin in origins)
    rows = np.flatnonzero((rules >= 0).take(table.origin))
    return rows, Firings(rules[table.origin[rows]], table.start[rows], table.end[rows])


def _misplaced_words(evaluation: Evaluation) -> Ints:
    """For each position, how many words before it have a wrong innermost bracket."""
    corpus, scored = evaluation.corpus, evaluation.scored_as != UNSCORED
    sides: list[tuple[Constructs, Bools]] = [
        (evaluation.layer.constructs.take(scored), ~evaluation.correct[scored]),
        (corpus.reference.take(evaluation.wanted), evaluation.missed[evaluation.wanted]),
    ]
    misplaced = np.zeros(len(corpus.words) + 1, np.bool_)
    for table, wrong in sides:
        words = ranges(table.start[wrong], (table.end - table.start)[wrong])
        bracket, held = smallest_around(table.start, table.end, words, words + 1)
        misplaced[words[held[wrong[bracket]]] + 1] = True
    return np.cumsum(misplaced)
