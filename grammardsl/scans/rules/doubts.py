"""Doubts about a rule scan that loads: the mistakes that give no error, only worse output."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from grammardsl.base.diagnostics import Diagnostic, counted, did_you_mean
from grammardsl.engine.program import Program
from grammardsl.formats.reading import quoted
from grammardsl.language import patterns as p
from grammardsl.language.reading import ScanSource
from grammardsl.language.statements import Statement
from grammardsl.model.sentence import Sentence
from grammardsl.model.tag_patterns import TagPattern
from grammardsl.model.tagsets import tagset_of
from grammardsl.scans.common.abilities import Surroundings
from grammardsl.scans.common.protocol import Scan
from grammardsl.scans.rules.earlier import Earlier, Steps
from grammardsl.scans.rules.feature_doubts import FeatureDoubts
from grammardsl.scans.rules.hiding import blockers
from grammardsl.scans.rules.value_doubts import ValueDoubts

if TYPE_CHECKING:
    from grammardsl.model.layer import Layer

_Fired = Callable[[Sentence], set[int]]
_IDLE_RULES_LISTED = 10
"""Past this many in a scan, the corpus is too small to tell, and one warning stands for them."""


def rule_doubts(
    source: ScanSource, program: Program, fired: _Fired, around: Surroundings
) -> Iterator[Diagnostic]:
    """`fired` gives the rules that act on a sentence."""
    symbols = _Symbols(around.scans, around.layers[0] if around.layers else None)
    yield from symbols.warnings(around.place, source)
    yield from FeatureDoubts(source, around).warnings(_used(source))
    yield from ValueDoubts(source, around).warnings(_used(source))
    yield from _tables_as_lists(source)
    yield from _idle_rules(source, program, fired, around)


def _tables_as_lists(source: ScanSource) -> Iterator[Diagnostic]:
    for statement, pattern in _used(source) if source.scope.lists else ():
        for node in p.walk(pattern):
            if isinstance(node, p.ListFile) and (row := source.scope.lists[node.key].first_row):
                name = node.path.name
                message = (
                    f'"{name}" looks like a table, but a list takes each whole line as one phrase, '
                    f"so {quoted(row[0])} alone does not match. To match its first column, write "
                    f'table("{name}").'
                )
                yield statement.problem(message, node.at, len(node.text))


@lru_cache(maxsize=256)
def _used(source: ScanSource) -> tuple[tuple[Statement, p.Pattern], ...]:
    """The patterns that the scan runs: its own, and the definitions that they reach."""
    scope = source.scope
    defining = {each.statement for each in scope.definitions.values()}
    own = [each for each in source.patterns if each[0] not in defining]
    names = scope.names_reached(p.Series(tuple(pattern for _, pattern in own)))
    return *own, *((scope.definitions[n].statement, scope.definitions[n].body) for n in names)


def definitions_in(source: ScanSource) -> Iterator[tuple[Path, Statement, Diagnostic | None]]:
    used = {statement for statement, _ in _used(source)}
    for name, each in source.scope.definitions.items():
        statement, warning = each.statement, None
        if statement not in used:
            advice = " To make it a rule, write its name on a line of its own."
            message = f'"{name}" is defined, and no rule uses it.'
            message += advice * source.scope.builds(each.body)
            warning = statement.problem(message, statement.text.find(name), len(name))
        yield source.path, statement, warning


class _Symbols:
    """Checks each tag and label in angle brackets against what can reach its scan."""

    def __init__(self, scans: Sequence[Scan], corpus: Layer | None) -> None:
        self.scans = scans
        self.tags = {tag for s in self.scans for e in s.examples for tag in e.expected.tags}
        self.complete = corpus is not None
        if corpus is not None:
            self.tags |= corpus.tags_in_use
        self.tags.discard("")
        self.tagset = tagset_of(self.tags)

    def warnings(self, index: int, source: ScanSource) -> Iterator[Diagnostic]:
        before = self.scans[: index + source.repeat]
        known = self.tags.union(*(s.labels for s in before), *(s.tags for s in before))
        # An untagged word has the empty tag, which `<*>` matches.
        present = lru_cache(None)(lambda choice: any(map(choice.matches, ("", *known))))
        absence = lru_cache(None)(lambda choice: self.absence(choice, index, known))
        for statement, pattern in _used(source):
            for node in p.walk(pattern):
                if not isinstance(node, p.OneItem):
                    continue
                # A class of tags is rightly wider than any one corpus.
                excused = self.tagset if any(map(present, node.tags)) else ()
                for choice in node.tags:
                    if present(choice) or any(map(choice.matches, excused)):
                        continue
                    if message := absence(choice):
                        if str(choice) in source.scope.definitions:
                            message += f" For the definition of that name, write <* {choice}>."
                        at = node.text.find(str(choice))
                        extent = (at, len(str(choice))) if at >= 0 else (0, len(node.text))
                        yield statement.problem(message, node.at + extent[0], extent[1])

    def absence(self, choice: TagPattern, index: int, known: Collection[str]) -> str | None:
        name = str(choice) if choice.is_regex else "*".join(choice.pieces)
        for place, scan in enumerate(self.scans[index:]):
            if place and any(map(choice.matches, scan.labels)):
                return (
                    f"no earlier scan builds {name}. A later one does, {scan.name}: "
                    f"move it before {self.scans[index].name}."
                )
            if any(map(choice.matches, scan.labels)):
                return (
                    f"no earlier scan builds {name}, and a scan does not see its own output. "
                    'Move this rule to a later scan, or add "repeat".'
                )
        advice = did_you_mean(name, known)
        if name.islower() and not any(tag.islower() for tag in self.tags):
            sure = self.tags or advice
            return f"no earlier scan builds {name}.{advice}" if sure else None
        return f"no word is tagged {name}.{advice}" if self.complete else None


def _idle_rules(
    source: ScanSource, program: Program, acting: _Fired, around: Surroundings
) -> Iterator[Diagnostic]:
    _, index, layers, input_for, checkpoint, output_for = around
    fired = layers[index + 1].firings.rules_seen if layers else set()
    idle = []
    for number, rule in enumerate(source.rules):
        checkpoint()
        if number not in fired and (cause := _cannot_fire(source, program, number)):
            yield rule.statement.problem(cause)
            continue
        if any(source.scope.can_be_empty(form.bracket) for form in rule.forms):
            yield rule.statement.problem(
                "every part of this rule is optional, so it can match nothing, which counts as "
                "no match, and any one part is enough. Make a part required."
            )
        if layers and number not in fired:
            idle.append(number)
    if not layers or not idle:
        return
    tested: set[int] = set()
    for example in source.examples:
        checkpoint()
        if example.raw:
            tested |= output_for(example.raw).firings.rules_seen
        else:
            tested |= acting(input_for(example.given or example.expected))
    idle = [number for number in idle if number not in tested]
    if len(idle) > _IDLE_RULES_LISTED:
        yield source.rules[idle[0]].statement.problem(
            f"this rule and {len(idle) - 1} more of this scan never fire on these "
            f'{counted(len(layers[0].corpus), "sentence")}. "grammardsl rules" lists them.'
        )
        return
    for number in idle:
        checkpoint()
        yield source.rules[number].statement.problem(
            _never_fires(source, program, number, layers[index])
        )


@lru_cache(maxsize=1)
def _steps(program: Program) -> Steps:
    return Steps(program.rules)


@lru_cache(maxsize=4096)
def _cannot_fire(source: ScanSource, program: Program, number: int) -> str | None:
    earlier = Earlier(_steps(program), number) if source.mode == "first" else Earlier(Steps(()), 0)
    found = blockers(program.rules[number], earlier)
    if found is None:
        return None
    if not found:
        return "this rule can match nothing: no items could meet all of its parts."
    lines = ", ".join(str(source.rules[each].line) for each in sorted(found))
    return (
        f"this rule is hidden by {'line' if len(found) == 1 else 'lines'} {lines}: wherever it "
        'matches, an earlier rule matches first. Move it up, or use "match longest".'
    )


def _never_fires(source: ScanSource, program: Program, number: int, layer: Layer) -> str:
    from grammardsl.scans.rules.rivals import rivals

    if source.mode == "each":
        return "this rule never fires on what the rules above it leave, here or in a test line."
    beaten_by: Counter[int] = rivals(program, number, layer)
    if not beaten_by:
        return "this rule never fires on this corpus, or in a test line."
    line = source.rules[beaten_by.most_common(1)[0][0]].line
    return (
        f"this rule never fires. It matches in the corpus, but is hidden by line {line}, "
        "which takes those words first."
    )
