"""Matches an entry's needs against a phrase, forgiving the parser's usual slips.

A particle may have been taken for a preposition or the other way round, and a preposition phrase
may hang one level too low.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from grammardsl.translation.dictionary.entries import ARTICLES
from grammardsl.translation.dictionary.patterns import Need
from grammardsl.translation.tree import Phrase

_DEEPEST = 2


class Match:
    """`rest` holds the parts that the entry does not mention, and `fixed` those that it names.

    It `is_doubtful` if a slot stayed empty, or if the verb has an object that the entry lacks.
    """

    def __init__(self, phrase: Phrase, words: Sequence[str]) -> None:
        self.phrase, self.words = phrase, words
        self.rest = list(phrase.parts)
        self.particle = phrase.get("particle")
        self.is_passive = phrase.get("voice") == "passive"
        self.slots: dict[str, Phrase] = {}
        self.fixed: list[Phrase] = []
        self.has_object = self.has_preposition = self.lacks_slot = False

    @property
    def has_other_object(self) -> bool:
        others = self.is_passive or any(part.role == "object" for part in self.rest)
        return others and not self.has_object

    @property
    def is_doubtful(self) -> bool:
        return self.lacks_slot or (self.has_preposition and self.has_other_object)

    def meets(self, needs: Sequence[Need]) -> bool:
        bare = [need for need in needs if not need.words]
        for need in needs:
            if not need.slot:
                if not self._fixed(need.words):
                    return False
            elif not need.words:
                self._bare(need.slot, "indirect" if need != bare[-1] else "")
            elif not self._after(need.words, need.slot):
                if len(need.words) > 1:
                    return False
                self.lacks_slot = True
        return True

    def _take(self, *roles: str) -> Phrase | None:
        for role in roles:
            for at, part in enumerate(self.rest):
                if part.role == role:
                    return self.rest.pop(at)
        return None

    def _bare(self, slot: str, role: str = "") -> None:
        if role:
            found = self._take(role) or (self._take("subject") if self.is_passive else None)
        elif self.is_passive:
            found = self._take("object", "subject")
        else:
            found = self._take("object", "indirect", "predicate")
        self.has_object = True
        if found:
            self.slots[slot] = found
        elif not self.is_passive:
            self.lacks_slot = True

    def _after(self, words: tuple[str, ...], slot: str) -> bool:
        if self._preposition(" ".join(words), slot):
            return True
        before = list(self.rest), self.particle, list(self.fixed)
        for cut in range(1, len(words)):
            if self._fixed(words[:cut]) and self._preposition(" ".join(words[cut:]), slot):
                return True
            self.rest, self.particle, self.fixed = list(before[0]), before[1], list(before[2])
        if self._fixed(words):
            self._bare(slot)
            return True
        return False

    def _preposition(self, word: str, slot: str) -> bool:
        for depth in range(_DEEPEST + 1):
            for at, part in enumerate(self.rest):
                if depth and (part.role == "subject" or part.start < self.phrase.at):
                    continue
                if found := _detached(part, word, depth):
                    left, preposition = found
                    self.rest[at : at + 1] = [left] if left else []
                    self._bind(slot, preposition)
                    return True
        for at, part in enumerate(self.fixed):
            if (found := _detached(part, word, 1)) and found[0]:
                self.fixed[at] = found[0]
                self._bind(slot, found[1])
                return True
        for name, part in self.slots.items():
            if part.role == "object" and (found := _detached(part, word, 1)) and found[0]:
                self.slots[name] = found[0]
                self._bind(slot, found[1])
                return True
        return False

    def _bind(self, slot: str, preposition: Phrase) -> None:
        inner = next(part for part in preposition.parts if part.role == "object")
        self.rest += [replace(p, role="adjunct") for p in preposition.parts if p is not inner]
        outer = {name: preposition.get(name) for name in ("fronted", "open", "close")}
        self.slots[slot] = inner.having(**{name: v for name, v in outer.items() if v})
        self.has_preposition = True

    def _fixed(self, words: tuple[str, ...]) -> bool:
        if " ".join(words) == self.particle:
            self.particle = ""
            return True
        wanted = [word for word in words if word not in ARTICLES]
        for at, part in enumerate(self.rest):
            if part.role == "marker" or (part.role == "subject" and not self.is_passive):
                continue
            if self._says(part, wanted) or (part.kind == "noun" and [part.word] == wanted):
                self.fixed.append(self.rest.pop(at))
                self.has_object |= part.role in ("object", "subject")
                return True
        for at, part in enumerate(self.rest):
            # "Turn on the light" was read as "turn" and "on the light".
            follows = part.kind == "preposition" and part.start == self.phrase.at + 1
            if follows and part.word.split() == wanted and not self.has_other_object:
                self.rest[at : at + 1] = part.parts
                return True
        return False

    def _says(self, part: Phrase, wanted: list[str]) -> bool:
        said = []
        for each in sorted(core(part), key=lambda each: each.at):
            surface = self.words[each.at].lower() if 0 <= each.at < len(self.words) else ""
            own = each.word.lower().split()
            said += [surface] if surface in wanted and len(own) == 1 else own
        return [word for word in said if word not in ARTICLES] == wanted


def core(phrase: Phrase) -> list[Phrase]:
    """The phrases inside it that are more than loosely attached."""
    found = [phrase]
    for each in found:
        found += [part for part in each.parts if part.role not in ("adjunct", "complement")]
    return found


def _detached(part: Phrase, word: str, depth: int) -> tuple[Phrase | None, Phrase] | None:
    """What is left of a part without the preposition phrase that ends it, and that phrase."""
    if depth == 0:
        is_it = part.kind == "preposition" and part.word.lower() == word and not part.get("target")
        return (None, part) if is_it and part.part("object") else None
    if not part.parts or part.kind == "clause":
        return None
    if found := _detached(part.parts[-1], word, depth - 1):
        left, preposition = found
        if left or part.parts[-1].role in ("adjunct", "complement"):
            return replace(part, parts=(*part.parts[:-1], *filter(None, [left]))), preposition
    return None
