"""Suggestions for an author: small edits, each with its exact effect on the whole cascade."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from grammardsl.analysis.concordance import Occurrences
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.checking.examples import run_tests
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.grammar import Grammar, load
from grammardsl.grammars.manifest import Manifest
from grammardsl.learning.rules.candidates import candidates
from grammardsl.learning.rules.edits import Change, Edit, diff
from grammardsl.learning.rules.evidence import Evidence, weigh
from grammardsl.learning.rules.plausibility import Plausibility, unjudged
from grammardsl.learning.rules.splitting import cut_edits
from grammardsl.learning.rules.trials import Standing, covered, holds, require_reference
from grammardsl.learning.rules.whole_lists import WHOLE_LIST
from grammardsl.model.columns import Bools, Ints, ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.model.sampling import has_documents, held_out, witnesses
from grammardsl.model.sentence import Sentence
from grammardsl.scoring.comparison import Comparison, compare, paired_counts
from grammardsl.scoring.recutting import recutting

_EXAMPLES = 3
_LARGE_CORPUS = 100
_UNVOUCHED = 0.1, 10
"""What a bracket of measured gain adds to the rank, and for how many brackets."""
_LAST_RESORT = 2.0
"""The most that a whole list is worth: it hides the errors from which general edits are found."""
_ALIKE = 0.8, 0.7
"""Two edits share a row if both mend these shares of the errors of the lesser and the greater."""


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
    diffs: tuple[tuple[str, ...], ...]
    """For each of them, the lines of a unified diff."""
    comparison: Comparison
    gain: int
    """How many fewer wrong brackets there are, of which `held_gain` outside the search."""
    held_gain: int
    examples: tuple[Illustration, ...]
    broken_tests: tuple[str, ...]
    """The `test` lines that pass without the edit and fail with it."""
    mended: Ints
    """The `Standing.faults` that it does away with."""
    evidence: Evidence
    unjudged: tuple[int, int]
    """How many matches that nobody has judged it adds, and takes away. They are no evidence."""
    judged: bool = False
    """Whether the figures rest on spans that were judged one by one, so that F1 is unknown."""

    @property
    def diff(self) -> str:
        return "".join(f"{line}\n" for lines in self.diffs for line in lines)

    @property
    def worth(self) -> float:
        """The order to show suggestions in: the ΔF1 to expect on new text, in brackets.

        Doubt counts against an edit, as does each test that it adds. Where the corpus is too small
        to vouch for anything, the measured gain settles the order.
        """
        measured, evidence = _in_brackets(self.comparison), self.evidence
        sure = (evidence.expected - evidence.spread / 2) / max(self.gain, 1)
        worth = measured * max(sure, 0) + _UNVOUCHED[0] * (
            min(measured, _UNVOUCHED[1]) - self.edit.size
        )
        return min(worth, _LAST_RESORT) if self.edit.kind == WHOLE_LIST else worth

    def is_like(self, other: Suggestion) -> bool:
        """Whether the two are ways to mend the same errors, so that an author wants only one."""
        fewer, more = sorted((len(self.mended), len(other.mended)))
        same = np.array_equal(self.comparison.fixed, other.comparison.fixed)
        # Of two sets of words for one job, the smaller is only a more wary way.
        nested = self.edit.names_words and other.edit.names_words
        more *= not (nested and self.edit.kind == other.edit.kind)
        if not same and fewer < _ALIKE[1] * more:
            return False
        both = len(np.intersect1d(self.mended, other.mended, assume_unique=True))
        return both > 0 and (same or both >= max(_ALIKE[0] * fewer, _ALIKE[1] * more))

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
            "expected_gain": round(self.evidence.expected, 1),
            "evidence": {
                "unit": self.evidence.unit,
                "helped": self.evidence.helped,
                "harmed": self.evidence.harmed,
            },
            "judged_only": self.judged,
            "unjudged": dict(zip(("added", "removed"), self.unjudged, strict=True)),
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


def _in_brackets(comparison: Comparison) -> float:
    """ΔF1 as a number of brackets."""
    before = comparison.overall.before
    return comparison.overall.f1 * (before.reference + before.candidate)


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
    reread: Callable[[Manifest], Corpus] | None = None,
) -> Iterator[Suggestion]:
    """Edits as they are found, the quickest searches first. Raises Cancelled if told to stop.

    With a `focus`, such as an error group's cases or one bracket, each edit fixes some of it.
    `earlier` edits, found for another version of the grammar, are measured again first.
    `reread` gives the corpus as another manifest reads it, so that its splitting can be tried.
    """
    require_reference(corpus, "no edit can be measured")
    held, where = held_out(corpus), np.ones(len(corpus.words), np.bool_)
    sentences = np.arange(len(corpus))
    if corpus.judged and np.count_nonzero(corpus.annotated) < _LARGE_CORPUS:
        held[:] = False  # a few judgements cannot spare a fifth
    if focus is not None:
        where = covered(focus.start, focus.end, len(where))
        sentences = np.unique(corpus.sentence_at[focus.start])
        if held[sentences].all():
            held[sentences] = False
    standing = Standing.reached(grammar, Cascade(corpus), held, cancelled)
    few = np.count_nonzero(standing.evaluation.errors[sentences]) < 50
    large = has_documents(corpus) or int(corpus.annotated.sum()) >= _LARGE_CORPUS
    plausible = Plausibility(standing)
    spread = 2 if focus is None else len(np.unique(witnesses(corpus)[sentences]))
    tried: set[tuple[Change, ...]] = set()
    for edit in chain(earlier, candidates(plausible, where, 1 if few else 3, min(spread, 2))):
        if edit.changes in tried or edit.kind == "splitting":
            continue
        tried.add(edit.changes)
        after = standing.after(edit)
        if after is None or not _holds(standing, after):
            continue
        comparison = compare(standing.evaluation, after.evaluation)
        evidence = weigh(edit, corpus, _fewer(standing, after), held)
        if focus is None:
            helps = _is_general(edit, evidence, large)
            helps &= _in_brackets(comparison) > len(comparison.broken)
        else:
            cleared = standing.troubled & ~after.troubled & where
            aimed = np.isin(sentences, comparison.fixed).any() or cleared.any()
            helps = bool(aimed) and comparison.overall.f1 > 0
            # Errors that several documents share deserve an edit that several bear out.
            helps &= not large or evidence.helped >= min(spread, 2)
        if helps and plausible.accepts(after):
            yield _suggestion(standing, edit, after, comparison, evidence)
    if reread:
        yield from _recut(standing, reread, None if focus is None else where)


def _recut(
    standing: Standing, reread: Callable[[Manifest], Corpus], focus: Bools | None
) -> Iterator[Suggestion]:
    """Changes to the splitting. Their sentences are those of the new cut."""
    grammar, corpus = standing.grammar, standing.corpus
    if focus is not None and not focus[corpus.reference.start[corpus.unreachable]].any():
        return
    for edit in cut_edits(standing):
        standing.checkpoint()
        try:
            texts = {**grammar.texts, **(edit.applied(grammar.texts) or {})}
            edited = load(grammar.manifest.location, texts).scoring(grammar.manifest.labels.scored)
            cut = reread(edited.manifest)
            after = Standing.reached(edited, Cascade(cut), held_out(cut), standing.cancelled)
        except GrammarDslError:
            continue
        comparison = compare(standing.evaluation, after.evaluation)
        evidence = weigh(edit, cut, _fewer(standing, after), np.zeros(len(cut), np.bool_))
        if comparison.overall.f1 > 0 and _is_general(edit, evidence, True):
            yield _suggestion(standing, edit, after, comparison, evidence)


def _fewer(before: Standing, after: Standing) -> Ints:
    """How many fewer wrong brackets each sentence of `after` has."""
    earlier, later = paired_counts(before.evaluation, after.evaluation)
    return (earlier - later) @ (1, 1, -2)


def _holds(standing: Standing, after: Standing) -> bool:
    searched, held = standing.gains(after)
    return holds(searched, held) if standing.held.any() else searched > 0


def _is_general(edit: Edit, evidence: Evidence, large: bool) -> bool:
    """To fit a word, or a large corpus, to one document is only to remember that document."""
    if not (large or edit.names_words):
        return True
    return evidence.helped >= max(2, 1.5 * evidence.harmed) and evidence.expected > 0


def _suggestion(
    standing: Standing, edit: Edit, after: Standing, comparison: Comparison, evidence: Evidence
) -> Suggestion:
    grammar = standing.grammar
    texts = edit.applied(grammar.texts) or {}
    lengths, recut = np.diff(after.corpus.sentinels), recutting(standing.corpus, after.corpus)
    was = partial(recut.projected if recut else Layer.sentence, standing.layers[-1])
    examples = (
        Illustration(index, fixed, was(index), after.layers[-1].sentence(index))
        for fixed, rows in ((True, comparison.fixed), (False, comparison.broken))
        for index in rows[np.argsort(lengths[rows], kind="stable")[:_EXAMPLES]].tolist()
    )
    fewer = _fewer(standing, after)
    changes = tuple(
        tuple(diff(grammar.texts, {path: text}, grammar.manifest.folder).split("\n")[:-1])
        for path, text in texts.items()
    )
    failing = _failing_tests(after.grammar)
    known = _failing_tests(grammar) if failing else []
    broken = tuple(line for line in failing if line not in known)
    mended = ints() if recut else np.setdiff1d(standing.faults, after.faults)
    old, new = (ints(), ints()) if recut else map(unjudged, (standing, after))
    return Suggestion(
        edit,
        texts,
        changes,
        comparison,
        int(fewer.sum()),
        0 if recut else int(fewer[after.held].sum()),
        tuple(examples),
        broken,
        mended,
        evidence,
        (len(np.setdiff1d(new, old)), len(np.setdiff1d(old, new))),
        bool(standing.corpus.judged),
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
