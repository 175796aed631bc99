"""Where sentences end. Only full stops, their kin and brackets are looked at.

The lists of abbreviations, months and likely first words are syntok's, for English, German and
Spanish. Every word is judged by its plain twin.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from syntok.segmenter import State

from grammardsl.model.columns import Ints
from grammardsl.model.spelling import twin

_STOPS, _OPENING, _CLOSING = State.terminals, State.opening_brackets, State.closing_brackets
_TRAILING = _STOPS | _CLOSING
_WITHOUT_SPACES = frozenset("。！？")
_PAUSES = frozenset(",;:")
_NUMBER_SIGNS = frozenset(("no", "No", "NO"))
_DOUBTFUL = State.abbreviations | State.roman_numerals | _NUMBER_SIGNS
# These abbreviations close a phrase, so no name follows them, and a pronoun starts a sentence.
_PHRASE_ENDS = frozenset(("etc", "Ltd", "Inc", "Corp", "Co", "GmbH", "a.m", "p.m", "U.S", "U.K"))
_FIRST_WORDS = frozenset(
    """I We You He She They These Those There Our Your His Her Their An But If When Then
    Everyone Everybody Anyone Anybody Someone Nobody Nothing Each Please Its My""".split()  # noqa: SIM905
)
_BRACKET_WORDS = 50
_SHORT_BRACKET = 70


class SentenceEnds:
    """Words are given as numbers in `spellings`, and by where they start in the text."""

    def __init__(self, spellings: Sequence[str], numbers: Ints, starts: Ints, ends: Ints) -> None:
        plain = [each if each.isascii() else twin(each) or each for each in spellings]
        self._words: list[str] = np.array(plain, object).take(numbers).tolist()
        self._starts, self._ends = starts, ends
        self._tight = np.append(False, starts[1:] == ends[:-1]).tobytes()
        wanted = _STOPS | _OPENING
        self._marks = np.flatnonzero(np.array([*map(wanted.__contains__, plain)]).take(numbers))

    def firsts(self, passages: Ints) -> list[int]:
        """The words that start a sentence inside a passage. `passages` are their edges."""
        words, tight, found = self._words, self._tight, []
        inside = np.searchsorted(passages, self._marks, side="right")
        first = lead = done = 0  # `lead` is the first word, or the last of some initials after it
        bounds = passages[inside - 1].tolist(), passages[inside].tolist()
        for at, start, stop in zip(self._marks.tolist(), *bounds, strict=True):
            if start > first:
                first = lead = done = start
            if at < done or at + 1 == stop:
                continue
            if words[at] in _OPENING:
                if not (after := self._past_bracket(at, stop)):
                    continue
                ends = at == lead and after - first > 3 and after < stop
                ends = (
                    ends and not words[after][0].islower() and words[after] not in _PAUSES | _STOPS
                )
                lead = after if at == lead else lead
            elif at == lead:
                continue
            else:
                after, before = at + 1, words[at - 1]
                ends = words[after][0].isupper() and not tight[after] and len(before) > 1
                if not (ends and before.isalpha() and before not in _DOUBTFUL):
                    after = self._past_trailing(after, stop)
                    ends = after < stop and self._is_end(at, after, stop, at == lead + 1)
                lead = after if at == lead + 1 else lead
            done = after
            if ends:
                found.append(first := after)
                lead = after
        return found

    def _past_trailing(self, at: int, stop: int) -> int:
        """After a stop come any further stops and closing brackets, and one closing quote."""
        words, quoted = self._words, False
        while at < stop:
            if words[at] not in _TRAILING:
                if quoted or not (words[at] in State.closing_quotes and self._tight[at]):
                    break
                quoted = True
            at += 1
        return at

    def _is_end(self, at: int, after: int, stop: int, second: bool) -> bool:
        """Whether the stop `at`, which may be its sentence's `second` word, ends before `after`."""
        words = self._words
        before, word = words[at - 1], words[after]
        nearest = word if word in _OPENING else words[at + 1]
        initial = len(before) == 1 or before in State.roman_numerals
        if word[0].islower() or word in _PAUSES:
            return False
        if words[at] in _WITHOUT_SPACES or (word in _FIRST_WORDS and before in _PHRASE_ENDS):
            return True
        if word in State.starters and not (second and initial):
            return True
        capitalised = nearest.istitle() and nearest.isalpha() and len(nearest) > 1
        if (
            (self._tight[after] and (word.isnumeric() or not capitalised))
            or (before in State.abbreviations and nearest not in _CLOSING)
            or ("." in before and nearest != ".")
            or (initial and (second or before.isupper()))
            or (len(before) == 1 and before.isalpha() and before not in State.vowels)
            or _is_number_or_date(before, word)
        ):
            return False
        if word not in _OPENING:
            return True
        close = self._closing(after, stop)
        aside = close and close + 1 < stop and not self._holds_a_sentence(after, close)
        beyond = words[close + 1] if aside else ""
        titled = after + 1 < stop and words[after + 1].istitle()
        return beyond not in _PAUSES and (titled or not beyond[:1].islower())

    def _past_bracket(self, at: int, stop: int) -> int:
        """The word after a bracket in which no sentence ends, or 0."""
        close = self._closing(at, stop)
        if not close:
            return 0
        short = self._ends[close] - self._starts[at] < _SHORT_BRACKET
        return close + 1 if short or not self._holds_a_sentence(at, close) else 0

    def _closing(self, at: int, stop: int) -> int:
        depth = 0
        for position in range(at, min(stop, at + _BRACKET_WORDS)):
            word = self._words[position]
            depth += (word in _OPENING) - (word in _CLOSING)
            if not depth:
                return position
        return 0

    def _holds_a_sentence(self, at: int, close: int) -> bool:
        words = self._words
        inner = [position for position in range(at, close) if words[position].isalnum()]
        return len(inner) > 1 and words[inner[0]].istitle() and words[inner[-1] + 1] in _STOPS


def _is_number_or_date(before: str, word: str) -> bool:
    """As in "No. 7b", "pp. 120", "3. Okt" and "Jan. 5"."""
    if before in _NUMBER_SIGNS and word.isalnum() and any(map(str.isnumeric, word)):
        return True
    if word.isnumeric():
        return len(word) > 2 or before in State.months
    return before.isnumeric() and word in State.months
