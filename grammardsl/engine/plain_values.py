"""On one sentence: the features that rules see and no word stores, and those that they compute."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from grammardsl.engine.computing import Built, Computer, mention_rows
from grammardsl.engine.mentions import mentions_in
from grammardsl.engine.program import Program
from grammardsl.language.item_tests import FlatItem
from grammardsl.model.layout import layout_of, with_computed
from grammardsl.model.sentence import Features, Sentence
from grammardsl.model.spelling import fold, twin


class _SentenceText:
    def __init__(self, sentence: Sentence) -> None:
        self._words, self._layout = sentence.words, layout_of(sentence)

    def words(self, start: int, end: int) -> Sequence[str]:
        return self._words[start:end]

    def layout(self, start: int, end: int) -> Sequence[int]:
        return self._layout[start:end]


def _given(sentence: Sentence) -> list[Built]:
    return [Built(*span[:3], span.features) for span in sentence.spans]


def computer_for(sentence: Sentence) -> Computer:
    return Computer(_SentenceText(sentence), _given(sentence), {})


def with_mentions(program: Program, sentence: Sentence) -> Sentence:
    """Unless its mentions are known already, the sentence is the whole of its document."""
    if sentence.mentions or not program.mentions:
        return sentence
    marks: list[Features] = [()] * len(sentence.words)
    for each in program.mentions:
        rows = mention_rows(each, _given(sentence), _SentenceText(sentence))
        forms = [*map(twin if each.exact else fold, sentence.words)]
        for at, part in mentions_in(forms, rows, range(len(forms))):
            marks[at] += ((each.feature, part),)
    return replace(sentence, mentions=(*marks,))


def as_seen(program: Program, sentence: Sentence, items: list[FlatItem]) -> list[FlatItem]:
    """A construct has the lemma and shape of its head word, and the layout of its first."""
    names, layout, seen = program.computed, layout_of(sentence), []
    for item in items:
        tag, bits = sentence.tags[item.head], layout[item.start]
        features = with_computed(item.features, names, item.word, tag, bits)
        if sentence.mentions and item.is_word:
            features += sentence.mentions[item.start]
        seen.append(item._replace(features=features))
    return seen
