"""Rule scans: Sutcliffe's left-to-right pass, written in the rule language."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from grammardsl.base.diagnostics import Diagnostic, GrammarError
from grammardsl.engine import single
from grammardsl.engine.program import compile_scan
from grammardsl.language import patterns as p
from grammardsl.language.item_tests import SlowRegexError
from grammardsl.language.reading import ScanSource
from grammardsl.language.rule_checks import needs_document
from grammardsl.language.statements import Statement
from grammardsl.model.sentence import Sentence, Span
from grammardsl.model.tag_patterns import TagPattern
from grammardsl.model.tagsets import PENN, tagset_tested
from grammardsl.scans.common.abilities import Doubting, Narrating, Ruled, Surroundings
from grammardsl.scans.common.explanation import Explanation, Move, Question
from grammardsl.scans.common.protocol import ANY_VALUE, Trait
from grammardsl.scans.rules import matches, misses
from grammardsl.scans.rules.doubts import definitions_in, rule_doubts
from grammardsl.scans.rules.provenance import given, sources_of

if TYPE_CHECKING:
    from grammardsl.model.layer import Layer


class RuleScan(Ruled, Narrating, Doubting):
    def __init__(self, name: str, source: ScanSource) -> None:
        super().__init__(name, source.path, source.examples)
        self.source = source
        self.rules = tuple(source.rules)
        self.key = self.program = compile_scan(name, source)
        self.scope, self.rule_statements = source.scope, [rule.statement for rule in self.rules]
        self.rule_keys = [(rule, self.program.longest) for rule in self.program.rules]
        program = self.program
        looks_inside = program.parts_named or "lemma" in program.computed
        in_turn = source.mode == "each"
        one_pass = not (program.recursive or source.repeat or source.within)
        self.local, self.only_adds = one_pass and not looks_inside, one_pass and not in_turn
        self.reads_own_output = source.repeat

    @cached_property
    def brackets(self) -> tuple[tuple[p.Bracket, ...], ...]:
        """For each rule, every bracket that it can build or retag with."""
        return tuple(
            tuple(self.scope.nodes_of(p.Bracket, rule.written, into_lookahead=False))
            for rule in self.rules
        )

    @cached_property
    def features_named(self) -> frozenset[str]:  # type: ignore[override]
        brackets = (each for rule in self.brackets for each in rule)
        return frozenset(str(f[0]) for b in brackets for f in (*b.features, *b.shares, *b.formulas))

    @cached_property
    def labels(self) -> frozenset[str]:
        return frozenset(b.label for rule in self.brackets for b in rule if not b.retag)

    @property
    def tags(self) -> frozenset[str]:
        return frozenset(b.label for rule in self.brackets for b in rule if b.retag)

    @cached_property
    def features(self) -> frozenset[tuple[str, str]]:
        brackets = [bracket for rule in self.brackets for bracket in rule]
        passed = ((share.feature, ANY_VALUE) for b in brackets for share in b.shares)
        computed = ((name, ANY_VALUE) for name in self.features_computed)
        rows = (row for each in self.scope.lists.values() for row in (each.rows or {}).values())
        return frozenset(passed).union(computed, *(each.features for each in brackets), *rows)

    @cached_property
    def features_computed(self) -> frozenset[str]:  # type: ignore[override]
        return frozenset(f.feature for rule in self.brackets for b in rule for f in b.formulas)

    @cached_property
    def item_tests(self) -> Sequence[p.OneItem]:
        scope = self.source.scope
        nodes = (node for rule in self.rules for node in scope.nodes(rule.written))
        return [node for node in nodes if isinstance(node, p.OneItem)]

    @cached_property
    def tested(self) -> frozenset[TagPattern]:
        """As for any scan, but a definition that many rules use is looked at once."""
        written = [rule.written for rule in self.rules]
        names = {name for pattern in written for name in self.scope.names_reached(pattern)}
        written += (self.scope.definitions[name].body for name in names)
        nodes = (node for pattern in written for node in p.walk(pattern, True))
        return frozenset(tag for n in nodes if isinstance(n, p.OneItem) for tag in n.tags)

    @cached_property
    def traits(self) -> Trait:
        traits = Trait.NEEDS_PENN_TAGS if tagset_tested(self.tested) is PENN else Trait.NONE
        rules = self.rules if self.program.parts_named else ()
        nodes = (node for rule in rules for node in self.scope.nodes(rule.written))
        return traits | Trait.NEEDS_DOCUMENTS if any(map(needs_document, nodes)) else traits

    def apply(self, sentence: Sentence) -> Sentence:
        with self._placing_errors():
            return single.run_on_sentence(self.program, sentence)

    def run(self, layer: Layer, checkpoint: Callable[[], None]) -> Layer:
        from grammardsl.engine.columnar import run_on_layer

        with self._placing_errors():
            if self.program.recursive:
                return self._run_plainly(layer, checkpoint)
            return run_on_layer(self.program, layer, checkpoint)

    def only_rules(self, indexes: Sequence[int]) -> RuleScan:
        return type(self)(self.name, replace(self.source, rules=[self.rules[i] for i in indexes]))

    def doubts(self, around: Surroundings) -> Iterable[Diagnostic]:
        return rule_doubts(self.source, self.program, self.fired, around)

    def definitions(self) -> Iterable[tuple[Path, Statement, Diagnostic | None]]:
        return definitions_in(self.source)

    def why(self, question: Question, span: Span) -> Explanation:
        found = matches.why(self.program, self.source, given(self.program, question), span)
        if found and (self.program.computes or self.program.mentions):
            found = replace(found, notes=(*found.notes, *sources_of(self.program, question, span)))
        return found or super().why(question, span)

    def why_not(self, question: Question, span: Span) -> Explanation:
        question = replace(question, before=given(self.program, question))
        return misses.why_not(self.program, self.source, self.brackets, question, span)

    def why_tagged(self, question: Question, position: int) -> Explanation:
        found = matches.why_tagged(
            self.program, self.source, given(self.program, question), position
        )
        return found or super().why_tagged(question, position)

    def fired(self, sentence: Sentence) -> set[int]:
        """The rules that do something to that input."""
        return {f.rule for _, firings, _ in single.rounds(self.program, sentence) for f in firings}

    def moves(self, question: Question) -> list[Move]:
        return list(matches.moves(self.program, self.source, given(self.program, question)))

    def _run_plainly(self, layer: Layer, checkpoint: Callable[[], None]) -> Layer:
        from grammardsl.model.columns import ints
        from grammardsl.model.layer import Firings

        outputs = []
        fired: list[int] = []
        for index, sentence in enumerate(layer.sentences()):
            checkpoint()
            offset = layer.corpus.bounds(index)[0]
            outputs.append(sentence)
            for _, firings, output in single.rounds(self.program, sentence):
                outputs[-1] = output
                for firing in firings:
                    fired += (firing.rule, offset + firing.start, offset + firing.end)
        columns = Firings(*ints(fired).reshape(-1, 3).T)
        return replace(layer.of_sentences(layer.corpus, outputs), firings=columns)

    @contextmanager
    def _placing_errors(self) -> Iterator[None]:
        try:
            yield
        except SlowRegexError as error:
            for statement, _ in self.source.patterns:
                if (at := statement.text.find(error.source)) >= 0:
                    problem = statement.problem(str(error), at, len(error.source))
                    raise GrammarError(problem) from None
            raise
