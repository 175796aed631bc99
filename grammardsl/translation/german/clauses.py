"""Puts a clause in German order.

A main clause has one part, then the finite verb, then the middle field, then the other verbs.
A subordinate clause has its conjunction, the middle field, and all its verbs. Clauses inside
either come after the verbs, between commas.
"""

from __future__ import annotations

from dataclasses import replace

from grammardsl.translation.german import prepositions
from grammardsl.translation.german.agreement import CASES, Form
from grammardsl.translation.german.phrases import PhraseWriter, plain
from grammardsl.translation.german.punctuation import Words, enclosed, fence, is_fence, with_capital
from grammardsl.translation.german.recasting import (
    POLITE,
    as_noun,
    opens_clause,
    recast,
    with_kein,
    with_parts,
    with_shared_object,
    without_reflexive_passive,
)
from grammardsl.translation.german.shapes import is_clause, is_plural, leading, members
from grammardsl.translation.german.verb_groups import chain, verb_group
from grammardsl.translation.results import TargetWord
from grammardsl.translation.tree import Phrase

_COORDINATING = ("und", "oder", "aber", "denn", "sondern")
_COPULAS = ("sein", "werden", "bleiben", "heißen", "scheinen")
_PERSONAL = ("Sie", "es", "er", "sie", "ich", "du", "wir", "man")
_EARLY_ADVERBS = frozenset(
    "auch dann nun jetzt bitte jedoch aber also daher deshalb außerdem ebenfalls möglicherweise "
    "vielleicht eventuell wahrscheinlich normalerweise üblicherweise gewöhnlich zuerst zunächst "
    "anschließend danach stattdessen dennoch trotzdem allerdings manchmal oft meist bereits schon "
    "noch zudem leider eigentlich entweder beispielsweise standardmäßig hier dort damit".split()
) | {"zum Beispiel", "in der Regel", "unter Umständen"}
_AFTER_THE_OBJECT_IF_NEGATED = ("noch", "auch")
_DATIVE_VERBS = frozenset(
    "helfen folgen antworten danken gehören entsprechen vertrauen ähneln".split()
)
_REFLEXIVES = {"ich": ("mich", "mir"), "du": ("dich", "dir"), "wir": ("uns", "uns")}

# The places of the middle field, from left to right.
(
    _SUBJECT_PRONOUN,
    _REFLEXIVE,
    _SUBJECT,
    _PRONOUN,
    _DATIVE_PRONOUN,
    _SETTING,
    _INDIRECT,
    _DEFINITE_OBJECT,
    _BEFORE_NICHT,
    _NICHT,
    _MANNER,
    _INDEFINITE_OBJECT,
    _CIRCUMSTANCE,
    _GOAL,
    _PREDICATE,
    _AFTER_THE_VERBS,
) = range(16)


class ClauseWriter:
    """Writes one sentence."""

    def __init__(self) -> None:
        self.phrases = PhraseWriter(self._embedded)
        self._nouns_outside = 0

    def sentence(self, root: Phrase) -> Words:
        words: Words = []
        previous = None
        for piece in root.parts if root.kind == "sentence" else (root,):
            if previous and is_clause(previous) and is_clause(piece):
                words.append(fence(piece))
            written = [word for word in self.phrases.write(piece) if word.text]
            if written and previous and previous.word == ":" and is_clause(piece):
                written[0] = with_capital(written[0])
            words += written
            previous = piece
        return words

    def _embedded(self, phrase: Phrase, form: Form) -> Words:
        """A clause or a list of them, with the commas that it needs."""
        first = leading(phrase)
        is_thing = phrase.role == "subject" or form.reason.startswith(("after", "as the"))
        if first.get("form") == "gerund" and is_thing and not first.part("marker"):
            return self.phrases.write(_as_nouns(phrase), form.case, form.reason)
        if phrase.kind == "list":
            words, first = self._list(with_shared_object(phrase))
        else:
            first = self._recast(phrase, phrase.role)
            words = self._clause(first, _verb_place(first, phrase.role))
        if phrase.role in ("", "piece", "member") and _verb_place(first, phrase.role) == "second":
            return enclosed(phrase, words)
        if first.get("form") == "bare" or phrase.get("open") == "(" or _is_lone_infinitive(first):
            return enclosed(phrase, words)
        pointer = words[:1] if words and words[0].phrase.get("pointer") else []
        words = enclosed(phrase, words[len(pointer) :])
        return [*pointer, fence(phrase), *words, fence(phrase)]

    def _recast(self, clause: Phrase, role: str) -> Phrase:
        after_noun = len(self.phrases.antecedents) > self._nouns_outside
        return recast(clause, role, self.phrases.clause, after_noun)

    def _list(self, phrase: Phrase) -> tuple[Words, Phrase]:
        """Later members share the first one's subject, conjunction and auxiliary."""
        found = members(phrase)
        outside = [p for p in phrase.parts if p.role != "member" and p.kind != "mark"]
        if found[0].kind != "clause":
            return self.phrases.joined(phrase, self.phrases.write), leading(phrase)
        early = [part for part in outside if part.at <= found[0].at or part.role == "marker"]
        first = self._recast(with_parts(found[0], *early), phrase.role)
        place = _verb_place(first, phrase.role)
        plans: dict[int, tuple[Phrase, str, Phrase | None]] = {id(found[0]): (first, place, None)}
        model, previous = first, found[0]
        for member in found[1:]:
            if member.kind != "clause":
                continue
            clause, shares = _continuing(member, model, found[0].get("form"))
            if clause is member:
                clause = self._recast(member, phrase.role if member.part("marker") else "piece")
            own = _verb_place(clause, "piece")
            own = "last" if place == "last" and own == "second" and not clause.get("mood") else own
            if shares and own == "second":
                own = "shared"
            elif shares:
                plans[id(previous)] = (plans[id(previous)][0], "shared", plans[id(previous)][2])
            subject = None if clause.part("subject") else model.part("subject")
            plans[id(member)] = (clause, own, subject)
            model, previous = clause if clause.part("subject") else model, member

        def write(member: Phrase) -> Words:
            if id(member) not in plans:
                return self.phrases.write(member)
            return enclosed(member, self._clause(*plans[id(member)]))

        rest = tuple(part for part in phrase.parts if not any(part is p for p in early))
        return self.phrases.joined(replace(phrase, parts=rest), write), first

    def _clause(self, clause: Phrase, place: str, shared: Phrase | None = None) -> Words:
        clause = with_kein(_with_subject(without_reflexive_passive(clause), place))
        outer = self.phrases.clause, self._nouns_outside
        self.phrases.clause, self._nouns_outside = clause, len(self.phrases.antecedents)
        subject = clause.part("subject") or shared
        second, closing = verb_group(clause, place, self._person(clause, subject))
        written = [(part, self._part(clause, part)) for part in clause.parts]
        self.phrases.clause, self._nouns_outside = outer

        opening = _opening(clause, place)
        words = [word for part in opening for p, found in written if p is part for word in found]
        placed: list[tuple[int, Words]] = []
        rank = _SUBJECT_PRONOUN
        for part, found in written:
            if not any(part is first for first in opening):
                rank = _place(clause, part, rank)
                placed.append((rank, found))
        if (case := clause.get("reflexive")) and clause.get("voice") != "passive":
            text = _REFLEXIVES.get(subject.word if subject else "", ("sich", "sich"))[case == "dat"]
            placed.append((_REFLEXIVE, [TargetWord(text, clause, "the verb is reflexive")]))
        if clause.get("negated"):
            placed.append((_NICHT, [TargetWord("nicht", clause, "negates the clause")]))
        placed.sort(key=lambda pair: pair[0])
        middle = [word for rank, found in placed if rank < _AFTER_THE_VERBS for word in found]
        after = [word for rank, found in placed if rank == _AFTER_THE_VERBS for word in found]
        if after and after[0].phrase.get("pointer"):
            middle.append(after.pop(0))
        middle, moved = _without_last_clause(middle)
        return [*words, *second, *middle, *closing, *moved, *after]

    def _person(self, clause: Phrase, subject: Phrase | None) -> str:
        if subject is None or subject.get("case") in ("dat", "gen"):
            return "er"
        if subject.get("relative") and self.phrases.antecedents:
            subject = self.phrases.antecedents[-1]
        if subject.kind == "pronoun" and subject.word in ("ich", "du"):
            return subject.word
        predicate = clause.part("predicate") if clause.word == "sein" else None
        if predicate and leading(predicate).kind == "noun" and is_plural(predicate):
            return "plural"
        return "plural" if is_plural(subject) else "er"

    def _part(self, clause: Phrase, part: Phrase) -> Words:
        name, given = clause.word.replace("|", ""), part.get("case")
        if part.role == "marker":
            word = TargetWord(part.word, part, "opens the clause")
            inner = [found for p in part.parts for found in self.phrases.write(p)]
            return [*inner, plain(part) if part.get("unknown") else word]
        if part.role == "subject":
            case, reason = given if given in ("dat", "gen") else "nom", "as the subject"
        elif part.role == "predicate" or (part.role == "object" and name in _COPULAS):
            of_subject = name in _COPULAS or clause.get("voice") == "passive"
            case, reason = "nom" if of_subject else "acc", f"as the predicate of {name}"
        elif part.role in ("object", "indirect"):
            dative = part.role == "indirect" or name in _DATIVE_VERBS
            case = given if given in CASES else "dat" if dative else "acc"
            reason = f"as the {'indirect ' * (part.role == 'indirect')}object of {name}"
        elif part.kind == "preposition" and part.word == "als" and clause.part("object"):
            return self.phrases.write(part.having(case="acc"))
        elif part.kind == "preposition":
            moves = name in prepositions.VERBS_OF_MOTION and not part.get("fronted")
            goals = [p for p in clause.parts if _is_two_way(p) and not p.get("fronted")]
            is_goal = moves and goals and part is goals[0] and not any(map(_is_goal, goals))
            return self.phrases.write(part.having(goal="yes") if is_goal else part)
        else:
            return self.phrases.write(part, "acc" if part.kind == "noun" else "nom")
        if part.kind == "noun":
            part = part.having(central="yes")
        elif part.word == "es" and part.role == "subject" and _is_impersonal(clause):
            part = part.having(gender="n")
        if is_clause(part) and part.role != "subject":
            return self.phrases.write(part)
        return self.phrases.write(part, case, reason)


def _is_lone_infinitive(clause: Phrase) -> bool:
    """It needs no comma: "ist einfach zu verwenden"."""
    return clause.get("form") == "infinitive" and not clause.parts and not clause.get("reflexive")


def _as_nouns(phrase: Phrase) -> Phrase:
    if phrase.kind == "list":
        return replace(phrase, parts=tuple(map(_as_nouns, phrase.parts)))
    return as_noun(phrase) if phrase.kind == "clause" else phrase


def _verb_place(clause: Phrase, role: str) -> str:
    form = clause.get("form")
    if form in ("infinitive", "bare", "participle"):
        return {"infinitive": "zu", "bare": "infinitive", "participle": "shared"}[form]
    marker = clause.part("marker")
    if marker and marker.word not in _COORDINATING and clause.get("mood") != "imperative":
        return "last"
    if clause.get("mood") == "imperative" or clause.get("type") == "main":
        return "second"
    embedded = role not in ("", "piece", "member") and any(map(opens_clause, clause.parts))
    return "last" if embedded or clause.get("type") == "relative" else "second"


def _continuing(member: Phrase, model: Phrase, first_form: str) -> tuple[Phrase, bool]:
    """A later clause of a list in the first one's form, and whether it shares its auxiliary."""
    if member.part("subject") or member.part("marker"):
        return member, False
    if member.get("mood") == "imperative" and not model.get("modal") and not model.part("marker"):
        return member, False
    own = member.get("form")
    clause = member.having(form=model.get("form"), mood=model.get("mood"), type=model.get("type"))
    if own == "participle" or (own == first_form and own != "finite"):
        clause = clause.having(**{name: model.get(name) for name in ("voice", "perfect", "state")})
    if not member.get("modal") and (
        own == "bare" or member.get("tense") in ("", model.get("tense"))
    ):
        clause = clause.having(**{n: model.get(n) for n in ("modal", "subjunctive", "tense")})
    mine, theirs = chain(clause), chain(model)
    finite = model.get("form") in ("", "finite") and model.get("mood") != "imperative"
    return clause, finite and len(mine) > 1 and mine[-1] == theirs[-1]


def _with_subject(clause: Phrase, place: str) -> Phrase:
    if subject := clause.part("subject"):
        predicate = clause.part("predicate")
        if subject.word in ("diese", "dieser") and predicate and leading(predicate).kind == "noun":
            plain_dies = replace(subject, word="dies").having(number="")
            return replace(
                clause, parts=tuple(plain_dies if p is subject else p for p in clause.parts)
            )
        return clause
    if clause.get("mood") == "imperative" and place == "second":
        return with_parts(clause, POLITE)
    return clause


def _is_impersonal(clause: Phrase) -> bool:
    """As in "es gibt" and "es ist möglich, dass"."""
    inner = [
        *clause.parts,
        *(p for part in clause.parts if part.role == "predicate" for p in part.parts),
    ]
    has_clause = any(
        is_clause(p) and (p.role == "complement" or p.get("form") == "infinitive") for p in inner
    )
    return clause.word in ("geben", "dauern") or (has_clause and clause.word in _COPULAS)


def _opening(clause: Phrase, place: str) -> list[Phrase]:
    """The parts before the finite verb, or before the middle field if the verb comes last."""
    first = [
        part
        for part in clause.parts
        if part.role == "marker"
        or (part.word in _COORDINATING and part.kind != "list" and part.at < clause.at)
        or (part is clause.parts[0] and part.kind == "mark" and part.at < clause.at)
    ]
    rest = [part for part in clause.parts if not any(part is p for p in first)]
    asking = next((part for part in rest if opens_clause(part)), None)
    if asking and (place != "second" or clause.get("mood") == "question" or _leads(asking, clause)):
        return [*first, asking]
    if place != "second":
        return first
    fronted = [part for part in rest if part.get("fronted") and part.kind != "mark"]
    if clauses := [part for part in fronted if is_clause(part)]:
        return [*first, clauses[0]]
    if clause.get("mood"):
        return first + [part for part in fronted if part.word == "bitte"]
    fronted = [part for part in fronted if part.word not in ("auch", "nur", "sogar")]
    leads = ("subject", "indirect") if clause.get("voice") == "passive" else ("subject",)
    return first + (fronted or [part for role in leads for part in rest if part.role == role])[:1]


def _leads(part: Phrase, clause: Phrase) -> bool:
    return clause.get("mood") != "imperative" and part.at <= clause.at


def _is_two_way(part: Phrase) -> bool:
    return part.kind == "preposition" and part.word in prepositions.TWO_WAY


def _is_goal(part: Phrase) -> bool:
    target = part.part("object")
    return _is_two_way(part) and target is not None and target.get("case") == "acc"


def _place(clause: Phrase, part: Phrase, previous: int) -> int:
    """Its place in the middle field. `previous` is that of the part before it in the source."""
    head = leading(part)
    if head.kind == "clause":
        if head.get("form") == "bare" and part.role == "complement":
            return _PREDICATE
        if clause.word == "sein" and _is_lone_infinitive(part):
            return _PREDICATE
        is_noun = part.role == "subject" and head.get("form") == "gerund"
        return _SUBJECT if is_noun else _AFTER_THE_VERBS
    if part.kind == "mark" or (part.get("open") == "(" and part.role == "adjunct"):
        return _AFTER_THE_VERBS if part.at > clause.at else previous
    personal = part.kind == "pronoun" and part.word in _PERSONAL
    if part.role == "subject":
        return _SUBJECT_PRONOUN if personal else _SUBJECT
    if part.role == "indirect":
        return _DATIVE_PRONOUN if personal else _INDIRECT
    if part.role == "object":
        if part.word == "sich":
            return _REFLEXIVE
        if personal or part.word in ("dies", "das"):
            return _PRONOUN if personal else _DATIVE_PRONOUN
        article = head.part("determiner")
        definite = head.kind == "name" or (
            article and article.word not in ("ein", "kein", "einige")
        )
        return _DEFINITE_OBJECT if definite else _INDEFINITE_OBJECT
    if part.kind == "text" and part.word.startswith("mit "):
        return _MANNER
    if part.role == "predicate":
        return _INDEFINITE_OBJECT if head.kind == "noun" else _PREDICATE
    if clause.get("negated") and part.word in _AFTER_THE_OBJECT_IF_NEGATED:
        return _BEFORE_NICHT
    if part.get("fronted") or (part.kind == "adverb" and part.word in _EARLY_ADVERBS):
        return _SETTING
    if part.kind == "preposition" and part.word in ("aufgrund", "wegen", "trotz", "während"):
        return _SETTING
    if part.kind == "adverb" and part.word.startswith(("in ", "im ", "aus ", "von ", "auf ")):
        return _CIRCUMSTANCE
    if part.kind == "adverb":
        return _GOAL if part.word.startswith("nach ") else _MANNER
    if part.word.startswith("wie") and part.kind == "preposition":
        return _AFTER_THE_VERBS
    if previous == _AFTER_THE_VERBS and part.kind != "preposition":
        return previous
    return _GOAL if _is_goal(part) or part.word == "als" else _CIRCUMSTANCE


def _without_last_clause(middle: Words) -> tuple[Words, Words]:
    """A clause that only a word or two follow moves behind them, so none is left dangling."""
    end = len(middle)
    while end and not is_fence(middle[end - 1]):
        end -= 1
    tail = middle[end:]
    if not end or len(tail) > 2 or any(word.phrase.kind in ("noun", "name") for word in tail):
        return middle, []
    clause = middle[end - 1].phrase
    if not is_clause(clause):
        return middle, []
    start = next(at for at, word in enumerate(middle) if is_fence(word) and word.phrase is clause)
    return middle[:start] + tail, middle[start:end]
