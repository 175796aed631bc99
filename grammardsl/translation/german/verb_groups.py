"""A clause's verb with its auxiliaries and modal: "hätte ausgewählt werden können"."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from grammardsl.translation.german.punctuation import Words
from grammardsl.translation.german.verbs import MODALS, is_infinitive, takes_sein, verb
from grammardsl.translation.results import TargetWord
from grammardsl.translation.tree import Phrase

_PERSONS = {
    "ich": "first person singular",
    "du": "second person singular",
    "er": "third person singular",
    "plural": "the form for a plural or Sie",
}
_OWN_SUBJUNCTIVE = MODALS | {"sein", "haben"}


class Link(NamedTuple):
    """A verb, what it is there for, and the form that it asks of the verb before it."""

    word: str
    purpose: str = ""
    governs: str = ""


def chain(clause: Phrase) -> list[Link]:
    """The main verb first, and the one that agrees with the subject last."""
    links = [Link(clause.word)]
    if clause.get("voice") == "passive":
        auxiliary = "sein" if clause.get("state") or clause.get("reflexive") else "werden"
        links.append(Link(auxiliary, "makes the passive", "participle"))
    if clause.get("perfect"):
        with_sein = takes_sein(links[-1].word) or clause.get("auxiliary") == "sein"
        links.append(Link("sein" if with_sein else "haben", "makes the perfect", "participle"))
    if modal := clause.get("modal"):
        bare = modal in MODALS or modal == "lassen" or not is_infinitive(modal)
        links.append(Link(modal, "the modal", "infinitive" if bare else "zu"))
    elif clause.get("tense") == "future" and links[-1].word != "werden":
        links.append(Link("werden", "makes the future", "infinitive"))
    elif clause.get("subjunctive") and links[-1].word not in _OWN_SUBJUNCTIVE:
        links.append(Link("werden", "makes the conditional", "infinitive"))
    return links


def verb_group(clause: Phrase, form: str, person: str) -> tuple[Words, Words]:
    """The verb that can come second, and those that close the clause.

    `form` is "second", "last", "zu" or "infinitive", or "shared" where the last link is left
    to another clause of a list.
    """
    links = chain(clause)
    closing = []
    for link, above in pairwise(links):
        after = above.word.rpartition(" ")[2]
        closing.append(_not_finite(clause, link, above.governs, f", with {after}"))
    top = links[-1]
    if form == "shared":
        return [], closing
    if form in ("zu", "infinitive"):
        return [], [*closing, _not_finite(clause, top, form, "")]
    if _is_copied(clause, top):
        word = _not_finite(clause, top, "infinitive", "")
        return ([word], closing) if form == "second" else ([], [*closing, word])
    fixed, _, last = top.word.rpartition(" ")
    forms = verb(last)
    past, subjunctive = clause.get("tense") == "past", bool(clause.get("subjunctive"))
    text = forms.finite(person, past, subjunctive)
    note = f"{'subjunctive' if subjunctive else 'past' if past else 'present'}, {_PERSONS[person]}"
    if clause.get("mood") == "imperative":
        text, note = "seien" if text == "sind" else text, "the polite imperative"
    note = f"{top.purpose}: {note}" if top.purpose else note
    closing.insert(0, TargetWord(fixed, clause, "belongs to the verb"))
    if form == "last":
        note += "; last in a subordinate clause"
        return [], [*closing, TargetWord(forms.prefix + text, clause, note)]
    prefix = TargetWord(forms.prefix, clause, f"the separable prefix of {forms.infinitive}")
    return [TargetWord(text, clause, note)], [*closing, prefix]


def _is_copied(clause: Phrase, link: Link) -> bool:
    return not is_infinitive(link.word) or (not link.purpose and bool(clause.get("unknown")))


def _not_finite(clause: Phrase, link: Link, form: str, reason: str) -> TargetWord:
    if _is_copied(clause, link):
        text = f"zu {link.word}" if form == "zu" else link.word
        return TargetWord(text, clause, "copied, since the dictionary lacks it")
    fixed, _, last = link.word.rpartition(" ")
    forms = verb(last)
    if form == "participle":
        passive = link.purpose and last == "werden"
        text, note = "worden" if passive else forms.participle, "past participle"
    elif form == "zu":
        text = f"{forms.prefix}zu{forms.base}" if forms.prefix else f"zu {forms.base}"
        note = "infinitive with zu"
    else:
        text, note = forms.infinitive, "infinitive"
    return TargetWord(f"{fixed} {text}".strip(), clause, note + reason)
