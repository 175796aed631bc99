"""`match chart`: a scan that finds every parse of an ambiguous grammar, and gives the best."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from grammardsl.base.diagnostics import Diagnostic, GrammarDslError
from grammardsl.language.statements import Statement
from grammardsl.model.sentence import Span
from grammardsl.scans.chart.language.doubts import doubts, template_sizes
from grammardsl.scans.chart.language.items import Built, Input, with_built
from grammardsl.scans.chart.language.reading import read_chart
from grammardsl.scans.chart.measures import chart_measures
from grammardsl.scans.chart.parsing_scan import ParsingScan
from grammardsl.scans.chart.trial import Trial
from grammardsl.scans.chart.weights import Weights, read_weights
from grammardsl.scans.chart.why_not import why_not
from grammardsl.scans.common import abilities
from grammardsl.scans.common.abilities import Doubting, Measuring, Narrating, Ranking
from grammardsl.scans.common.explanation import Explanation, Move, Part, Question, quoted
from grammardsl.scans.common.measures import Measure
from grammardsl.scans.common.parses import Parses
from grammardsl.scans.common.scan_file import ScanFile


class ChartScan(ParsingScan, Narrating, Ranking, Doubting, Measuring):
    """It also warns, explains and measures."""

    def doubts(self, around: abilities.Surroundings) -> Iterable[Diagnostic]:
        given = around.layers[around.place] if around.layers else None
        return doubts(self, around.scans[: around.place], given)

    def definitions(self) -> Iterable[tuple[Path, Statement, Diagnostic | None]]:
        return ((self.path, each.statement, None) for each in self.scope.definitions.values())

    def notes(self) -> Iterable[Diagnostic]:
        return template_sizes(self)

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

    def measures(self, work: abilities.Workload) -> Sequence[Measure]:
        return chart_measures(self, work.before, work.labels, work.checkpoint)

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
def _weights(path: Path, text: str) -> Weights:
    return read_weights(path, text)


def build(file: ScanFile) -> ChartScan:
    source = read_chart(file.path, file.sources)
    weights, path = Weights(), source.files.get("weights")
    if path and file.sources.exists(path):
        try:
            weights = _weights(path, file.sources.read(path))
        except GrammarDslError as error:
            source.problems += error.diagnostics
    # Comments and `test` lines are left out, so that editing them parses nothing again.
    named = (
        *source.files.values(),
        *(key for key in source.scan.scope.lists if isinstance(key, Path)),
    )
    others = [file.sources.seen.get(Path(os.path.abspath(each)), "") for each in named]
    cutting = repr(file.sources.splitting)
    digest = hashlib.sha256("\0".join([*source.texts, *others, cutting]).encode(errors="replace"))
    return ChartScan(file.name, source, weights, (file.name, digest.digest()))
