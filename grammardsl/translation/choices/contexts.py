"""A word's context, as the shift-reduce parser's feature language sees it.

The stack holds the phrases that lead down to the word, so -1 is its own phrase and -2 the one
around that. The input holds the words after it. Roles name parts: `word of object of -1`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache

from grammardsl.model.sentence import Sentence
from grammardsl.scans.shift_reduce.features import FeatureSet, plain_word
from grammardsl.scans.shift_reduce.frames import HEAD, Frame
from grammardsl.scans.shift_reduce.knowledge import Knowledge
from grammardsl.scans.shift_reduce.state import State
from grammardsl.translation.tree import Phrase

Test = tuple[str, str]
"""A feature, and the value that it has or must have."""

FEATURES = (
    "word of object of -1",
    "word of -2",
    "word of compound of -1",
    "word of modifier of -1",
    "word of subject of -1",
    "word of predicate of -1",
    "word of adjunct of -1",
    "word of apposition of -1",
    "synt of object of -1",
    "synt of complement of -1",
    "synt of apposition of -1",
    "slot role of -1",
    "slot number of -1",
    "slot voice of -1",
    "slot mood of -1",
    "synt of -2",
    "word of 1",
    "word before pred of -1",
)
"""What an example records. Of two tests that tell as much, the earlier is learned."""


def feature_set(names: Iterable[str]) -> FeatureSet:
    """Raises GrammarDslError."""
    return FeatureSet([[name] for name in names], Knowledge())


@cache
def _recorded() -> FeatureSet:
    return feature_set(FEATURES)


def context_of(state: State) -> tuple[Test, ...]:
    return tuple(test for test in zip(FEATURES, _recorded().values(state), strict=True) if test[1])


class Frames:
    """The frames of one sentence's phrases, each made once."""

    def __init__(self, parse: Sentence) -> None:
        self.parse = parse
        self._words = tuple(
            Frame(tag, at, at + 1, at, plain_word(word), tag)
            for at, (word, tag) in enumerate(zip(parse.words, parse.tags, strict=True))
        )
        # The phrase is kept, so that no other can take its id.
        self._made: dict[int, tuple[Phrase, Frame]] = {}

    def state(self, phrase: Phrase, ancestors: Sequence[Phrase]) -> State:
        stack = tuple(self._frame(each) for each in (*ancestors, phrase))
        return State(self.parse, stack, self._words[phrase.at + 1 :] if phrase.at >= 0 else ())

    def _frame(self, top: Phrase) -> Frame:
        if id(top) not in self._made:
            for phrase in reversed(list(top.walk())):
                self._made[id(phrase)] = phrase, self._joined(phrase)
        return self._made[id(top)][1]

    def _joined(self, phrase: Phrase) -> Frame:
        children = [self._made[id(part)][1] for part in phrase.parts]
        roles = [(part.role.upper(),) for part in phrase.parts]
        tag, place = "", 0
        if 0 <= phrase.at < len(self._words):
            tag = self.parse.tags[phrase.at]
            place = sum(part.at < phrase.at for part in phrase.parts)
            children.insert(place, self._words[phrase.at])
            roles.insert(place, (HEAD,))
        marks = (("role", phrase.role), *phrase.features.items())
        extent = phrase.start, phrase.end, phrase.at
        word = plain_word(phrase.word)
        return Frame(phrase.kind, *extent, word, tag, tuple(children), tuple(roles), place, marks)
