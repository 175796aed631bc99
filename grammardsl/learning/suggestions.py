"""Suggestions for an author: small edits, each with its exact effect on the whole cascade."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from grammardsl.analysis.concordance import Cases
from grammardsl.columns import Bools
from grammardsl.corpus import Corpus
from grammardsl.diagnostics import GrammarDslError
from grammardsl.engine.cascade import Cascade
from grammardsl.grammar import Grammar
from grammardsl.learning import revisions
from grammardsl.learning.edits import Edit, appending, diff, inserting
from grammardsl.learning.mining import Mined
from grammardsl.learning.new_rules import Exceptions, takes_exceptions
from grammardsl.learning.trials import Standing, covered, held_out, holds
from grammardsl.scoring.comparison import Comparison, compare
from grammardsl.sentence import Sentence

_EXAMPLES = 3
_TRIALS_OF_EACH_SORT = 12
_TAG_PROBES = 25_000
_SENTENCES_EXAMINED = 80


@dataclass(frozen=True)
class Example:
    """A sentence that an edit fixes or breaks. `index` counts from 0."""

    index: int
    fixed: bool
    before: Sentence
    after: Sentence


@dataclass(frozen=True, eq=False)
class Suggestion:
    """`texts` are the changed files. The figures hold for the grammar that was searched."""

    edit: Edit
    texts: Mapping[Path, str]
    diff: str
    comparison: Comparison
    gain: int
    """How many fewer wrong brackets there are, of which `held_gain` outside the search."""
    held_gain: int
    examples: tuple[Example, ...]

    @property
    def worth(self) -> float:
        """The order to show suggestions in: the greater the better."""
        return self.gain - self.edit.size / 2


def suggest(
    grammar: Grammar,
    corpus: Corpus,
    focus: Cases | None = None,
    cancelled: Callable[[], bool] = bool,
) -> Iterator[Suggestion]:
    """Edits as they are found, the quickest searches first. Raises Cancelled if told to stop.

    With a `focus`, such as an error group's cases or one bracket, each edit fixes some of it.
    """
    if not corpus.has_reference:
        raise GrammarDslError("Suggestions need a corpus with reference brackets.")
    held, where = held_out(corpus), np.ones(len(corpus.words), np.bool_)
    sentences = np.arange(len(corpus))
    if focus is not None:
        where = covered(focus.start, focus.end, len(where))
        sentences = np.unique(corpus.sentence_at[focus.start])
        if held[sentences].all():
            held[sentences] = False
    standing = Standing.of(grammar, Cascade(corpus), held, cancelled)
    few = np.count_nonzero(standing.evaluation.errors[sentences]) < 50
    effects: set[bytes] = set()
    for edit in _edits(standing, where, least_cases=1 if few else 3):
        after = standing.after(edit)
        if after is None or not holds(*standing.gains(after)):
            continue
        fewer = standing.evaluation.errors - after.evaluation.errors
        helps = focus is None or (standing.troubled & ~after.troubled & where).any()
        helps = helps or (fewer[sentences] > 0).any()
        better = after.evaluation.overall.f1 > standing.evaluation.overall.f1
        if helps and better and fewer.tobytes() not in effects:
            effects.add(fewer.tobytes())
            yield _suggestion(standing, edit, after)


def _edits(standing: Standing, focus: Bools, least_cases: int) -> Iterator[Edit]:
    scans = standing.grammar.scans
    open_scans = [index for index in range(len(scans)) if takes_exceptions(standing, index)]
    for index, labels in _homes_of_labels(standing, open_scans, focus).items():
        search = Exceptions(standing, index, focus, least_cases)
        search.try_brackets(labels)
        yield from _best(standing, index, search, _TRIALS_OF_EACH_SORT // 3)
    for edit, _ in revisions.from_spurious(standing, focus).most_common(_TRIALS_OF_EACH_SORT):
        yield edit
    # New tags help only the scans that follow, and a scan that only retags is their natural home.
    homes = [index for index in open_scans if index + 1 < len(scans)]
    for index in sorted(homes, key=lambda n: (bool(scans[n].labels), n))[:1]:
        search = Exceptions(standing, index, focus, least_cases)
        search.try_tags(_TAG_PROBES)
        yield from _best(standing, index, search, _TRIALS_OF_EACH_SORT)
    votes = revisions.from_sentences(standing, focus, _SENTENCES_EXAMINED)
    for edit, _ in votes.most_common(3 * _TRIALS_OF_EACH_SORT):
        yield edit


def _homes_of_labels(standing: Standing, scans: list[int], focus: Bools) -> dict[int, list[str]]:
    """The scans in which to try new rules, with their labels, most missed first."""
    corpus, grammar = standing.corpus, standing.grammar
    missed = corpus.reference.take(standing.missed)
    counts = np.bincount(missed.label[focus[missed.start]], minlength=1)
    homes: dict[int, list[str]] = {}
    for number in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)].tolist():
        wanted = corpus.tables.symbols.values[number]
        found = [
            (index, label)
            for index in scans
            for label in sorted(grammar.scans[index].labels)
            if wanted in standing.evaluation.targets(label)
        ]
        # A label that nothing builds yet may belong before or after the others.
        for index, label in found or [(index, wanted) for index in scans[:1] + scans[-1:]]:
            homes.setdefault(index, []).append(label)
    return homes


def _best(standing: Standing, index: int, search: Exceptions, most: int) -> Iterator[Edit]:
    found = {mined.draft: mined for mined in search.mine(3 * most)}
    for mined in sorted(found.values(), key=lambda each: each.draft.size - each.gain)[:most]:
        yield _new_rule(standing.grammar, index, mined)


def _new_rule(grammar: Grammar, index: int, mined: Mined) -> Edit:
    scan, draft = grammar.scans[index], mined.draft
    lines = tuple(draft.text().split("\n"))
    if scan.rule_statements:
        change = inserting(grammar, scan.rule_statements[0], lines)
    else:
        change = appending(grammar, scan.path, lines)
    kind = "retag" if draft.action.retag else "new rule"
    title = f"Add to {scan.name}: {' '.join(line.strip() for line in lines)}"
    return Edit(kind, title, (change,), draft.size)


def _suggestion(standing: Standing, edit: Edit, after: Standing) -> Suggestion:
    grammar, comparison = standing.grammar, compare(standing.evaluation, after.evaluation)
    texts = edit.applied(grammar.texts) or {}
    lengths = np.diff(standing.corpus.sentinels)
    examples = (
        Example(index, fixed, standing.layers[-1].sentence(index), after.layers[-1].sentence(index))
        for fixed, rows in ((True, comparison.fixed), (False, comparison.broken))
        for index in rows[np.argsort(lengths[rows], kind="stable")[:_EXAMPLES]].tolist()
    )
    searched, held = standing.gains(after)
    changes = diff(grammar.texts, texts, grammar.manifest.folder)
    return Suggestion(edit, texts, changes, comparison, searched + held, held, tuple(examples))
