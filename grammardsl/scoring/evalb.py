"""PARSEVAL scores, counted as Sekine and Collins's evalb counts them.

Each side loses the words whose own tags are deleted, then the brackets that are empty or have a
deleted label. If the words left differ, the sentence is an error and is not scored.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from itertools import accumulate, compress
from pathlib import Path
from typing import TYPE_CHECKING

from grammardsl.base.diagnostics import Diagnostic, counted
from grammardsl.base.lazy import expression
from grammardsl.formats.reading import quoted
from grammardsl.model.sentence import Sentence
from grammardsl.scoring.counts import Counts
from grammardsl.scoring.evalb_params import Params, read_params
from grammardsl.scoring.evaluation import confined

if TYPE_CHECKING:
    from grammardsl.scoring.evaluation import Evaluation

_Bracket = tuple[str, int, int]
_LABEL_END = expression("[-=]")
_QUOTES = ("'", '"', "/")
_NO_PARSE = Sentence((), ())


class Status(IntEnum):
    """Numbered as in evalb's table."""

    VALID = 0
    ERROR = 1
    SKIPPED = 2


@dataclass(frozen=True, slots=True)
class SentenceScore:
    """`length` is what the cut-off tests. `words` counts those left after deletion."""

    length: int
    words: int
    status: Status = Status.VALID
    constructs: dict[str, Counts] = field(default_factory=dict)
    crossing: int = 0
    correct_tags: int = 0
    problem: Diagnostic | None = None

    @property
    def overall(self) -> Counts:
        return sum(self.constructs.values(), Counts())


@dataclass(frozen=True)
class EvalbScore:
    """Every measure is over the valid sentences. Shares are fractions from 0 to 1."""

    params: Params
    sentences: tuple[SentenceScore, ...]

    @property
    def valid(self) -> list[SentenceScore]:
        return [each for each in self.sentences if each.status is Status.VALID]

    @property
    def problems(self) -> list[Diagnostic]:
        return [each.problem for each in self.sentences if each.problem]

    @property
    def skipped(self) -> int:
        return sum(each.status is Status.SKIPPED for each in self.sentences)

    @property
    def short(self) -> EvalbScore:
        """The sentences that are no longer than the cut-off."""
        return self.of_length(0, self.params.cutoff)

    def of_length(self, least: int, most: int) -> EvalbScore:
        chosen = tuple(each for each in self.sentences if least <= each.length <= most)
        return EvalbScore(self.params, chosen)

    @property
    def constructs(self) -> dict[str, Counts]:
        """A correct candidate counts under the reference's label."""
        pooled: dict[str, Counts] = defaultdict(Counts)
        for sentence in self.sentences:
            for label, counts in sentence.constructs.items():
                pooled[label] += counts
        return dict(sorted(pooled.items()))

    @property
    def overall(self) -> Counts:
        return sum(self.constructs.values(), Counts())

    @property
    def measures(self) -> dict[str, float]:
        """evalb's summary, after recall and precision."""
        valid = self.valid
        size, words = len(valid) or 1, sum(each.words for each in valid) or 1
        counts = (each.overall for each in valid)
        return {
            "complete_match": sum(n.reference == n.candidate == n.correct for n in counts) / size,
            "average_crossing": sum(each.crossing for each in valid) / size,
            "no_crossing": sum(not each.crossing for each in valid) / size,
            "two_or_less_crossing": sum(each.crossing <= 2 for each in valid) / size,
            "tagging_accuracy": sum(each.correct_tags for each in valid) / words,
        }

    @property
    def notes(self) -> list[str]:
        """What was left out of the figures, and why."""
        notes = [*map(str, self.problems[:5])]
        if len(self.valid) < len(self.sentences):
            notes.append(
                f"As in evalb, {len(self.sentences) - len(self.valid):,} of "
                f"{counted(len(self.sentences), 'sentence')} went unscored: "
                f"{len(self.problems):,} whose words differ and {self.skipped:,} with no parse."
            )
        return notes

    def to_json(self) -> dict[str, object]:
        return {
            "all": self._summary(),
            "cutoff": {"length": self.params.cutoff, **self.short._summary()},
        }

    def _summary(self) -> dict[str, float]:
        return {
            "sentences": len(self.sentences),
            "error_sentences": len(self.problems),
            "skipped_sentences": self.skipped,
            "valid_sentences": len(self.valid),
            **self.overall.to_json(),
            "crossing": sum(each.crossing for each in self.sentences),
            **{name: round(value, 4) for name, value in self.measures.items()},
        }


def evalb(
    predicted: Iterable[Sentence | None], reference: Iterable[Sentence], params: Params | str | Path
) -> EvalbScore:
    """Score parses, in order: `evalb(parses, corpus, "COLLINS.prm").overall.f1`.

    A parse may be partial. None stands for no parse at all, which evalb skips.
    """
    rules = params if isinstance(params, Params) else read_params(params)
    pairs = zip(predicted, reference, strict=True)
    return EvalbScore(rules, tuple(_score(ours or _NO_PARSE, gold, rules) for ours, gold in pairs))


def rescored(evaluation: Evaluation, params: Params) -> tuple[Evaluation, EvalbScore]:
    """A grammar's evaluation with evalb's counts. `[labels]` applies, and no label is a helper."""
    evaluation = evaluation.whole or evaluation
    corpus = evaluation.corpus
    chosen = corpus.annotated.nonzero()[0].tolist()
    score = evalb(_relabelled(evaluation, chosen), map(corpus.__getitem__, chosen), params)
    whole = replace(
        evaluation, overall=score.overall, constructs=score.constructs, helpers={}, by_evalb=True
    )
    return confined(whole), score


def _relabelled(evaluation: Evaluation, chosen: list[int]) -> Iterator[Sentence]:
    corpus, layer = evaluation.corpus, evaluation.layer
    symbols = corpus.tables.symbols.values
    for index in chosen:
        sentence = layer.sentence(index)
        targets = evaluation.scored_as[layer.constructs.rows_between(*corpus.bounds(index))]
        spans = tuple(
            span._replace(label=symbols[target]) if target >= 0 else span
            for span, target in zip(sentence.spans, targets.tolist(), strict=True)
        )
        yield replace(sentence, spans=spans)


def _score(ours: Sentence, gold: Sentence, params: Params) -> SentenceScore:
    length = sum(tag not in params.deleted_for_length for tag in gold.tags)
    our_kept, gold_kept = _kept(ours, gold, params)
    our_words, words = [*compress(ours.words, our_kept)], [*compress(gold.words, gold_kept)]
    if not our_words:
        return SentenceScore(length, len(words), Status.SKIPPED)
    if cause := _difference(our_words, words, params):
        problem = Diagnostic(cause, ours.place.path, ours.place.line)
        return SentenceScore(length, len(words), Status.ERROR, problem=problem)
    candidates, wanted = _brackets(ours, our_kept, params), _brackets(gold, gold_kept, params)
    crossing = sum(
        any(a < start < b < end or start < a < end < b for _, a, b in wanted)
        for _, start, end in candidates
    )
    tags = map(params.same_label, compress(ours.tags, our_kept), compress(gold.tags, gold_kept))
    counts = _match(candidates, wanted, params)
    return SentenceScore(length, len(words), Status.VALID, counts, crossing, sum(tags))


def _kept(ours: Sentence, gold: Sentence, params: Params) -> tuple[list[bool], list[bool]]:
    """Which words stay. QUOTE_LABEL restores a quote that only one side's tag would delete."""
    first, second = ([tag not in params.deleted for tag in each.tags] for each in (ours, gold))
    if sum(first) == sum(second):
        return first, second
    gold_quotes = _quotes(gold, params)
    for here in _quotes(ours, params):
        position = sum(first[:here])
        for there in gold_quotes:
            # evalb pairs quotes by their positions after deletion, which each restoring moves.
            if first[here] != second[there] and position == sum(second[:there]):
                first[here] = second[there] = True
    return first, second


def _quotes(sentence: Sentence, params: Params) -> list[int]:
    pairs = enumerate(zip(sentence.words, sentence.tags, strict=True))
    return [index for index, (word, tag) in pairs if word in _QUOTES and tag in params.quote_tags]


def _difference(ours: Sequence[str], gold: Sequence[str], params: Params) -> str:
    if len(ours) != len(gold):
        size = counted(len(ours), "word")
        return f"after deletions, the parse has {size} and the reference has {len(gold):,}."
    for word, wanted in zip(ours, gold, strict=True):
        if not params.same_word(word, wanted):
            return f"the parse has {quoted(word)} where the reference has {quoted(wanted)}."
    return ""


def _brackets(sentence: Sentence, kept: list[bool], params: Params) -> list[_Bracket]:
    before = [0, *accumulate(kept)]
    deleted = params.deleted | {a for a, b in params.equal_labels if b in params.deleted}
    brackets = [("(root)", 0, before[-1])] if params.count_root else []
    for span in sentence.spans:
        label = _LABEL_END.split(span.label, maxsplit=1)[0]
        if before[span.start] < before[span.end] and label not in deleted:
            brackets.append((label, before[span.start], before[span.end]))
    return brackets


def _match(candidates: list[_Bracket], wanted: list[_Bracket], params: Params) -> dict[str, Counts]:
    """Each reference bracket, outer before inner, takes the first candidate that fits."""
    unused = defaultdict(list)
    for label, start, end in candidates:
        unused[start, end].append(label)
    counts: dict[str, Counts] = defaultdict(Counts)
    for label, start, end in wanted:
        free = unused[start, end]
        fitting = [each for each in free if not params.labelled or params.same_label(each, label)]
        if fitting:
            free.remove(fitting[0])
        counts[label] += Counts(1, 1, 1) if fitting else Counts(reference=1)
    for labels in unused.values():
        for label in labels:
            counts[label] += Counts(candidate=1)
    return dict(counts)
