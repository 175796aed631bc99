"""Suggestions for an author: small edits, each with its exact effect on the whole cascade."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

import numpy as np

from grammardsl.analysis.concordance import Occurrences
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.checking.examples import run_tests
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.grammar import Grammar
from grammardsl.learning.rules import revisions
from grammardsl.learning.rules.drafts import word_text
from grammardsl.learning.rules.edits import Change, Edit, appending, diff, inserting
from grammardsl.learning.rules.mining import Mined
from grammardsl.learning.rules.new_rules import Exceptions, takes_exceptions
from grammardsl.learning.rules.outlines import learn_outlines
from grammardsl.learning.rules.plausibility import Plausibility, near_misses, readable
from grammardsl.learning.rules.reshaping import last_turns
from grammardsl.learning.rules.trials import Standing, covered, holds, require_reference
from grammardsl.model.columns import Bools, Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.sampling import held_out
from grammardsl.model.sentence import Sentence
from grammardsl.scans.common.abilities import rules_of
from grammardsl.scoring.comparison import Comparison, compare

_EXAMPLES = 3
_TRIALS_OF_EACH_SORT = 12
_TAG_PROBES = 25_000
_SENTENCES_EXAMINED = 80
_LARGE_CORPUS = 100
_WORDS_IN_A_TITLE = 3
_ALIKE = 0.75
"""Two edits share a row if, of the errors that either mends, both mend this share."""


@dataclass(frozen=True)
class Illustration:
    """A sentence that an edit fixes or breaks. `index` counts from 0."""

    index: int
    fixed: bool
    before: Sentence
    after: Sentence

    def excerpts(self) -> tuple[str, str]:
        """The words whose brackets change first, and their neighbours: before, then after."""
        spans = {s[:3] for s in self.before.spans} ^ {s[:3] for s in self.after.spans}
        if not spans:
            return str(self.before), str(self.after)
        first = min(spans, key=lambda span: span[1:])
        start, end = max(first[1] - 1, 0), first[2] + 1
        for span in sorted(spans, key=lambda span: span[1:]):
            end = max(end, span[2] + 1) if span[1] < end else end
        return _bracketed(self.before, start, end), _bracketed(self.after, start, end)


def _bracketed(sentence: Sentence, start: int, end: int) -> str:
    """Some words, with the brackets that lie wholly among them."""
    words = list(sentence.words)
    for span in reversed(sentence.spans):
        if start <= span.start and span.end <= end:
            words[span.start] = f"[{span.label} {words[span.start]}"
            words[span.end - 1] += "]"
    return " ".join(words[start:end])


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
    examples: tuple[Illustration, ...]
    broken_tests: tuple[str, ...]
    """The `test` lines that pass without the edit and fail with it."""
    mended: Ints
    """The `Standing.faults` that it does away with."""

    @property
    def worth(self) -> float:
        """The order to show suggestions in. Each test that an edit adds costs half a bracket."""
        return _net_gain(self.comparison) - self.edit.size / 2

    def is_like(self, other: Suggestion) -> bool:
        """Whether the two are ways to mend the same errors, so that an author wants only one."""
        ours, theirs = len(self.mended), len(other.mended)
        same = np.array_equal(self.comparison.fixed, other.comparison.fixed)
        if not same and min(ours, theirs) < _ALIKE * max(ours, theirs):
            return False
        both = len(np.intersect1d(self.mended, other.mended, assume_unique=True))
        return both > 0 if same else both >= _ALIKE * (ours + theirs - both)

    @property
    def id(self) -> str:
        """A short name, which the same edit of the same text has in every search."""
        return hashlib.sha256(self.diff.encode(errors="replace")).hexdigest()[:6]

    def to_json(self) -> dict[str, object]:
        """Sentences count from 1."""
        overall = self.comparison.overall
        return {
            "id": self.id,
            "kind": self.edit.kind,
            "title": self.edit.title,
            "diff": self.diff,
            "sentences_fixed": len(self.comparison.fixed),
            "sentences_broken": len(self.comparison.broken),
            "delta": overall.to_json(),
            "f1": round(overall.after.f1, 6),
            "gain": self.gain,
            "held_out_gain": self.held_gain,
            "broken_tests": self.broken_tests,
            "examples": [
                {
                    "sentence": each.index + 1,
                    "fixed": each.fixed,
                    "before": str(each.before),
                    "after": str(each.after),
                }
                for each in self.examples
            ],
        }


def _net_gain(comparison: Comparison) -> float:
    """ΔF1 in brackets, less one for each broken sentence."""
    before = comparison.overall.before
    return comparison.overall.f1 * (before.reference + before.candidate) - len(comparison.broken)


def ranked(suggestions: Iterable[Suggestion]) -> list[list[Suggestion]]:
    """Rows, best first. Each holds the best way to mend some errors, then the other ways."""
    rows: list[list[Suggestion]] = []
    for each in sorted(suggestions, key=lambda each: -each.worth):
        if row := next((row for row in rows if row[0].is_like(each)), None):
            # The same rule at the top and at the end of a scan is one choice to an author.
            row += [each] * all(other.edit.title != each.edit.title for other in row)
        else:
            rows.append([each])
    return rows


def suggest(
    grammar: Grammar,
    corpus: Corpus,
    focus: Occurrences | None = None,
    cancelled: Callable[[], bool] = bool,
    earlier: Iterable[Edit] = (),
) -> Iterator[Suggestion]:
    """Edits as they are found, the quickest searches first. Raises Cancelled if told to stop.

    With a `focus`, such as an error group's cases or one bracket, each edit fixes some of it.
    `earlier` edits, found for another version of the grammar, are measured again first.
    """
    require_reference(corpus, "no edit can be measured")
    held, where = held_out(corpus), np.ones(len(corpus.words), np.bool_)
    sentences = np.arange(len(corpus))
    if focus is not None:
        where = covered(focus.start, focus.end, len(where))
        sentences = np.unique(corpus.sentence_at[focus.start])
        if held[sentences].all():
            held[sentences] = False
    standing = Standing.reached(grammar, Cascade(corpus), held, cancelled)
    few = np.count_nonzero(standing.evaluation.errors[sentences]) < 50
    large = np.count_nonzero(corpus.annotated) >= _LARGE_CORPUS
    plausible = Plausibility(standing)
    tried: set[tuple[Change, ...]] = set()
    for edit in chain(earlier, _edits(plausible, where, least_cases=1 if few else 3)):
        if edit.changes in tried:
            continue
        tried.add(edit.changes)
        after = standing.after(edit)
        if after is None or not holds(*standing.gains(after)):
            continue
        comparison = compare(standing.evaluation, after.evaluation)
        if focus is None:
            # To fit a word, or a large corpus, to one sentence is only to remember that sentence.
            general = len(comparison.fixed) > (edit.names_words or large)
            helps = general and _net_gain(comparison) > 0
        else:
            cleared = standing.troubled & ~after.troubled & where
            aimed = np.isin(sentences, comparison.fixed).any() or cleared.any()
            helps = bool(aimed) and comparison.overall.f1 > 0
        if helps and plausible.accepts(after):
            yield _suggestion(standing, edit, after, comparison)


def _edits(plausible: Plausibility, focus: Bools, least_cases: int) -> Iterator[Edit]:
    standing = plausible.standing
    scans = standing.grammar.scans
    open_scans = [index for index in range(len(scans)) if takes_exceptions(standing, index)]
    in_turn = [*standing.in_turn]
    if weak := _weak_labels(standing, focus):
        # A young grammar needs general rules, and exceptions would only bury them.
        votes = revisions.from_sentences(standing, focus, _SENTENCES_EXAMINED // 2)
        yield from (edit for edit, _ in votes.most_common(_TRIALS_OF_EACH_SORT))
        for label in weak:
            yield from _outlines(standing, sorted(open_scans + in_turn), label)
    for index in in_turn:
        votes = last_turns(standing, index, focus)
        yield from (edit for edit, _ in votes.most_common(2 * _TRIALS_OF_EACH_SORT))
    votes = revisions.from_spurious(standing, focus, near_misses(standing, standing))
    yield from (edit for edit, _ in votes.most_common(_TRIALS_OF_EACH_SORT))
    for index, labels in _homes_of_labels(standing, open_scans, focus).items():
        search = Exceptions(standing, index, focus, least_cases)
        search.try_brackets(labels)
        yield from _best(standing, index, search, _TRIALS_OF_EACH_SORT // 3)
    # New tags help only the scans that follow, and a scan that only retags is their natural home.
    homes = [index for index in open_scans if index + 1 < len(scans)]
    for index in sorted(homes, key=lambda n: (bool(scans[n].labels), n))[:1]:
        search = Exceptions(standing, index, focus, least_cases)
        search.try_known_tags(_TAG_PROBES, plausible.words_with)
        yield from _best(standing, index, search, _TRIALS_OF_EACH_SORT)
    votes = revisions.from_sentences(standing, focus, _SENTENCES_EXAMINED)
    for edit, _ in votes.most_common(3 * _TRIALS_OF_EACH_SORT):
        yield edit


def _weak_labels(standing: Standing, focus: Bools) -> list[int]:
    """The reference's labels of which most constructs are missed, the quickest to outline first."""
    reference = standing.corpus.reference
    seen = standing.searched[reference.start]
    missed = seen & standing.evaluation.missed
    size = len(standing.corpus.tables.symbols)
    total, lost, wanted = (
        np.bincount(reference.label[rows], minlength=size)
        for rows in (seen, missed, missed & focus[reference.start])
    )
    # A rare label is not worth the wait, unless it is what the author asked about.
    weak = (2 * lost > total) & (wanted > wanted.sum() / 10)
    words = np.bincount(reference.label, reference.end - reference.start, size)
    return sorted(np.flatnonzero(weak).tolist(), key=lambda label: words[label])


def _outlines(standing: Standing, scans: list[int], label: int) -> Iterator[Edit]:
    """A general rule for a label, in the scan that builds it or else in the last."""
    grammar, reference = standing.grammar, standing.corpus.reference
    name = standing.corpus.tables.symbols.values[label]
    builders = [
        (index, ours)
        for index in scans
        for ours in sorted(grammar.scans[index].labels)
        if name in standing.evaluation.targets(ours)
    ]
    for index, ours in builders[:1] or [(index, name) for index in scans[-1:]]:
        scan, so_far = grammar.scans[index], replace(standing, layers=standing.layers[: index + 1])
        wanted = reference.take(np.flatnonzero(reference.label == label))
        for outline in learn_outlines(so_far, wanted):
            lines = tuple(replace(outline, label=ours).rules(outline.classes()))
            title = f"Add {' and '.join(lines)} to {scan.name}"
            changes = [appending(grammar, scan.path, lines)]
            changes += [inserting(grammar, first, lines) for first in rules_of(scan)[:1]]
            edits = [Edit("new rule", title, (each,), len(outline.classes())) for each in changes]
            yield max(edits, key=lambda edit: _gain(standing, edit))


def _gain(standing: Standing, edit: Edit) -> int:
    after = standing.after(edit)
    return standing.gains(after)[0] if after else 0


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
            for index, scan in enumerate(grammar.scans)
            if index in scans or index in standing.in_turn
            for label in sorted(scan.labels)
            if wanted in standing.evaluation.targets(label)
        ]
        # A label that nothing builds yet may belong before or after the others.
        for index, label in found or [(index, wanted) for index in scans[:1] + scans[-1:]]:
            if index in scans:
                homes.setdefault(index, []).append(label)
    return homes


def _best(standing: Standing, index: int, search: Exceptions, most: int) -> Iterator[Edit]:
    found = {mined.draft: mined for mined in search.mine(3 * most)}
    short = [mined for draft, mined in found.items() if readable(draft)]
    for mined in sorted(short, key=lambda each: each.draft.size - each.gain)[:most]:
        yield _new_rule(standing.grammar, index, mined)


def _new_rule(grammar: Grammar, index: int, mined: Mined) -> Edit:
    scan, draft = grammar.scans[index], mined.draft
    lines = tuple(draft.text().split("\n"))
    if rules_of(scan):
        change = inserting(grammar, rules_of(scan)[0], lines)
    else:
        change = appending(grammar, scan.path, lines)
    kind = "retag" if draft.action.retag else "new rule"
    lists = [slot.words for _, slot in draft.slots if slot.words]
    cut = {
        words: "|".join([*map(word_text, words[: _WORDS_IN_A_TITLE - 1]), "…"])
        for words in lists
        if len(words) > _WORDS_IN_A_TITLE
    }
    rule = " ".join(draft.text(cut).split())
    title = f"Retag {rule} in {scan.name}" if draft.action.retag else f"Add {rule} to {scan.name}"
    return Edit(kind, title, (change,), draft.size, bool(lists))


def _suggestion(
    standing: Standing, edit: Edit, after: Standing, comparison: Comparison
) -> Suggestion:
    grammar = standing.grammar
    texts = edit.applied(grammar.texts) or {}
    lengths = np.diff(standing.corpus.sentinels)
    examples = (
        Illustration(
            index, fixed, standing.layers[-1].sentence(index), after.layers[-1].sentence(index)
        )
        for fixed, rows in ((True, comparison.fixed), (False, comparison.broken))
        for index in rows[np.argsort(lengths[rows], kind="stable")[:_EXAMPLES]].tolist()
    )
    searched, held = standing.gains(after)
    changes = diff(grammar.texts, texts, grammar.manifest.folder)
    failing = _failing_tests(after.grammar)
    known = _failing_tests(grammar) if failing else []
    broken = tuple(line for line in failing if line not in known)
    mended = np.setdiff1d(standing.faults, after.faults)
    return Suggestion(
        edit, texts, changes, comparison, searched + held, held, tuple(examples), broken, mended
    )


def _failing_tests(grammar: Grammar) -> list[str]:
    failed = (result for result in run_tests(grammar) if not result.passed)
    return [" ".join(result.example.statement.text.split()) for result in failed]


def words_in_focus(corpus: Corpus, sentence: int, start: int, end: int) -> Occurrences:
    """The focus for `words[start:end]` of one sentence."""
    size, offset = len(corpus[sentence].words), corpus.bounds(sentence)[0]
    if not 0 <= start < end <= size:
        raise GrammarDslError(f"{start}:{end} is not a span of this sentence's {size} words.")
    return Occurrences(corpus, np.array([offset + start]), np.array([offset + end]))
