"""What has changed since a baseline, on the sentences that it and the corpus both have."""

from __future__ import annotations

import shlex
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

import numpy as np

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError, counted, shown_path
from grammardsl.checking.baselines import (
    FIELD_VERDICTS,
    UNJUDGED,
    Baseline,
    Error,
    ReferenceDigests,
    corpus_identity,
    errors_of,
    field_verdicts,
    with_reference,
)
from grammardsl.grammars.blind import is_blind
from grammardsl.model.columns import Ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.passages import Shared, sentence_edges, shared_passages
from grammardsl.model.sampling import witnesses
from grammardsl.model.sentence import Sentence
from grammardsl.scoring.bootstrap import Interval, paired_interval
from grammardsl.scoring.comparison import Delta, deltas
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evaluation import Evaluation
from grammardsl.scoring.fields import FieldCounts, field_deltas, label_of

Errors = Mapping[int, Sequence[Error]]
"""Keyed by the index of a sentence in today's corpus."""


@dataclass(frozen=True, eq=False)
class BrokenSentence:
    """A sentence with more errors than it had. A blind one gives its place and nothing else."""

    evaluation: Evaluation
    number: int
    new_errors: list[Error]
    blind: bool

    @property
    def reference(self) -> Sentence | None:
        return None if self.blind else self.evaluation.corpus[self.number - 1]

    @property
    def place(self) -> str:
        path, line, *_ = self.evaluation.corpus[self.number - 1].place
        return f"{shown_path(path) if path else 'line'}:{line}"

    def to_json(self) -> dict[str, object]:
        path, line, *_ = self.evaluation.corpus[self.number - 1].place
        file = shown_path(path) if path else None
        found: dict[str, object] = {"sentence": self.number, "file": file, "line": line or None}
        if not self.blind:
            found["reference"] = str(self.reference)
            found["output"] = str(self.evaluation.layer.sentence(self.number - 1))
            found["new_errors"] = [*map(str, self.new_errors)]
        return found


class Overlap(NamedTuple):
    """Scored sentences: those compared, the corpus's others, and the baseline's others."""

    compared: int
    added: int
    removed: int

    def __str__(self) -> str:
        whole = f"Compared on {counted(self.compared, 'sentence')}"
        if not (self.added or self.removed):
            return f"{whole}."
        return (
            f"{whole} that both have. Left out: {self.added:,} only in the corpus, "
            f"{self.removed:,} only in the baseline."
        )


@dataclass(frozen=True)
class Changes:
    """How a run differs from a baseline. `fixed` holds the numbers of those with fewer errors."""

    overall: Delta
    constructs: dict[str, Delta]
    fixed: list[int]
    broken: list[BrokenSentence]
    interval: Interval
    overlap: Overlap
    field_counts: tuple[Mapping[str, FieldCounts], Mapping[str, FieldCounts]] = ({}, {})
    """Before and after. Only `reference` and `correct` are known."""

    @property
    def fields(self) -> dict[str, float]:
        return field_deltas(*self.field_counts)

    def to_json(self) -> dict[str, object]:
        fields = {key: round(change, 6) for key, change in self.fields.items()}
        return {
            "delta": self.overall.to_json(),
            "construct_deltas": {
                label: delta.to_json() for label, delta in self.constructs.items()
            },
            **({"field_deltas": fields} if fields else {}),
            "interval": self.interval.to_json(),
            "fixed": self.fixed,
            "broken": [sentence.to_json() for sentence in self.broken],
            "sentences": self.overlap._asdict(),
        }


def changes_since(
    baseline: Baseline, evaluation: Evaluation | None, blind: Sequence[Path] = ()
) -> Changes:
    """Raises GrammarDslError if the baseline is of another corpus. `blind` files stay unseen."""
    evaluation = with_reference(evaluation)
    corpus, by_place = evaluation.corpus, baseline.numbered is None
    was, removed = _by_place(baseline, corpus) if by_place else (_by_number(baseline, corpus), 0)
    if not was:
        raise _another_corpus(baseline, corpus)
    if baseline.retag != corpus.retag:
        saved, cure = ("with", "Add") if baseline.retag else ("without", "Drop")
        message = f"this baseline was saved {saved} --retag. {cure} it, or save a new baseline."
        raise GrammarDslError(Diagnostic(message, baseline.path))
    if baseline.scored and not set(evaluation.constructs) <= set(baseline.scored):
        option = f"--label {shlex.quote(','.join(baseline.scored))}"
        message = (
            f"this baseline scored only {', '.join(baseline.scored)}. "
            f"Add {option}, or save a new baseline."
        )
        raise GrammarDslError(Diagnostic(message, baseline.path))
    keys = {key for key in baseline.fields if evaluation.is_scored(label_of(key))}
    verdicts = field_verdicts(evaluation, keys)
    had = {i: [e for e in was[i] if e.kind in FIELD_VERDICTS and e.label in keys] for i in was}
    has = {i: [pair.letters for pair in verdicts.get(i, ())] for i in was}
    was = {
        i: [e for e in errors if e.kind not in FIELD_VERDICTS and evaluation.is_scored(e.label)]
        for i, errors in was.items()
    }
    # A label is scored only if the reference uses it, so other sentences can switch it on or off.
    aside = _used(baseline.constructs) ^ _used(evaluation.constructs)
    aside -= {corpus.tables.symbols.values[label] for label in corpus.rejected.label.tolist()}
    was = {index: [e for e in errors if e.label not in aside] for index, errors in was.items()}
    found = errors_of(evaluation)
    pairs = {i: [pair for pair in found.get(i, ()) if pair.words.label not in aside] for i in was}
    now = {i: [p.letters if by_place else p.words for p in own] for i, own in pairs.items()}
    unseen = [path is not None and is_blind(path, blind) for path in corpus.tables.paths.values]
    broken = []
    worse = {i: len(now[i]) - len(was[i]) + _right(had[i]) - _right(has[i]) for i in was}
    for index in (index for index in was if worse[index] > 0):
        hidden, left, new = unseen[corpus.places[index, 0]], Counter(was[index]), []
        for error, pair in zip(now[index], pairs[index], strict=True):
            left[error] -= 1
            if left[error] < 0 and not hidden:
                new.append(pair.words)
        for words, letters in verdicts.get(index, ()) if not hidden else ():
            if letters.kind == "wrong" and letters not in had[index]:
                new.append(words)
        broken.append(BrokenSentence(evaluation, index + 1, new, hidden))
    before, after = _constructs(evaluation, was), _constructs(evaluation, now)
    compared = int(corpus.annotated[[*was]].sum())
    return Changes(
        Delta(sum(before.values(), Counts()), sum(after.values(), Counts())),
        deltas(before, after),
        [index + 1 for index in was if worse[index] < 0],
        broken,
        paired_interval(
            _sentence_counts(evaluation, was),
            _sentence_counts(evaluation, now),
            witnesses(corpus)[[*was]],
        ),
        Overlap(compared, int(corpus.annotated.sum()) - compared, removed),
        (_fields(had), _fields(has)),
    )


def _right(verdicts: Sequence[Error]) -> int:
    return sum(each.kind == "right" for each in verdicts)


def _fields(verdicts: Errors) -> dict[str, FieldCounts]:
    seen = Counter((each.label, each.kind) for own in verdicts.values() for each in own)
    return {
        key: FieldCounts(seen[key, "right"] + seen[key, "wrong"], correct=seen[key, "right"])
        for key, _ in seen
    }


def _by_place(baseline: Baseline, corpus: Corpus) -> tuple[Errors, int]:
    """The saved errors of the sentences that both have, and how many saved ones are not here."""
    saved, edges = baseline.sentences, sentence_edges(corpus).tolist()
    digests, complete = ReferenceDigests(corpus, baseline.fields), corpus.complete.tolist()

    def starts(shared: Shared) -> Iterable[tuple[int, int]]:
        lengths = (saved[number].text.length for number in shared.earlier)
        places = accumulate(lengths, initial=edges[shared.sentences[0]])
        return zip(shared.earlier, places, strict=False)

    def agree(shared: Shared) -> bool:
        whole = all(complete[index] for index in shared.sentences)
        return all(
            digests.fits(saved[number].reference, start, start + saved[number].text.length, whole)
            for number, start in starts(shared)
        )

    errors: dict[int, list[Error]] = {}
    scored = [sentence.reference != UNJUDGED for sentence in saved]
    removed = sum(scored)
    for shared in shared_passages([sentence.text for sentence in saved], corpus, agree):
        own, removed = shared.sentences, removed - sum(scored[n] for n in shared.earlier)
        errors |= {index: [] for index in own if corpus.annotated[index]}
        for number, start in starts(shared):
            for error in saved[number].errors:
                index = bisect_right(edges, start + error.start, own.start + 1, own.stop) - 1
                errors.setdefault(index, []).append(error.moved(start - edges[index]))
    return errors, removed


def _by_number(baseline: Baseline, corpus: Corpus) -> Errors:
    """Version 1 has one digest for the whole, so it fits a corpus that starts with that whole."""
    size, errors = baseline.corpus.sentences, baseline.numbered or {}
    start = corpus.part(np.arange(size)) if 0 < size < len(corpus) else corpus
    if corpus_identity(start) != baseline.corpus:
        return {}
    return {index: errors.get(index + 1, []) for index in range(size)}


def _used(constructs: Mapping[str, Counts]) -> set[str]:
    return {label for label, counts in constructs.items() if counts.reference}


def _counts(reference: int, missed: int, spurious: int) -> tuple[int, int, int]:
    correct = max(reference - missed, 0)
    return reference, correct + spurious, correct


def _constructs(evaluation: Evaluation, errors: Errors) -> dict[str, Counts]:
    """Counts follow from the errors and the reference."""
    corpus = evaluation.corpus
    compared = np.isin(corpus.sentence_at[corpus.reference.start], [*errors])
    labels = corpus.reference.label[compared & evaluation.wanted]
    wanted = Counter(map(corpus.tables.symbols.values.__getitem__, labels.tolist()))
    wrong = Counter((error.label, error.kind) for own in errors.values() for error in own)
    return {
        label: Counts(*_counts(wanted[label], wrong[label, "missed"], wrong[label, "spurious"]))
        for label in {*wanted, *(label for label, _ in wrong)}
    }


def _sentence_counts(evaluation: Evaluation, errors: Errors) -> Ints:
    wanted, rows = evaluation.sentence_counts[:, 0].tolist(), []
    for index, own in errors.items():
        missed = sum(error.kind == "missed" for error in own)
        rows.append(_counts(wanted[index], missed, len(own) - missed))
    return np.array(rows)


def _another_corpus(baseline: Baseline, corpus: Corpus) -> GrammarDslError:
    saved, found = baseline.corpus, corpus_identity(corpus)
    if saved.words == found.words:
        difference = "the words are the same, but the tags or the reference differ"
    elif baseline.numbered is None:
        difference = "no sentence has the same text and reference in both"
    elif (saved.sentences, saved.tokens) != (found.sentences, found.tokens):
        difference = f"that had {saved}, and this has {found}"
    else:
        difference = "the size is the same, but the words differ"
    message = (
        f"this baseline comes from another corpus: {difference}. "
        "Name that corpus, or save a new baseline with --save-baseline."
    )
    return GrammarDslError(Diagnostic(message, baseline.path))
