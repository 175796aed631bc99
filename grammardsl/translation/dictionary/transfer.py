"""Turns a source tree into a target tree, phrase by phrase, from the top down."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from grammardsl.model.lemmas import lemmas
from grammardsl.model.sentence import Sentence
from grammardsl.scans.common.protocol import Scan
from grammardsl.translation.choices.chooser import Chooser
from grammardsl.translation.dictionary.dictionary import Dictionary
from grammardsl.translation.dictionary.entries import ANY_NAME, ARTICLES, Entry, Term
from grammardsl.translation.dictionary.expressions import with_expressions
from grammardsl.translation.dictionary.filling import filled
from grammardsl.translation.dictionary.labels import label_phrase, label_pieces
from grammardsl.translation.dictionary.matching import Match, core
from grammardsl.translation.dictionary.other_classes import (
    participle_of,
    pieces,
    readings,
    taken_apart,
)
from grammardsl.translation.dictionary.patterns import needs_of
from grammardsl.translation.languages import Language
from grammardsl.translation.tree import Phrase

_PASSING = ("sentence", "mark", "text")


@lru_cache(maxsize=1 << 14)
def _read(language: Language, option: str, kind: str) -> Phrase:
    return language.entry(option, kind)


class Transfer:
    """One sentence's transfer. `consulted` gathers the keys that it looked up, and the English
    side of each entry that it had to choose in."""

    def __init__(
        self,
        dictionary: Dictionary,
        language: Language,
        chooser: Chooser,
        scans: tuple[Scan, ...],
        parse: Sentence,
    ) -> None:
        self.dictionary, self.language, self.chooser = dictionary, language, chooser
        self.scans, self.parse = scans, parse
        self.consulted: set[str] = set()
        self.ancestors: list[Phrase] = []
        self.present = {word.lower() for word in parse.words}

    def tree(self, source: Phrase) -> Phrase:
        self.present.update(word for each in source.walk() for word in each.word.lower().split())
        return self.phrase(with_expressions(source, self.parse.words, self.find))

    def find(self, key: str) -> Sequence[Entry]:
        self.consulted.add(key)
        return self.dictionary.find(key)

    def entry(self, key: str, kind: str) -> Entry | None:
        """The entry for just that word."""
        for entry in self.find(key):
            term = entry.term
            if term.kind == kind and not term.slots and " ".join(term.words) == key:
                return entry
        return None

    def surface(self, phrase: Phrase) -> str:
        """As it was written, unless a rule or an expression gave the phrase another word."""
        if " " in phrase.word or not 0 <= phrase.at < len(self.parse.words):
            return phrase.word
        written, word = self.parse.words[phrase.at], phrase.word.lower()
        is_rewritten = phrase.causes and word[:3] != written[:3].lower()
        return phrase.word if is_rewritten or word in pieces(written.lower()) else written

    def phrase(self, source: Phrase) -> Phrase:
        if source.kind in _PASSING or source.get("target") or not source.word:
            target = self.kept(source)
        elif source.kind == "name":
            target = self.name(source)
        elif source.kind == "list":
            target = self.word(replace(source, kind="conjunction"))
            target = replace(target, kind="list")
        elif found := self.best_match(source):
            target = self.matched(source, *found)
        elif source.kind == "clause":
            target = self.verb_of_another_class(source)
        else:
            target = self.word(source)
        return self.with_modal(source, target) if source.get("modal") else target

    def inside(self, source: Phrase, parts: Iterable[Phrase]) -> tuple[Phrase, ...]:
        self.ancestors.append(source)
        found = tuple(map(self.phrase, self.reattached(list(parts))))
        self.ancestors.pop()
        return found

    def kept(self, source: Phrase) -> Phrase:
        return replace(source, parts=self.inside(source, source.parts)) if source.parts else source

    def reattached(self, parts: list[Phrase]) -> list[Phrase]:
        """A preposition phrase goes to the word before it, if that word's entry asks for it."""
        for at in range(len(parts) - 1, 0, -1):
            after = parts[at]
            follows = after.kind == "preposition" and parts[at - 1].end == after.start
            if follows and (joined := self.given(parts[at - 1], after)):
                parts[at - 1 : at + 1] = [joined]
        return parts

    def given(self, host: Phrase, after: Phrase) -> Phrase | None:
        if host.kind == "preposition" and host.parts:
            inner = self.given(host.parts[-1], after)
            return inner and replace(host, parts=(*host.parts[:-1], inner), end=after.end)
        if host.kind not in ("noun", "adjective"):
            return None
        joined = replace(host, parts=(*host.parts, replace(after, role="adjunct")), end=after.end)
        found = self.best_match(joined)
        return joined if found and all(p.at != after.at for p in found[1].rest) else None

    def best_match(self, source: Phrase) -> tuple[Entry, Match] | None:
        """Among verbs' entries and those with slots, the one that covers most."""
        if source.kind != "clause" and not source.parts:
            return None
        best, most = None, (False, 0, False, 0)
        for entry in self.find(source.word.lower()):
            term = entry.term
            if term.kind != source.kind or not (term.slots or term.kind == "clause"):
                continue
            if len(term.fixed) > 2 and not self.has_words(term):  # which spares parsing it
                continue
            match = Match(source, self.parse.words)
            if not match.meets(needs_of(term, self.scans)) or not self.has_room(entry, match):
                continue
            if match.is_doubtful and source.kind != "clause":
                continue
            own = len(term.fixed) - match.has_preposition * (not match.particle)
            covered = -len(term.words) if match.is_doubtful else own
            merit = (not match.is_doubtful, covered, term.in_glossary, len(term.words))
            if best is None or merit > most:
                best, most = (entry, match), merit
        if best and source.kind != "clause" and not best[0].term.in_glossary:
            plain = self.entry(source.word.lower(), source.kind)
            return None if plain and plain.term.in_glossary else best
        return best

    def has_words(self, term: Term) -> bool:
        return all(word in self.present for word in term.fixed[1:] if word not in ARTICLES)

    def has_room(self, entry: Entry, match: Match) -> bool:
        """Whether the translation has a place for what the sentence adds to a fixed noun."""
        target = _read(self.language, entry.term.options[0], entry.term.kind)
        return all(self.counterpart(noun, target) for noun in self.varied(entry, match))

    def varied(self, entry: Entry, match: Match) -> Iterator[Phrase]:
        """The fixed nouns that differ from the entry's, as in "make two quick decisions"."""
        for part in match.fixed:
            if part.kind == "noun":
                words = {self.surface(each).lower() for each in core(part)} - set(ARTICLES)
                if part.role == "subject" or not words <= set(entry.term.words):
                    yield part

    def counterpart(self, noun: Phrase, target: Phrase) -> tuple[Phrase, str, Entry] | None:
        """The fixed words that stand for it, and the translation of the noun that they end in."""
        if entry := self.entry(noun.word.lower(), "noun"):
            for option in entry.term.options:
                word = _read(self.language, option, "noun").word
                for part in target.parts:
                    words = part.word.split()
                    if part.kind == "text" and len(words) <= 2 and words[-1:] == [word]:
                        return part, option, entry
        return None

    def chosen(self, source: Phrase, entry: Entry) -> Phrase:
        """The entry's translation, with its cause and its choice."""
        term, choice = entry.term, None
        if len(term.options) > 1:
            self.consulted.add(term.source)
            choice = self.chooser.choose(
                term.source, term.options, source, self.ancestors, self.parse
            )
        target = _read(self.language, term.options[choice.chosen if choice else 0], term.kind)
        return replace(target, causes=(entry.cause,), choice=choice)

    def matched(self, source: Phrase, entry: Entry, match: Match) -> Phrase:
        target, rest = self.chosen(source, entry), match.rest
        nouns, varied = [], list(self.varied(entry, match))
        for part in match.fixed:
            if part not in varied:
                rest += [inner for each in core(part) for inner in each.parts if _is_loose(inner)]
            elif found := self.counterpart(part, target):
                text, option, own = found
                target = replace(target, parts=tuple(p for p in target.parts if p is not text))
                noun = replace(_read(self.language, option, "noun"), causes=(own.cause,))
                nouns.append(filled(part, noun, self.inside(part, part.parts)))
            else:
                rest.append(part)
        if match.particle:
            rest.append(Phrase("adverb", match.particle, "adjunct", start=source.end))
        if target.get("reflexive") and match.has_other_object:
            target = target.having(reflexive="" if target.get("reflexive") == "acc" else "dat")
        slots = {name: self.inside(source, [part])[0] for name, part in match.slots.items()}
        parts = (*self.inside(source, rest), *nouns)
        return filled(source.having(particle=""), target, parts, slots)

    def with_modal(self, source: Phrase, target: Phrase) -> Phrase:
        modal = source.get("modal")
        if entry := self.entry(modal, "modal"):
            found = self.chosen(source, entry)
            target = replace(
                target, causes=(*target.causes, entry.cause), choice=target.choice or found.choice
            )
            return target.having(modal=found.word, **found.features)
        if source.causes and modal.split()[0] not in map(str.lower, self.parse.words):
            return target  # a rule wrote it, in the target language
        copied = Phrase("adverb", modal, "adjunct", {"unknown": "yes"}, start=source.at)
        return replace(target.having(modal=""), parts=(*target.parts, copied))

    def name(self, source: Phrase) -> Phrase:
        for entry in self.find(source.word.lower().replace("’", "'")):
            if entry.term.names(source.word):
                parts = self.inside(source, source.parts)
                return filled(source, self.chosen(source, entry), parts)
        for entry in self.find(ANY_NAME)[:1]:
            if label := label_phrase(source.word, self.knows):
                return self.by_its_words(source, label, entry)
            if len(found := label_pieces(source.word)) > 1:
                return self.by_its_pieces(source, found)
        return self.kept(source)

    def knows(self, key: str, kind: str) -> bool:
        return bool(self.bare_verb(key) if kind == "clause" else self.entry(key, kind))

    def by_its_words(self, name: Phrase, label: Phrase, entry: Entry) -> Phrase:
        target = self.phrase(label)
        words = self.language.generate(Phrase("sentence", parts=(target,)))
        text = "".join(" " * word.space_before + word.text for word in words).strip()
        causes = (*name.causes, entry.cause, *(c for each in target.walk() for c in each.causes))
        return replace(self.kept(name), word=text[:1].upper() + text[1:], causes=causes)

    def by_its_pieces(self, name: Phrase, found: Sequence[str]) -> Phrase:
        """A key, such as Shift, is no ordinary word, so only its own entry translates it."""
        own = [Phrase("name", piece) for piece in found]
        for at, piece in list(enumerate(own))[::2]:
            if "+" not in found or self.entry(piece.word.lower(), "name"):
                own[at] = self.name(piece)
        causes = (*name.causes, *(cause for piece in own for cause in piece.causes))
        return replace(self.kept(name), word="".join(p.word for p in own), causes=causes)

    def word(self, source: Phrase) -> Phrase:
        if not any(map(str.isalpha, source.word)) or source.word[0].isdigit():
            return self.kept(source)
        surface = self.surface(source).lower()
        for key, kind in readings(source, surface):
            if entry := self.entry(key, kind) or (kind == "clause" and self.bare_verb(key)):
                return self.in_its_place(source, self.chosen(source, entry), surface == key)
        if source.get("relative"):
            return self.kept(source)
        if apart := taken_apart(source):
            return self.phrase(apart)
        return self.by_pieces(source) or self.unknown(source)

    def bare_verb(self, key: str) -> Entry | None:
        found = self.best_match(Phrase("clause", key))
        return found[0] if found else None

    def in_its_place(self, source: Phrase, target: Phrase, is_as_written: bool) -> Phrase:
        """Fits a translation, perhaps of another class, to the role of its source."""
        kind, role, surface = source.kind, source.role, self.surface(source).lower()
        if is_as_written and surface != source.word.lower():
            source = source.having(degree="", participle="")
        if target.kind == "clause":
            if kind == "noun":
                target = self.language.as_noun(target)
            else:
                participle = source.get("participle") or participle_of(surface)
                words = [part.word for part in target.parts if part.kind == "text"]
                target = replace(target, kind="adjective", parts=(), features={})
                target = target.having(participle=participle)
                fixed = (Phrase("text", word, "modifier", causes=target.causes) for word in words)
                target = replace(target, parts=tuple(fixed))
        elif (kind, role, target.kind) == ("noun", "compound", "adjective"):
            source = replace(source, role="modifier", features={})
        elif (kind, role, target.kind) == ("adjective", "modifier", "noun"):
            source = replace(source, role="compound")
        elif (kind, target.kind) == ("noun", "adjective"):
            if role != "predicate" or source.part("determiner"):
                target = self.language.as_noun(target)
        elif target.kind not in ("text", "noun") and kind != "noun":
            target = replace(target, kind=kind)
        parts = self.inside(source, source.parts)
        if kind == "preposition":
            return _governing(source, target, parts)
        return filled(source, target, parts)

    def by_pieces(self, source: Phrase) -> Phrase | None:
        """A word with hyphens, if its last piece has an entry."""
        *before, last = pieces(source.word) or [""]
        if not last or source.kind not in ("noun", "adjective"):
            return None
        head = self.word(replace(source, word=last))
        if head.get("unknown"):
            return None
        first = [self.word(Phrase("noun", word, "compound")) for word in before]
        if head.kind == "noun":
            return replace(head, parts=(*head.parts, *(replace(p, at=head.at) for p in first)))
        causes = (*head.causes, *(cause for piece in first for cause in piece.causes))
        if head.get("participle"):
            fixed = Phrase("text", "-".join(p.word for p in first), "modifier", causes=causes)
            return replace(head, parts=(*head.parts, fixed))
        return replace(head, word="-".join(p.word for p in (*first, head)), causes=causes)

    def verb_of_another_class(self, source: Phrase) -> Phrase:
        surface = self.surface(source).lower()
        for lemma in (*lemmas(surface, ""), source.word.replace("-", "")):
            if found := self.best_match(replace(source, word=lemma)):
                return self.matched(source, *found)
        copula = self.entry("be", "clause")
        if source.get("voice") and copula and self.entry(surface, "adjective"):
            state = Phrase("adjective", surface, "predicate", start=source.at, at=source.at)
            parts = self.inside(source, (*source.parts, state))
            return filled(source.having(voice=""), self.chosen(source, copula), parts)
        if not any(map(source.get, ("modal", "negated", "particle", "voice", "perfect"))):
            for kind in ("noun", "adjective", "adverb"):
                if self.entry(surface, kind) or self.entry(source.word, kind):
                    number = "plural" if surface == f"{source.word}s" else "singular"
                    word = Phrase(kind, source.word, start=source.at, at=source.at)
                    word = word.having(number=number)
                    loose = sorted((*source.parts, word), key=lambda part: part.start)
                    parts = self.inside(source, (replace(p, role="piece") for p in loose))
                    return replace(source, kind="text", word="", parts=parts)
        if particle := source.get("particle"):
            adverb = Phrase("adverb", particle, "adjunct", start=source.end)
            source = replace(source.having(particle=""), parts=(*source.parts, adverb))
        return self.unknown(source)

    def unknown(self, source: Phrase) -> Phrase:
        return replace(self.kept(source), word=self.surface(source)).having(unknown="yes")


def _is_loose(part: Phrase) -> bool:
    return part.role in ("adjunct", "complement")


def _governing(source: Phrase, target: Phrase, parts: tuple[Phrase, ...]) -> Phrase:
    """A preposition's slot only says the case of its object."""
    case = next((part.get("case") for part in target.parts if part.kind == "slot"), "")
    if case:
        parts = tuple(part.having(case=case) if part.role == "object" else part for part in parts)
        target = target.having(case=case)
    return filled(source, replace(target, parts=()), parts)
