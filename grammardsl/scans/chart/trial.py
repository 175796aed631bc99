"""One sentence's parses, tried against its reference. The parser counts items, and not words."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

from grammardsl.model.sentence import Sentence, Span
from grammardsl.scans.chart.consistency import (
    Consistency,
    Constituent,
    consistency,
    crossed,
    lacking,
    well_named,
)
from grammardsl.scans.chart.language.items import ChartAnalysis, Input
from grammardsl.scans.chart.model import ChartToken, Constraint
from grammardsl.scans.chart.parsing_scan import ParsingScan
from grammardsl.scans.common.explanation import Question
from grammardsl.scans.common.parses import Parses, RankedParse

if TYPE_CHECKING:
    from grammardsl.model.corpus import Corpus
    from grammardsl.scans.chart.parser import Forest


@dataclass(frozen=True)
class Equivalence:
    """Which of the reference's labels each of ours may stand for. `used` are all of theirs."""

    scan: ParsingScan
    mapped: Mapping[str, tuple[str, ...]]
    used: Collection[str]

    @staticmethod
    def in_corpus(
        scan: ParsingScan, mapped: Mapping[str, tuple[str, ...]], corpus: Corpus
    ) -> Equivalence:
        names = corpus.tables.symbols.values
        return Equivalence(scan, mapped, {names[number] for number in corpus.reference_labels})

    def of_label(self, label: str) -> frozenset[str]:
        return frozenset(self.mapped.get(label, (label,)))

    @cached_property
    def of_symbol(self) -> dict[int, frozenset[str]]:
        """A `reference` statement for a symbol's mnemonic comes before `[labels]`."""
        stated = self.scan.compiled.references
        return {
            number: stated.get(number) or self.of_label(symbol.label)
            for number, symbol in enumerate(self.scan.grammar.symbols)
            if symbol.label
        }

    def is_helper(self, label: str) -> bool:
        return not self.mapped.get(label, label in self.used)


@dataclass(frozen=True)
class Trial:
    labels: Equivalence
    before: Sentence
    reference: Sentence | None

    @staticmethod
    def of(scan: ParsingScan, question: Question) -> Trial:
        reference = question.reference
        if question.layer:
            labels = Equivalence.in_corpus(scan, question.labels, question.layer.corpus)
        else:
            used = {span.label for span in reference.spans} if reference else set()
            labels = Equivalence(scan, question.labels, used)
        return Trial(labels, question.before, reference)

    @property
    def scan(self) -> ParsingScan:
        return self.labels.scan

    @cached_property
    def given(self) -> Input:
        return self.scan.read(self.before)

    @cached_property
    def forest(self) -> Forest:
        return self.scan.parser.forest(self.given.tokens)

    @property
    def obstacle(self) -> str:
        """Why the sentence passes through unparsed, if it does."""
        if self.scan.takes(self.given):
            return ""
        size, name = len(self.given.items), self.scan.name
        if size > self.scan.limit:
            return f"The sentence has {size} items, and the limit of {name} is {self.scan.limit}."
        return f"{name} has no rule that applies."

    def in_items(self, span: Span) -> tuple[int, int] | None:
        """Where a construct would stand among the items, unless it divides one."""
        start, end = self._edges.get(span.start), self._edges.get(span.end)
        return None if start is None or end is None else (start, end)

    def in_words(self, start: int, end: int) -> tuple[int, int]:
        return self.given.items[start].start, self.given.items[end - 1].end

    @cached_property
    def _edges(self) -> dict[int, int]:
        starts = [*(item.start for item in self.given.items), len(self.before.words)]
        return {word: at for at, word in enumerate(starts)}

    def judge(self, analysis: ChartAnalysis) -> Consistency:
        """The whole output is judged, with what earlier scans built. Pieces are no parse."""
        if self.reference is None or self._input_crosses or not analysis.parse.complete:
            return Consistency(False, False)
        own = [
            Constituent(self.labels.of_symbol[node.symbol], span.start, span.end)
            for node, span, _, _ in analysis.built
            if span.label
        ]
        return consistency([*self._inherited, *own], analysis.sentence.tags, self.reference)

    @cached_property
    def _input_crosses(self) -> bool:
        theirs = self.reference.spans if self.reference else ()
        return any(crossed(span.start, span.end, theirs) for span in self.before.spans)

    @cached_property
    def _inherited(self) -> list[Constituent]:
        """What earlier scans built. Helpers are not scored, so their labels are not judged."""
        scored = (span for span in self.before.spans if not self.labels.is_helper(span.label))
        return [Constituent(self.labels.of_label(span.label), *span[1:3]) for span in scored]

    def within(self, labelled: bool, exact: bool = False) -> Forest:
        """The parses whose own constructs do not contradict the reference. They may lack some."""
        spans = self.reference.spans if self.reference else ()
        brackets = tuple((span.label, *at) for span in spans if (at := self.in_items(span)))
        constraint = Constraint(brackets, labelled, self.labels.of_symbol, exact)
        tokens = self._rightly_tagged if labelled else self.given.tokens
        return self.scan.parser.forest(tokens, constraint)

    @cached_property
    def _rightly_tagged(self) -> list[ChartToken]:
        given, tokens = self.given, []
        for item, token, tags in zip(given.items, given.tokens, given.tags, strict=True):
            wanted = self.reference.tags[item.start] if self.reference and item.is_word else ""
            symbols = tuple(each for each in token.symbols if wanted in ("", tags[each]))
            tokens.append(replace(token, symbols=symbols))
        return tokens

    @cached_property
    def to_build(self) -> list[Span]:
        """The reference's constructs that earlier scans did not build, the smallest first."""
        return lacking(self._inherited, self.reference) if self.reference else []

    def covered(self, labelled: bool) -> bool:
        """Whether some parse is consistent with the reference."""
        reference = self.reference
        if reference is None or self.obstacle or self._input_crosses:
            return False
        if not labelled:
            return self.within(labelled=False).log_count() >= 0
        # A free word's tag is the parser's choice, but one inside a construct is settled.
        inside = {at for span in self.before.spans for at in range(span.start, span.end)}
        tagged = all(reference.tags[at] in ("", self.before.tags[at]) for at in inside)
        return tagged and well_named(self._inherited, reference) and self._rebuilds(reference)

    def _rebuilds(self, reference: Sentence) -> bool:
        """Parse the children of each of the reference's constructs, which then become one item."""
        named: dict[tuple[int, int] | None, list[str]] = {}
        for span in reference.spans:
            named.setdefault(self.in_items(span), []).append(span.label)
        row = {(at, at + 1): token.symbols for at, token in enumerate(self._rightly_tagged)}

        def forest(start: int, end: int) -> tuple[Forest, int]:
            children = sorted(each for each in row if start <= each[0] < end)
            places = {each: (at, at + 1) for at, each in enumerate(children)}
            places[start, end] = 0, len(children)
            brackets = (
                (label, *at) for span, at in places.items() for label in named.get(span, ())
            )
            constraint = Constraint(tuple(brackets), True, self.labels.of_symbol)
            tokens = [ChartToken(row.pop(each)) for each in children]
            return self.scan.parser.forest(tokens, constraint), len(tokens)

        for span in self.to_build:
            if (at := self.in_items(span)) is None:
                return False
            parses, size = forest(*at)
            whole = (symbol for symbol, start, end in parses.held() if end - start == size)
            row[at] = tuple(n for n in whole if span.label in self.labels.of_symbol.get(n, ()))
            if not row[at]:
                return False
        return forest(0, len(self.given.items))[0].log_count() >= 0

    def ranking(self, most: int) -> Parses:
        if self.obstacle:
            return Parses(self.scan.name, 0, note=self.obstacle)
        if not (count := self.forest.count()):
            note = "No parse spans the sentence, so the output is the best row of pieces."
            return Parses(self.scan.name, 0, note=note)
        classes = self.scan.parser.hidden is not None
        total, best = None if classes else self.forest.log_probability(), []
        for parse in self.forest.k_best(most):
            analysis = self.scan.write(self.given, parse)
            verdicts = self.judge(analysis) if self.reference else (None, None)
            best.append(RankedParse(analysis.sentence, parse.log_probability, total, *verdicts))
        notes = []
        if self.reference and not any(parse.by_label for parse in best):
            lower = self.covered(labelled=True)
            notes.append(f"{'A lower' if lower else 'No'} parse is consistent by label.")
        if classes:
            notes.append("With hidden classes, a parse ranks by how likely its rules are right.")
        return Parses(self.scan.name, count, tuple(best), " ".join(notes))
