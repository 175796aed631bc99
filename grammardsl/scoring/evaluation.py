"""Sutcliffe's scoring: a candidate is correct if an unused reference has its label and span."""

from __future__ import annotations

import zlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from grammardsl.model.aligning import CROSSES_A_SPAN
from grammardsl.model.columns import Bools, Constructs, Ints, ints
from grammardsl.model.corpus import Corpus
from grammardsl.model.labels import Labels
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import Sentence, Span
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.fields import (
    FieldCounts,
    FieldValue,
    field_values,
    fields_json,
    shared_names,
    tally_fields,
)
from grammardsl.scoring.overlap import overlap_counts, overlap_json

LabelMap: TypeAlias = Mapping[str, tuple[str, ...]]
"""Our label, and the reference's labels that it may stand for."""
UNSCORED = -1


class Marks(NamedTuple):
    """A verdict for each span of one output sentence, and for each span of its reference."""

    output: list[Literal["correct", "spurious", "helper"]]
    reference: list[Literal["correct", "missed", "helper"]]


@dataclass(frozen=True, eq=False, repr=False)
class Evaluation:
    """A layer's scores. `constructs` is keyed by the reference's labels."""

    layer: Layer
    labels: LabelMap
    overall: Counts
    constructs: dict[str, Counts]
    helpers: dict[str, int]
    """How often each unscored label was built, but for working labels, which start with "_"."""
    scored_as: Ints
    """For each row of `layer.constructs`, the reference label that it counts under, or UNSCORED.

    Where only some spans of a sentence were judged, the others are UNSCORED.
    """
    correct: Bools
    found: Bools
    """For each row of the corpus's reference, whether a candidate matched it."""
    whole: Evaluation | None = None
    """The scores of all labels, if these leave some out."""
    by_evalb: bool = False
    """evalb's counts pair other spans, so fields and overlap do not go with them."""

    def __repr__(self) -> str:
        return f"<Evaluation {self.overall}, F1 {self.overall.f1:.4f}>"

    @property
    def corpus(self) -> Corpus:
        return self.layer.corpus

    @property
    def chosen(self) -> tuple[str, ...]:
        """The labels to which the author has confined these scores, if that leaves any out."""
        return self.labels.chosen if self.whole and isinstance(self.labels, Labels) else ()

    @property
    def all_constructs(self) -> dict[str, Counts]:
        return (self.whole or self).constructs

    @property
    def left_out(self) -> list[str]:
        return [label for label in self.all_constructs if label not in self.constructs]

    def is_scored(self, label: str) -> bool:
        """Whether one of the reference's labels is among the chosen."""
        return not self.chosen or label in self.chosen

    @cached_property
    def wanted(self) -> Bools:
        """For each row of the corpus's reference, whether its label is scored."""
        labels = self.corpus.reference.label
        if not self.chosen:
            return np.ones(len(labels), np.bool_)
        return _among(self.corpus, self.chosen, labels)

    @property
    def missed(self) -> Bools:
        """For each row of the corpus's reference, whether it is scored and was not found."""
        return self.wanted & ~self.found

    @cached_property
    def sentence_counts(self) -> Ints:
        """A row for each sentence: reference, candidate, correct."""
        corpus = self.corpus
        built = corpus.sentence_at.take(self.layer.constructs.start)
        columns = (
            corpus.sentence_at.take(corpus.reference.start)[self.wanted],
            built[self.scored_as != UNSCORED],
            built[self.correct],
        )
        return np.stack([np.bincount(each, minlength=len(corpus)) for each in columns], axis=1)

    @cached_property
    def errors(self) -> Ints:
        """For each sentence, its missed and spurious constructs together."""
        reference, candidate, correct = self.sentence_counts.T
        errors: Ints = reference + candidate - 2 * correct
        return errors

    @cached_property
    def field_values(self) -> list[FieldValue]:
        """On each span found, the values of the fields that both sides use."""
        return self.values_of(shared_names(self.layer))

    def values_of(self, names: Collection[str]) -> list[FieldValue]:
        """The same for any of the reference's fields."""
        reference = self.corpus.reference
        if self.by_evalb or not names:
            return []
        ours, theirs = np.flatnonzero(self.correct), np.flatnonzero(self.found)
        keys = _keys(self.layer.constructs, self.scored_as), _keys(reference, reference.label)
        here, there = pair_equal(keys[0][ours], keys[1][theirs])
        return field_values(self.layer, ours[here], theirs[there], names)

    @cached_property
    def fields(self) -> dict[str, FieldCounts]:
        """The fields that both sides have, keyed as "quantity.unit" by the reference's labels."""
        return tally_fields(self.field_values)

    @cached_property
    def wrong_fields(self) -> list[FieldValue]:
        return [each for each in self.field_values if each.wrong and each.key in self.fields]

    @cached_property
    def faults(self) -> Ints:
        """For each sentence, its `errors` and its wrong fields together."""
        if not self.wrong_fields:
            return self.errors
        homes = [each.sentence for each in self.wrong_fields]
        return self.errors + np.bincount(homes, minlength=len(self.corpus))

    @cached_property
    def overlap(self) -> Counts | None:
        """The lenient counts, if the reference is on raw text or has fields that are scored."""
        applies = self.corpus.offsets is not None or self.fields
        if self.by_evalb or self.corpus.judged or not (applies and self.corpus.has_reference):
            return None
        return overlap_counts(self.layer, self.sentence_counts, self.wanted, self.scored_as)

    @cached_property
    def fingerprints(self) -> NDArray[np.uint64]:
        """For each sentence, a hash of its tags and brackets, the same in any process."""
        corpus, table = self.corpus, self.layer.constructs
        symbols = np.array(
            [
                zlib.crc32(symbol.encode(errors="replace"))
                for symbol in corpus.tables.symbols.values
            ],
            np.uint64,
        )
        retagged = np.flatnonzero(self.layer.tags != corpus.tags)
        start = np.concatenate([table.start, retagged])
        length = np.concatenate([table.end - table.start, np.zeros_like(retagged)])
        sentence = corpus.sentence_at.take(start)
        span = ((start - corpus.sentinels.take(sentence)).astype(np.int64) << 48) + (length << 32)
        mixed = symbols.take(np.concatenate([table.label, self.layer.tags[retagged]]))
        mixed += span.astype(np.uint64)
        sums = np.zeros(len(corpus), np.uint64)
        np.add.at(sums, sentence, scrambled(mixed))
        return sums

    def sentence(self, index: int) -> Counts:
        """One sentence's counts, pooled over its constructs."""
        return Counts(*self.sentence_counts[index].tolist())

    def sentence_constructs(self, index: int) -> dict[str, Counts]:
        """One sentence's counts for each construct."""
        bounds = self.corpus.bounds(index)
        rows = self.layer.constructs.rows_between(*bounds)
        theirs = self.corpus.reference.rows_between(*bounds)
        wanted = self.corpus.reference.label[theirs][self.wanted[theirs]]
        return _tally(self.corpus, wanted, self.scored_as[rows], self.correct[rows])

    def constructs_among(self, wanted: Bools, built: Bools) -> dict[str, Counts]:
        """The counts over some rows of the reference, and some of the layer's constructs."""
        labels = self.corpus.reference.label[wanted & self.wanted]
        return _tally(self.corpus, labels, self.scored_as[built], self.correct[built])

    def targets(self, label: str) -> tuple[str, ...]:
        """The reference labels that one of ours may stand for. A helper has none."""
        used = self.reference_labels
        return _in_use(self.labels.get(label, (label,) if label in used else ()), used)

    @cached_property
    def reference_labels(self) -> set[str]:
        rejected = map(self.corpus.tables.symbols.values.__getitem__, self.corpus.rejected.label)
        return {*rejected, *(label for label, n in self.all_constructs.items() if n.reference)}

    def marks(self, output: Sentence, reference: Sentence) -> Marks:
        """Verdicts for any scan's output on one sentence, by the same rule as the counts."""
        marks = self._marks(output, reference)
        return Marks(marks.output, marks.reference[len(reference.misfits) :])

    def missed_misfits(self, output: Sentence, reference: Sentence) -> list[Span]:
        """The reference's spans that `marks` has no bracket for, and that the output lacks."""
        verdicts = self._marks(output, reference).reference if reference.misfits else []
        return [s for s, mark in zip(reference.misfits, verdicts, strict=False) if mark == "missed"]

    def _marks(self, output: Sentence, reference: Sentence) -> Marks:
        unused: dict[tuple[str, int, int], list[int]] = {}
        wanted = (*reference.misfits, *reference.spans)
        for index, span in enumerate(wanted):
            unfit = index < len(reference.misfits)
            if not unfit or (span.origin and span.origin.scan == CROSSES_A_SPAN):
                unused.setdefault(span[:3], []).append(index)
        scored = reference.annotated or bool(reference.spans)
        options = [self.targets(span.label) if scored else () for span in output.spans]
        marks = Marks(
            ["spurious" if each else "helper" for each in options],
            ["missed"] * len(wanted),
        )
        counted_as = [each[0] if each else "" for each in options]
        for turn, several in _turns(self.labels):
            for index, span in reversed(list(enumerate(output.spans))):
                targets = options[index]
                if marks.output[index] != "spurious" or (len(targets) > 1) != several:
                    continue
                if turn < len(targets) and (free := unused.get((targets[turn], *span[1:3]))):
                    marks.output[index] = marks.reference[free.pop()] = "correct"
                    counted_as[index] = targets[turn]
        wrong = {span[:3] for span in reference.rejected or ()}
        for index, span in enumerate(output.spans):
            known = reference.rejected is None or marks.output[index] == "correct"
            known = known or any((label, *span[1:3]) in wrong for label in options[index])
            if not (known and self.is_scored(counted_as[index])):
                marks.output[index] = "helper"
        for index, span in enumerate(wanted):
            if not self.is_scored(span.label):
                marks.reference[index] = "helper"
        return marks

    def to_json(self) -> dict[str, object]:
        return {
            "sentences": len(self.corpus),
            "tokens": self.corpus.tokens,
            "overall": self.overall.to_json(),
            "constructs": {label: counts.to_json() for label, counts in self.constructs.items()},
            "helpers": self.helpers,
            **partial_json(self.chosen, self.left_out),
            **fields_json(self.fields),
            **overlap_json(self.overlap),
        }


def partial_json(chosen: Sequence[str], left_out: Sequence[str]) -> dict[str, object]:
    return {"partial": {"scored": [*chosen], "left_out": [*left_out]}} if chosen else {}


def scrambled(numbers: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Hashes whose sums seldom collide."""
    for multiplier in (0xBF58476D1CE4E5B9, 0x94D049BB133111EB):
        numbers = (numbers ^ (numbers >> np.uint64(31))) * np.uint64(multiplier)
    return numbers ^ (numbers >> np.uint64(31))


def score_layer(layer: Layer, labels: LabelMap, like: Corpus | None = None) -> Evaluation:
    """Sentences that have no reference are left out of the counts.

    For an excerpt, `like` is the whole corpus, whose reference says which labels are scored.
    """
    corpus, table = layer.corpus, layer.constructs
    reference, symbols = corpus.reference, corpus.tables.symbols
    used = (like or corpus).reference_labels
    targets = {number: [number] for number in used}
    names = {symbols.values[number] for number in used}
    for ours, theirs in labels.items():
        targets[symbols.number(ours)] = [*map(symbols.number, _in_use(theirs, names))]

    def options(turn: int, several: bool | None = None) -> Ints:
        option = np.full(len(symbols), UNSCORED, np.int32)
        for ours, theirs in targets.items():
            if turn < len(theirs) and several in (None, len(theirs) > 1):
                option[ours] = theirs[turn]
        return option.take(table.label)

    scored_as = options(0)
    built = np.bincount(table.label[scored_as == UNSCORED])
    unscored = {symbols.values[n]: int(built[n]) for n in np.flatnonzero(built).tolist()}
    helpers = {label: count for label, count in unscored.items() if not label.startswith("_")}
    if not corpus.annotated.all():
        scored_as[~corpus.annotated[corpus.sentence_at[table.start]]] = UNSCORED
    correct = np.zeros(len(table), np.bool_)
    found = np.zeros(len(reference), np.bool_)
    turns = _turns(labels)
    if (
        len(turns) == 1
        and not len(corpus.misfits)
        and _pair_flat(corpus, table, scored_as, correct, found)
    ):
        turns = []
    for turn, several in turns:
        option = options(turn, several)
        rows = np.flatnonzero((option != UNSCORED) & ~correct)
        free = np.flatnonzero(~found)
        if len(corpus.unreachable):
            free = np.setdiff1d(free, corpus.unreachable)
        ours_paired, theirs_paired = pair_equal(
            _keys(table, option).take(rows), _keys(reference, reference.label)[free]
        )
        rows = rows.take(ours_paired)
        correct[rows] = found[free.take(theirs_paired)] = True
        scored_as[rows] = option.take(rows)
    if corpus.judged:
        rows = np.flatnonzero(corpus.partly_judged[corpus.sentence_at[table.start]] & ~correct)
        scored_as[rows] = UNSCORED
        rejected, unsettled = _keys(corpus.rejected, corpus.rejected.label), table.take(rows)
        for turn in range(max(map(len, targets.values()), default=0)):
            option = options(turn)[rows]
            wrong = np.isin(_keys(unsettled, option), rejected) & (option != UNSCORED)
            scored_as[rows[wrong]] = option[wrong]
    constructs = _tally(corpus, reference.label, scored_as, correct)
    overall = sum(constructs.values(), Counts())
    whole = Evaluation(
        layer, labels, overall, constructs, dict(sorted(helpers.items())), scored_as, correct, found
    )
    return confined(whole)


def confined(whole: Evaluation) -> Evaluation:
    """The part of the scores that the label map chooses. No label's own counts change."""
    chosen = whole.labels.chosen if isinstance(whole.labels, Labels) else ()
    constructs = {label: counts for label, counts in whole.constructs.items() if label in chosen}
    if not chosen or len(constructs) == len(whole.constructs):
        return whole
    kept = _among(whole.corpus, chosen, whole.scored_as)
    return replace(
        whole,
        overall=sum(constructs.values(), Counts()),
        constructs=constructs,
        scored_as=np.where(kept, whole.scored_as, UNSCORED),
        correct=whole.correct & kept,
        found=whole.found & _among(whole.corpus, chosen, whole.corpus.reference.label),
        whole=whole,
    )


def _in_use(targets: Sequence[str], used: Collection[str]) -> tuple[str, ...]:
    """The targets that the reference uses. If it uses none, they all stay, and score as wrong."""
    return tuple(label for label in targets if label in used) or tuple(targets)


def _among(corpus: Corpus, names: Sequence[str], labels: Ints) -> Bools:
    return np.isin(labels, [*map(corpus.tables.symbols.number, names)])


def _turns(labels: LabelMap) -> list[tuple[int, bool]]:
    """Labels with one target are matched first; those with several then try each in turn."""
    most = max(map(len, labels.values()), default=1)
    return [(0, False)] + ([(turn, True) for turn in range(most)] if most > 1 else [])


def _pair_flat(
    corpus: Corpus, table: Constructs, label: Ints, correct: Bools, found: Bools
) -> bool:
    """Fill in the verdicts with no sorting, if no two reference constructs start together."""
    reference = corpus.reference
    if not len(reference) or corpus.reference_at is None:
        return False
    row = corpus.reference_at.take(table.start).astype(np.intp)
    same = reference.end.take(row, mode="wrap") == table.end
    same &= (reference.label.take(row, mode="wrap") == label) & (row >= 0)
    found[row.compress(same)] = True
    if np.count_nonzero(found) < np.count_nonzero(
        same
    ):  # two candidates want one reference construct
        found[:] = False
        return False
    correct |= same
    return True


def _keys(table: Constructs, label: Ints) -> Ints:
    """One number for each span and label: 31 bits of start, 16 of length and 16 of label."""
    return (table.start.astype(np.int64) << 32) + ((table.end - table.start) << 16) + label


def pair_equal(ours: Ints, theirs: Ints) -> tuple[Ints, Ints]:
    """Pair off equal keys, using each at most once. Returns the indexes on both sides."""
    if not len(ours) or not len(theirs):
        return ints(), ints()
    our_order, their_order = np.argsort(ours, kind="stable"), np.argsort(theirs, kind="stable")
    ours, theirs = ours.take(our_order), theirs.take(their_order)
    place = np.searchsorted(theirs, ours)
    if (ours[1:] == ours[:-1]).any():
        place += np.arange(len(ours)) - np.searchsorted(ours, ours)
    paired = np.flatnonzero((theirs.take(place, mode="clip") == ours) & (place < len(theirs)))
    return our_order.take(paired), their_order.take(place.take(paired))


def _tally(corpus: Corpus, wanted: Ints, scored_as: Ints, correct: Bools) -> dict[str, Counts]:
    symbols = corpus.tables.symbols.values[:]
    verdicts = np.bincount(2 * (scored_as + 1) + correct, minlength=2 * len(symbols) + 2)
    wrong, right = verdicts[2::2], verdicts[3::2]  # the first two bins are for the unscored
    counts = np.stack([np.bincount(wanted, minlength=len(symbols)), wrong + right, right], axis=1)
    rows = np.flatnonzero(counts.any(axis=1)).tolist()
    return dict(sorted((symbols[row], Counts(*counts[row].tolist())) for row in rows))
