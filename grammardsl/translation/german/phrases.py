"""Writes every phrase but the clause: nouns with their parts, pronouns, prepositions, lists."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from grammardsl.translation.german import agreement, nouns, prepositions
from grammardsl.translation.german.agreement import CASES, Form
from grammardsl.translation.german.compounds import compound, split_compound
from grammardsl.translation.german.punctuation import Words, enclosed, fence, is_fence, mark
from grammardsl.translation.german.shapes import gender, is_clause, is_plural, leading, members
from grammardsl.translation.german.verbs import is_infinitive, verb
from grammardsl.translation.results import TargetWord
from grammardsl.translation.tree import Phrase

_POSSESSIVES = {"Sie": "Ihr", "ich": "mein", "du": "dein", "wir": "unser", "sie": "ihr"}
_BEFORE_THE_NOUN = {"determiner": 1, "quantity": 2, "modifier": 3}


def _shows_genitive(phrase: Phrase) -> bool:
    """A genitive needs an article or an adjective to carry its ending."""
    phrase = leading(phrase)
    return phrase.kind == "clause" or (
        phrase.kind == "noun"
        and any(
            part.role == "determiner" and part.word not in ("mehr", "etwas", "ein paar")
            for part in phrase.parts
        )
    )


def _is_bare_genitive(phrase: Phrase) -> bool:
    """What an entry such as "of (prep) = ETWAS_GEN_1" makes."""
    return phrase.kind == "preposition" and not phrase.word and phrase.get("case") == "gen"


def _with_von(phrase: Phrase) -> Phrase:
    """Only a noun governs a bare genitive. Anywhere else "von" stands in for it."""
    if not _is_bare_genitive(phrase):
        return phrase
    parts = tuple(p.having(case="dat") if p.role == "object" else p for p in phrase.parts)
    return replace(phrase, word="von", parts=parts).having(case="dat")


class PhraseWriter:
    """Remembers the nouns so far, which later pronouns agree with."""

    def __init__(self, write_clause: Callable[[Phrase, Form], Words]) -> None:
        self._write_clause = write_clause
        self._mentioned: list[tuple[Phrase, Phrase | None]] = []
        self.antecedents: list[Phrase] = []
        self.clause: Phrase | None = None

    def write(self, phrase: Phrase, case: str = "nom", reason: str = "") -> Words:
        if phrase.get("case") in CASES and phrase.get("case") != case and not reason:
            case, reason = phrase.get("case"), "as the entry says"
        if is_clause(phrase):
            return self._write_clause(phrase, Form(case, "n", reason))
        if phrase.kind == "pronoun" and phrase.word in ("eines", "man") and phrase.parts:
            phrase = self._without_one(phrase)
        if phrase.kind in ("pronoun", "number", "determiner") and not phrase.get("unknown"):
            phrase = _as_part_of(phrase)
        if phrase.kind in ("noun", "name"):
            form = Form(case, gender(phrase), reason, phrase.get("gender"))
            words = self._noun(phrase, form)
        elif phrase.kind == "list":
            words = self._list(phrase, case, reason)
        elif phrase.kind == "preposition":
            words = self._preposition(_with_von(phrase))
        elif phrase.kind in ("adjective", "adverb"):
            words = self._adjective(phrase, None, "")
        elif phrase.kind == "mark":
            words = self._around(phrase, [mark(phrase.word, phrase)])
        elif phrase.kind in ("pronoun", "determiner") and not phrase.get("unknown"):
            words = self._around(phrase, [self._pronoun(phrase, case, reason)])
        else:
            words = self._around(phrase, [plain(phrase)])
        return enclosed(phrase, words)

    def _without_one(self, one: Phrase) -> Phrase:
        """German has no word for the "one" of "a new one": the endings stand for the noun."""
        if not any(part.role in ("determiner", "modifier") for part in one.parts):
            return one
        meant = self._mentioned[-1][0] if self._mentioned else None
        silent = replace(one, kind="name", word="")
        return silent.having(gender=nouns.gender_of(meant) if meant else "n")

    def joined(self, phrase: Phrase, write: Callable[[Phrase], Words]) -> Words:
        """A list, whose members `write` writes."""
        words: Words = []
        found = members(phrase)
        for part in phrase.parts:
            if part.role != "member":
                words += self.write(part)
                continue
            if part is not found[0]:
                last = part is found[-1] and phrase.word
                if not last or phrase.word in ("aber", "sondern", "denn", "doch", "also"):
                    words.append(fence(phrase))
                if last:
                    words.append(TargetWord(phrase.word, phrase, "joins the members of a list"))
            elif len(found) == 1:
                words.append(plain(phrase))
            words += write(part)
        return words if found else [plain(phrase), *words]

    def _list(self, phrase: Phrase, case: str, reason: str) -> Words:
        return self.joined(_with_articles(phrase), lambda part: self.write(part, case, reason))

    def _around(self, phrase: Phrase, head: Words) -> Words:
        before: Words = []
        for part in phrase.parts:
            if part.role in _BEFORE_THE_NOUN or 0 <= part.at < phrase.at:
                before += self.write(part)
            else:
                head = head + self._after(phrase, part, Form("nom", "n"))
        return before + head

    def _after(self, head: Phrase, part: Phrase, form: Form) -> Words:
        if part.role == "possessor":
            return self._genitive(part, TargetWord("", part), "as the possessor")
        owner = part.part("object") if _is_bare_genitive(part) else None
        if owner and head.kind == "noun" and _shows_genitive(owner):
            owned = replace(part, parts=tuple(p for p in part.parts if p is not owner))
            words = self.write(owner, "gen", "as the noun's complement")
            return enclosed(part, self._around(owned, words))
        if part.role == "apposition":
            words = self.write(part, form.case, form.reason)
            explains = part.kind == "noun" and part.part("determiner") and not part.get("open")
            return [fence(part), *words, fence(part)] if explains else words
        if part.kind == "preposition" and part.word.partition(" ")[0] in ("wie", "als"):
            return self.write(part.having(case=form.case))
        if not is_clause(part):
            return self.write(part)
        self.antecedents.append(head)
        words = self.write(part)
        self.antecedents.pop()
        return words

    def _noun(self, noun: Phrase, form: Form) -> Words:
        first, parts = split_compound(noun)
        parts = self._with_possessive(parts)
        before = [part for part in parts if _stands_before(part, noun)]
        before.sort(key=_place_before)
        before = _one_article(before, any(leading(p).get("type") == "relative" for p in parts))
        words: Words = []
        endings = ""
        for part in before:
            written, endings = self._attribute(part, form, endings)
            words += written
        copied = nouns.is_copied(noun)
        head = TargetWord(nouns.declined(noun, form.case, form.gender == "p"), noun, str(form))
        words += compound(first, plain(noun) if copied else head)
        if noun.kind == "noun":
            self._mentioned.append((noun, self.clause))
        after = [part for part in parts if not _stands_before(part, noun)]
        after.sort(key=lambda p: bool(p.get("open")) or p.role not in ("apposition", "modifier"))
        for part in after:
            words += self._after(noun, part, form)
        return words

    def _with_possessive(self, parts: list[Phrase]) -> list[Phrase]:
        """A pronoun that possesses becomes a determiner. Any other possessor calls for one."""
        owner = next((part for part in parts if part.role == "possessor"), None)
        if owner is None:
            return parts
        if owner.get("relative") and self.antecedents:
            word = Form("gen", gender(self.antecedents[-1])).pick(agreement.RELATIVE)
        elif owner.kind == "pronoun" and owner.word in (*_POSSESSIVES, "er", "es", "wer"):
            word = "wessen" if owner.word == "wer" else _POSSESSIVES.get(owner.word, "sein")
        elif owner.kind == "determiner":
            word = owner.word
        elif owner.at < 0 or any(p.role in ("determiner", "quantity") for p in parts):
            return parts
        else:
            return [Phrase("determiner", "der", "determiner"), *parts]
        possessive = replace(owner, kind="determiner", role="determiner", word=word)
        return [possessive if part is owner else part for part in parts]

    def _attribute(self, part: Phrase, form: Form, endings: str) -> tuple[Words, str]:
        """A word before its noun, and the endings that later adjectives take."""
        if part.get("unknown"):
            return self.write(part), endings
        if part.kind == "list":
            words = self.joined(part, lambda member: self._attribute(member, form, endings)[0])
            return enclosed(part, words), endings
        describes = part.kind == "adjective" or (part.kind == "adverb" and _is_compared(part))
        if describes and not agreement.is_article(part.word):
            return enclosed(part, self._adjective(part, form, endings)), endings
        counts = part.kind == "number" and part.word not in ("ein", "eins")
        if counts or part.kind not in ("determiner", "number", "pronoun", "adjective"):
            return self.write(part), endings
        word = "welcher" if part.word == "was" else part.word
        if word == "sein" and (owner := self._antecedent(within=True)) and gender(owner) == "f":
            word = "ihr"
        forms = []
        for piece in [word] if word in ("ein paar", "ein wenig", "ein bisschen") else word.split():
            if endings and re.fullmatch("ein|(solch|beid)e?r?", piece):
                forms.append(agreement.adjective(re.sub("er?$", "", piece), form, endings))
            elif piece == "ein" and part.kind != "determiner" and form.gender == "p":
                one = form._replace(gender=form.singular or "n")
                forms.append(agreement.determiner(piece, one)[0])
            elif agreement.is_article(piece):
                text, leaves = agreement.determiner(piece, form)
                forms.append(text)
                endings = leaves or endings
            else:
                forms.append(piece if " " in piece else agreement.quantifier(piece, form, endings))
        head = TargetWord(" ".join(filter(None, forms)), part, str(form))
        return enclosed(part, self._around(part, [head])), endings

    def _adjective(self, phrase: Phrase, form: Form | None, endings: str) -> Words:
        word, notes = phrase.word, []
        if phrase.get("unknown"):
            return self._around(phrase, [plain(phrase)])
        if (tense := phrase.get("participle")) and is_infinitive(word):
            forms = verb(word)
            word = forms.participle if tense == "past" else forms.present_participle
            notes.append(f"{tense} participle")
        if degree := phrase.get("degree"):
            word = agreement.compared(word, degree)
            notes.append(degree)
        if form:
            word = agreement.adjective(word, form, endings)
            notes.append(f"{endings or 'strong'} ending, {form}")
        elif degree == "superlative":
            word = f"am {word}en"
        head = TargetWord(word.replace("|", ""), phrase, ", ".join(notes) or "takes no ending here")
        before: Words = []
        after: Words = []
        for part in phrase.parts:
            follows = is_clause(part) or (not form and part.word in ("als", "wie", "genug"))
            if part.get("form") == "infinitive" and not part.parts:
                after += [word for word in self.write(part) if not is_fence(word)]
            elif follows and (part.role != "modifier" or part.word == "genug"):
                after += self.write(part)
            elif part.role == "modifier":
                before += self.write(part)
            else:
                before = self.write(part) + before
        return [*before, head, *after]

    def _antecedent(self, within: bool = False) -> Phrase | None:
        """The latest singular noun of another clause, a subject or object if there is one."""
        found = [
            noun
            for noun, clause in reversed(self._mentioned)
            if (within or clause is not self.clause) and not is_plural(noun)
        ]
        central = (noun for noun in found if noun.get("central"))
        return next(central, found[0] if found else None)

    def _pronoun(self, phrase: Phrase, case: str, reason: str) -> TargetWord:
        form = Form(case, gender(phrase), reason)
        if phrase.get("relative") or (phrase.word == "welches" and self.antecedents):
            head = self.antecedents[-1] if self.antecedents else None
            if head is None or head.word in ("alles", "etwas", "nichts", "das"):
                return TargetWord("was", phrase, "a relative pronoun with no noun to agree with")
            form = form._replace(gender=gender(head))
            note = f"{form}; agrees with {head.word}"
            return TargetWord(form.pick(agreement.RELATIVE), phrase, note)
        if phrase.word == "es" and not phrase.get("gender") and (head := self._antecedent()):
            form = form._replace(gender=gender(head))
            note = f"{form}; agrees with {head.word}"
            return TargetWord(agreement.pronoun("es", form), phrase, note)
        note = ", ".join(filter(None, [CASES[case], reason]))
        return TargetWord(agreement.pronoun(phrase.word, form), phrase, note)

    def _genitive(self, phrase: Phrase, governor: TargetWord, reason: str) -> Words:
        if _shows_genitive(phrase) or phrase.get("relative"):
            return [governor, *self.write(phrase, "gen", reason)]
        von = replace(governor.phrase, kind="preposition")
        note = "stands in for a genitive that no ending would show"
        return [governor, TargetWord("von", von, note), *self.write(phrase, "dat", "after von")]

    def _preposition(self, phrase: Phrase) -> Words:
        word, target = phrase.word, phrase.part("object")
        if target is None:
            return self._around(phrase, [plain(phrase)])
        if word == "als" and (article := target.part("determiner")) and article.word == "ein":
            parts = tuple(part for part in target.parts if part is not article)
            bare = replace(target, parts=parts)
            return self._preposition(
                replace(phrase, parts=tuple(bare if p is target else p for p in phrase.parts))
            )
        case, reason = self._governed(phrase, target)
        head = TargetWord(word, phrase, f"takes the {CASES[case]}")
        if phrase.get("unknown"):
            head = plain(phrase)
        if short := _pronominal(word, target):
            words = [TargetWord(short, phrase, f"{word} + {target.word}, said of a thing")]
        elif is_clause(target) and leading(target).get("form") != "gerund":
            short = prepositions.fused("da", word) or word
            words = [TargetWord(short, phrase, "points to the clause"), *self.write(target)]
        elif case == "gen" and word not in ("während", "wegen", "trotz", "einschließlich"):
            words = self._genitive(target, head, reason)
        else:
            words = [head, *self.write(target, case, reason)]
        if phrase.get("after"):
            words.append(TargetWord(phrase.get("after"), phrase, "follows its noun"))
        others = tuple(part for part in phrase.parts if part is not target)
        words = self._around(replace(phrase, parts=others), words) if others else words
        return [fence(phrase), *words] if word.startswith(("wie z", "zum Beispiel")) else words

    def _governed(self, phrase: Phrase, target: Phrase) -> tuple[str, str]:
        word = phrase.word.rpartition(" ")[2]
        reason = f"after {phrase.word}" if word else "as the noun's complement"
        if (given := target.get("case") or phrase.get("case")) in CASES:
            return given, reason
        if word in prepositions.TWO_WAY and phrase.get("goal"):
            return "acc", f"{reason}, for the goal of a movement"
        usual = prepositions.USUAL_CASE.get(word, "dat" if word.islower() else "gen")
        return usual or "nom", reason


def plain(phrase: Phrase) -> TargetWord:
    if phrase.get("unknown"):
        return TargetWord(phrase.word, phrase, "copied, since the dictionary lacks it")
    passes = phrase.kind in ("name", "number")
    return TargetWord(phrase.word, phrase, "kept as written" if passes else "never changes form")


def _pronominal(preposition: str, target: Phrase) -> str:
    """ "mit" and "es" make "damit", and "mit" and "was" make "womit"."""
    if target.kind not in ("pronoun", "determiner") or target.parts or target.get("relative"):
        return ""
    if target.word == "was":
        return prepositions.fused("wo", preposition)
    is_thing = target.word in ("es", "sie", "dies", "das", "dieser", "diese")
    return prepositions.fused("da", preposition) if is_thing else ""


def _stands_before(part: Phrase, noun: Phrase) -> bool:
    if part.role in _BEFORE_THE_NOUN:
        return not is_clause(part) and not (part.role == "modifier" and part.kind == "name")
    return part.kind in ("adverb", "mark") and 0 <= part.at < noun.at


def _is_compared(adverb: Phrase) -> bool:
    return bool(adverb.get("degree")) or adverb.word == "besser"


def _place_before(part: Phrase) -> tuple[int, str]:
    """An entry's own adjective stands nearest to its noun, and "nur" before everything."""
    focuses = part.word in (
        "nicht",
        "nur",
        "auch",
        "sogar",
        "mindestens",
        "höchstens",
        "etwa",
        "genau",
    )
    return 0 if focuses else _BEFORE_THE_NOUN.get(part.role, 0), part.get("fixed")


def _as_part_of(phrase: Phrase) -> Phrase:
    """ "One of the files" takes its gender from the files: "eine der Dateien"."""
    phrase = replace(phrase, parts=tuple(map(_with_von, phrase.parts))) if phrase.parts else phrase
    for part in phrase.parts:
        whole = part.part("object") if part.word == "von" else part
        if whole and (part.word == "von" or part.role == "possessor") and _shows_genitive(whole):
            if phrase.word == "alle" and whole.kind == "noun":
                every = replace(phrase, kind="determiner", role="determiner", parts=())
                others = (p for p in phrase.parts if p is not part)
                return replace(whole, parts=(every, *whole.parts, *others)).having(case="")
            owner = replace(whole, role="possessor").having(case="")
            parts = tuple(owner if p is part else p for p in phrase.parts)
            word = "ein" if phrase.word == "eins" else phrase.word
            found = replace(phrase, kind="pronoun", word=word, parts=parts)
            plural = is_plural(phrase) or word == "die meisten"
            return found.having(gender=nouns.gender_of(leading(whole)), number="plural" * plural)
        if whole and part.word == "von" and leading(whole).kind == "noun" and not is_plural(phrase):
            phrase = phrase.having(gender=nouns.gender_of(leading(whole)))
    alone = phrase.word == "ein" and phrase.role in ("subject", "object", "predicate")
    return replace(phrase, kind="pronoun") if alone else phrase


def _one_article(before: Sequence[Phrase], restricted: bool) -> list[Phrase]:
    """ "all the files" needs no article. One that a relative clause explains is not contracted."""
    words = {part.word for part in before if part.role in ("determiner", "quantity")}
    needless = "der" if words & {"alle", "beide", "derselbe", "kein"} else None
    return [
        part.having(stressed="yes") if restricted and part.word == "der" else part
        for part in before
        if part.word != needless
    ]


def _with_articles(phrase: Phrase) -> Phrase:
    """One article cannot serve nouns of two genders, so each gets its own."""
    first = leading(phrase)
    shared = phrase.part("determiner")
    article = shared or first.part("determiner")
    if article is None or first.kind != "noun":
        return phrase
    parts = []
    for part in phrase.parts:
        lacks = part.role == "member" and part.kind == "noun" and not part.part("determiner")
        differs = lacks and not is_plural(part) and gender(part) != gender(first)
        if lacks and (differs or (shared and part is first)):
            parts.append(replace(part, parts=(article, *part.parts)))
        elif part is not shared:
            parts.append(part)
    return replace(phrase, parts=tuple(parts))
