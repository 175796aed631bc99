"""The part of a chart scan that parses: from a scan's input to its best analysis.

Loading compiles the rules to plain data. The parser, and NumPy with it, waits for a sentence.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Hashable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from grammardsl.base.diagnostics import Diagnostic, counted
from grammardsl.language.patterns import OneItem
from grammardsl.model.sentence import Sentence
from grammardsl.scans.chart.language.grounding import compile_chart
from grammardsl.scans.chart.language.items import ChartAnalysis, Input, Translator
from grammardsl.scans.chart.language.reading import DEFAULT_LIMIT, ChartSource
from grammardsl.scans.chart.model import Parse
from grammardsl.scans.chart.threads import in_threads
from grammardsl.scans.chart.weights import Weights
from grammardsl.scans.common.abilities import Ruled

if TYPE_CHECKING:
    from grammardsl.model.layer import Layer
    from grammardsl.scans.chart.parser import Parser

_PARSES_KEPT = 20_000


class ParsingScan(Ruled):
    """Raises GrammarError if the source has a fault."""

    reads_own_output = True

    def __init__(self, name: str, source: ChartSource, weights: Weights, key: Hashable) -> None:
        super().__init__(name, source.scan.path, source.scan.examples)
        self.source, self.weights, self.key = source, weights, key
        self.scope, self.rule_statements = source.scan.scope, [r.statement for r in source.rules]
        self.compiled = compile_chart(source)
        self.grammar = self.compiled.grammar
        self.limit = source.numbers.get("limit", DEFAULT_LIMIT)
        self.weights_path = source.files.get("weights")
        self._translator = Translator(name, self.compiled, source.lexicon)
        self._warned = False

    @cached_property
    def labels(self) -> frozenset[str]:
        return frozenset(each.label for each in self.compiled.templates if each.label)

    @cached_property
    def tags(self) -> frozenset[str]:
        return frozenset(
            r.tag for readings in self.source.lexicon.values() for r in readings if r.tag
        )

    @cached_property
    def features(self) -> frozenset[tuple[str, str]]:
        return frozenset((name, v) for name, values in self.source.features.items() for v in values)

    @cached_property
    def item_tests(self) -> Sequence[OneItem]:
        nodes = (n for _, pattern in self.source.scan.patterns for n in self.scope.nodes(pattern))
        return [node for node in nodes if isinstance(node, OneItem)]

    @cached_property
    def parser(self) -> Parser:
        from grammardsl.scans.chart.parser import Parser

        return Parser(self.grammar, self.weights)

    def read(self, sentence: Sentence) -> Input:
        """The scan's input as items, and as the parser's tokens."""
        return self._translator.read(sentence)

    def write(self, given: Input, parse: Parse) -> ChartAnalysis:
        """A parse of that input, as a sentence."""
        return self._translator.write(given, parse)

    def takes(self, given: Input) -> bool:
        """Whether it parses that input, or lets it pass through."""
        return 0 < len(given.items) <= self.limit and bool(self.grammar.productions)

    def analyse(self, sentence: Sentence) -> ChartAnalysis:
        """The best parse, or else the best pieces."""
        given = self.read(sentence)
        if not self.takes(given):
            return ChartAnalysis(sentence, Parse((), 0.0, complete=False), ())
        kept = _kept_parses(self.key)
        if (parse := kept.get(given.tokens)) is None:
            if len(kept) >= _PARSES_KEPT:
                kept.clear()
            parse = kept[given.tokens] = self.parser.best(given.tokens)
        return self.write(given, parse)

    def apply(self, sentence: Sentence) -> Sentence:
        return self._aloud(sentence, self.analyse(sentence)).sentence

    def run(self, layer: Layer, checkpoint: Callable[[], None]) -> Layer:
        from grammardsl.model.columns import ints
        from grammardsl.model.layer import Firings

        outputs = []
        fired: list[int] = []
        sentences = list(layer.sentences())
        with closing(in_threads(self.analyse, sentences)) as analyses:
            for index, sentence in enumerate(sentences):
                checkpoint()
                analysis = self._aloud(sentence, next(analyses))
                offset = layer.corpus.bounds(index)[0]
                outputs.append(analysis.sentence)
                for _, span, rule, outermost in analysis.built:
                    fired += (rule, offset + span.start, offset + span.end) if outermost else ()
        firings = Firings(*ints(fired).reshape(-1, 3).T)

        def rivals(index: int, most: int) -> list[tuple[Sentence, float]]:
            given = self.read(layer.sentence(index))
            best = self.parser.forest(given.tokens).k_best(most) if self.takes(given) else []
            return [(self.write(given, parse).sentence, parse.log_probability) for parse in best]

        return replace(layer.of_sentences(layer.corpus, outputs), firings=firings, rivals=rivals)

    def _aloud(self, sentence: Sentence, analysis: ChartAnalysis) -> ChartAnalysis:
        long = len(sentence.words) > self.limit and not analysis.parse.pieces
        if long and not self._warned and len(self.read(sentence).items) > self.limit:
            self._warned = True
            logging.getLogger("grammardsl").warning("%s", self.limit_warning("a sentence has"))
        return analysis

    def limit_warning(self, subject: str) -> Diagnostic:
        message = (
            f"{subject} more than {counted(self.limit, 'item')}, and such sentences pass through "
            'unparsed. A larger "limit" lets them in.'
        )
        place = self.source.places.get("limit") or self.source.places["match"]
        return replace(place.problem(message), severity="warning")


@lru_cache(maxsize=4)
def _kept_parses(key: Hashable) -> dict[Hashable, Parse]:
    """Best parses by their tokens, so an edit to an earlier scan reparses only what it changed."""
    return {}
