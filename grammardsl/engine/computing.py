"""The features that a match takes from tables and computes by formulas.

Matches are worked on in the order of the text, so each can use what was built before it.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

import regex

from grammardsl.engine.automaton import Lookup
from grammardsl.engine.shapes import Piece
from grammardsl.language import patterns as p
from grammardsl.language.formulas import DOCUMENT, Call, Combined, Earlier, PartOf, Term
from grammardsl.language.functions import FUNCTIONS, find
from grammardsl.language.item_tests import SlowRegexError
from grammardsl.model.layout import written
from grammardsl.model.sentence import Features, merge_features
from grammardsl.model.spelling import fold, twin

_compiled = lru_cache(maxsize=1024)(regex.compile)
_LONGEST_VALUE = 10_000
Rows = dict[tuple[str, ...], Features]


class Built(NamedTuple):
    """A construct over the words `start:end`."""

    label: str
    start: int
    end: int
    features: Features


class Text(Protocol):
    """One document's words, by their positions."""

    def words(self, start: int, end: int) -> Sequence[str]: ...

    def layout(self, start: int, end: int) -> Sequence[int]: ...


Witness = Callable[[Built, str], None]
"""It is told how each construct came by each of its values."""


def mention_rows(mentions: p.Mentions, given: Iterable[Built], text: Text) -> Rows:
    """The document's own table: the words of each such construct, and the first one's features."""
    form, rows = twin if mentions.exact else fold, Rows()
    for each in given:
        if each.label == mentions.label:
            rows.setdefault((*map(form, text.words(each.start, each.end)),), each.features)
    return rows


class Computer:
    """Works through one document. `given` are its constructs so far, in reading order."""

    def __init__(
        self,
        text: Text,
        given: Sequence[Built],
        fields: Mapping[str, object],
        witness: Witness | None = None,
    ) -> None:
        self._text, self._given, self._fields, self._witness = text, given, fields, witness
        self._starts = [each.start for each in given]
        self._passed = 0
        self._before: dict[str, list[Built]] = defaultdict(list)
        self._found: dict[Earlier, tuple[int, Built | None, str | None]] = {}
        self._fitting: dict[Earlier, list[Built]] = {}
        self._mentions: dict[p.Mentions, Rows] = {}
        self._used: list[str] = []

    def features(
        self, shape: Sequence[Piece], plain: Sequence[Built], edge: Callable[[int], int]
    ) -> list[Features]:
        """Those of each piece. `plain` has them so far, and `edge` gives where an item starts."""
        start = min(each.start for each in plain)
        low = bisect_left(self._starts, start)
        for each in self._given[self._passed : low]:
            self._before[each.label].append(each)
        self._passed = max(self._passed, low)
        inside = self._given[low : bisect_left(self._starts, max(each.end for each in plain))]
        done: list[Built] = []
        gained: list[dict[str, str]] = []
        for piece, built in zip(shape, plain, strict=True):
            inherited = gained[piece.heir_of] if piece.heir_of >= 0 else {}
            fixed = dict(piece.bracket.features)
            own = {}
            if piece.lookups or piece.bracket.formulas:
                made = (b for b, its in zip(done, shape, strict=False) if not its.bracket.retag)
                parts = [
                    b
                    for b in (*reversed([*made]), *inside)
                    if built.start <= b.start and b.end <= built.end
                ]
                own = self._own(piece, built, parts, edge)
            gained.append({name: v for name, v in inherited.items() if name not in fixed} | own)
            done.append(
                built._replace(
                    features=merge_features(built.features, (*sorted(gained[-1].items()),))
                )
            )
        for piece, built in zip(shape, done, strict=True):
            if not piece.bracket.retag:
                self._before[built.label].append(built)
        return [each.features for each in done]

    def _own(
        self, piece: Piece, built: Built, parts: list[Built], edge: Callable[[int], int]
    ) -> dict[str, str]:
        known: dict[str, str] = {}
        for lookup, first, last in reversed(piece.lookups):
            row = self._row(lookup, edge(first), edge(last))
            known.update(row)
            if self._witness and row:
                values = ", ".join(f"{name}={value}" for name, value in row)
                words = self._spelled(edge(first), edge(last))
                self._witness(built, f'{values}: the row for "{words}" in {lookup.source.text}')
        known.update(piece.bracket.features)
        parts.sort(key=lambda part: (part.start, -part.end))
        settled = set()
        for formula in piece.bracket.formulas:
            if formula.feature not in settled:
                self._used.clear()
                value = self._value(formula.term, _Scope(built, parts, known))
                if value:
                    known[formula.feature] = value
                    settled.add(formula.feature)
                if self._witness:
                    result = f"={value}" if value else " has no value"
                    notes = "".join(f"; {note}" for note in dict.fromkeys(self._used))
                    self._witness(built, f"{formula.feature}{result}: {formula.text}{notes}")
        return known

    def _row(self, lookup: Lookup, start: int, end: int) -> Features:
        source, rows = lookup.source, lookup.rows
        if isinstance(source, p.Mentions):
            if source not in self._mentions:
                self._mentions[source] = mention_rows(source, self._given, self._text)
            rows = self._mentions[source]
        return rows.get((*map(twin if source.exact else fold, self._text.words(start, end)),), ())

    def _spelled(self, start: int, end: int) -> str:
        return written(self._text.words(start, end), self._text.layout(start, end))

    def _value(self, term: Term, scope: _Scope) -> str | None:
        if isinstance(term, str):
            return term
        if isinstance(term, PartOf):
            return self._part(term, scope)
        if isinstance(term, Earlier) and term.ahead:
            return self._later(term, scope.built.end)
        if isinstance(term, Earlier):
            return self._earlier(term, scope.built.start)
        if isinstance(term, Combined) and term.either:
            values = (self._value(each, scope) for each in term.terms)
            return next((value for value in values if value is not None), None)
        arguments = []
        for each in term.arguments if isinstance(term, Call) else term.terms:
            if (value := self._value(each, scope)) is None or len(value) > _LONGEST_VALUE:
                return None
            arguments.append(value)
        if isinstance(term, Combined):
            return "".join(arguments)
        function = FUNCTIONS[term.function]
        if not function.takes_expression:
            return function.call(*arguments)
        return _timed(function.call, *arguments)

    def _part(self, term: PartOf, scope: _Scope) -> str | None:
        if term.name in scope.known and not (term.feature or term.as_text):
            return scope.known[term.name]
        part = next((each for each in scope.parts if each.label == term.name), None)
        if part is None and term.name == DOCUMENT:
            value = self._fields.get(term.feature or "")
            found = str(value) if isinstance(value, str | int | float) and value != "" else None
            self._note(
                f"the document's {term.feature} is {found}"
                if found
                else f"the document has no {term.feature}"
            )
            return found
        if part is None and term.name == scope.built.label:
            part, term = scope.built, PartOf(term.name, term.feature, 0, not term.feature)
        if part is None:
            self._note(f"there is no {term.name} in it")
            return None
        return self._spelled(part.start, part.end) if term.as_text else self._of(part, term.feature)

    def _of(self, built: Built, feature: str | None) -> str | None:
        value = next((v for name, v in built.features if name == (feature or "value")), None)
        return self._spelled(built.start, built.end) if value is None and not feature else value

    def _earlier(self, term: Earlier, start: int) -> str | None:
        """What was looked through for one construct is not looked through again for the next."""
        before = self._before[term.label]
        reached, source, value = self._found.get(term, (0, None, None))
        waiting = len(before)
        for index in range(reached, len(before)):
            each = before[index]
            if each.end > start:
                waiting = min(waiting, index)
            elif source is None or each.end >= source.end:
                own = self._offered(each, term)
                source, value = (each, own) if own else (source, value)
        self._found[term] = waiting, source, value
        self._note_source(term, source, value)
        return value

    def _later(self, term: Earlier, end: int) -> str | None:
        if term not in self._fitting:
            own = (each for each in self._given if each.label == term.label)
            self._fitting[term] = [each for each in own if self._offered(each, term)]
        fitting = self._fitting[term]
        index = bisect_left(fitting, end, key=lambda each: each.start)
        source = fitting[index] if index < len(fitting) else None
        value = self._offered(source, term) if source else None
        self._note_source(term, source, value)
        return value

    def _offered(self, built: Built, term: Earlier) -> str | None:
        own = self._of(built, term.feature)
        return _timed(find, own, term.expression) if own and term.expression is not None else own

    def _note_source(self, term: Earlier, source: Built | None, value: str | None) -> None:
        if self._witness:
            side = "later" if term.ahead else "earlier"
            words = source and self._spelled(source.start, source.end)
            self._note(
                f'the {side} {term.label} is "{words}", which gives {value}'
                if source
                else f"no {side} {term.label} fits"
            )

    def _note(self, note: str) -> None:
        if self._witness:
            self._used.append(note)


class _Scope(NamedTuple):
    built: Built
    parts: Sequence[Built]
    known: Mapping[str, str]


def _timed(call: Callable[..., str | None], text: str, source: str, *rest: str) -> str | None:
    try:
        return call(text, _compiled(source), *rest)
    except (TimeoutError, MemoryError):
        error = SlowRegexError(f'/{source}/ takes too long on "{text[:40]}".')
        error.source = f"/{source}/"
        raise error from None
