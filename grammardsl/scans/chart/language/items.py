"""Between a sentence's items and the parser: tokens on the way in, constructs on the way out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

from grammardsl.engine.plain import flat_items
from grammardsl.language import item_tests as t
from grammardsl.model.sentence import Origin, Sentence, Span, outer_first
from grammardsl.scans.chart.language.grounding import Compiled, Terminal
from grammardsl.scans.chart.language.lexicon import Lexicon, readings_of
from grammardsl.scans.chart.model import ChartToken, Derivation, Parse


class Input(NamedTuple):
    """A sentence as the parser sees it. `tags` gives, for each item, the tag behind each symbol."""

    sentence: Sentence
    items: list[t.FlatItem]
    tokens: tuple[ChartToken, ...]
    tags: list[dict[int, str]]


class Built(NamedTuple):
    """A node that a rule made, over words. Its span has no label if it builds no bracket."""

    node: Derivation
    span: Span
    rule: int
    outermost: bool
    """Whether it is the rule's own bracket, and not something inside it."""


@dataclass(frozen=True)
class ChartAnalysis:
    """One parse as a sentence. `built` has children before their parents."""

    sentence: Sentence
    parse: Parse
    built: tuple[Built, ...]

    @property
    def log_probability(self) -> float:
        return self.parse.log_probability


class Translator:
    def __init__(self, scan: str, compiled: Compiled, lexicon: Lexicon) -> None:
        self.scan, self.compiled, self.lexicon = scan, compiled, lexicon
        self._by_tag: dict[str, list[Terminal]] = {}

    def read(self, sentence: Sentence) -> Input:
        items = flat_items(sentence)
        tags: list[dict[int, str]] = [{} for _ in items]
        for item, found in zip(items, tags, strict=True):
            for reading in readings_of(self.lexicon, item, sentence.tags[item.head]):
                for terminal in self._terminals(reading.symbol):
                    if terminal.test.passes(reading):
                        found.setdefault(self._symbol(terminal, reading), reading.symbol)
        tokens = (
            ChartToken(tuple(found), item.word) for item, found in zip(items, tags, strict=True)
        )
        return Input(sentence, items, tuple(tokens), tags)

    def _terminals(self, tag: str) -> list[Terminal]:
        if tag not in self._by_tag:
            self._by_tag[tag] = [
                each for each in self.compiled.terminals if not each.tag or each.tag.matches(tag)
            ]
        return self._by_tag[tag]

    def _symbol(self, terminal: Terminal, item: t.FlatItem) -> int:
        tests, own = self.compiled.head_tests, dict(item.features)
        bundle = []
        for name in sorted(terminal.features):
            if name in tests and tests[name].passes(item):
                bundle.append((name, "yes"))
            elif name in own and ((name, own[name]),) in terminal.symbols:
                bundle.append((name, own[name]))
        return terminal.symbols[tuple(bundle)]

    def write(self, given: Input, parse: Parse) -> ChartAnalysis:
        compiled, items = self.compiled, given.items
        tags = list(given.sentence.tags)
        outer_to_inner: list[tuple[Derivation, int]] = []
        waiting = [(piece, 0) for piece in parse.pieces if piece.children]
        while waiting:
            node, rule = waiting.pop()
            if node.production is not None:
                template = compiled.templates[node.production]
                # Rules share private categories, which belong to whichever rule holds them.
                rule = rule if template.private else template.rule
                outer_to_inner.append((node, rule))
                waiting += ((child, rule) for child in node.children)
            elif items[node.start].is_word:
                tags[items[node.start].start] = given.tags[node.start][node.symbol]
        built, heads = [], dict[int, int]()
        for node, rule in reversed(outer_to_inner):
            assert node.production is not None
            template = compiled.templates[node.production]
            child = node.children[template.head]
            head = heads[id(node)] = heads.get(id(child), items[child.start].head)
            features = tuple(
                f for f in compiled.bundles[node.symbol].items() if f[0][0] not in "~$"
            )
            start, end = items[node.start].start, items[node.end - 1].end
            origin = Origin(self.scan, rule, template.term)
            span = Span(template.label or "", start, end, head, features, origin)
            built.append(Built(node, span, rule, not template.private))
        return ChartAnalysis(
            with_built(replace(given.sentence, tags=tuple(tags)), built), parse, tuple(built)
        )


def with_built(sentence: Sentence, built: list[Built] | tuple[Built, ...]) -> Sentence:
    spans = [each.span for each in reversed(built) if each.span.label]
    return replace(sentence, spans=outer_first([*spans, *sentence.spans]))
