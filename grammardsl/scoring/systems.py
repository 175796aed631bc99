"""Scores for any system's output: exact, strict or overlapping matches, or evalb's."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from operator import eq
from pathlib import Path

from grammardsl.base.diagnostics import CorpusError, GrammarDslError, counted, did_you_mean
from grammardsl.formats.reading import ReadOptions
from grammardsl.model.sentence import Sentence
from grammardsl.scoring.chunk_tags import chunk_tags, marks_ends, well_formed
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evalb import EvalbScore, evalb
from grammardsl.scoring.evalb_params import Params
from grammardsl.scoring.evaluation import partial_json
from grammardsl.scoring.fields import (
    FieldCounts,
    FieldValue,
    field_names,
    fields_among,
    fields_json,
    tally_fields,
)
from grammardsl.scoring.offsets import cut_alike, marks_in, shared_offsets
from grammardsl.scoring.overlap import overlap_json, overlaps
from grammardsl.scoring.system_files import need_same_words, read_side, read_side_by_side, with_gaps

MATCHES = ("exact", "strict", "overlap")
_Extent = tuple[int, int]


@dataclass(frozen=True)
class SystemScore:
    """It has either evalb's figures or `correct_tags`: the words with the right chunk tag."""

    sentences: int
    tokens: int
    constructs: dict[str, Counts]
    match: str = "exact"
    correct_tags: int = 0
    evalb: EvalbScore | None = None
    notes: tuple[str, ...] = ()
    chosen: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    fields: dict[str, FieldCounts] = field(default_factory=dict)
    lenient: dict[str, Counts] = field(default_factory=dict)
    """Each label's counts by overlap, where that is given as a second figure."""

    def confined_to(self, labels: Sequence[str]) -> SystemScore:
        """Only those labels' counts. With none, all stay."""
        known = self.constructs
        for label in labels:
            if label not in known:
                advice = did_you_mean(label, known) or f" Choose from: {', '.join(known)}."
                raise GrammarDslError(f'Neither side has the label "{label}".{advice}')
        if not labels or not (left_out := tuple(each for each in known if each not in labels)):
            return self
        kept = {label: counts for label, counts in known.items() if label in labels}
        figure = "evalb's own summary" if self.evalb else "The accuracy of the chunk tags"
        notes = (*self.notes, f"{figure} counts every label.")
        part = replace(self, constructs=kept, chosen=(*kept,), left_out=left_out, notes=notes)
        return replace(part, fields=fields_among(self.fields, kept.__contains__))

    @property
    def overlap(self) -> Counts | None:
        own = (self.lenient[label] for label in self.constructs)
        return sum(own, Counts()) if self.lenient else None

    @property
    def overall(self) -> Counts:
        return sum(self.constructs.values(), Counts())

    @property
    def accuracy(self) -> float:
        return self.correct_tags / (self.tokens or 1)

    def to_json(self) -> dict[str, object]:
        found: dict[str, object] = {
            "sentences": self.sentences,
            "tokens": self.tokens,
            "overall": self.overall.to_json(),
            "constructs": {label: counts.to_json() for label, counts in self.constructs.items()},
            **partial_json(self.chosen, self.left_out),
            **fields_json(self.fields),
            **overlap_json(self.overlap),
        }
        if self.evalb:
            return found | {"evalb": self.evalb.to_json()}
        return found | {"match": self.match, "accuracy": round(self.accuracy, 4)}


def score_files(
    predicted: str | Path,
    reference: str | Path | None = None,
    match: str = "exact",
    params: Params | None = None,
    options: ReadOptions | None = None,
) -> SystemScore:
    """With no `reference`, `predicted` is conlleval's input. Raises GrammarDslError."""
    options = options or ReadOptions()
    if params and match != "exact":
        raise GrammarDslError("evalb only matches exactly. Drop --match or --params.")
    if str(predicted) == str(reference) == "-":
        raise GrammarDslError("Only one of the two files can be standard input.")
    if reference is None:
        ours, gold = read_side_by_side(predicted, options)
    else:
        ours, gold = read_side(predicted, options), read_side(reference, options)
    if not any(sentence.annotated for sentence in gold):
        raise CorpusError(f"{reference}: has no brackets or chunk tags to score against.")
    if params:
        return _as_evalb(ours, gold, params)
    failed = {index for index, each in enumerate(ours) if not each.words}
    if failed and len(ours) == len(gold):
        need_same_words([gold[i] if i in failed else each for i, each in enumerate(ours)], gold)
        ours, gold = ([s for i, s in enumerate(side) if i not in failed] for side in (ours, gold))
    score = score_sentences(ours, gold, match, one_scheme=reference is None)
    note = f"As in evalb, skipped {counted(len(failed), 'sentence')} with no parse."
    return replace(score, notes=(note, *score.notes)) if failed else score


def _as_evalb(ours: list[Sentence], gold: list[Sentence], params: Params) -> SystemScore:
    pairs = [pair for pair in zip(with_gaps(ours, gold), gold, strict=True) if pair[1].annotated]
    score = evalb((pair[0] for pair in pairs), (pair[1] for pair in pairs), params)
    if len(score.problems) > params.max_errors + 1:  # evalb lets one more pass than it is told to
        raise CorpusError(
            *score.problems[:5],
            f"The words differ in {counted(len(score.problems), 'sentence')}, and MAX_ERROR is "
            f"{params.max_errors}. Check that the files line up, or raise MAX_ERROR.",
        )
    tokens = sum(len(pair[1].words) for pair in pairs)
    return SystemScore(len(pairs), tokens, score.constructs, evalb=score, notes=tuple(score.notes))


def score_sentences(
    predicted: Sequence[Sentence],
    reference: Sequence[Sentence],
    match: str = "exact",
    one_scheme: bool = False,
) -> SystemScore:
    """Every label is scored. `one_scheme` says that both sides write chunk tags the same way."""
    if match not in MATCHES:
        advice = did_you_mean(match, MATCHES) or f" Choose from {', '.join(MATCHES)}."
        raise GrammarDslError(f'"{match}" is not a way to match.{advice}')
    predicted = cut_alike(predicted, reference)
    need_same_words(predicted, reference)
    pairs = [p for p in zip(predicted, reference, strict=True) if p[1].annotated or p[1].spans]
    ours, gold = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    notes = []
    if match == "strict":
        for side, name in ((ours, "output"), (gold, "reference")):
            ends_marked = marks_ends(ours + gold if one_scheme else side)
            before = sum(len(each.spans) for each in side)
            side[:] = [well_formed(each, ends_marked) for each in side]
            if dropped := before - sum(len(each.spans) for each in side):
                scheme = "IOBES or BILOU" if ends_marked else "IOB2"
                notes.append(
                    f"Left out of the {name}, as not {scheme}: {counted(dropped, 'chunk')}."
                )
    pooled: dict[str, Counts] = defaultdict(Counts)
    lenient: dict[str, Counts] = defaultdict(Counts)
    matches = overlaps if match == "overlap" else _equals
    fields = tally_fields(_field_values(ours, gold))
    second_figure = match != "overlap" and (fields or any(each.offsets for each in gold))
    for sentence, wanted in zip(ours, gold, strict=True):
        offsets = shared_offsets(wanted, sentence) if sentence.misfits or wanted.misfits else ()
        candidates, references = _by_label(sentence, offsets), _by_label(wanted, offsets)
        for label in {*candidates, *references}:
            first, second = references[label], candidates[label]
            pooled[label] += Counts(len(first), len(second), matches(first, second))
            if second_figure:
                lenient[label] += Counts(len(first), len(second), overlaps(first, second))
    tokens = sum(len(each.words) for each in gold)
    tags = sum(sum(map(eq, chunk_tags(a), chunk_tags(b))) for a, b in pairs)
    score = SystemScore(len(gold), tokens, dict(sorted(pooled.items())), match, tags)
    notes += _case_notes(score.constructs)
    return replace(score, notes=(*notes,), fields=fields, lenient=dict(lenient))


def _field_values(ours: Sequence[Sentence], gold: Sequence[Sentence]) -> Iterator[FieldValue]:
    """Of the spans that match exactly. Their places count characters."""
    spans = (span for each in gold for span in (*each.spans, *each.misfits) if span.features)
    names = field_names(((s.label, s.features) for s in spans), any(each.offsets for each in gold))
    for index, (sentence, wanted) in enumerate(zip(ours, gold, strict=True) if names else ()):
        offsets, unused = shared_offsets(wanted, sentence), defaultdict(list)
        for mark in marks_in(wanted, offsets):
            unused[mark[:3]].append(dict(mark.features))
        for label, start, end, features in marks_in(sentence, offsets):
            if free := unused[label, start, end]:
                own, theirs = dict(features), free.pop(0)
                for name in names.get(label, ()):
                    yield FieldValue(
                        index, start, end, label, name, own.get(name), theirs.get(name)
                    )


def _case_notes(constructs: dict[str, Counts]) -> list[str]:
    unbuilt = {label.casefold(): label for label, n in constructs.items() if not n.candidate}
    return [
        f'The output has "{label}" and the reference has "{theirs}", which are different labels.'
        for label, counts in constructs.items()
        if not counts.reference and (theirs := unbuilt.get(label.casefold()))
    ]


def _by_label(sentence: Sentence, offsets: Sequence[_Extent]) -> dict[str, list[_Extent]]:
    """In characters if there are `offsets`, and otherwise in words."""
    extents = defaultdict(list)
    for label, start, end, *_ in marks_in(sentence, offsets) if offsets else sentence.spans:
        extents[label].append((start, end))
    return extents


def _equals(first: list[_Extent], second: list[_Extent]) -> int:
    return (Counter(first) & Counter(second)).total()
