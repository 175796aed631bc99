"""Errors by frequency: wrong brackets grouped by construct, kind and tag pattern.

One mistake often makes several wrong brackets: a noun phrase cut in two is one missed bracket
and two spurious ones. So wrong brackets are first gathered into cases, each kind taking what
the kinds before it left, and the cases are then grouped.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias, get_args

import numpy as np

from grammardsl.analysis import misfits
from grammardsl.analysis.concordance import Occurrences, shown_tags
from grammardsl.analysis.enclosing import apart, smallest_around
from grammardsl.analysis.tallying import commonest_first
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.model.columns import Ints, ints, ranges
from grammardsl.model.corpus import Corpus
from grammardsl.model.sentence import Sentence, Span
from grammardsl.scoring.evaluation import UNSCORED, Evaluation, pair_equal
from grammardsl.scoring.fields import FieldValue, Value

Kind: TypeAlias = Literal[
    "missed", "spurious", "wrong edge", "wrong label", "split", "merged", "splitting", "wrong field"
]
KINDS: tuple[Kind, ...] = get_args(Kind)
_FREE = -1
# A word's code holds its tag, whether the tag repeats, and the brackets on each side of it.
_REPEATS, _BUILT, _WANTED, _TAG = 1, 2, 8, 32
_OPENS, _CLOSES = 1, 2


@dataclass(frozen=True, eq=False, repr=False)
class ErrorGroup:
    """Cases of one kind, on one of the reference's labels, over the same tags.

    A case is the output's bracket if the kind is spurious, merged or wrong field, and else the
    reference's.
    """

    label: str
    kind: Kind
    count: int
    brackets: int
    """How many missed and spurious brackets the cases hold together."""
    _found: _Found
    _rows: Ints
    _misfit: Span | None = None
    """The first case, if the kind is splitting."""
    _field: FieldValue | None = None
    """The first case, if the kind is wrong field."""

    def __repr__(self) -> str:
        return f"<{self.count} {self.label} {self.kind}: {self.pattern}>"

    @property
    def in_output(self) -> bool:
        """Whether the cases are brackets of the output, and not of the reference."""
        return self.kind in ("spurious", "merged", "wrong field")

    @cached_property
    def cases(self) -> Occurrences:
        return self._found.cases.take(self._rows)

    @property
    def advice(self) -> str:
        """If the splitting is the cause: the first case, and what to put under `[text]`."""
        if self._misfit is None:
            return ""
        sentence = self.cases.corpus[self.cases[0].sentence]
        return f"{misfits.described(self._misfit)}. {misfits.advice(self._misfit, sentence)}"

    @cached_property
    def pattern(self) -> str:
        """The corpus's tags, as `built → wanted` if both sides have a bracket. `NN+` is a run."""
        if self._misfit:
            return misfits.cause_of(self._misfit)
        if self._field:
            return _field_pattern(self._field)
        found, row = self._found, self._rows[0]
        symbols = found.cases.corpus.tables.symbols.values
        codes = found.codes[found.edges[row] : found.edges[row + 1]].tolist()

        def drawn(side: int, label: str = "") -> str:
            return " ".join(
                f"[{label}" * bool(code & side * _OPENS)
                + (symbols[code // _TAG] or "_")
                + "+" * (code & _REPEATS)
                + "]" * bool(code & side * _CLOSES)
                for code in codes
            )

        if self.kind in ("missed", "spurious"):
            return drawn(0)
        if self.kind == "wrong label":
            built = symbols[found.built_as[row]]
            return f"{drawn(_BUILT, built + ' ')} → {drawn(_WANTED, self.label + ' ')}"
        return f"{drawn(_BUILT)} → {drawn(_WANTED)}"

    @property
    def has_pattern(self) -> bool:
        """False for words that have no tags, whose pattern says nothing."""
        return bool(self.pattern.strip("[]_+→ "))

    @property
    def title(self) -> str:
        return f"{self.label} {self.kind}: {self.pattern if self.has_pattern else self.example}"

    @property
    def example(self) -> str:
        """The first case as `pattern` draws it, with words for tags."""
        line = self.cases.line(0)
        if self._field:
            return f"[{line.words}] {self._field.contrast}"
        if self._misfit:
            marked = self._misfit.origin.term if self._misfit.origin else None
            return f'"{" ".join((marked or "").split())}" in "{line.words}"'
        found, corpus = self._found, self.cases.corpus
        assert found.wrong is not None
        wrong, members = found.wrong, np.flatnonzero(found.case == self._rows[0])
        positions = range(wrong.start[members].min(), wrong.end[members].max())

        def drawn(built: bool, label: str = "") -> str:
            own = members[wrong.built[members] == built]
            starts, ends = wrong.start[own].tolist(), wrong.end[own].tolist()
            return " ".join(
                f"[{label}" * starts.count(at)
                + corpus.tables.words.values[corpus.words[at]]
                + "]" * ends.count(at + 1)
                for at in positions
            )

        if self.kind in ("missed", "spurious"):
            before, after = line.left.split()[-1:], line.right.split()[:1]
            return " ".join([*before, drawn(self.in_output), *after])
        if self.kind == "wrong label":
            ours = corpus.tables.symbols.values[found.built_as[self._rows[0]]]
            return f"{drawn(True, ours + ' ')} → {drawn(False, self.label + ' ')}"
        return f"{drawn(True)} → {drawn(False)}"

    def to_json(self, most_cases: int | None = None) -> dict[str, object]:
        return {
            "label": self.label,
            "kind": self.kind,
            "pattern": self.pattern,
            "example": self.example,
            "count": self.count,
            "brackets": self.brackets,
            "cases": [line.to_json() for line in self.cases.lines(most_cases)],
            **({"advice": self.advice} if self._misfit else {}),
        }


def error_groups(evaluation: Evaluation) -> list[ErrorGroup]:
    """Commonest first. Every missed or spurious bracket is in exactly one case of one group."""
    corpus, table = evaluation.corpus, evaluation.layer.constructs
    spurious = (evaluation.scored_as != UNSCORED) & ~evaluation.correct
    missed = evaluation.missed
    missed[corpus.unreachable] = False
    reference = corpus.reference.take(missed)
    wrong = _Wrong(
        np.concatenate([reference.label, evaluation.scored_as[spurious]]),
        np.concatenate([reference.start, table.start[spurious]]),
        np.concatenate([reference.end, table.end[spurious]]),
        len(reference),
    )
    wrong.gather()
    written = np.concatenate([reference.label, table.label[spurious]])
    groups = (
        _groups(corpus, shown_tags(evaluation.layer), wrong, written) if len(wrong.label) else []
    )
    splitting = [each for each in _splitting_groups(corpus) if evaluation.is_scored(each.label)]
    return sorted([*splitting, *groups, *_field_groups(evaluation)], key=lambda group: -group.count)


def _field_groups(evaluation: Evaluation) -> list[ErrorGroup]:
    """Wrong fields by label, name and the shapes of the two values."""
    corpus, table = evaluation.corpus, evaluation.layer.constructs
    alike: dict[tuple[str, str], list[FieldValue]] = {}
    for each in evaluation.wrong_fields:
        alike.setdefault((each.label, _field_pattern(each)), []).append(each)
    if not alike:
        return []
    columns = np.stack([table.start, table.end, evaluation.scored_as, table.label], axis=1)
    written = {(a, b, theirs): ours for a, b, theirs, ours in columns[evaluation.correct].tolist()}
    groups, tags = [], shown_tags(evaluation.layer)
    for (label, _), own in alike.items():
        sentence, start, end = np.array([each[:3] for each in own]).T
        start, end = (corpus.sentinels[sentence] + 1 + edge for edge in (start, end))
        number = corpus.tables.symbols.number(label)
        labels = ints(written[a, b, number] for a, b in zip(start, end, strict=True))
        cases = Occurrences(corpus, start, end, labels, None, tags, {v[:3]: v for v in own})
        found, rows = _Found(cases, ints(), ints(), ints()), np.arange(len(own))
        groups.append(ErrorGroup(label, "wrong field", len(own), 0, found, rows, _field=own[0]))
    return groups


def _field_pattern(field: FieldValue) -> str:
    return f"{field.name}: {_shape(field.ours)} → {_shape(field.reference)}"


def _shape(value: Value) -> str:
    """`d` for a digit, and `x` for a run of letters."""
    if not isinstance(value, str):
        return "none" if value is None else "several"
    return re.sub(r"\d", "d", re.sub(r"[^\W\d_]+", "x", " ".join(value.split()))) or '""'


def _splitting_groups(corpus: Corpus) -> list[ErrorGroup]:
    """The spans that no rule can find, by label, cause and cure."""
    table = corpus.reference.take(corpus.unreachable)
    found = _Found(Occurrences(corpus, table.start, table.end, table.label), ints(), ints(), ints())
    groups: dict[tuple[str, str], tuple[Span, list[int]]] = {}
    for row in np.argsort(table.start, kind="stable").tolist():
        index, start, end = found.cases[row]
        label, origin = corpus.tables.symbols.values[table.label[row]], table.origin[row]
        span = Span(label, start, end, origin=corpus.tables.origins.values[origin])
        cure = misfits.advice(span, Sentence(corpus.words_of(index), ()))
        groups.setdefault((label, cure), (span, []))[1].append(row)
    return [
        ErrorGroup(span.label, "splitting", len(rows), len(rows), found, ints(rows), span)
        for span, rows in groups.values()
    ]


def of_kind(groups: list[ErrorGroup], kind: str | None) -> list[ErrorGroup]:
    if kind is not None and (kind := kind.replace("-", " ")) not in KINDS:
        kinds = ", ".join(name.replace(" ", "-") for name in KINDS)
        raise GrammarDslError(f'"{kind}" is not a kind of error. Choose from: {kinds}.')
    return [group for group in groups if kind in (None, group.kind)]


def kind_totals(groups: list[ErrorGroup]) -> dict[Kind, int]:
    """How many cases there are of each kind that occurs, commonest first."""
    totals = dict.fromkeys(KINDS, 0)
    for group in groups:
        totals[group.kind] += group.count
    return {kind: n for kind, n in sorted(totals.items(), key=lambda pair: -pair[1]) if n}


@dataclass(frozen=True, eq=False)
class _Found:
    """Every case. Case `i` has the words' codes `codes[edges[i]:edges[i + 1]]`."""

    cases: Occurrences
    built_as: Ints
    codes: Ints
    edges: Ints
    wrong: _Wrong | None = None
    case: Ints | None = None
    """The case that each of the `wrong` brackets is in."""


class _Wrong:
    """The missed brackets and then the spurious ones. Each case is led by one of its brackets."""

    def __init__(self, label: Ints, start: Ints, end: Ints, missed: int) -> None:
        self.label, self.start, self.end = label.astype(np.int64), start, end
        self.built = np.arange(len(label)) >= missed
        self.leader = np.full(len(label), _FREE)
        self.kind = self.built.astype(np.int64)  # missed or spurious, until it is found to be more
        self.low, self.high = apart(label, start), apart(label, end)

    def gather(self) -> None:
        self._pair("wrong label", apart(self.start, self.end))
        self._pieces("split", *self._free())
        self._pieces("merged", *self._free()[::-1])
        self._pair("wrong edge", self.high)
        self._pair("wrong edge", self.low)
        for side in (1, -1):
            outer, inner = self._free()[::side]
            outer, inner = self._around(outer, inner, self.low[inner] + 1)
            outer, first = np.unique(outer, return_index=True)
            self._join("wrong edge", *(outer, inner[first])[::side])
        alone = np.flatnonzero(self.leader == _FREE)
        self.leader[alone] = alone

    def _free(self) -> tuple[Ints, Ints]:
        free = self.leader == _FREE
        return np.flatnonzero(free & ~self.built), np.flatnonzero(free & self.built)

    def _join(self, kind: Kind, leaders: Ints, others: Ints) -> None:
        self.leader[leaders] = self.leader[others] = leaders
        self.kind[leaders] = KINDS.index(kind)

    def _pair(self, kind: Kind, keys: Ints) -> None:
        missed, spurious = self._free()
        theirs, ours = pair_equal(keys[missed], keys[spurious])
        self._join(kind, missed[theirs], spurious[ours])

    def _pieces(self, kind: Kind, wholes: Ints, pieces: Ints) -> None:
        """Join each whole that holds two or more pieces side by side."""
        wholes, pieces = self._around(wholes, pieces, self.high[pieces])
        last_start, first_end = np.zeros_like(self.start), self.end.copy()
        np.maximum.at(last_start, wholes, self.start[pieces])
        np.minimum.at(first_end, wholes, self.end[pieces])
        several = (last_start >= first_end)[wholes]
        self._join(kind, wholes[several], pieces[several])

    def _around(self, outer: Ints, inner: Ints, reach: Ints) -> tuple[Ints, Ints]:
        """Each inner bracket with the smallest outer one that holds it as far as `reach`."""
        at, held = smallest_around(self.low[outer], self.high[outer], self.low[inner], reach)
        return outer[at], inner[held]


def _groups(corpus: Corpus, tags: Ints, wrong: _Wrong, written: Ints) -> list[ErrorGroup]:
    leaders = np.flatnonzero(wrong.leader == np.arange(len(wrong.leader)))
    leaders = leaders[np.argsort(wrong.start[leaders], kind="stable")]
    number = np.zeros_like(wrong.leader)
    number[leaders] = np.arange(len(leaders))
    case = number[wrong.leader]
    label, kind = wrong.label[leaders], wrong.kind[leaders]
    built_as = label.copy()
    built_as[case[wrong.built]] = wrong.label[wrong.built]
    codes, edges = _codes(tags, wrong, leaders, case)
    heading = (label << 24) + (built_as << 4) + kind
    members, counts = commonest_first(np.insert(codes, edges[:-1], heading), np.diff(edges) + 1)
    cases = Occurrences(corpus, wrong.start, wrong.end, written, tags=tags).take(leaders)
    found = _Found(cases, built_as, codes, edges, wrong, case)
    firsts = np.cumsum(counts) - counts
    brackets = np.add.reduceat(np.bincount(case)[members], firsts)
    columns = (label[members[firsts]], kind[members[firsts]], counts, brackets, firsts)
    symbols = corpus.tables.symbols.values
    return [
        ErrorGroup(symbols[name], KINDS[how], count, held, found, members[first : first + count])
        for name, how, count, held, first in zip(*(c.tolist() for c in columns), strict=True)
    ]


def _codes(column: Ints, wrong: _Wrong, leaders: Ints, case: Ints) -> tuple[Ints, Ints]:
    """A code for each word that a case touches, with runs of one tag folded into one code."""
    low, high = wrong.start[leaders], wrong.end[leaders]
    np.minimum.at(low, case, wrong.start)
    np.maximum.at(high, case, wrong.end)
    edges = np.append(0, np.cumsum(high - low))
    tags = column[ranges(low, high - low)].astype(np.int64)
    opens, closes = np.zeros_like(tags), np.zeros_like(tags)
    shift = (edges[:-1] - low)[case]
    for side, rows in ((_BUILT, wrong.built), (_WANTED, ~wrong.built)):
        opens[(wrong.start + shift)[rows]] |= side * _OPENS
        closes[(wrong.end + shift)[rows] - 1] |= side * _CLOSES
    # A case starts with an opening bracket, so no run goes on from the case before.
    goes_on = (tags[1:] == tags[:-1]) & (opens[1:] == 0) & (closes[:-1] == 0)
    first = np.flatnonzero(np.append(True, ~goes_on))
    last = np.append(first[1:], len(tags)) - 1
    codes = tags[first] * _TAG + opens[first] + closes[last] + (last > first) * _REPEATS
    return codes, np.searchsorted(first, edges)
