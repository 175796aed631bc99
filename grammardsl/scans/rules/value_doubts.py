"""Formulas, mentions and tables that load, and cannot give what their author meant."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice

from grammardsl.base.diagnostics import Diagnostic, did_you_mean
from grammardsl.language import patterns as p
from grammardsl.language.formulas import DOCUMENT, Earlier, PartOf, terms_in
from grammardsl.language.reading import ScanSource
from grammardsl.language.statements import Statement
from grammardsl.scans.common.abilities import Surroundings

_COLUMN_NAMES = frozenset(("value", "code", "id", "label", "type", "category", "meaning", "name"))
_ROWS_COMPARED = 20


class ValueDoubts:
    def __init__(self, source: ScanSource, around: Surroundings) -> None:
        self.source, self.around = source, around
        self.before = around.scans[: around.place + source.repeat]
        self.built = {label for scan in self.before for label in scan.labels}

    def warnings(self, used: Iterable[tuple[Statement, p.Pattern]]) -> Iterator[Diagnostic]:
        for statement, pattern in used:
            for node in p.walk(pattern):
                if isinstance(node, p.Bracket) and node.formulas:
                    yield from self._formulas(statement, node)
                elif isinstance(node, p.Mentions) and node.label not in self.built:
                    message = self._unbuilt(node.label, f"{node.text} matches nothing")
                    yield statement.problem(message, node.at, len(node.text))
                elif isinstance(node, p.ListFile) and (header := self._header(node)):
                    message = (
                        f'the first row of "{node.path.name}" looks like a header, and is matched '
                        f'as the words "{header}". To name the columns, start it with "# ".'
                    )
                    yield statement.problem(message, node.at, len(node.text))

    def _unbuilt(self, label: str, effect: str) -> str:
        scans, place = self.around[:2]
        maker = next((scan for scan in scans[place:] if label in scan.labels), None)
        advice = f" Move this rule to a scan after {maker.name}." if maker else ""
        advice = advice or did_you_mean(label, self.built)
        return f"no earlier scan builds {label}, so {effect}.{advice}"

    def _formulas(self, statement: Statement, bracket: p.Bracket) -> Iterator[Diagnostic]:
        scope, own = self.source.scope, self.around.scans[self.around.place]
        parts, features = {bracket.label, DOCUMENT, *self.built}, {*dict(bracket.features)}
        for node in scope.nodes(bracket.body, into_lookahead=False):
            if isinstance(node, p.Bracket) and not node.retag:
                parts.add(node.label)
            elif isinstance(node, p.ListFile) and node.columns:
                rows = scope.lists[node.key].rows.values()
                features.update(name for row in rows for name, _ in row)
            elif isinstance(node, p.Mentions) and node.columns:
                features.update(name for scan in self.before for name, _ in scan.features)
        given = {name for scan in (*self.before, own) for name, _ in scan.features}
        for formula in bracket.formulas:
            for term in terms_in(formula.term):
                message, name = "", ""
                if isinstance(term, Earlier) and term.label not in self.built | own.labels:
                    name = term.label
                    side = "later" if term.ahead else "earlier"
                    message = self._unbuilt(name, f"{side}({name}) has no value")
                elif isinstance(term, PartOf):
                    name = term.name
                    known = parts if term.feature or term.as_text else parts | features
                    if name not in known:
                        message = f'this bracket has no part or feature "{name}".'
                        message += did_you_mean(name, known)
                    elif name != DOCUMENT and term.feature and term.feature not in given:
                        # A part has its head word's features too, so only a likely slip is told.
                        advice = did_you_mean(name := term.feature, given)
                        message = advice and f"no rule gives the feature {name}.{advice}"
                if message:
                    start = term.at if isinstance(term, PartOf) else 0
                    at = formula.at + max(formula.text.find(name, start), 0)
                    yield statement.problem(message, at, len(name))
            features.add(formula.feature)

    def _header(self, table: p.ListFile) -> str:
        """The first row's words, if its value names a column, or is a word above numbers."""
        rows = self.source.scope.lists[table.key].rows if table.columns else {}
        values = [dict(row).get("value", "") for row in islice(rows.values(), _ROWS_COMPARED)]
        if not values[1:] or not values[0].replace(" ", "_").isidentifier():
            return ""
        named = values[0].lower() in _COLUMN_NAMES and values[0] not in values[1:]
        numbers = len(values) > 2 and all(each[:1].isdigit() for each in values[1:])
        return " ".join(next(iter(rows))) if named or numbers else ""
