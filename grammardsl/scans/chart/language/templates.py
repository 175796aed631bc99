"""Rules as flat templates: a category over a row of slots, with no choice or repetition left.

Choices and options are written out. An inner bracket, an open-ended repetition and a recursive
name each become a private category, which hands its variables up to the rule that holds it.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from grammardsl.base.diagnostics import GrammarError
from grammardsl.language import item_tests as t
from grammardsl.language import patterns as p
from grammardsl.language.printing import pattern_text
from grammardsl.language.reading import TOO_DEEP
from grammardsl.model.sentence import Features
from grammardsl.model.tag_patterns import TagPattern
from grammardsl.scans.chart.language.conditions import Condition
from grammardsl.scans.chart.language.features import is_variable, mentions
from grammardsl.scans.chart.language.reading import ChartSource

MAX_PARTS = 20_000
"""The slots of one rule, with its choices and options written out."""


class Demand(NamedTuple):
    """A feature has one of these values, or if `negated` has none of them."""

    feature: str
    values: frozenset[str]
    negated: bool

    def met(self, bundle: dict[str, str]) -> bool:
        return (bundle.get(self.feature) in self.values) != self.negated


@dataclass(frozen=True, eq=False)
class TemplateSlot:
    """A place for one child: an input item that passes `test`, or a construct of `category`.

    A test on a head word is a demand too, on a feature that is named by the test's text.
    """

    text: str
    tag: TagPattern | None = None
    test: t.ItemTest | None = None
    category: str | None = None
    demands: tuple[Demand, ...] = ()
    variables: Features = ()


Row: TypeAlias = tuple[tuple[TemplateSlot, bool], ...]
"""Slots, each with whether it is marked as the head."""


@dataclass(frozen=True)
class Template:
    rule: int
    category: str
    label: str | None
    constants: Features
    variables: Features
    slots: tuple[TemplateSlot, ...]
    head: int
    term: str | None = None
    condition: Condition | None = None

    @property
    def private(self) -> bool:
        return ":(" in self.category


class Flattener:
    """Fills `templates`, and adds what it refuses to the source's problems."""

    def __init__(self, source: ChartSource) -> None:
        self.source, self.scope = source, source.scan.scope
        self.templates: list[Template] = []
        self.head_tests: dict[str, t.ItemTest] = {}
        self._slots: dict[str, list[TemplateSlot]] = {}
        self._private: dict[str, TemplateSlot] = {}
        self._rule, self._label = 0, ""
        for self._rule, rule in enumerate(source.rules):
            self._rows: dict[p.Pattern, list[Row]] = {}
            try:
                for bracket in rule.brackets:
                    self._label = bracket.label
                    self._add(bracket.label, self.rows(bracket.body), bracket, (), rule.condition)
            except GrammarError as error:
                source.problems += error.diagnostics
            except RecursionError:
                source.problems.append(rule.statement.problem(TOO_DEEP))

    def _add(
        self,
        category: str,
        rows: list[Row],
        bracket: p.Bracket | None,
        carried: Features,
        condition: Condition | None = None,
    ) -> None:
        written = bracket.features if bracket else ()
        variables = tuple(each for each in written if is_variable(self.source.features, *each))
        constants = tuple(each for each in written if each not in variables)
        label = bracket.label if bracket and not bracket.label.startswith("_") else None
        term = bracket.term if bracket else None
        for row in filter(None, rows):
            slots, marks = zip(*row, strict=True)
            head = max((at for at, mark in enumerate(marks) if mark), default=len(row) - 1)
            shape = (constants, variables + carried, slots, head, term, condition)
            self.templates.append(Template(self._rule, category, label, *shape))

    def rows(self, pattern: p.Pattern) -> list[Row]:
        if isinstance(pattern, p.OneItem):
            return [((slot, False),) for slot in self.slots(pattern)]
        if pattern not in self._rows:
            self._rows[pattern] = list(dict.fromkeys(self._written_out(pattern)))
            self._check_size(sum(map(len, self._rows[pattern])))
        return self._rows[pattern]

    def _written_out(self, pattern: p.Pattern) -> list[Row]:
        rows: list[Row] = [()]
        match pattern:
            case p.Series():
                for part in pattern.parts:
                    rows = self._joined(rows, self.rows(part))
                return rows
            case p.Head():
                return [tuple((slot, True) for slot, _ in row) for row in self.rows(pattern.body)]
            case p.Choice():
                return [row for part in pattern.parts for row in self.rows(part)]
            case p.Name() if pattern.text not in self.scope.recursive:
                return self.rows(self.scope.definitions[pattern.text].body)
            case p.Repeat(body, least, None):
                for _ in range(least - 1):
                    rows = self._joined(rows, self.rows(body))
                return self._joined(rows, self._through_private(pattern))
            case p.Repeat(body, least, int(most)):
                found = [] if least else rows
                for count in range(1, most + 1):
                    rows = self._joined(rows, self.rows(body))
                    found = found + rows if count >= least else found
                    self._check_size(sum(map(len, found)))
                return found
            case p.Name() | p.Bracket():
                return self._through_private(pattern)
            case p.Words() if not self.scope.item_test(pattern):
                return [*map(self._phrase, self.scope.ways(pattern))]
            case p.Words() | p.Regex() | p.ListFile():
                listed = self.scope.lists[pattern.path] if isinstance(pattern, p.ListFile) else None
                head = self.scope.head_test(pattern)
                assert head is not None
                slot = TemplateSlot(pattern.text, test=t.word_test(head))
                one = ((self._slots.setdefault(pattern.text, [slot])[0], False),)
                phrases = (
                    [each for same in listed.phrases.values() for each in same] if listed else []
                )
                return [one, *map(self._phrase, sorted(phrases))]
        return []

    def _phrase(self, words: tuple[str, ...]) -> Row:
        slots = (
            TemplateSlot(f'"{word}"', test=t.word_test(t.HeadIn(frozenset([word]))))
            for word in words
        )
        return tuple(
            (self._slots.setdefault(f'"{word}"', [slot])[0], False)
            for word, slot in zip(words, slots, strict=True)
        )

    def _joined(self, firsts: list[Row], seconds: list[Row]) -> list[Row]:
        if len(firsts) > 1 or len(seconds) > 1:
            sizes = sum(map(len, firsts)) * len(seconds) + sum(map(len, seconds)) * len(firsts)
            self._check_size(sizes)
        else:
            self._check_size(sum(map(len, firsts + seconds)))
        return [first + second for first in firsts for second in seconds]

    def _check_size(self, parts: int) -> None:
        if parts > MAX_PARTS:
            message = (
                f"with its choices written out, this rule has over {MAX_PARTS:,} parts. "
                "Move some into a rule of their own, with a label that starts with _."
            )
            raise GrammarError(self.source.rules[self._rule].statement.problem(message))

    def _through_private(self, pattern: p.Repeat | p.Name | p.Bracket) -> list[Row]:
        plain = p.Repeat(pattern.body, 1, None, False) if isinstance(pattern, p.Repeat) else pattern
        category = f"{self._label}:({' '.join(pattern_text(plain).split())})"
        inside = list(self.scope.nodes(pattern))
        for node in inside:
            if isinstance(node, p.Bracket) and (node.features or node.term):
                category += "".join(f" {name}={value}" for name, value in node.features)
                category += f" {node.term!r}" if node.term else ""
        marked = not isinstance(pattern, p.Bracket) and self._marks_head(pattern, set())
        if category not in self._private:
            names = {
                v
                for n in inside
                for f, v, _ in mentions(n)
                if is_variable(self.source.features, f, v)
            }
            carried = tuple((f"${name}", name) for name in sorted(names))
            slot = self._private[category] = TemplateSlot(
                category, category=category, variables=carried
            )
            if isinstance(pattern, p.Name):
                rows = self.rows(self.scope.definitions[pattern.text].body)
            else:
                rows = [row for row in self.rows(pattern.body) if row]
            if isinstance(pattern, p.Repeat):
                rows += [((slot, marked), *row) for row in rows]
            self._add(category, rows, pattern if isinstance(pattern, p.Bracket) else None, carried)
        row = ((self._private[category], marked),)
        return [row, ()] if self.scope.can_be_empty(pattern) else [row]

    def _marks_head(self, pattern: p.Pattern, seen: set[str]) -> bool:
        if isinstance(pattern, p.Name) and pattern.text not in seen:
            seen.add(pattern.text)
            return self._marks_head(self.scope.definitions[pattern.text].body, seen)
        parts = () if isinstance(pattern, p.Bracket) else p.parts_of(pattern)
        return isinstance(pattern, p.Head) or any(self._marks_head(part, seen) for part in parts)

    def slots(self, item: p.OneItem) -> list[TemplateSlot]:
        """A slot for each of the test's tags, so that each has probabilities of its own."""
        if item.text in self._slots:
            return self._slots[item.text]
        demands, variables, fixed, texts = [], [], [], []
        for condition in item.conditions:
            subject, sign = condition.subject, "!" * condition.negated
            if isinstance(subject, tuple):
                text = "|".join(choice.text for choice in subject)
                test = self.scope.head_test(p.Choice(subject))
                assert test is not None, "checked when the scan was read"
                self.head_tests[f"~{text}"] = test
                demands.append(Demand(f"~{text}", frozenset({"yes"}), condition.negated))
            elif is_variable(self.source.features, subject.name, min(subject.values)):
                variables.append((subject.name, min(subject.values)))
                continue
            else:
                text = f"{subject.name}={'|'.join(sorted(subject.values))}"
                demands.append(Demand(subject.name, subject.values, condition.negated))
            fixed.append(condition)
            texts.append(sign + text)
        found = self._slots[item.text] = []
        for tags in [item.tags] if item.negated or not item.tags else [(tag,) for tag in item.tags]:
            names = "!" * item.negated + "|".join(map(str, tags))
            text = f"<{' '.join(filter(None, [names, *texts]))}>"
            test = self.scope.one_item(p.OneItem(tags, item.negated, tuple(fixed), text, 0))
            tag = tags[0] if tags and not item.negated else None
            found.append(TemplateSlot(text, tag, test, None, tuple(demands), tuple(variables)))
        return found
