"""`match each` scans: every rule has the whole sentence before the next, as in NLTK."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from grammardsl.engine import plain_turns
from grammardsl.engine.plain_turns import Deed, Pass
from grammardsl.engine.program import Program, compile_scan
from grammardsl.language.in_turn import turn_of
from grammardsl.language.reading import ScanSource
from grammardsl.language.rules import Rule
from grammardsl.model.sentence import Sentence, Span
from grammardsl.scans.common.explanation import Explanation, Move, Question, Rival, quoted
from grammardsl.scans.common.protocol import Scan
from grammardsl.scans.rules import matches, misses
from grammardsl.scans.rules.in_order import RuleScan

if TYPE_CHECKING:
    from grammardsl.model.layer import Layer

_DONE = {
    "": "built {label} on {words}",
    "chink": "took {words} out of {label}",
    "split": "split {label} after {words}",
    "merge": "joined the {label} that ends in {words} to the next",
}


class InTurnScan(RuleScan):
    def __init__(self, name: str, source: ScanSource) -> None:
        super().__init__(name, source)
        self.local = False
        self.key = self.passes = tuple(map(self._pass, self.rules))

    def _pass(self, rule: Rule) -> Pass:
        def compiled(only: Rule) -> Program:
            return compile_scan(self.name, replace(self.source, rules=[only]))

        whole, sequel, first, last = turn_of(rule, self.scope)
        label = rule.forms[0].bracket.label
        return Pass(
            rule.verb, label, compiled(whole), compiled(sequel) if sequel else None, first, last
        )

    def apply(self, sentence: Sentence) -> Sentence:
        with self._placing_errors():
            return plain_turns.run_on_sentence(self.name, self.passes, sentence)

    def run(self, layer: Layer, checkpoint: Callable[[], None]) -> Layer:
        from grammardsl.engine.columnar_turns import run_on_layer

        if any(automaton.recursive for automaton in self.program.rules):
            return Scan.run(self, layer, checkpoint)
        with self._placing_errors():
            return run_on_layer(self.name, self.passes, layer, checkpoint)

    def fired(self, sentence: Sentence) -> set[int]:
        return {deed.rule for deed in plain_turns.deeds(self.passes, sentence)}

    def moves(self, question: Question) -> list[Move]:
        moves = []
        for deed, after in self._history(question):
            line = self.rules[deed.rule].line
            message = f"Line {line} {self._done(deed, after)}."
            moves.append(Move(after, deed.start, deed.end, message, line))
        return moves

    def why(self, question: Question, span: Span) -> Explanation:
        changes = self._changes(question, span)
        if not changes:
            return Scan.why(self, question, span)
        deed = changes[-1]
        done = self._done(deed, question.before)
        if self.passes[deed.rule].verb:
            done += f", which left {span.label} on {quoted(question.before, *span[1:3])}"
        firing = deed.firing._replace(rule=deed.rule)
        return matches.account("built", done, span, self.program, self.source, firing)

    def why_not(self, question: Question, span: Span) -> Explanation:
        before = question.before
        if changes := self._changes(question, span):
            return self._blame("undone", "It was built, and then", changes[-1], before, span)
        near = [
            deed
            for deed in plain_turns.deeds(self.passes, before)
            if deed.start < span.end and span.start < deed.end
        ]
        if near and self.passes[near[-1].rule].verb:
            return self._blame("outranked", "It never formed:", near[-1], before, span)
        building = [
            () if turn.verb else own for turn, own in zip(self.passes, self.brackets, strict=True)
        ]
        if not any(own and own[0].label == span.label for own in building):
            return Scan.why_not(self, question, span)
        cause = misses.why_not(self.program, self.source, building, question, span)
        if cause.kind not in ("outranked", "overlapped", "preferred"):
            return cause
        opening = f"Line {cause.line} could match these words, but"
        if near:
            kind = "preferred" if near[0].rule == cause.rule else "outranked"
            return self._blame(kind, opening, near[0], before, span)
        message = f"{opening} an earlier match of {self.name} has used up its context."
        return replace(cause, kind="context", message=message, rival=None)

    def _blame(
        self, kind: str, opening: str, deed: Deed, sentence: Sentence, span: Span
    ) -> Explanation:
        rule = self.rules[deed.rule]
        return Explanation(
            kind,
            f"{opening} line {rule.line} of {self.name} {self._done(deed, sentence)}.",
            *span[:3],
            self.name,
            deed.rule,
            self.path,
            rule.line,
            notes=(rule.text,),
            rival=Rival(self.name, deed.rule, deed.start, deed.end),
            nearness=(misses.LOST,),
        )

    def _done(self, deed: Deed, sentence: Sentence) -> str:
        turn = self.passes[deed.rule]
        words = quoted(sentence, deed.start, deed.end)
        return _DONE[turn.verb].format(label=turn.label, words=words)

    def _history(self, question: Question) -> list[tuple[Deed, Sentence]]:
        return [
            (deed, plain_turns.output(self.name, self.passes, question.before, deed))
            for deed in plain_turns.deeds(self.passes, question.before)
        ]

    def _changes(self, question: Question, span: Span) -> list[Deed]:
        """The deeds that made that construct appear or disappear."""
        changes, count = [], question.before.brackets.count(span[:3])
        for deed, after in self._history(question):
            if after.brackets.count(span[:3]) != count:
                changes.append(deed)
            count = after.brackets.count(span[:3])
        return changes
