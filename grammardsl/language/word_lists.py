"""Word lists: one word or phrase a line, in any letter case."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache


@dataclass(frozen=True, slots=True, eq=False)
class WordList:
    """Case-folded entries. `phrases` holds those of several words, by their length."""

    words: frozenset[str]
    phrases: dict[int, frozenset[tuple[str, ...]]]


@lru_cache(maxsize=64)
def parse_word_list(text: str) -> WordList:
    """A `#` with a space after it starts a comment; `#` and `C#` are words."""
    words: set[str] = set()
    phrases: dict[int, set[tuple[str, ...]]] = {}
    for line in text.casefold().split("\n"):
        entry = line.split()
        if "#" in entry[:-1]:
            entry = entry[: entry.index("#")]
        if len(entry) == 1:
            words.add(entry[0])
        elif entry:
            phrases.setdefault(len(entry), set()).add(tuple(entry))
    return WordList(frozenset(words), {size: frozenset(found) for size, found in phrases.items()})
