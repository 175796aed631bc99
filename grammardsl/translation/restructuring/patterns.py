"""The left side of a rule: a tree with gaps, and how it is laid over a phrase."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from grammardsl.translation.tree import Phrase

Address = tuple[int, ...]
"""The way down to a part from the matched phrase, as positions among parts."""
Bindings = dict[str, Address | str]
"""What each variable stands for: a part, or a feature's value."""


class Test(NamedTuple):
    """The value must be one of `values`, or none of them if not `wanted`."""

    name: str
    values: frozenset[str]
    wanted: bool = True


@dataclass(frozen=True, slots=True)
class Pattern:
    """Empty `roles` or `kinds` allow any. `reads` pairs a feature with the variable it fills."""

    roles: frozenset[str]
    kinds: frozenset[str]
    variable: str
    words: tuple[Test, ...]
    features: tuple[Test, ...]
    reads: tuple[tuple[str, str], ...]
    parts: tuple[Pattern, ...]
    absent: tuple[Pattern, ...]

    def needs(self) -> Iterator[frozenset[str]]:
        """Sets of `clues`. A tree that lacks all of any one set cannot match."""
        yield from (test.values for test in self.words if test.wanted)
        for name, values, wanted in self.features:
            if wanted and "" not in values:
                yield frozenset(f"{name}={value}" for value in values)
        for part in self.parts:
            yield from part.needs()
        if self.roles:
            yield frozenset(f"{role}:" for role in self.roles)

    def looks_into(self, phrase: Phrase) -> bool:
        """Whether the phrase is a list whose first member is tested in its place."""
        return (
            phrase.kind == "list"
            and bool(self.kinds and phrase.parts)
            and "list" not in self.kinds
            and phrase.parts[0].kind in self.kinds
        )


def clues(phrase: Phrase) -> list[str]:
    features = [f"{name}={value}" for name, value in phrase.features.items()]
    return [phrase.word.lower(), f"{phrase.role}:", *features]


def match(pattern: Pattern, phrase: Phrase, role: str, at: Address = ()) -> Bindings | None:
    """Parts match in any order, and no two brackets take the same one."""
    if pattern.roles and role not in pattern.roles and phrase.role not in pattern.roles:
        return None
    inside, features = at, phrase.features
    if pattern.kinds and phrase.kind not in pattern.kinds:
        if not at or not pattern.looks_into(phrase):
            return None
        phrase, inside = phrase.parts[0], (*at, 0)
        features = {**phrase.features, **features}
    for name, values, wanted in pattern.features:
        if (features.get(name, "") in values) != wanted:
            return None
    for _, values, wanted in pattern.words:
        if ("target" not in features and phrase.word.lower() in values) != wanted:
            return None
    for absent in pattern.absent:
        if any(match(absent, part, part.role, (0,)) is not None for part in phrase.parts):
            return None
    found = _match_parts(pattern.parts, phrase, inside, ())
    if found is not None:
        found.update((variable, features.get(name, "")) for name, variable in pattern.reads)
        if pattern.variable:
            found[pattern.variable] = at
    return found


def _match_parts(
    patterns: tuple[Pattern, ...], phrase: Phrase, at: Address, taken: tuple[int, ...]
) -> Bindings | None:
    if not patterns:
        return {}
    for index, part in enumerate(phrase.parts):
        if index in taken or (first := match(patterns[0], part, part.role, (*at, index))) is None:
            continue
        if (rest := _match_parts(patterns[1:], phrase, at, (*taken, index))) is not None:
            return first | rest
    return None
