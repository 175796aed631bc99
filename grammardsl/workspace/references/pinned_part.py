"""How little of a sentence a pin can hold, and still be parsed as the whole sentence is."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from grammardsl.grammars.grammar import Grammar
from grammardsl.language.patterns import OneItem
from grammardsl.model.sentence import Sentence


def part_of(grammar: Grammar, expected: Sentence, start: int, end: int) -> Sentence:
    """Those words, with the rest of any construct that they cut and the context that they need."""
    whole, size = grammar.parse(expected), len(expected.words)
    spans = (*expected.spans, *whole.spans)
    edges = [at for at in range(size + 1) if not any(s.start < at < s.end for s in spans)]
    starts, ends = [at for at in edges if at <= start][::-1], [at for at in edges if at >= end]

    def faithful(first: int, last: int) -> bool:
        return _same(grammar.parse(_slice(expected, first, last)), _slice(whole, first, last))

    first = next((at for at in starts if faithful(at, size)), 0)
    last = next((at for at in ends if faithful(first, at)), size)
    return _slice(expected, first, last)


def with_tested_features(grammar: Grammar, expected: Sentence) -> Sentence:
    """Each word keeps the features that some rule tests on it, or on a construct that it heads."""
    bare = replace(expected, spans=tuple(span._replace(features=()) for span in expected.spans))
    if not expected.features:
        return bare
    outputs = grammar.trace(expected)
    symbols = defaultdict(set)
    for sentence in (expected, *outputs):
        for position, tag in enumerate(sentence.tags):
            symbols[position].add(tag)
        for span in sentence.spans:
            symbols[span.head_position].add(span.label)
    items = [item for scan in grammar.scans for item in scan.item_tests if item.feature_names]
    tested = [
        {name for item in items if _may_fit(item, symbols[at]) for name in item.feature_names}
        for at in range(len(expected.words))
    ]

    def keeping(names: set[str]) -> Sentence:
        pairs = zip(expected.features, tested, strict=True)
        kept = (tuple(f for f in own if f[0] in names or f[0] in its) for own, its in pairs)
        return replace(bare, features=tuple(kept))

    if _same(grammar.parse(keeping(set())), outputs[-1]):
        return keeping(set())
    # A scan that is not written as rules cannot say what it looks at, so try without each.
    needed = {name for own in expected.features for name, _ in own}
    for name in sorted(needed):
        if _same(grammar.parse(keeping(needed - {name})), outputs[-1]):
            needed.remove(name)
    return keeping(needed)


def _may_fit(item: OneItem, symbols: set[str]) -> bool:
    fits = (any(tag.matches(symbol) for tag in item.tags) != item.negated for symbol in symbols)
    return not item.tags or any(fits)


def _same(one: Sentence, other: Sentence) -> bool:
    return (one.tags, one.brackets) == (other.tags, other.brackets)


def _slice(sentence: Sentence, start: int, end: int) -> Sentence:
    spans = tuple(
        s._replace(start=s.start - start, end=s.end - start, head=s.head_position - start)
        for s in sentence.spans
        if start <= s.start and s.end <= end
    )
    cut = slice(start, end)
    return Sentence(sentence.words[cut], sentence.tags[cut], spans, sentence.features[cut])
