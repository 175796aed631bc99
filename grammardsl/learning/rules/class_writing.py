"""Writing a class of words into a scan: a named definition, its list, and its use in a rule.

A class joins the label's main rule where it can, so that one rule stays the whole story:

    [Disease disease-modifier* (disease-name | disease-word disease-head)] !disease-not-before
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from grammardsl.language import patterns as p
from grammardsl.language.rules import Rule
from grammardsl.learning.rules.drafts import LINE_WIDTH, plain_name
from grammardsl.learning.rules.edits import Change, Edit, appending, inserting, replacing, rewriting
from grammardsl.learning.rules.filling import Writer
from grammardsl.learning.rules.list_edits import some
from grammardsl.learning.rules.probes import Effect
from grammardsl.learning.rules.trials import Standing
from grammardsl.model.spelling import fold

_CORE = re.compile(
    r"""\[[\w$'-]+ (?:[\w-]+\* )?(?P<core>[\w-]+|\([\w\s?|",/–-]+\))(?: [\w-]+\?)?\]"""
)
"""A bracket around a class or a choice of them, with any modifiers and tail."""
_RULES_TRIED = 2


class WordClass(NamedTuple):
    """A definition, with the list that it reads if it has one."""

    name: str
    line: str
    files: tuple[Change, ...] = ()


_Placing = Callable[[str, Sequence[str]], Change]
"""The change to the scan, given a pattern that uses some definitions, and their lines."""


class ClassWriter:
    """Edits to scan `index`. `rules` are those that build most of our `label`."""

    def __init__(self, standing: Standing, index: int, label: str) -> None:
        self.standing, self.label = standing, label
        self.grammar, self.scan = self.standing.grammar, self.standing.editable[index]
        hits = np.bincount(
            self.standing.layers[index + 1].firings.rule, minlength=len(self.scan.rules)
        )
        self.rules = [
            rule
            for _, rule in sorted(enumerate(self.scan.rules), key=lambda each: -hits[each[0]])
            if len(rule.forms) == 1 and not rule.verb and rule.forms[0].bracket.label == label
            if rule.forms[0].bracket in p.walk(rule.written)
        ][:_RULES_TRIED]

    def stem(self, role: str) -> str:
        return f"{plain_name(self.label)}-{role}"

    def shaped(self, role: str, forms: Mapping[str, str]) -> WordClass:
        """A name for some expressions, each given with an instance. The scan may have one."""
        choice = " | ".join(f"/{form}/" for form in forms)
        for name, defined in self.scan.scope.definitions.items():
            if isinstance(defined.body, p.Regex) and defined.body.text == choice:
                return WordClass(name, "")
        name, instances = self.name(role), [*filter(None, forms.values())]
        return WordClass(name, f"{name} = {choice}" + f"  # {some(instances)}" * bool(instances))

    def is_free(self, role: str) -> bool:
        return self.stem(role) not in self.scan.scope.definitions

    def name(self, role: str) -> str:
        stem = self.stem(role)
        names = (stem if number == 1 else f"{stem}-{number}" for number in range(1, 1000))
        return next(name for name in names if name not in self.scan.scope.definitions)

    def listed(self, role: str, members: Sequence[str], exact: bool = False) -> WordClass:
        name = self.name(role)
        stem = name + "s" * (name.endswith(role) and not role.startswith(("not-", "comes-")))
        folder = self.scan.path.parent
        paths = (folder / f"{stem}{f'-{n}' * (n > 1)}.txt" for n in range(1, 1000))
        path = next(p for p in paths if p not in self.grammar.texts and not os.path.lexists(p))
        change = Change(path, 1, (), tuple(sorted(members, key=fold)))
        return WordClass(name, f'{name} = {"==" * exact}words("{path.name}")', (change,))

    def listing(
        self,
        kind: str,
        role: str,
        title: str,
        place: _Placing,
        rule: Rule | None = None,
        exact: bool = False,
    ) -> Writer:
        def write(members: Sequence[str]) -> Edit:
            made = self.listed(role, members, exact)
            return self.edit(kind, f"{title} {some(members)}", [made], made.name, place, rule)

        return write

    def edit(
        self,
        kind: str,
        title: str,
        classes: Sequence[WordClass],
        pattern: str,
        place: _Placing,
        rule: Rule | None = None,
    ) -> Edit:
        files = (change for each in classes for change in each.files)
        changes = (*files, place(pattern, [each.line for each in classes if each.line]))
        subject = " ".join(rule.statement.text.split()) if rule and self.rules[1:] else self.label
        return Edit(kind, f"{title}: {subject}", changes, len(classes), True)

    def as_core(self, pattern: str, lines: Sequence[str], first: bool = False) -> Change:
        """One more choice in a rule that is a choice of classes, or else a rule of its own."""
        for rule in self.rules:
            found = _CORE.search(rule.statement.text)
            if found and not rule.forms[0][0] and not re.search(r"\] [^!]", rule.statement.text):
                too_long = len(rule.statement.text.split("\n")[-1] + pattern) > LINE_WIDTH
                gap = "\n    " if too_long else " "
                choices = f"{found['core'].strip('()')}{gap}| {pattern}"
                if first:
                    choices = f"{pattern}{gap}| {found['core'].strip('()')}"
                text = rule.statement.text
                text = f"{text[: found.start('core')]}({choices}){text[found.end('core') :]}"
                return self._defining(rule, rewriting(self.grammar, rule.statement, text), lines)
        return self.as_rule(Effect(self.label).around("{}"), pattern, lines)

    def as_rule(self, form: str, pattern: str, lines: Sequence[str]) -> Change:
        gap = ("",) * bool(self.grammar.texts[self.scan.path].strip())
        return appending(
            self.grammar, self.scan.path, (*gap, *lines, *[""] * bool(lines), form.format(pattern))
        )

    def into(self, rule: Rule, at: int, form: str, pattern: str, lines: Sequence[str]) -> Change:
        change = replacing(self.grammar, rule.statement, at, 0, form.format(pattern))
        return self._defining(rule, change, lines)

    def _defining(self, rule: Rule, change: Change, lines: Sequence[str]) -> Change:
        """The rule's change with definitions above it, after any that stand there already."""
        if not lines:
            return change
        above = inserting(self.grammar, rule.statement, ())
        text, first = self.grammar.texts[self.scan.path].split("\n"), above.line - 1
        between = tuple(text[first : change.line - 1])
        if first > 1 and not text[first - 1] and re.match(r"[\w-]+\s*=", text[first - 2]):
            old, new = ("", *between, *change.old), (*lines, "", *between, *change.new)
            return Change(change.path, first, old, new)
        return Change(change.path, first + 1, above.old, (*lines, "", *between, *change.new))
