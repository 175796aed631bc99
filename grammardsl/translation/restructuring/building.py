"""The right side of a rule: what is built in place of the phrase that matched.

A part that the left side names is taken out, and goes where the right side puts it. Every other
part stays with its phrase. If that phrase is dropped they join the result, so none is lost.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from grammardsl.translation.restructuring.patterns import Address, Bindings
from grammardsl.translation.tree import Cause, Phrase

_OF_THE_PLACE = ("fronted", "open", "close")
"""Features that pass to whatever takes a phrase's place."""


@dataclass(frozen=True, slots=True)
class Template:
    """With a `variable` it is that phrase, changed; without, a new one.

    `in_members` says that if the phrase is a list, the changes are meant for its members.
    """

    role: str
    kind: str
    variable: str
    word: str | None
    features: tuple[tuple[str, str], ...]
    copies: tuple[tuple[str, str], ...]
    parts: tuple[Template, ...]
    in_members: bool = False

    def variables(self) -> set[str]:
        return {self.variable}.union(*(part.variables() for part in self.parts)) - {""}


def build(template: Template, matched: Phrase, bindings: Bindings, cause: Cause) -> Phrase:
    return _Builder(template, matched, bindings, cause).result()


class _Builder:
    def __init__(self, outer: Template, matched: Phrase, bindings: Bindings, cause: Cause) -> None:
        self.outer, self.matched, self.cause = outer, matched, cause
        self.values = {name: to for name, to in bindings.items() if isinstance(to, str)}
        self.named = {name: to for name, to in bindings.items() if isinstance(to, tuple)}
        self.taken = set(self.named.values())

    def result(self) -> Phrase:
        kept = self.outer.variables()
        dropped = [at for name, at in self.named.items() if name not in kept]
        orphans = [part for at in dropped for part in self._left_in(at)]
        built, old = self._build(self.outer, orphans), self.matched
        if self.named.get(self.outer.variable) == ():
            return built
        place = {name: old.get(name) for name in _OF_THE_PLACE if old.get(name)}
        built = built.having(**(place | dict(self.outer.features)))
        return replace(built, role=self.outer.role or old.role, start=old.start, end=old.end)

    def _phrase(self, at: Address) -> Phrase:
        phrase = self.matched
        for index in at:
            phrase = phrase.parts[index]
        return phrase

    def _left_in(self, at: Address) -> list[tuple[Address, Phrase]]:
        """The parts of that phrase, less the named ones at any depth."""
        left = []
        for index, part in enumerate(self._phrase(at).parts):
            if (here := (*at, index)) in self.taken:
                continue
            if any(other[: len(here)] == here for other in self.taken):
                inner = tuple(phrase for _, phrase in self._left_in(here))
                part = replace(part, parts=inner)
            left.append((here, part))
        return left

    def _build(self, template: Template, orphans: list[tuple[Address, Phrase]]) -> Phrase:
        at = self.named.get(template.variable)
        old = Phrase(template.kind) if at is None else self._phrase(at)
        if at is not None and template.in_members and old.kind == "list":
            first = self._changed(template, old.parts[0], (*at, 0), orphans)
            others = [
                self._marked(template, member) if member.kind == old.parts[0].kind else member
                for index, member in self._left_in(at)
                if index[-1]
            ]
            place = {name: value for name, value in template.features if name in _OF_THE_PLACE}
            new = replace(old.having(**place), parts=(first, *others))
        else:
            new = self._changed(template, old, at, orphans)
        if template.role and template.role != new.role:
            new = replace(new, role=template.role, causes=self._causes(new))
        return new

    def _changed(
        self,
        template: Template,
        old: Phrase,
        at: Address | None,
        orphans: list[tuple[Address, Phrase]],
    ) -> Phrase:
        # The written parts share out the places that they came from, in the order written.
        # A new one stands next to the one before it, or else first.
        places = iter(sorted(self.named[p.variable] for p in template.parts if p.variable))
        place: Address = ()
        placed = [*([] if at is None else self._left_in(at)), *orphans]
        for part in template.parts:
            place = next(places) if part.variable else place
            placed.append((place, self._build(part, [])))
        placed.sort(key=lambda pair: pair[0])
        new = replace(self._marked(template, old), parts=tuple(part for _, part in placed))
        if template.word is not None:
            new = replace(new, word=template.word)
        return old if new == old and at is not None else replace(new, causes=self._causes(new))

    def _marked(self, template: Template, old: Phrase) -> Phrase:
        copied = {name: self.values[variable] for name, variable in template.copies}
        new = replace(
            old.having(**dict(template.features), **copied), kind=template.kind or old.kind
        )
        return old if new == old else replace(new, causes=self._causes(new))

    def _causes(self, phrase: Phrase) -> tuple[Cause, ...]:
        return phrase.causes if self.cause in phrase.causes else (*phrase.causes, self.cause)
