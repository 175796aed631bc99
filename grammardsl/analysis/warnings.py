"""Warnings about a grammar that loads: the mistakes that give no error, only worse output."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from grammardsl.analysis.hiding import blockers
from grammardsl.diagnostics import Diagnostic, counted, did_you_mean
from grammardsl.grammar import Grammar
from grammardsl.language import patterns as p
from grammardsl.language.statements import Statement
from grammardsl.scans.rules import RuleScan
from grammardsl.tag_patterns import TagPattern
from grammardsl.tagsets import tagset_of

if TYPE_CHECKING:
    from grammardsl.layer import Layer

_IDLE_RULES_LISTED = 10
"""Past this many in a scan, the corpus is too small to tell, and one warning stands for them."""


def find_warnings(
    grammar: Grammar, layers: Sequence[Layer] | None = None, checkpoint: Callable[[], object] = bool
) -> list[Diagnostic]:
    """`layers` are the corpus and each scan's output on it. They allow more warnings.

    `checkpoint` is called between steps, and may raise to abandon the work.
    """
    found = [*_unused_definitions(grammar)]
    symbols = _Symbols(grammar, layers[0] if layers else None)
    for index, scan in enumerate(grammar.scans):
        checkpoint()
        found += scan.warnings
        found += scan.warnings_after(grammar.scans[:index], layers[index] if layers else None)
        if isinstance(scan, RuleScan):
            found += symbols.warnings(index, scan)
            found += _idle_rules(grammar, index, scan, layers, checkpoint)
    order = {path: place for place, path in enumerate(grammar.files)}
    found = [replace(each, severity="warning") for each in dict.fromkeys(found)]
    return sorted(found, key=lambda d: (order.get(d.path, 0) if d.path else 0, d.line, d.column))


@lru_cache(maxsize=256)
def _used(scan: RuleScan) -> tuple[tuple[Statement, p.Pattern], ...]:
    """The patterns that the scan runs: its own, and the definitions that they reach."""
    scope = scan.source.scope
    defining = {each.statement for each in scope.definitions.values()}
    own = [each for each in scan.source.patterns if each[0] not in defining]
    names = scope.names_reached(p.Series(tuple(pattern for _, pattern in own)))
    return *own, *((scope.definitions[n].statement, scope.definitions[n].body) for n in names)


def _unused_definitions(grammar: Grammar) -> Iterator[Diagnostic]:
    every = [each for scan in grammar.scans for each in (scan, *scan.inner)]
    scans = [scan for scan in every if isinstance(scan, RuleScan)]
    used = {statement for scan in scans for statement, _ in _used(scan)}
    others = [scan.scope for scan in every if not isinstance(scan, RuleScan)]
    used |= {each.statement for scope in others for each in scope.definitions.values()}
    # A scan that is switched off may need a shared file, as may the grammar that lent one.
    manifest = grammar.manifest
    all_seen = not manifest.off and manifest.path is not None
    for scan in scans:
        for name, each in scan.source.scope.definitions.items():
            statement = each.statement
            ours = all_seen and statement.path.parent == manifest.folder
            if statement not in used and (ours or statement.path == scan.path):
                advice = ""
                if scan.source.scope.builds(each.body):
                    advice = " To make it a rule, write its name on a line of its own."
                message = f'"{name}" is defined, and no rule uses it.{advice}'
                yield statement.problem(message, statement.text.find(name), len(name))


class _Symbols:
    """Checks each tag and label in angle brackets against what can reach its scan."""

    def __init__(self, grammar: Grammar, corpus: Layer | None) -> None:
        self.scans = grammar.scans
        self.tags = {tag for s in self.scans for e in s.examples for tag in e.expected.tags}
        self.complete = corpus is not None
        if corpus is not None:
            self.tags |= corpus.tags_in_use
        self.tags.discard("")
        self.tagset = tagset_of(self.tags)

    def warnings(self, index: int, scan: RuleScan) -> Iterator[Diagnostic]:
        before = self.scans[: index + scan.program.repeat]
        known = self.tags.union(*(s.labels for s in before), *(s.tags for s in before))
        present = lru_cache(None)(lambda choice: any(map(choice.matches, known)))
        for statement, pattern in _used(scan):
            for node in p.walk(pattern):
                if not isinstance(node, p.OneItem):
                    continue
                # A class of tags is rightly wider than any one corpus.
                excused = self.tagset if any(map(present, node.tags)) else ()
                for choice in node.tags:
                    if present(choice) or any(map(choice.matches, excused)):
                        continue
                    if message := self.absence(choice, index, known):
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
    grammar: Grammar,
    index: int,
    scan: RuleScan,
    layers: Sequence[Layer] | None,
    checkpoint: Callable[[], object],
) -> Iterator[Diagnostic]:
    fired = layers[index + 1].firings.rules_seen if layers else set()
    idle = []
    for number, rule in enumerate(scan.rules):
        checkpoint()
        if number not in fired and (cause := _cannot_fire(scan, number)):
            yield rule.statement.problem(cause)
            continue
        if any(scan.source.scope.can_be_empty(form.bracket) for form in rule.forms):
            yield rule.statement.problem(
                "every part of this rule is optional, so it can match nothing, which counts as "
                "no match, and any one part is enough. Make a part required."
            )
        if layers and number not in fired:
            idle.append(number)
    if not layers or not idle:
        return
    tested = _fired_in_tests(grammar, index, scan, checkpoint)
    idle = [number for number in idle if number not in tested]
    if len(idle) > _IDLE_RULES_LISTED:
        yield scan.rules[idle[0]].statement.problem(
            f"this rule and {len(idle) - 1} more of this scan never fire on these "
            f'{counted(len(layers[0].corpus), "sentence")}. "grammardsl rules" lists them.'
        )
        return
    for number in idle:
        checkpoint()
        yield scan.rules[number].statement.problem(_never_fires(scan, number, layers[index]))


@lru_cache(maxsize=4096)
def _cannot_fire(scan: RuleScan, number: int) -> str | None:
    program = scan.program
    earlier = program.rules[:number] if scan.source.mode == "first" else ()
    found = blockers(program.rules[number], earlier)
    if found is None:
        return None
    if not found:
        return "this rule can match nothing: no items could meet all of its parts."
    lines = ", ".join(str(scan.rules[each].line) for each in sorted(found))
    return (
        f"this rule is hidden by {'line' if len(found) == 1 else 'lines'} {lines}: wherever it "
        'matches, an earlier rule matches first. Move it up, or use "match longest".'
    )


def _fired_in_tests(
    grammar: Grammar, index: int, scan: RuleScan, checkpoint: Callable[[], object]
) -> set[int]:
    before = replace(grammar, scans=grammar.scans[:index])
    fired: set[int] = set()
    for example in scan.examples:
        checkpoint()
        fired |= scan.fired(before.parse(example.given or example.expected))
    return fired


def _never_fires(scan: RuleScan, number: int, layer: Layer) -> str:
    from grammardsl.analysis.rivals import rivals

    if scan.source.mode == "each":
        return "this rule never fires on what the rules above it leave, here or in a test line."
    beaten_by: Counter[int] = rivals(scan.program, number, layer)
    if not beaten_by:
        return "this rule never fires on this corpus, or in a test line."
    line = scan.rules[beaten_by.most_common(1)[0][0]].line
    return (
        f"this rule never fires. It matches in the corpus, but is hidden by line {line}, "
        "which takes those words first."
    )
