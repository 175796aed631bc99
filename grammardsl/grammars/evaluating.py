"""Running a grammar on a corpus, and scoring and measuring what it gives."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from os import PathLike, fspath

from grammardsl.base.diagnostics import wrong_type
from grammardsl.formats.corpora import read_corpus
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.grammar import Grammar
from grammardsl.grammars.scored_labels import choosing
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.model.sentence import Sentence
from grammardsl.scans.common.abilities import Measuring, Workload
from grammardsl.scans.common.measures import ScanMeasures
from grammardsl.scoring.comparison import carry_over
from grammardsl.scoring.evaluation import Evaluation, score_layer


@dataclass(frozen=True, eq=False)
class Run:
    """A grammar run over a corpus. `layers` is the input, then the output of each scan."""

    grammar: Grammar
    corpus: Corpus
    layers: Sequence[Layer]
    evaluation: Evaluation

    @staticmethod
    def of(
        grammar: Grammar,
        cascade: Cascade,
        cancelled: Callable[[], bool] = bool,
        earlier: Run | None = None,
    ) -> Run:
        """What an `earlier` run knows of the sentences that have not changed is kept."""
        layers = grammar.layers(cascade, cancelled)
        labels, change = grammar.manifest.labels, cascade.change
        if earlier is None or earlier.grammar.manifest.labels != labels:
            return Run(grammar, cascade.corpus, layers, score_layer(layers[-1], labels))
        was = earlier.evaluation
        evaluation = was if was.layer is layers[-1] else score_layer(layers[-1], labels)
        if change and change.complete and change.old is was.layer and change.new is layers[-1]:
            carry_over(was, evaluation, change.excerpt.indexes, change.part)
        return Run(grammar, cascade.corpus, layers, evaluation)


def evaluate(
    grammar: Grammar,
    corpus: Corpus | str | PathLike[str] | Iterable[Sentence],
    *,
    retag: bool = False,
    labels: str | Iterable[str] | None = None,
) -> Evaluation:
    """Parse a corpus and score the output against its reference. `retag` ignores its tags.

    A path is read with the grammar's `read_options`. Sentences are taken as they are.
    `labels` are scored in place of those that `grammar.toml` chooses. An empty list is all.
    """
    if not isinstance(grammar, Grammar):
        raise wrong_type("evaluate takes a Grammar first, from grammardsl.load(path)", grammar)
    if isinstance(corpus, str | PathLike):
        corpus = read_corpus(fspath(corpus), options=grammar.read_options)
    elif not isinstance(corpus, Corpus):
        corpus = Corpus.from_sentences(corpus)
    corpus = replace(corpus, retag=True) if retag else corpus
    names = [labels] if isinstance(labels, str) else [*(labels or ())]
    if not all(isinstance(name, str) for name in names):
        raise wrong_type('labels is a list of names, such as ["NP", "VP"]', labels)
    grammar = grammar if labels is None else grammar.scoring(names)
    return scores_of(choosing(grammar, names, corpus), corpus)


def scores_of(grammar: Grammar, corpus: Corpus) -> Evaluation:
    """The chosen labels are not checked, as a second corpus need not have them."""
    return score_layer(grammar.run(corpus), grammar.manifest.labels)


def has_measures(grammar: Grammar) -> bool:
    return any(isinstance(scan, Measuring) for scan in grammar.scans)


def measure(
    grammar: Grammar, layers: Sequence[Layer], checkpoint: Callable[[], None] = lambda: None
) -> tuple[ScanMeasures, ...]:
    """`layers` are the input and then each scan's output. Scans with no measures are left out."""
    labels = grammar.manifest.labels
    found = (
        ScanMeasures(scan.name, tuple(scan.measures(Workload(*both, labels, checkpoint))))
        for scan, both in zip(grammar.scans, pairwise(layers), strict=True)
        if isinstance(scan, Measuring)
    )
    return tuple(each for each in found if each.measures)
