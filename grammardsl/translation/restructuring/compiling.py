"""From a rule's brackets to its pattern and template, with every name checked."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from grammardsl.base.diagnostics import GrammarError, did_you_mean
from grammardsl.language.statements import Statement
from grammardsl.translation.restructuring.building import Template
from grammardsl.translation.restructuring.patterns import Pattern, Test
from grammardsl.translation.restructuring.rules import Rule
from grammardsl.translation.restructuring.syntax import Bracket, Token, fault
from grammardsl.translation.restructuring.vocabulary import FEATURES, KINDS, ROLES
from grammardsl.translation.tree import Cause

_MATCHED = "?"
"""The outer phrase's variable, where the rule gives it none."""
Classes = Mapping[str, frozenset[str]]


def words_of(choices: list[Token], classes: Classes, statement: Statement) -> frozenset[str]:
    words: set[str] = set()
    for choice in choices:
        if choice.kind == "string":
            words.add(choice.value.lower())
        elif choice.text in classes:
            words |= classes[choice.text]
        else:
            advice = did_you_mean(choice.text, classes) or " Put a word in quotes."
            raise fault(statement, choice, f'"{choice.text}" is not a word class above.{advice}')
    return frozenset(words)


class Compiler:
    def __init__(self, statement: Statement, classes: Classes) -> None:
        self.statement, self.classes = statement, classes
        self.phrases: dict[str, frozenset[str]] = {}
        self.values: set[str] = set()
        self.used: set[str] = set()

    def rule(self, left: Bracket, right: Bracket) -> Rule:
        if left.variable is None:
            left.variable = Token("variable", _MATCHED, left.opening.offset)
            right.variable = right.variable or left.variable
        pattern = self._pattern(left, False)
        text = " ".join(self.statement.text.split())
        cause = Cause("rule", self.statement.path, self.statement.line, text)
        return Rule(pattern, self._template(right, True), cause)

    def _pattern(self, bracket: Bracket, negated: bool) -> Pattern:
        roles = self._known(bracket.roles, ROLES, "a role")
        kinds = self._kinds(bracket)
        if bracket.variable:
            self.phrases[self._fresh(bracket.variable, negated)] = kinds
        words, features, reads = [], [], []
        for feature, choices, negation in bracket.conditions:
            if feature is None:
                words.append(
                    Test("", words_of(choices, self.classes, self.statement), not negation)
                )
                continue
            self._known([feature], FEATURES, "a feature")
            if len(choices) == 1 and choices[0].kind == "variable":
                self.values.add(self._fresh(choices[0], negated or bool(negation)))
                reads.append((feature.text, choices[0].text))
            else:
                values = frozenset(self._value(feature, choice) for choice in choices)
                features.append(Test(feature.text, values, not negation))
        return Pattern(
            roles,
            kinds,
            bracket.variable.text if bracket.variable else "",
            tuple(words),
            tuple(features),
            tuple(reads),
            tuple(self._pattern(part, negated) for part in bracket.parts if not part.negation),
            tuple(self._pattern(part, True) for part in bracket.parts if part.negation),
        )

    def _template(self, bracket: Bracket, outer: bool = False) -> Template:
        words = [c.choices[0] for c in bracket.conditions if c.feature is None]
        extras = [*bracket.roles[1:], *bracket.kinds[1:], *words[1:], bracket.negation]
        for _, choices, negation in bracket.conditions:
            extras += [negation, *choices[1:]]
        if extra := next(filter(None, extras), None):
            raise self._fault(extra, 'after "=>" a rule builds, so it has no choices and no "!".')
        if words and words[0].kind != "string":
            raise self._fault(words[0], 'after "=>" a word stands in quotes.')
        role = "".join(self._known(bracket.roles, ROLES, "a role"))
        kind = "".join(self._kinds(bracket))
        name, kinds = "", frozenset[str]()
        if bracket.variable:
            name = self._bound(bracket.variable, self.phrases, "phrase")
            if name in self.used:
                raise self._fault(bracket.variable, f'"{name}" can go to only one place.')
            self.used.add(name)
            kinds = self.phrases[name]
        elif not kind or not (role or outer):
            message = "a new phrase needs a role and a kind, as in [adjunct:adverb ...]."
            raise self._fault(bracket.opening, f"{message} An old one needs its ?name.")
        features, copies = [], []
        for feature, (choice, *_), _ in bracket.conditions:
            if feature is not None:
                self._known([feature], FEATURES, "a feature")
                if choice.kind == "variable":
                    copies.append((feature.text, self._bound(choice, self.values, "value")))
                else:
                    features.append((feature.text, self._value(feature, choice)))
        return Template(
            role,
            kind,
            name,
            words[0].value if words else None,
            tuple(features),
            tuple(copies),
            tuple(map(self._template, bracket.parts)),
            in_members=bool(kinds) and "list" not in kinds,
        )

    def _kinds(self, bracket: Bracket) -> frozenset[str]:
        for kind in bracket.kinds:
            if kind.text in ROLES - KINDS:
                raise self._fault(kind, f'"{kind.text}" is a role. Did you mean "{kind.text}:"?')
        return self._known(bracket.kinds, KINDS, "a kind of phrase")

    def _value(self, feature: Token, token: Token) -> str:
        if token.kind == "variable":
            raise self._fault(token, "a variable cannot be one of several choices.")
        if token.text == "none":
            return ""
        if allowed := FEATURES[feature.text]:
            self._known([token], allowed | {"none"}, f"a value of {feature.text}")
        return token.value

    def _known(self, tokens: list[Token], known: Collection[str], what: str) -> frozenset[str]:
        for token in tokens:
            if token.value not in known:
                advice = did_you_mean(token.value, known) or f" Use {', '.join(sorted(known))}."
                raise self._fault(token, f'"{token.value}" is not {what}.{advice}')
        return frozenset(token.value for token in tokens)

    def _fresh(self, variable: Token, negated: bool) -> str:
        if negated:
            raise self._fault(variable, 'what stands after "!" is absent, so it has no name.')
        if variable.text in self.phrases or variable.text in self.values:
            raise self._fault(variable, f'"{variable.text}" is already a name in this rule.')
        return variable.text

    def _bound(self, variable: Token, known: Collection[str], what: str) -> str:
        if variable.text not in known:
            advice = did_you_mean(variable.text, set(known) - {_MATCHED})
            raise self._fault(variable, f'"{variable.text}" names no {what} before "=>".{advice}')
        return variable.text

    def _fault(self, token: Token, message: str) -> GrammarError:
        return fault(self.statement, token, message)
