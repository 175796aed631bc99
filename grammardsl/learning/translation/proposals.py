"""The entries that one aligned sentence suggests. Most are wrong, and trials sort them out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from grammardsl.learning.translation.pairs import Aligned
from grammardsl.translation.dictionary.entries import MARKS
from grammardsl.translation.languages import SLOT, Language, Token
from grammardsl.translation.tree import Phrase

_LINKED = 0.25
_SURE = 0.45
_VERY_SURE = 0.6
_FAINT = 0.12
_LONGEST = 5
_MARK_OF = {kind: mark for mark, kind in MARKS.items()}
_RENDERED_BY = {
    "noun": ("noun", "name"),
    "adjective": ("adjective",),
    "adverb": ("adverb", "adjective"),
    "conjunction": ("conjunction",),
    "preposition": ("preposition",),
}
_BEFORE_A_NOUN = ("determiner", "adjective", "number", "noun", "name")


class Proposal(NamedTuple):
    """The two sides of an entry, and the position of the source word that heads it."""

    source: str
    option: str
    at: int


def _is_alone(target: Phrase) -> bool:
    """Whether its source word was translated by itself, and not as part of a longer entry."""
    entry = next((cause.text for cause in target.causes if cause.kind == "entry"), "")
    english = entry.partition(" = ")[0].removeprefix("to ").split()
    return sum(word.islower() and word[0] != "(" for word in english) <= 1


class Proposer:
    def __init__(self, pair: Aligned, language: Language) -> None:
        self.pair, self.language = pair, language
        self.links, self.tokens = pair.links, pair.reference.tokens
        self.words = pair.translation.parse.words
        self.alone = {phrase.at for phrase in pair.translation.target.walk() if _is_alone(phrase)}

    def proposals(self) -> Iterator[Proposal]:
        for phrase in self.pair.translation.restructured.walk():
            if phrase.at < 0 or phrase.get("target") or not phrase.word[:1].isalpha():
                continue
            for source, option in dict.fromkeys(self.entries(phrase)):
                yield Proposal(source, option, phrase.at)

    def entries(self, phrase: Phrase) -> Iterator[tuple[str, str]]:
        if phrase.kind == "name":
            yield from self.name(phrase)
        elif phrase.kind == "clause":
            yield from self.verb(phrase)
        elif phrase.kind in _RENDERED_BY:
            yield from self.word(phrase)
        if phrase.kind == "noun":
            yield from self.terms(phrase)
        elif phrase.kind in ("preposition", "adverb") and phrase.role == "adjunct":
            yield from self.adverbial(phrase)

    def best(self, at: int, kinds: Sequence[str]) -> int | None:
        """The token of those kinds that is most surely linked to a source word."""
        fitting = [n for n, token in enumerate(self.tokens) if token.kind in kinds]
        found = max(fitting, key=self.links[at].__getitem__, default=None)
        return found if found is not None and self.links[at, found] >= _LINKED else None

    def spans(self, source: range, trim: bool = True) -> Iterator[range]:
        """Short runs of tokens that may render those words, and little else.

        With `trim`, the tokens at both ends must be linked. A whole sentence has none.
        """
        if len(source) > 1 and len(source) >= sum(word[:1].isalnum() for word in self.words):
            return
        inside = self.links[source.start : source.stop].max(axis=0)
        others = [*range(source.start), *range(source.stop, len(self.links))]
        outside = self.links[others].max(axis=0, initial=0)
        if inside.max() < _LINKED:
            return
        limit = _LINKED if trim else inside + 0.4
        core = int(inside.argmax())
        free = (outside < limit) & [token.kind != "mark" for token in self.tokens]
        for start in range(max(core - _LONGEST + 1, 0), core + 1):
            for stop in range(core + 1, min(start + _LONGEST, len(self.tokens)) + 1):
                loose = int((inside[start:stop] < _FAINT).sum())
                lost = (inside[:start] > 0.6).sum() + (inside[stop:] > 0.6).sum()
                is_trim = min(inside[start], inside[stop - 1]) >= _LINKED or not trim
                if all(free[start:stop]) and loose <= 1 and is_trim and not lost:
                    yield range(start, stop)

    def covers(self, span: range, source: Iterable[int]) -> bool:
        return all(self.links[at, span.start : span.stop].max() >= _SURE for at in source)

    def cited(self, source: str, tokens: Iterable[Token], kind: str) -> Iterator[tuple[str, str]]:
        return ((source, option) for option in self.language.citations(list(tokens), kind))

    def name(self, phrase: Phrase) -> Iterator[tuple[str, str]]:
        size = len(phrase.word.split())
        if "+" in phrase.word:
            yield from self.keys(phrase)
            return
        if f" {phrase.word} " in f" {' '.join(token.word for token in self.tokens)} ":
            yield f"{phrase.word} (name)", phrase.word
            return
        for start in range(max(phrase.at - size + 1, 0), phrase.at + 1):
            if " ".join(self.words[start : start + size]) == phrase.word:
                for span in self.spans(range(start, start + size)):
                    if self.language.citations(self.tokens[span.start : span.stop], "name"):
                        yield f"{phrase.word} (name)", self.pair.reference.written(span)

    def keys(self, phrase: Phrase) -> Iterator[tuple[str, str]]:
        """A combination, such as Ctrl+S, teaches each of its keys."""
        ours = phrase.word.split("+")
        found = [token.word.split("+") for token in self.tokens if "+" in token.word[1:]]
        if len(found) == 1 and len(found[0]) == len(ours):
            for key, other in zip(ours, found[0], strict=True):
                if key != other and key.isalpha() and min(len(key), len(other)) > 1:
                    yield f"{key} (name)", other

    def word(self, phrase: Phrase) -> Iterator[tuple[str, str]]:
        found = self.best(phrase.at, _RENDERED_BY[phrase.kind])
        if found is None or phrase.at not in self.alone or phrase.get("degree") or phrase.get("wh"):
            return
        word = self.words[phrase.at] if phrase.get("participle") else phrase.word
        source = word.lower() + f" ({_MARK_OF[phrase.kind]})" * (phrase.kind != "noun")
        nouns = [p.at for p in phrase.parts if p.role in ("compound", "modifier") and p.at >= 0]
        nouns += [phrase.at + 1] * (phrase.role == "compound" and phrase.at + 1 < len(self.words))
        if (
            self.links[nouns, found].max(initial=0) < _FAINT
            and self.links[phrase.at, found] >= _VERY_SURE
        ):
            yield from self.cited(source, [self.tokens[found]], phrase.kind)

    def terms(self, noun: Phrase) -> Iterator[tuple[str, str]]:
        """A noun with the nouns and adjectives before it."""
        before = [part for part in noun.parts if part.role in ("compound", "modifier")]
        places = {each.at for part in before for each in part.walk() if each.kind != "list"}
        start = noun.at
        while start - 1 in places and noun.at - start < 3:
            start -= 1
            source = " ".join([*self.words[start : noun.at], noun.word]).lower()
            for span in self.spans(range(start, noun.at + 1)):
                if self.covers(span, range(start, noun.at + 1)):
                    yield from self.cited(source, self.tokens[span.start : span.stop], "noun")

    def adverbial(self, phrase: Phrase) -> Iterator[tuple[str, str]]:
        inner = list(phrase.walk())
        words = self.words[phrase.start : phrase.end]
        if not 0 < len(words) <= _LONGEST or not all(map(str.isalpha, words)):
            return
        if any(each.kind in ("clause", "name", "list", "pronoun") for each in inner):
            return
        nouns = [each.at for each in inner if each.kind in ("noun", "adjective") and each.at >= 0]
        for span in self.spans(range(phrase.start, phrase.end), trim=False):
            if self.covers(span, nouns):
                tokens = self.tokens[span.start : span.stop]
                yield from self.cited(f"{' '.join(words).lower()} (adv)", tokens, "adverb")

    def verb(self, clause: Phrase) -> Iterator[tuple[str, str]]:
        if (found := self.best(clause.at, ["clause"])) is None:
            return
        source = f"to {clause.word} {clause.get('particle')}".strip().lower()
        if clause.word == "be" and not clause.part("predicate"):
            return
        theirs = [token for token in self.tokens if token.kind == "reflexive"][:1]
        is_ours = any(
            each.get("reflexive")
            for each in self.pair.translation.target.walk()
            if each.at != clause.at
        )
        if theirs and clause.get("voice"):
            return
        # A reflexive pronoun that no other verb explains is taken to be this one's.
        for english, frame in self.frames(clause, found):
            tokens = [*([] if is_ours else theirs), *frame, self.tokens[found]]
            yield from self.cited(f"{source} {english}".strip(), tokens, "clause")

    def frames(self, clause: Phrase, verb: int) -> Iterator[tuple[str, list[Token]]]:
        """What may stand with the verb in an entry, on each side."""
        for part in clause.parts:
            alone = part.at >= 0 and not part.parts and part.kind in ("adjective", "adverb", "noun")
            if alone and part.role != "subject" and self.links[part.at, verb] >= _LINKED:
                yield self.words[part.at].lower(), []
        if clause.word == "be":
            return
        thing = clause.part("object")
        marked = self.marking(thing) if thing else None
        if not marked and (clause.at in self.alone or clause.get("particle")):
            yield "", []
        if marked is not None and (clause.at in self.alone or clause.get("particle")):
            yield "SOMETHING_1", [*marked, SLOT]
        for part in clause.parts:
            inner = part.part("object") if part.kind == "preposition" else None
            if not inner or part.get("target") or part.get("fronted"):
                continue
            if (marking := self.marking(inner)) is None:
                continue
            if not thing and not clause.get("voice"):
                yield f"{part.word} SOMETHING_1", [*marking, SLOT]
            elif marking and not marked:
                yield f"SOMETHING_1 {part.word} SOMETHING_2", [SLOT, *marking, SLOT]

    def marking(self, phrase: Phrase) -> list[Token] | None:
        """The preposition before a noun's rendering, with the token after that, if it has one."""
        if phrase.at < 0 or (at := self.best(phrase.at, ("noun", "name"))) is None:
            return None
        while (
            at
            and self.tokens[at].kind != "determiner"
            and self.tokens[at - 1].kind in _BEFORE_A_NOUN
        ):
            at -= 1
        has_one = at and self.tokens[at - 1].kind == "preposition"
        return list(self.tokens[at - 1 : at + 1]) if has_one else []
