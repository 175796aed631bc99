"""Why no parse has a construct: the smallest part that no rule builds, and the nearest rule."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from grammardsl.model.sentence import Span
from grammardsl.scans.chart.model import Production
from grammardsl.scans.chart.trial import Trial
from grammardsl.scans.common.explanation import Explanation, Part, quoted


class _Attempt(NamedTuple):
    """How far a production gets: `edges` are where it starts, and where each child ends."""

    production: int
    edges: tuple[int, ...]


class Holdings:
    """All that the rules can build in one sentence, whether or not a full parse uses it."""

    def __init__(self, trial: Trial) -> None:
        self._trial, self._grammar = trial, trial.scan.grammar
        self._ends: dict[tuple[int, int], set[int]] = defaultdict(set)
        for symbol, start, end in trial.forest.held():
            self._ends[symbol, start].add(end)

    def has(self, symbols: set[int], span: Span) -> bool:
        at = self._trial.in_items(span)
        return at is not None and any(at[1] in self._ends[symbol, at[0]] for symbol in symbols)

    def smallest_unbuilt(self, inside: Span | None = None) -> tuple[Span, set[int]] | None:
        """Among the reference's constructs that are this scan's to build, with its symbols."""
        trial = self._trial
        for span in trial.to_build:
            outside = inside and not inside.start <= span.start < span.end <= inside.end
            if outside or not trial.in_items(span):
                continue
            symbols = {n for n, labels in trial.labels.of_symbol.items() if span.label in labels}
            if not self.has(symbols, span) and (symbols or not inside):
                return span, symbols
        return None

    def unbuilt(self, span: Span, symbols: set[int]) -> Explanation:
        """That no rule builds one of those symbols there, and where the nearest one stops."""
        trial, scan = self._trial, self._trial.scan
        start, end = trial.in_items(span) or (0, 0)
        message = f"No rule builds {span.label} on {quoted(trial.before, span.start, span.end)}."
        attempts = [
            _Attempt(number, self._furthest(production, start, end))
            for number, production in enumerate(self._grammar.productions)
            if production.parent in symbols
        ]
        if not attempts:
            return Explanation("absent", message, *span[:3], scan.name, None, scan.path, 1)
        nearest = max(attempts, key=lambda attempt: self._nearness(attempt, end))
        children = self._grammar.productions[nearest.production].children
        parts = tuple(
            Part(self._grammar.symbols[child].name, *trial.in_words(*edges))
            for child, *edges in zip(children, nearest.edges, nearest.edges[1:], strict=False)
        )
        rule = scan.compiled.templates[nearest.production].rule
        statement = scan.rule_statements[rule]
        message += (
            f" The nearest, line {statement.line} of {scan.name}, {self._stop(nearest, end)}."
        )
        place = (scan.name, rule, statement.path, statement.line)
        return Explanation(
            "absent",
            message,
            span.label,
            span.start,
            span.end,
            *place,
            parts,
            (statement.text.strip(),),
        )

    def _furthest(self, production: Production, start: int, end: int) -> tuple[int, ...]:
        routes: dict[int, tuple[int, ...]] = {start: (start,)}
        furthest = routes[start]
        for place, child in enumerate(production.children, 1):
            # A rule is not near just because its first part alone takes all the words.
            last = end - (place == 1 and len(production.children) > 1 and end - start > 1)
            routes = {
                reach: (*route, reach)
                for at, route in routes.items()
                for reach in self._ends[child, at]
                if reach <= last
            }
            if routes and max(routes) >= furthest[-1]:
                furthest = routes[max(routes)]
        return furthest

    def _nearness(self, attempt: _Attempt, end: int) -> tuple[int, ...]:
        """The furthest from the left; then one that meets the right label; then the fullest."""
        children = self._grammar.productions[attempt.production].children
        at, lacking = attempt.edges[-1], children[len(attempt.edges) - 1 :]
        namesake = bool(lacking) and self._namesake(lacking[0], at, end) is not None
        ends_well = any(end in self._ends[children[-1], start] for start in range(at, end))
        return at, namesake, ends_well, -len(lacking)

    def _namesake(self, wanted: int, start: int, end: int) -> int | None:
        """A symbol that starts there with the wanted label, and other features."""
        symbols = self._grammar.symbols
        label = symbols[wanted].label
        alike = (n for n, symbol in enumerate(symbols if label else ()) if symbol.label == label)
        return next((n for n in alike if any(at <= end for at in self._ends[n, start])), None)

    def _stop(self, attempt: _Attempt, end: int) -> str:
        trial, symbols = self._trial, self._grammar.symbols
        children, edges = self._grammar.productions[attempt.production].children, attempt.edges
        at, lacking = edges[-1], children[len(edges) - 1 :]
        took = f"takes {quoted(trial.before, *trial.in_words(edges[0], at))}" if edges[1:] else ""
        if not lacking:
            return f"{took} and ends there"
        wants = f"{took}, then " * bool(took) + f"wants {symbols[lacking[0]].name}"
        if at == end:
            return f"{wants} as well"
        other = self._namesake(lacking[0], at, end)
        item = trial.given.items[at]
        met = f"{item.symbol} {quoted(trial.before, item.start, item.end)}"
        return f"{wants} and meets {met if other in (None, lacking[0]) else symbols[other].name}"
