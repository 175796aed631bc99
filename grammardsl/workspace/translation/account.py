"""One translated sentence: how it differs from its reference, and where each word came from."""

from __future__ import annotations

from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from grammardsl.base.lazy import expression
from grammardsl.grammars.translating import TranslatedRow
from grammardsl.model.sentence import Sentence
from grammardsl.translation.results import Translation
from grammardsl.translation.tree import Cause, Phrase
from grammardsl.workspace.results import Results

_TOKEN = expression(r"\w+|\S")


class Difference(NamedTuple):
    """Characters of two texts, of which either stretch may be empty."""

    ours: range
    theirs: range


def differences(ours: str, theirs: str) -> list[Difference]:
    sides = [[*_TOKEN.finditer(text)] for text in (ours, theirs)]

    def stretch(side: int, start: int, end: int) -> range:
        tokens = sides[side][start:end]
        return range(tokens[0].start(), tokens[-1].end()) if tokens else range(0)

    first, second = ([token[0] for token in side] for side in sides)
    return [
        Difference(stretch(0, a, a_end), stretch(1, b, b_end))
        for kind, a, a_end, b, b_end in SequenceMatcher(None, first, second, False).get_opcodes()
        if kind != "equal"
    ]


@dataclass(frozen=True, eq=False)
class Account:
    """`text` is our translation of the whole row, in which this sentence's begins at `start`."""

    translation: Translation
    source: str
    text: str
    earlier: str
    reference: str | None = None
    start: int = 0
    uncorrected: TranslatedRow | None = None
    """If the parse is a corrected one, what the parser's own gives."""
    preceding: tuple[str, ...] = ()
    """The source words of the row's earlier sentences."""

    @cached_property
    def extents(self) -> list[range]:
        """The characters of each word in `text`."""
        return _extents([word.text for word in self.translation.words], self.text, self.start)

    def origin(self, word: int) -> range | None:
        """The characters in `source` of the word that it translates."""
        at, words = self.translation.words[word].phrase.at, self.translation.parse.words
        if not 0 <= at < len(words):
            return None
        found = _extents([*self.preceding, *words[: at + 1]], self.source)[-1]
        return found if self.source[found.start : found.stop] == words[at] else None

    @cached_property
    def faults(self) -> list[Difference]:
        return [] if self.reference is None else differences(self.text, self.reference)

    @cached_property
    def edits(self) -> list[Difference]:
        return differences(self.text, self.earlier)

    @cached_property
    def unknown(self) -> list[int]:
        return [n for n, word in enumerate(self.translation.words) if word.phrase.get("unknown")]

    @cached_property
    def doubtful(self) -> list[int]:
        """The words that are unknown, or that the reference lacks."""
        return sorted({*self.unknown, *self._words_in(self.faults)})

    def first_word(self) -> int:
        """The word to look at before the author has chosen one."""
        return (self._words_in(self.edits) or self.unknown or self.doubtful or [0])[0]

    def causes(self, word: int) -> list[Cause]:
        """Its entry, and then the rules that had a hand in it."""
        phrase, source = self.translation.words[word].phrase, self.source_of(word)
        found = dict.fromkeys((*phrase.causes, *(source.causes if source else ())))
        return sorted(found, key=lambda cause: cause.kind != "entry")

    def source_of(self, word: int) -> Phrase | None:
        """The phrase that the dictionary was asked for."""
        at = self.translation.words[word].phrase.at
        same = [each for each in self.translation.restructured.walk() if each.at == at >= 0]
        return next((each for each in reversed(same) if each.word), None)

    def _words_in(self, found: list[Difference]) -> list[int]:
        return [
            number
            for number, extent in enumerate(self.extents)
            if any(ours.start < extent.stop and extent.start < ours.stop for ours, _ in found)
        ]


def _extents(words: list[str], text: str, end: int = 0) -> list[range]:
    found = []
    for word in words:
        if (start := text.find(word, end)) >= 0:
            end = start + len(word)
        found.append(range(start if start >= 0 else end, end))
    return found


def _as_typed(sentence: Sentence) -> str:
    joined = {at for at, (a, b) in enumerate(pairwise(sentence.offsets), 1) if a[1] == b[0]}
    return "".join(" " * (at not in joined) + w for at, w in enumerate(sentence.words)).lstrip()


def account_of(results: Results, chosen: int | Sentence) -> Account | None:
    """None if the grammar does not translate, or there is no such sentence."""
    now, before, translated = results.now.grammar, results.before.grammar, results.translated
    if translated is None:
        return None
    translator = translated.now.translator
    if isinstance(chosen, Sentence):
        new = translator.translate(now.parse(chosen))
        old = translated.before.translator.translate(before.parse(chosen))
        return Account(new, _as_typed(chosen), new.text, old.text)
    if chosen >= len(translated.rows):
        return None
    whole = translated.rows[chosen]
    row, number, start = whole.row, chosen - whole.row.indexes.start, 0
    for each in whole.translations[:number]:
        start = max(whole.text.find(each.text, start), start) + len(each.text)
    # A translation that was kept names the lines on which its entries stood at the time.
    fresh = translator.translate(whole.translations[number].parse)
    corrected = results.now.corpus.complete[chosen]
    uncorrected = translated.uncorrected.row_of(chosen) if corrected else None
    earlier = translated.earlier(whole).text
    preceding = tuple(word for each in whole.translations[:number] for word in each.parse.words)
    return Account(
        fresh, row.source, whole.text, earlier, row.reference, start, uncorrected, preceding
    )
