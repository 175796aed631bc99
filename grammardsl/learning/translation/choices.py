"""Learns where an entry's other translations fit better than its first."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from grammardsl.base.progress import Report
from grammardsl.learning.translation.entries import Candidates, Place
from grammardsl.learning.translation.trials import Draft, Headword, Outcome, Trials
from grammardsl.translation.choices.chooser import Chooser
from grammardsl.translation.choices.contexts import Test
from grammardsl.translation.choices.examples import Line
from grammardsl.translation.choices.lists import Rule, learn_list
from grammardsl.translation.dictionary.entries import Term

_MOST_OPTIONS = 8
_FEWEST_DOCUMENTS = 3


def learn_choices(
    found: dict[Headword, Candidates], draft: Draft, trials: Trials, report: Report
) -> list[Line]:
    """Each aligned word is an example. A rule that they teach is kept if it gains in several
    documents, and its translation is added to the entry."""
    lines: list[Line] = []
    for done, (head, candidates) in enumerate(found.items()):
        report(done, len(found))
        known = draft.term(head)
        if known is None and len(candidates.term.fixed) > 1:
            continue
        # A verb's translations may govern its object differently, which takes a slot.
        term = known or candidates.term._replace(options=tuple(candidates.commonest()[:1]))
        if known is None and not term.slots:
            continue
        seen = [
            option
            for option in candidates.commonest()[:_MOST_OPTIONS]
            if candidates.documents(option, trials) > 1
        ]
        if not set(seen) - {term.options[0]}:
            continue
        before = draft.learned.get(head)
        wide = term._replace(options=tuple(dict.fromkeys([*term.options, *seen])))
        draft.put(head, wide)
        outcome = trials.tried(trials.touched(wide), whole=True)
        kept = []
        if outcome.gain >= 0:
            earlier = Outcome(0, 0, 0, {number: trials.rows[number] for number in outcome.rows})
            trials.keep(outcome)
            if not (kept := list(_rules(wide, candidates, outcome, trials))):
                trials.keep(earlier)
        used = tuple(dict.fromkeys([*term.options, *(line.rule.option for line in kept)]))
        draft.put(
            head,
            before if not kept or (known and used == term.options) else term._replace(options=used),
        )
        lines += kept
    return lines


def _rules(term: Term, candidates: Candidates, now: Outcome, trials: Trials) -> Iterator[Line]:
    contexts: dict[Place, tuple[Test, ...]] = {
        (number, index, phrase.choice.at): phrase.choice.context
        for number, row in now.rows.items()
        for index, each in enumerate(row.translations)
        for phrase in each.target.walk()
        if phrase.choice and phrase.choice.source == term.source
    }
    taken = {place: o for o in term.options[::-1] for place in candidates.places.get(o, ())}
    examples = [Rule(option, contexts[p]) for p, option in taken.items() if p in contexts]
    for rule in learn_list(examples, term.options[0]):
        if rule.seen < _FEWEST_DOCUMENTS:
            continue
        line = Line(term.source, "when", rule, 0)
        chooser = trials.translator.chooser
        chooser = Chooser([*(each for own in chooser.lines.values() for each in own), line])
        fitting = {row for (row, _, _), tests in contexts.items() if set(rule.tests) <= set(tests)}
        outcome = trials.tried(sorted(fitting), chooser)
        if outcome.gain > 0 and outcome.better >= max(_FEWEST_DOCUMENTS, 2 * outcome.worse):
            trials.translator = replace(trials.translator, chooser=chooser)
            trials.keep(outcome)
            yield line
