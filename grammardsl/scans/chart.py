"""`match chart`: a scan that finds every parse of an ambiguous grammar, and gives the likeliest.

Loading compiles the rules to plain data. The parser, and NumPy with it, waits for a sentence.
"""

from __future__ import annotations

import hashlib
import logging
import os
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from grammardsl.chart.language.doubts import doubts, template_sizes
from grammardsl.chart.language.grounding import compile_chart
from grammardsl.chart.language.items import Analysis, Built, Input, Translator, with_built
from grammardsl.chart.language.reading import DEFAULT_LIMIT, ChartSource, read_chart
from grammardsl.chart.measures import chart_measures
from grammardsl.chart.model import Parse
from grammardsl.chart.trial import Trial
from grammardsl.chart.weights import Weights, read_weights
from grammardsl.chart.why_not import why_not
from grammardsl.diagnostics import Diagnostic, GrammarDslError, counted
from grammardsl.language.scope import Scope
from grammardsl.language.statements import Statement
from grammardsl.scans.base import Scan
from grammardsl.scans.explanation import Explanation, Move, Part, Question, quoted
from grammardsl.scans.measures import Measure
from grammardsl.scans.parses import Parses
from grammardsl.scans.scan_file import ScanFile
from grammardsl.sentence import Sentence, Span

if TYPE_CHECKING:
    from grammardsl.chart.parser import Parser
    from grammardsl.layer import Layer

_PARSES_KEPT = 20_000


class ChartScan(Scan):
    """Raises GrammarError if the source has a fault."""

    reads_own_output = True

    def __init__(self, name: str, source: ChartSource, weights: Weights, key: Hashable) -> None:
        super().__init__(name, source.scan.path, source.scan.examples)
        self.source, self.weights, self._key = source, weights, key
        self.compiled = compile_chart(source)
        self.grammar = self.compiled.grammar
        self.limit = source.numbers.get("limit", DEFAULT_LIMIT)
        self.weights_path = source.files.get("weights")
        self._translator = Translator(name, self.compiled, source.lexicon)
        self._warned = False

    @property
    def key(self) -> Hashable:
        return self._key

    @cached_property
    def labels(self) -> frozenset[str]:
        return frozenset(each.label for each in self.compiled.templates if each.label)

    @cached_property
    def tags(self) -> frozenset[str]:
        return frozenset(
            r.tag for readings in self.source.lexicon.values() for r in readings if r.tag
        )

    @property
    def rule_statements(self) -> Sequence[Statement]:
        return [rule.statement for rule in self.source.rules]

    @property
    def scope(self) -> Scope:
        return self.source.scan.scope

    def warnings_after(self, earlier: Sequence[Scan], given: Layer | None) -> Sequence[Diagnostic]:
        return [*doubts(self, earlier, given)]

    @property
    def notes(self) -> Sequence[Diagnostic]:
        return [*template_sizes(self)]

    @cached_property
    def parser(self) -> Parser:
        from grammardsl.chart.parser import Parser

        return Parser(self.grammar, self.weights)

    def read(self, sentence: Sentence) -> Input:
        """The scan's input as items, and as the parser's tokens."""
        return self._translator.read(sentence)

    def write(self, given: Input, parse: Parse) -> Analysis:
        """A parse of that input, as a sentence."""
        return self._translator.write(given, parse)

    def takes(self, given: Input) -> bool:
        """Whether it parses that input, or lets it pass through."""
        return 0 < len(given.items) <= self.limit and bool(self.grammar.productions)

    def analyse(self, sentence: Sentence) -> Analysis:
        """The best parse, or else the best pieces."""
        given = self.read(sentence)
        if not self.takes(given):
            return Analysis(sentence, Parse((), 0.0, complete=False), ())
        kept = _kept_parses(self.key)
        if (parse := kept.get(given.tokens)) is None:
            if len(kept) >= _PARSES_KEPT:
                kept.clear()
            parse = kept[given.tokens] = self.parser.best(given.tokens)
        return self.write(given, parse)

    def apply(self, sentence: Sentence) -> Sentence:
        return self._analyse_aloud(sentence).sentence

    def run(self, layer: Layer, checkpoint: Callable[[], None]) -> Layer:
        from grammardsl.columns import ints
        from grammardsl.layer import Firings

        outputs = []
        fired: list[int] = []
        for index, sentence in enumerate(layer.sentences()):
            checkpoint()
            analysis, offset = self._analyse_aloud(sentence), layer.corpus.bounds(index)[0]
            outputs.append(analysis.sentence)
            for _, span, rule, outermost in analysis.built:
                fired += (rule, offset + span.start, offset + span.end) if outermost else ()
        firings = Firings(*ints(fired).reshape(-1, 3).T)

        def rivals(index: int, most: int) -> list[tuple[Sentence, float]]:
            given = self.read(layer.sentence(index))
            best = self.parser.forest(given.tokens).k_best(most) if self.takes(given) else []
            return [(self.write(given, parse).sentence, parse.log_probability) for parse in best]

        return replace(layer.of_sentences(layer.corpus, outputs), firings=firings, rivals=rivals)

    def _analyse_aloud(self, sentence: Sentence) -> Analysis:
        analysis = self.analyse(sentence)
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

    def why(self, question: Question, span: Span) -> Explanation:
        given, analysis = self.read(question.before), self.analyse(question.before)
        built = next((each for each in analysis.built if each.span[:3] == span[:3]), None)
        if built is None:
            return super().why(question, span)
        statement = self.source.rules[built.rule].statement
        words = quoted(question.before, span.start, span.end)
        where = "in the best parse" if analysis.parse.complete else "as no parse spans the sentence"
        message = f"Line {statement.line} of {self.name} built {span.label} on {words}, {where}."
        assert built.node.production is not None
        key = self.grammar.productions[built.node.production].key
        weight = self.weights.rules.get(key)
        notes = (
            " ".join(statement.text.split()),
            f"{key}: {'not trained' if weight is None else f'probability {weight:.3g}'}",
        )
        found = Explanation("built", message, *span[:3], self.name, built.rule, self.path)
        return replace(found, line=statement.line, parts=(*self._parts(given, built),), notes=notes)

    def _parts(self, given: Input, built: Built) -> Iterator[Part]:
        for child in built.node.children:
            start, end = given.items[child.start].start, given.items[child.end - 1].end
            yield Part(self.grammar.symbols[child.symbol].name, start, end)

    def why_not(self, question: Question, span: Span) -> Explanation:
        return why_not(Trial.of(self, question), span)

    def ranking(self, question: Question, most: int) -> Parses:
        return Trial.of(self, question).ranking(most)

    def measures(
        self,
        before: Layer,
        after: Layer,
        labels: Mapping[str, tuple[str, ...]],
        checkpoint: Callable[[], None],
    ) -> Sequence[Measure]:
        return chart_measures(self, before, labels, checkpoint)

    def why_tagged(self, question: Question, position: int) -> Explanation:
        plain = super().why_tagged(question, position)
        message = f"{plain.message} The lexicon allows that tag, and the best parse uses it."
        return replace(plain, message=message, line=self.source.places["lexicon"].line)

    def moves(self, question: Question) -> list[Move]:
        analysis = self.analyse(question.before)
        tagged = replace(question.before, tags=analysis.sentence.tags)
        moves = []
        for count, (_, span, rule, _) in enumerate(analysis.built, 1):
            if span.label:
                line = self.source.rules[rule].statement.line
                message = f"Line {line} built {span.label} on {quoted(tagged, *span[1:3])}."
                output = with_built(tagged, analysis.built[:count])
                moves.append(Move(output, span.start, span.end, message, line))
        return moves or super().moves(question)


@lru_cache(maxsize=4)
def _kept_parses(key: Hashable) -> dict[Hashable, Parse]:
    """Best parses by their tokens, so an edit to an earlier scan reparses only what it changed."""
    return {}


@lru_cache(maxsize=4)
def _weights(path: Path, text: str) -> Weights:
    return read_weights(path)


def build(file: ScanFile) -> ChartScan:
    source = read_chart(file.path, file.sources)
    weights, path = Weights(), source.files.get("weights")
    if path and file.sources.exists(path):
        try:
            weights = _weights(path, file.sources.read(path))
        except GrammarDslError as error:
            source.problems += error.diagnostics
    # Comments and `test` lines are left out, so that editing them parses nothing again.
    named = (*source.files.values(), *source.scan.scope.lists)
    others = [file.sources.seen.get(Path(os.path.abspath(each)), "") for each in named]
    digest = hashlib.sha256("\0".join([*source.texts, *others]).encode(errors="replace"))
    return ChartScan(file.name, source, weights, (file.name, digest.digest()))
