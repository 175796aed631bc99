"""Keeps the proposed entries that make the translations better."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from grammardsl.base.progress import Report
from grammardsl.learning.translation.pairs import Aligned
from grammardsl.learning.translation.proposals import Proposer
from grammardsl.learning.translation.trials import Draft, Headword, Outcome, Trials, headword
from grammardsl.model.sampling import FOLDS
from grammardsl.translation.dictionary.entries import Term, read_entries, term_of
from grammardsl.translation.languages import Language
from grammardsl.translation.tree import Phrase

Place = tuple[int, int, int]
"""A row, a sentence in it and a word in that."""
_RIVALS = 4
_LEAST_GAIN = 0.02
_USUAL = 0.5
"""A translation must have been seen in this share of the documents that it changes. Scores alone
would take one that merely has common letters, or that is right only beside another word."""
_ANY_NAME = "SOMETHING_1 (name)"


@dataclass
class Candidates:
    """One English side, and where each translation of it was seen."""

    term: Term
    places: dict[str, list[Place]] = field(default_factory=lambda: defaultdict(list))

    def documents(self, option: str, trials: Trials) -> int:
        return len({trials.documents[row] for row, _, _ in self.places[option]})

    def commonest(self) -> list[str]:
        return sorted(self.places, key=lambda option: -len(self.places[option]))


def gather(
    pairs: Iterable[Aligned], draft: Draft, language: Language
) -> dict[Headword, Candidates]:
    found: dict[Headword, Candidates] = {}
    for pair in pairs:
        for source, option, at in Proposer(pair, language).proposals():
            if (term := _read_back(source, option, language)) is None:
                continue
            if known := draft.term(headword(term)):
                outline = _outline(language.entry(option, term.kind))
                alike = (
                    o for o in known.options if _outline(language.entry(o, term.kind)) == outline
                )
                term, option = known, next(alike, option)
            if not term.in_glossary:
                candidates = found.setdefault(headword(term), Candidates(term))
                candidates.places[option].append((pair.row, pair.sentence, at))
    return found


def _read_back(source: str, option: str, language: Language) -> Term | None:
    """The entry, unless its line would be refused or read as something else."""
    for term, _ in read_entries(Path(), f"{source} = {option}", language).entries:
        if (term.source, term.options) == (source, (option,)):
            return term
    return None


def _outline(entry: Phrase) -> list[tuple[str, str]]:
    return [(each.word, each.get("reflexive")) for each in entry.walk() if each.kind != "slot"]


def learn_entries(
    found: dict[Headword, Candidates], draft: Draft, trials: Trials, report: Report
) -> None:
    """Single words come first, so that a phrase is kept only if it does better than its words."""
    order = sorted(
        found,
        key=lambda head: (len(found[head].term.words), -sum(map(len, found[head].places.values()))),
    )
    for head in [head for head in draft.learned if head not in found and head[1] != _ANY_NAME]:
        numbers = trials.touched(draft.learned[head])
        draft.put(head, None)
        trials.keep(trials.tried(numbers, whole=True))
    for done, head in enumerate(order):
        report(done, len(order))
        before = draft.learned.get(head)
        numbers = trials.touched(found[head].term)
        best: tuple[Term | None, Outcome] | None = None
        for term, needed in _rivals(found[head], draft, trials):
            draft.put(head, term)
            outcome = trials.tried(numbers)
            seen = found[head].documents(term.options[0], trials) if term else 0
            is_usual = not term or seen >= _USUAL * (outcome.better + outcome.worse)
            is_best = best is None or outcome.gain > best[1].gain
            if _is_good(outcome, needed) and is_usual and is_best:
                best = term, outcome
        draft.put(head, best[0] if best else before)
        if best:
            trials.keep(best[1])


def learn_any_name(draft: Draft, trials: Trials) -> None:
    """Whether these pairs translate names. If so, one that they lack is translated by its words."""
    term = term_of(_ANY_NAME, "ETWAS_1", trials.translator.language)
    if not draft.term(head := headword(term)):
        draft.put(head, term)
        outcome = trials.tried(trials.touched(term))
        if _is_good(outcome, FOLDS):
            trials.keep(outcome)
        else:
            draft.put(head, None)


def _rivals(
    candidates: Candidates, draft: Draft, trials: Trials
) -> Iterator[tuple[Term | None, int]]:
    """Each entry to try in place of the present one, and in how many documents it must gain."""
    head, term = headword(candidates.term), candidates.term
    given, present = draft.given.get(head), draft.term(head)
    if head in draft.learned:
        yield None, 0
    needed = _documents_needed(term, given is not None)
    most = max(map(len, candidates.places.values()))
    for option in candidates.commonest()[:_RIVALS]:
        places = candidates.places[option]
        is_new = not present or option != present.options[0]
        if (
            is_new
            and candidates.documents(option, trials) >= needed
            and len(places) >= (most if given else most / 2)
        ):
            others = (other for other in (given.options if given else ()) if other != option)
            yield term._replace(options=(option, *others)), needed


def _documents_needed(term: Term, overrides: bool) -> int:
    """One sighting is better than a copied word, but not better than what the grammar had."""
    if term.kind == "clause" and (overrides or term.slots):
        return 3
    is_phrase = len(term.words) > 1 and term.kind != "name"
    return 2 if overrides or is_phrase else 1


def _is_good(outcome: Outcome, needed: int) -> bool:
    if not needed:
        return outcome.gain >= 0
    return outcome.gain > _LEAST_GAIN and outcome.better >= max(needed, 1.5 * outcome.worse)
