"""Strings and word lists: words and phrases, in any letter case, as written and as text is cut."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache

from grammardsl.base.lazy import expression
from grammardsl.formats.words import Splitting, spellings
from grammardsl.model.sentence import Features
from grammardsl.model.spelling import fold, twin

_Way = tuple[str, ...]
# The splitter leaves letters, digits and inner hyphens whole, and takes these marks off them.
_PLAIN = r"(?!cannot)[a-z0-9]++(?:-(?!cannot)[a-z0-9]++)*+"
_UNCUT = expression(rf"\s*+(?:{_PLAIN}(?:\s++|$))*+")
_MARKED = expression(rf"(\()?({_PLAIN})('s)?([,;:!?).])?")
_COMMENT = expression(r"(?<!\S)#\s.*")
_SEPARATORS = (expression(r"\t+"), expression(r"(?<=\S)(?:[;|]|(?<!\d),|,(?!\d))(?=\S)"))


@dataclass(frozen=True, slots=True)
class WordList:
    """Folded entries. `phrases` holds those of several words, by their length.

    `first_row` is the first entry's cells, if the list looks like a table. Lists compare by
    value, so that a rule whose list was read twice, as by two threads, is still the same rule.
    """

    words: frozenset[str]
    phrases: dict[int, frozenset[_Way]] = field(hash=False)
    first_row: tuple[str, ...] = ()
    rows: Mapping[_Way, Features] = field(default_factory=dict, hash=False)
    """For a table, the features that each entry gives."""


@lru_cache(maxsize=16384)
def ways_to_cut(entry: str, splitting: Splitting, exact: bool = False) -> tuple[_Way, ...]:
    """The entry's words as rules compare them: as written, then as the splitter cuts them."""
    form = twin if exact else fold
    return (*dict.fromkeys((*map(form, way),) for way in spellings(entry, splitting)),)


@lru_cache(maxsize=64)
def parse_word_list(text: str, splitting: Splitting) -> WordList:
    """A `#` with a space after it starts a comment; `#` and `C#` are words."""
    words: set[str] = set()
    phrases: dict[int, set[_Way]] = defaultdict(set)
    cutter = _Cutter(splitting)
    usual = not (splitting.split or splitting.keep)
    for line, folded in zip(text.split("\n"), fold(text).split("\n"), strict=True):
        if usual and (_UNCUT.fullmatch(folded) if line.isascii() else _only_letters(folded)):
            ways = [(*folded.split(),)]
        else:
            entry = line.split()
            ways = cutter.ways(entry[: entry.index("#")] if "#" in entry[:-1] else entry)
        for way in ways:
            if len(way) == 1:
                words.add(way[0])
            elif way:
                phrases[len(way)].add(way)
    by_size = {size: frozenset(found) for size, found in phrases.items()}
    return WordList(frozenset(words), by_size, _first_row(text))


def _first_row(text: str) -> tuple[str, ...]:
    """Nearly every line of a table has a tab, or a comma, semicolon or bar with no space by it."""
    lines = [_COMMENT.sub("", line).strip() for line in text.split("\n", 200)[:200]]
    lines = [*filter(None, lines)]
    for separator in _SEPARATORS:
        rows = [cells for line in lines if len(cells := separator.split(line)) > 1]
        if rows and len(rows) >= 0.8 * len(lines) and (rows[1:] or "\t" in lines[0]):
            return (*rows[0],)
    return ()


def _only_letters(folded: str) -> bool:
    return "".join(folded.split()).isalpha() and "cannot" not in folded


class _Cutter:
    """Gives what `ways_to_cut` gives, and cuts each distinct word of a long list only once."""

    def __init__(self, splitting: Splitting) -> None:
        self._splitting, self._by_word = splitting, replace(splitting, keep=())
        self._known: dict[str, tuple[_Way, _Way]] = {}

    def ways(self, entry: list[str]) -> list[_Way]:
        if not entry:
            return []
        if self._splitting.keep and any(self._splitting.kept(text := " ".join(entry))):
            return [*ways_to_cut(text, self._splitting)]
        start: _Way = ()
        for word in entry[:-1]:
            start += (self._known.get(word) or self._cut(word))[0]
        inside, last = self._known.get(entry[-1]) or self._cut(entry[-1])
        return [(*map(fold, entry),), start + inside, start + last]

    def _cut(self, word: str) -> tuple[_Way, _Way]:
        """Its pieces inside a sentence, and at the end of one."""
        if last := self._common(word):
            stop = last[-1] == "." and last[-2][-1].isalpha()
            inside = (*last[:-2], last[-2] + ".") if stop else last
        else:
            inside = last = (*map(fold, spellings(word, self._by_word)[-1]),)
            if "." in word:
                inside = (*map(fold, spellings(f"{word} x", self._by_word)[-1][:-1]),)
        self._known[word] = inside, last
        return inside, last

    def _common(self, word: str) -> _Way:
        """Its pieces at the end of a sentence, if they can be told without the splitter."""
        plain = word.replace("’", "'")
        found = _MARKED.fullmatch(plain.lower()) if plain.isascii() else None
        if found and self._by_word.split:
            bare = word[slice(*found.span(2))]
            if found[3] or found[4] == "." or self._by_word.cuts(bare):
                return ()
        return (*filter(None, found.groups()),) if found else ()
