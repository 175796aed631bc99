"""The edits that are worth measuring, from each of the searches in turn."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from grammardsl.grammars.grammar import Grammar
from grammardsl.learning.rules import revisions
from grammardsl.learning.rules.document_rules import document_rules
from grammardsl.learning.rules.drafts import word_text
from grammardsl.learning.rules.edits import Edit, appending, inserting
from grammardsl.learning.rules.filling import Filler
from grammardsl.learning.rules.list_edits import list_edits
from grammardsl.learning.rules.mining import Mined
from grammardsl.learning.rules.nesting import inner_brackets
from grammardsl.learning.rules.new_rules import Exceptions, takes_exceptions
from grammardsl.learning.rules.outlines import learn_outlines
from grammardsl.learning.rules.plausibility import Plausibility, near_misses, readable
from grammardsl.learning.rules.reshaping import last_turns
from grammardsl.learning.rules.suspects import Suspects, Vocabulary
from grammardsl.learning.rules.trials import Standing, covered
from grammardsl.learning.rules.whole_lists import whole_lists
from grammardsl.learning.rules.word_classes import WordClasses
from grammardsl.model.columns import Bools
from grammardsl.model.sampling import has_documents
from grammardsl.scans.common.abilities import rules_of

_TRIALS_OF_EACH_SORT = 12
_TAG_PROBES = 25_000
_SENTENCES_EXAMINED = 80
_WORDS_IN_A_TITLE = 3
_LABELS_TRIED = 4
_SPARSE = 1 / 3


def candidates(
    plausible: Plausibility, focus: Bools, least_cases: int, least_documents: int
) -> Iterator[Edit]:
    """The likeliest searches come first. A word must help in `least_documents` to be listed."""
    standing = plausible.standing
    vocabulary = Vocabulary(Filler(standing, least_documents))
    lists = list_edits(vocabulary, Suspects(vocabulary.filler, focus))
    by_words = _goes_by_words(standing)
    if by_words:
        yield from _classes(vocabulary, focus)
        yield from lists
    else:
        yield from inner_brackets(standing, focus)
    yield from _by_tags(plausible, focus, least_cases, by_words)
    yield from lists


def _goes_by_words(standing: Standing) -> bool:
    """Names and amounts are few among the words. Phrases cover most of them, and go by tags."""
    corpus = standing.corpus
    inside = covered(corpus.reference.start, corpus.reference.end, len(corpus.words))
    words = np.diff(corpus.sentinels)[corpus.annotated] - 1
    return not any(standing.layers[-1].tags_in_use) or bool(inside.sum() < _SPARSE * words.sum())


def _classes(vocabulary: Vocabulary, focus: Bools) -> Iterator[Edit]:
    """For the labels with most errors: in the scan that builds most of each, or else the last."""
    standing = vocabulary.filler.standing
    corpus, built, scored_as = (
        standing.corpus,
        standing.layers[-1].constructs,
        standing.evaluation.scored_as,
    )
    missed, wrong = corpus.reference.take(standing.missed), standing.spurious
    labels = np.append(
        missed.label[focus[missed.start]], scored_as[wrong[focus[built.start[wrong]]]]
    )
    for label, _ in Counter(labels.tolist()).most_common(_LABELS_TRIED):
        name = corpus.tables.symbols.values[label]
        origins = (
            corpus.tables.origins.values[n] for n in built.origin[scored_as == label].tolist()
        )
        made = Counter(origin.scan for origin in origins if origin)
        scans = {n: s for n, s in standing.editable.items() if not s.source.within}
        homes = [
            (index, ours)
            for index, scan in sorted(scans.items(), key=lambda each: -made[each[1].name])
            for ours in sorted(scan.labels)
            if name in standing.evaluation.targets(ours)
        ]
        for index, ours in homes[:1] or [(index, name) for index in [*scans][-1:]]:
            suspects = Suspects(vocabulary.filler, focus, label)
            classes = WordClasses(vocabulary, suspects, index, ours)
            yield from classes.edits()
            if has_documents(corpus):
                yield from document_rules(standing, ours)
            if focus.all():
                yield from whole_lists(classes.writer, name)


def _by_tags(
    plausible: Plausibility, focus: Bools, least_cases: int, by_words: bool
) -> Iterator[Edit]:
    standing = plausible.standing
    scans = standing.grammar.scans
    open_scans = [index for index in range(len(scans)) if takes_exceptions(standing, index)]
    in_turn = [*standing.in_turn]
    # These searches take every place that the reference leaves bare for a place to keep out of.
    if standing.corpus.judged or not any(standing.layers[-1].tags_in_use):
        open_scans = in_turn = []
    if not by_words and (weak := _weak_labels(standing, focus)):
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
