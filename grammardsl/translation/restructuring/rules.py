"""Running a file's rules: in file order, each once over the whole tree, inner phrases first.

A rule never sees what it has built, so rules always end.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from operator import is_

from grammardsl.translation.dictionary.entries import Example
from grammardsl.translation.restructuring.building import Template, build
from grammardsl.translation.restructuring.patterns import Pattern, clues, match
from grammardsl.translation.tree import Cause, Phrase


@dataclass(frozen=True, slots=True)
class Rule:
    pattern: Pattern
    template: Template
    cause: Cause
    needs: tuple[frozenset[str], ...] = field(init=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "needs", tuple(self.pattern.needs()))

    def apply(self, phrase: Phrase, role: str = "") -> Phrase:
        """The same object if nothing matched. A list's members stand in the list's `role`."""
        role = role or phrase.role
        if phrase.parts:
            shared = role if phrase.kind == "list" else ""
            parts = [self.apply(part, shared) for part in phrase.parts]
            if not all(map(is_, parts, phrase.parts)):
                phrase = replace(phrase, parts=tuple(parts))
        if self.pattern.kinds and phrase.kind not in self.pattern.kinds:
            return phrase
        found = match(self.pattern, phrase, role)
        return phrase if found is None else build(self.template, phrase, found, self.cause)


@dataclass(frozen=True, slots=True)
class Rules:
    rules: tuple[Rule, ...] = ()
    examples: tuple[Example, ...] = ()

    def apply(self, phrase: Phrase) -> Phrase:
        """Only the rules whose words, roles and features are in the tree are tried."""
        present = _clues_in(phrase)
        for rule in self.rules:
            if any(map(present.isdisjoint, rule.needs)):
                continue
            if (changed := rule.apply(phrase)) is not phrase:
                phrase, present = changed, _clues_in(changed)
        return phrase


def _clues_in(tree: Phrase) -> set[str]:
    return {clue for phrase in tree.walk() for clue in clues(phrase)}
