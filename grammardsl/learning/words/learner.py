"""Learning a grammar for constructs that their tags do not give away.

The whole search runs on four fifths of the documents, and its grammar is scored on the rest. If
those are few, the other fifths take their turn. A last run gets all the documents, and its grammar
is the one that is written.
"""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from grammardsl.formats.corpora import read_corpus
from grammardsl.formats.reading import ReadOptions
from grammardsl.formats.words import Splitting
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.grammar import Grammar, load, tagged
from grammardsl.grammars.manifest import MANIFEST
from grammardsl.grammars.scored_labels import choosing
from grammardsl.learning.estimate import Estimate
from grammardsl.learning.rules.drafts import plain_name
from grammardsl.learning.rules.induction import Learner, Progress
from grammardsl.learning.rules.trials import Standing, covered, require_reference
from grammardsl.learning.words.cuts import Cut, candidate_cuts, text_section, with_cuts
from grammardsl.learning.words.examples import with_examples
from grammardsl.learning.words.marked import Marked
from grammardsl.learning.words.plans import Imitation
from grammardsl.learning.words.search import EARLY_PLANS, ROUNDS, Search
from grammardsl.learning.words.traits import Traits
from grammardsl.learning.words.writing import Writer
from grammardsl.model.columns import Ints, ranges
from grammardsl.model.corpus import Corpus
from grammardsl.model.layer import Layer
from grammardsl.model.sampling import FOLDS, folds, witnesses
from grammardsl.scans.common.abilities import rules_of
from grammardsl.scoring.counts import Counts

Rereading = Callable[[Splitting], Corpus]
_TOLD_BY_TAGS = 0.75
_MOST_NESTED = 0.1
_ENOUGH_DOCUMENTS = 20
_ENOUGH_CONSTRUCTS = 800


def learner_for(
    corpus: Corpus,
    folder: Path,
    start: Grammar | None,
    max_rules: int,
    scored: Sequence[str],
    reread: Rereading | None,
) -> Learner | WordLearner:
    """The learner that suits the corpus. `reread` gives the same corpus, cut in another way."""
    if start is None and lies_in_words(corpus):
        return WordLearner(corpus, folder, max_rules, scored, reread)
    return Learner(corpus, folder, start, max_rules, scored)


def rereading(sources: Sequence[str | Path], options: ReadOptions) -> Rereading | None:
    """None for a pipe, which can be read only once."""
    if not all(os.path.isfile(source) or os.path.isdir(source) for source in sources):
        return None
    quiet = replace(options, on_notice=None, on_malformed=options.on_malformed and (lambda _: None))
    return lambda splitting: read_corpus(*sources, options=replace(quiet, splitting=splitting))


def lies_in_words(corpus: Corpus) -> bool:
    """Whether the constructs are flat, and a word's tag says little about which it lies in."""
    if not corpus.has_reference or not len(corpus.reference):
        return False
    corpus = corpus.part(np.flatnonzero(corpus.annotated))
    table = corpus.reference
    inside = covered(table.start, table.end, len(corpus.words))
    if (table.end - table.start).sum() > inside.sum() * (1 + _MOST_NESTED):
        return False
    tags = tagged(Layer.of_input(corpus), None).tags
    labels = np.zeros(len(tags), np.int32)
    sizes = table.end - table.start
    labels[ranges(table.start, sizes)] = np.repeat(table.label + 1, sizes)
    counts = np.zeros((tags.max() + 1, labels.max() + 1), np.int32)
    np.add.at(counts, (tags, labels), 1)
    guessed = counts.argmax(axis=1)[tags]
    right = (inside & (guessed == labels)).sum()
    return bool(2 * right < _TOLD_BY_TAGS * (np.count_nonzero(guessed) + inside.sum()))


class WordLearner:
    """It is used as a `Learner` is: iterate `steps`, then ask for `files`."""

    def __init__(
        self,
        corpus: Corpus,
        folder: Path,
        max_rules: int = 500,
        scored: Sequence[str] = (),
        reread: Rereading | None = None,
    ) -> None:
        require_reference(corpus, "no rule can be learned")
        self._corpus, self._folder = corpus, Path(os.path.abspath(folder))
        self._max_rules, self._scored, self._reread = max_rules, tuple(scored), reread
        empty = choosing(self._grammar({}, []), self._scored, corpus)
        self.standing = _standing(empty, Cascade(corpus))
        self.estimate = Estimate(Counts(), 0, 0, False, None)
        """The score on documents that no list or choice had rested on when it was taken."""
        self._all_searched = False
        symbols, counts = corpus.tables.symbols.values, np.bincount(corpus.reference.label)
        labels = [symbols[n] for n in sorted(corpus.reference_labels, key=lambda n: -counts[n])]
        self._labels = [label for label in labels if label in (self._scored or labels)]

    @property
    def rules(self) -> int:
        return _count(self.standing.grammar)

    def steps(self) -> Iterator[Progress]:
        held = _folds_to_hold(self._corpus)
        done, total = 0, (len(held) + 1) * len(self._labels) * (ROUNDS + 1) + EARLY_PLANS
        yield self.progress(done, total)
        for _ in self._runs(held):
            yield self.progress(done := min(done + 1, total - 1), total)
        yield self.progress(total, total)

    def _runs(self, held: list[int]) -> Iterator[None]:
        """Until the last run ends, the first one's grammar is the best so far."""
        rows: list[Ints] = []
        groups: list[Ints] = []
        for fold in held:
            cuts, whole = self._recut(fold)
            unseen = whole.annotated & (folds(whole) == fold)
            cascade = Cascade(whole.part(np.flatnonzero(unseen)))
            groups.append(witnesses(whole)[unseen])
            counts = None
            for standing in self._search(_without(whole, fold), cuts, not rows):
                if standing:
                    counts = Run.of(standing.grammar, cascade).evaluation.sentence_counts
                    if not rows:
                        estimate = Estimate.of_rows(counts, groups[0], whole)
                        self.standing, self.estimate = standing, estimate
                yield
            assert counts is not None
            rows.append(counts)
            pooled = np.concatenate(rows), np.concatenate(groups)
            self.estimate = Estimate.of_rows(*pooled, whole)
        cuts, whole = self._recut(None)
        last = None
        for standing in self._search(_without(whole, None), cuts, False):
            last = standing or last
            yield
        self.standing, self._all_searched = last or self.standing, True

    def progress(self, done: int, total: int) -> Progress:
        searched, held = self.standing.evaluation.overall.f1, self.estimate.counts.f1
        return Progress(done, total, self.rules, searched, held, self._all_searched)

    def files(self) -> dict[str, str]:
        """The best grammar so far, by file name."""
        standing = self.standing
        texts = dict(standing.grammar.texts)
        texts |= {scan.path: with_examples(standing, n) for n, scan in standing.editable.items()}
        return {path.relative_to(self._folder).as_posix(): text for path, text in texts.items()}

    def _recut(self, fold: int | None) -> tuple[list[Cut], Corpus]:
        """The cuts that the other folds ask for, and the whole corpus with them."""
        if self._reread and (cuts := candidate_cuts(_without(self._corpus, fold))):
            corpus = self._reread(with_cuts(Splitting(), cuts))
            if len(corpus.unreachable) < len(self._corpus.unreachable):
                return cuts, corpus
        return [], self._corpus

    def _search(self, corpus: Corpus, cuts: list[Cut], watched: bool) -> Iterator[Standing | None]:
        """After each step, the grammar if it is new. Unless `watched`, only at a label's end."""
        cascade, tags = Cascade(corpus), tagged(Layer.of_input(corpus), None).tags
        files: dict[str, str] = {}
        standing = _standing(self._grammar(files, cuts), cascade)
        stems: list[str] = []
        for place, label in enumerate(self._labels):
            stem = plain_name(label)
            stems.append(stem + f"-{place + 1}" * (stem in stems))
            built = standing.layers[-1].constructs
            taken = covered(built.start, built.end, len(corpus.words))
            text = Marked(corpus, tags, label, taken, (*self._labels[place + 1 :],))
            imitation, written, own = Imitation(Traits(text)), None, {}
            search = Search(imitation, self._max_rules - _count(standing.grammar))
            for plan in search.plans():
                if plan == written or not (watched or search.is_done):
                    yield None
                    continue
                written, own = plan, Writer(imitation, plan, stems[-1]).files()
                yield (standing := _standing(self._grammar(files | own, cuts), cascade))
            files |= own

    def _grammar(self, files: dict[str, str], cuts: list[Cut]) -> Grammar:
        quoted = partial(json.dumps, ensure_ascii=False)
        lines = ["scans = [", *(f"    {quoted(n)}," for n in files if n.endswith(".scan")), "]"]
        lines += [f"scored = {quoted(self._scored)}"] * bool(self._scored)
        texts = files | {MANIFEST: "\n".join([*lines, text_section(cuts)])}
        return load(self._folder, {self._folder / name: text for name, text in texts.items()})


def _folds_to_hold(corpus: Corpus) -> list[int]:
    """As many as a figure needs. Each must leave some constructs to learn from."""
    of_sentence = folds(corpus)
    sizes = np.bincount(of_sentence[corpus.sentence_at[corpus.reference.start]], minlength=FOLDS)
    held: list[int] = []
    for fold in reversed(range(FOLDS)):
        unseen = corpus.annotated & np.isin(of_sentence, held)
        documents = len(np.unique(witnesses(corpus)[unseen]))
        if documents >= _ENOUGH_DOCUMENTS and sizes[held].sum() >= _ENOUGH_CONSTRUCTS:
            break
        if sizes[fold] < sizes.sum() and corpus.annotated[of_sentence == fold].any():
            held.append(fold)
    return held


def _without(corpus: Corpus, fold: int | None) -> Corpus:
    return corpus.part(np.flatnonzero(corpus.annotated & (folds(corpus) != fold)))


def _standing(grammar: Grammar, cascade: Cascade) -> Standing:
    return Standing.reached(grammar, cascade, np.zeros(len(cascade.corpus), np.bool_))


def _count(grammar: Grammar) -> int:
    return sum(len(rules_of(scan)) for scan in grammar.scans)
