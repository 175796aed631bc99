"""Learning a grammar: the search behind suggestions, left to accept its own proposals.

From nothing, each level of nesting gets a scan of general rules. Then, in rounds, the general
rules are revised, and a scan of exceptions in front of each gains the rules that pay. Now and then,
each exception is fitted again or dropped. No step depends on the clock, so a run can be repeated.

The search first gets four fifths of the documents, as a corpus of their own. The rest give the
figure for new text, and only then are learned from too.
"""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.engine.bitsets import Bitsets
from grammardsl.grammars.cascade import Cascade
from grammardsl.grammars.evaluating import Run
from grammardsl.grammars.grammar import Grammar, load
from grammardsl.grammars.manifest import MANIFEST
from grammardsl.grammars.scored_labels import choosing
from grammardsl.learning.estimate import Estimate
from grammardsl.learning.rules import layout, revisions
from grammardsl.learning.rules.drafts import Draft
from grammardsl.learning.rules.exceptions import Prospects, ThoroughSearch
from grammardsl.learning.rules.fitting import Fitted
from grammardsl.learning.rules.new_rules import ProbeMemory, takes_exceptions
from grammardsl.learning.rules.outlines import learn_outlines, outlines_text, stages
from grammardsl.learning.rules.questions import Answers, Lexicon
from grammardsl.learning.rules.trials import Standing, require_reference
from grammardsl.model.corpus import Corpus
from grammardsl.model.labels import Labels
from grammardsl.model.sampling import held_out
from grammardsl.scans.common.abilities import rules_of
from grammardsl.scans.common.protocol import Trait
from grammardsl.scoring.counts import Counts

_ROUNDS, _LAST_ROUNDS = 14, 4
_SEQUENCES_IN_A_ROUND = 400
_TAG_PROBES = 300_000
_LEAST_NEW_RULES = 4
_REVISED_IN_ROUNDS = (0, 1, 4)
_REFITTED_IN_ROUNDS = (1, 3, 5, 7)
_REVISIONS_TRIED = 30
_LEAST_CASES = 2
_LEAST_WORTH = 1.5
_KEPT_WORTH = 0.7
_LEAST_GAIN = 3
_FIRST_SHARE = 0.008
"""Of all errors, the least that a rule of the first round must fix. It falls in each round."""
_FALL = 0.6


class Progress(NamedTuple):
    """F1 on the searched sentences and on the held-out ones, after some of the work.

    Once `all_searched`, the held-out figure stays at its last value.
    """

    done: int
    total: int
    rules: int
    searched_f1: float
    held_f1: float
    all_searched: bool = False


@dataclass(frozen=True)
class _State:
    """It is replaced whole, so an interruption always leaves a grammar that works."""

    standing: Standing
    exceptions: dict[Path, list[Draft]] = field(default_factory=dict)
    general: tuple[Path, ...] = ()


class Learner:
    """`folder` must exist, and is never written to. Iterate `steps`, then ask for `files`."""

    def __init__(
        self,
        corpus: Corpus,
        folder: Path,
        start: Grammar | None = None,
        max_rules: int = 500,
        scored: Sequence[str] = (),
    ) -> None:
        require_reference(corpus, "no rule can be learned")
        self._folder, self._max_rules = Path(os.path.abspath(folder)), max_rules
        self._labels = start.manifest.labels if start else Labels()
        self._scored = tuple(scored) or self._labels.scored
        self._buildable: dict[Path, set[str]] = {}
        self._memories: dict[Path, tuple[ProbeMemory, Prospects]] = {}
        self._fitted: dict[Draft, Fitted] = {}
        self._lexicon: Lexicon | None = None
        texts, scans = _moved(start, self._folder) if start else ({}, [])
        grammar = load(self._folder, texts | self._manifest(scans))
        grammar = choosing(grammar, self._scored, corpus)
        self._whole = Cascade(corpus)
        self._estimate: Estimate | None = None
        part = corpus.part(np.flatnonzero(~held_out(corpus)))
        self._state = _State(_searching(grammar, Cascade(part if len(part.reference) else corpus)))
        if not len(part.reference):
            self._estimate = Estimate(Counts(), 0, 0, False, None)
        if self.rules > max_rules:
            raise GrammarDslError(f"The grammar has {self.rules} rules, more than {max_rules}.")

    @property
    def standing(self) -> Standing:
        return self._state.standing

    @property
    def rules(self) -> int:
        return sum(len(rules_of(scan)) for scan in self.standing.grammar.scans)

    @property
    def estimate(self) -> Estimate:
        """The score on documents that no choice had rested on when it was taken."""
        return self._estimate or Estimate.of(Run.of(self.standing.grammar, self._whole).evaluation)

    def steps(self) -> Iterator[Progress]:
        total = _ROUNDS + _LAST_ROUNDS + 3
        yield self.progress(0, total)
        if self.standing.grammar.scans:
            self._add_scans({"exceptions": []}, first=True)
        else:
            self._outline()
        yield self.progress(1, total)
        for number in range(_ROUNDS):
            added = self._round(number, number in _REVISED_IN_ROUNDS)
            if added < _LEAST_NEW_RULES and number >= max(_REVISED_IN_ROUNDS):
                break
            yield self.progress(number + 2, total)
        self._settle()
        yield self.progress(_ROUNDS + 2, total)
        self._search_everything()
        self._settle()
        for number in range(_ROUNDS, _ROUNDS + _LAST_ROUNDS):
            if self._round(number, number == _ROUNDS) < _LEAST_NEW_RULES:
                break
            yield self.progress(number + 3, total)
        self._settle()
        yield self.progress(total, total)

    def _settle(self) -> None:
        for path in self._state.exceptions:
            self._add_exceptions(path, 0, refitting=True)

    def _search_everything(self) -> None:
        self._estimate, whole = self.estimate, self._whole.corpus
        # A label that only the held-out part has gets no outline, so exceptions must build it.
        unmet = set(whole.reference_labels) - set(self.standing.corpus.reference_labels)
        for labels in [*self._buildable.values()][-1:]:
            labels.update(whole.tables.symbols.values[number] for number in unmet)
        self._state = replace(self._state, standing=_searching(self.standing.grammar, self._whole))
        self._memories.clear()
        if not self.standing.grammar.scans:
            self._outline()

    def _round(self, number: int, revising: bool) -> int:
        """Gives the number of new rules."""
        before = self.rules
        if revising:
            self._revise(number)
        # A later scan sees whole constructs, so it can say the same thing more generally.
        for path in reversed(self._state.exceptions):
            self._add_exceptions(path, _FIRST_SHARE * _FALL**number)
        added = self.rules - before
        for path in self._state.exceptions if number in _REFITTED_IN_ROUNDS else ():
            self._add_exceptions(path, 0, refitting=True)
        return added

    def files(self) -> dict[str, str]:
        """The best grammar so far, set out for people, by file name."""
        for path in self._state.exceptions:
            self._tidy(path)
        state, grammar = self._state, self.standing.grammar
        idle = [path for path, drafts in state.exceptions.items() if not drafts]
        texts = {path: text for path, text in grammar.texts.items() if path not in idle}
        for index, scan in enumerate(grammar.scans):
            if scan.path in texts and scan.path in (*state.exceptions, *state.general):
                texts[scan.path] = layout.with_examples(self.standing, index)
        texts |= self._manifest([scan.path for scan in grammar.scans if scan.path in texts])
        return {path.relative_to(self._folder).as_posix(): text for path, text in texts.items()}

    def progress(self, done: int, total: int) -> Progress:
        searched, held = self.standing.evaluation.overall.f1, self.estimate.counts.f1
        return Progress(done, total, self.rules, searched, held, self._estimate is not None)

    def _manifest(self, scans: list[Path]) -> dict[Path, str]:
        def quoted(value: object) -> str:
            return json.dumps(value, ensure_ascii=False)

        names = (quoted(path.relative_to(self._folder).as_posix()) for path in scans)
        lines = ["scans = [", *(f"    {name}," for name in names), "]"]
        if self._scored:
            lines.append(f"scored = {quoted(self._scored)}")
        if self._labels:
            lines += ["", "[labels]"]
            lines += (f"{quoted(ours)} = {quoted(theirs)}" for ours, theirs in self._labels.items())
        return {self._folder / MANIFEST: "\n".join([*lines, ""])}

    def _add_scans(self, scans: dict[str, str | list[Draft]], first: bool = False) -> None:
        state, grammar = self._state, self.standing.grammar
        texts, exceptions, general = {}, dict(state.exceptions), state.general
        for name, content in scans.items():
            while (path := self._folder / f"{name}.scan") in grammar.texts:
                name = f"more-{name}"
            if isinstance(content, str):
                texts[path], general = content, (*general, path)
            else:
                texts[path], exceptions[path] = (
                    layout.exceptions_files(path, content)[path],
                    content,
                )
        order = [scan.path for scan in grammar.scans]
        place = (
            sum(Trait.GIVES_TAGS in scan.traits for scan in grammar.scans) if first else len(order)
        )
        order[place:place] = texts
        standing = self.standing.with_texts(texts | self._manifest(order))
        self._state = _State(standing, exceptions, general)

    def _outline(self) -> None:
        reference = self.standing.corpus.reference
        symbols = self.standing.corpus.tables.symbols.values
        for name, wanted, so_far in stages(self.standing.corpus):
            if not (wanted & self.standing.evaluation.wanted).any():
                continue
            if name.startswith("level-"):
                # A level's outline should be drawn over the items that it will really get.
                for path in reversed(self._state.exceptions):
                    self._add_exceptions(path, _FIRST_SHARE)
            wanted = wanted & self.standing.evaluation.missed
            outlines = learn_outlines(self.standing, reference.take(wanted))
            while self.rules + sum(each.size for each in outlines) > self._max_rules:
                outlines.remove(min(reversed(outlines), key=lambda each: len(each.members)))
            scans: dict[str, str | list[Draft]] = {f"before-{name}": []}
            self._add_scans(scans | ({name: outlines_text(outlines)} if outlines else {}))
            labels = {symbols[label] for label in np.unique(reference.label[so_far]).tolist()}
            self._buildable[[*self._state.exceptions][-1]] = labels

    def _revise(self, number: int) -> None:
        everywhere = np.ones(len(self.standing.corpus.words), np.bool_)
        votes = revisions.from_spurious(self.standing, everywhere)
        edits = [edit for edit, _ in votes.most_common()]
        looked = revisions.from_sentences(self.standing, everywhere, 250, number).most_common()
        frozen = {*self._state.exceptions, self._folder / MANIFEST}
        for found in (edits, [edit for edit, _ in looked]):
            free = [e for e in found if frozen.isdisjoint(change.path for change in e.changes)]
            for edit in free[:_REVISIONS_TRIED]:
                after = self.standing.after(edit)
                if after and sum(self.standing.gains(after)) >= _LEAST_GAIN * (1 + edit.size):
                    self._state = replace(self._state, standing=after)
                    self._memories.clear()

    def _index(self, path: Path) -> int:
        return [scan.path for scan in self.standing.grammar.scans].index(path)

    def _with(self, path: Path, drafts: list[Draft]) -> _State:
        standing = self.standing.with_texts(layout.exceptions_files(path, drafts))
        return replace(
            self._state, standing=standing, exceptions=self._state.exceptions | {path: drafts}
        )

    def _add_exceptions(self, path: Path, patience: float, refitting: bool = False) -> None:
        standing, index = self.standing, self._index(path)
        if not takes_exceptions(standing, index):
            return
        memory, prospects = self._memories.setdefault(path, (ProbeMemory(), Prospects()))
        search = ThoroughSearch(standing, index, standing.searched, _LEAST_CASES, memory)
        symbols = standing.corpus.tables.symbols.values
        theirs = {symbols[number] for number in standing.corpus.reference_labels}
        mapped = {label for targets in self._labels.values() for label in targets}
        search.try_brackets(self._buildable.get(path, (theirs - mapped) | set(self._labels)))
        search.try_tags(_TAG_PROBES)
        search.gauge_harm()
        if self._lexicon is None or self._lexicon.corpus is not standing.corpus:
            self._lexicon = Lexicon(standing.corpus, self._lexicon)
        answers = Answers(search.layer, self._lexicon)
        if refitting:
            return self._refit(path, search, answers)
        # Small gains wait for a later round, in case a better rule elsewhere makes them needless.
        least = max(standing.evaluation.errors.sum() * patience, _LEAST_WORTH)
        found = search.fit(answers, prospects, least, _SEQUENCES_IN_A_ROUND)
        self._accept(path, sorted(found, key=lambda each: -each.worth), search, least)

    def _accept(
        self, path: Path, found: list[Fitted], search: ThoroughSearch, least: float
    ) -> None:
        """Take, best first, each rule that keeps most of its worth beside those already taken."""
        claimed = np.zeros(len(search.items), np.bool_)
        failed = []
        for each in found:
            action, old = each.draft.action, self._state.exceptions[path]
            gains = search.gains[action][each.rows]
            wanted = max(least, _KEPT_WORTH * each.worth)
            left = each.worth - gains[claimed[each.rows] & (gains > 0)].sum()
            if left < wanted or each.draft in old or self.rules >= self._max_rules:
                continue
            state = self._with(path, [each.draft, *old])
            if sum(self.standing.gains(state.standing)) - each.discount < wanted:
                failed.append(each)
                continue
            self._state, self._fitted[each.draft] = state, each
            near = each.rows[gains > 0][:, None] + np.arange(-1, action.width + 1)
            claimed[near.clip(0, len(claimed) - 1)] = True
        search.measure_at(failed)

    def _refit(self, path: Path, search: ThoroughSearch, answers: Answers) -> None:
        """Fit each rule again, oldest first, or drop it if later ones have taken its worth."""
        for draft in self._state.exceptions[path][::-1]:
            drafts, old = self._state.exceptions[path], self._fitted[draft]
            place = drafts.index(draft)
            without = self._with(path, drafts[:place] + drafts[place + 1 :])
            worth = sum(without.standing.gains(self.standing)) - old.discount
            new = search.refit(answers, old, self.standing, without.standing, place)
            if new and new.draft == draft:
                worth += old.discount - new.discount
                self._fitted[draft] = new
            elif new and new.draft not in drafts and new.worth > max(worth, 0):
                state = self._with(path, [*drafts[:place], new.draft, *drafts[place + 1 :]])
                if sum(without.standing.gains(state.standing)) - new.discount > max(worth, 0):
                    self._state, self._fitted[new.draft] = state, new
                    continue
            if worth <= 0 or sum(without.standing.gains(self.standing)) < _LEAST_GAIN:
                self._state = without

    def _tidy(self, path: Path) -> None:
        drafts, index = self._state.exceptions[path], self._index(path)
        scan, layer = self.standing.editable[index], self.standing.layers[index]
        bitsets = Bitsets(layer.corpus, layer.items, scan.program.word_tests)
        starts = [bitsets.alive(rule)[rule.entry] for rule in scan.program.rules]
        clash = {
            (drafts[a], drafts[b])
            for b in range(len(drafts))
            for a in range(b)
            if drafts[a].action != drafts[b].action and starts[a] & starts[b]
        }
        state = self._with(path, layout.regrouped(drafts, clash))
        if sum(self.standing.gains(state.standing)) >= -_LEAST_GAIN:
            self._state = state


def _searching(grammar: Grammar, cascade: Cascade) -> Standing:
    return Standing.reached(grammar, cascade, np.zeros(len(cascade.corpus), np.bool_))


def _moved(grammar: Grammar, folder: Path) -> tuple[dict[Path, str], list[Path]]:
    """The grammar's files and its scans, as they would lie under another folder."""
    paths = [path for path in grammar.texts if path != grammar.manifest.path]
    root = os.path.commonpath([grammar.manifest.folder, *(path.parent for path in paths)])
    texts = {folder / path.relative_to(root): grammar.texts[path] for path in paths}
    return texts, [folder / scan.path.relative_to(root) for scan in grammar.scans]
