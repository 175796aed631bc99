"""Why a chart scan's output lacks a construct: its parse is absent, or it is outranked.

The cure for the first is a rule. That for the second is training, or a finer mnemonic.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import TYPE_CHECKING

from grammardsl.model.sentence import Span
from grammardsl.scans.chart.absence import Holdings
from grammardsl.scans.chart.consistency import crossed
from grammardsl.scans.chart.language.items import Built, ChartAnalysis
from grammardsl.scans.chart.model import Constraint
from grammardsl.scans.chart.trial import Trial
from grammardsl.scans.common.explanation import Explanation, quoted, taken_by
from grammardsl.scans.common.parses import shown_count, shown_probability

if TYPE_CHECKING:
    from grammardsl.scans.chart.parser import Forest

SEARCHED = 200
"""How many of the best parses are searched for a construct, and for a parse's rank."""
_DIFFERENCES_SHOWN = 6
_HELD = (1 << 20,)
"""What the chart holds is nearer than any rule that stopped."""


def why_not(trial: Trial, span: Span) -> Explanation:
    scan = trial.scan
    if trial.obstacle:
        line = (scan.source.places.get("limit") or scan.source.places["match"]).line
        return Explanation("unparsed", trial.obstacle, *span[:3], scan.name, None, scan.path, line)
    if not trial.in_items(span):
        divided = (
            s
            for s in trial.before.spans
            if s.start < span.start < s.end or s.start < span.end < s.end
        )
        return taken_by(next(divided), span, (0,))
    holdings = Holdings(trial)
    symbols = {n for n, symbol in enumerate(scan.grammar.symbols) if symbol.label == span.label}
    if not holdings.has(symbols, span):
        return _unbuilt(trial, holdings, span, symbols)
    covered = trial.covered(labelled=True)
    gap = None if covered else holdings.smallest_unbuilt()
    because = holdings.unbuilt(*gap) if gap else None
    if rival := _best_with(trial, span, covered):
        return replace(_outranked(trial, span, *rival), because=because)
    count = trial.forest.count()
    if not count:
        fate = "no parse spans the sentence, and the best pieces leave it out"
    elif count <= SEARCHED:
        fate = "no full parse uses it"
    else:
        fate = f"none of the best {SEARCHED} parses uses it"
    message = f"The rules build {span.label} there, but {fate}."
    kind = "absent" if because or count <= SEARCHED else "outranked"
    return Explanation(
        kind, message, *span[:3], scan.name, None, scan.path, because=because, nearness=_HELD
    )


def _unbuilt(trial: Trial, holdings: Holdings, span: Span, symbols: set[int]) -> Explanation:
    own = holdings.unbuilt(span, symbols)
    own = replace(own, nearness=(sum(part.end - part.start for part in own.parts),))
    smallest = holdings.smallest_unbuilt(span)
    if smallest is None or (smallest[0][1:3] == span[1:3] and smallest[1] & symbols):
        return own
    part = smallest[0]
    words = quoted(trial.before, part.start, part.end)
    message = f"No parse has it. Its smallest missing part is {part.label} on {words}."
    return replace(own, message=message, parts=(), notes=(), because=holdings.unbuilt(*smallest))


def _best_with(trial: Trial, span: Span, covered: bool) -> tuple[ChartAnalysis, Built] | None:
    """The likeliest parse with the construct: a correct one if there is any."""
    around = Constraint(((span.label, *(trial.in_items(span) or (0, 0))),))

    def having(forest: Forest) -> Iterator[tuple[ChartAnalysis, Built]]:
        for parse in forest.k_best(SEARCHED):
            analysis = trial.scan.write(trial.given, parse)
            if built := next((each for each in analysis.built if each.span[:3] == span[:3]), None):
                yield analysis, built

    wanted = trial.reference is not None and not crossed(*span[1:3], trial.reference.spans)
    close = [trial.within(labelled=True, exact=exact) for exact in (False, True) if wanted]
    correct = (each for forest in close for each in having(forest) if trial.judge(each[0]).label)
    others = map(having, [trial.scan.parser.forest(trial.given.tokens, around), *close])
    return next(chain(correct if covered else (), *others), None)


def _outranked(trial: Trial, span: Span, loser: ChartAnalysis, built: Built) -> Explanation:
    scan, winner = trial.scan, trial.scan.analyse(trial.before)
    ranked = [parse.pieces for parse in trial.forest.k_best(SEARCHED)]
    place = loser.parse.pieces
    rank = ranked.index(place) + 1 if place in ranked else f"below {len(ranked)}"
    low, high = (shown_probability(each.log_probability) for each in (loser, winner))
    subject = "The correct parse" if trial.judge(loser).label else "The best parse with it"
    message = (
        f"{subject} is outranked: it ranks {rank} of {shown_count(trial.forest.count())}, "
        f"with p = {low} against {high}."
    )
    if low == high and not scan.weights.rules:
        message += " The scan is not trained."
    if crossing := crossed(span.start, span.end, winner.sentence.spans):
        words = quoted(trial.before, crossing.start, crossing.end)
        message += f" The winner has {crossing.label} on {words}."
    notes = (
        *_differences(trial, "Only in the winner:", winner, loser),
        *_differences(trial, "Only in this parse:", loser, winner),
    )
    statement = scan.rule_statements[built.rule]
    where = (scan.name, built.rule, statement.path, statement.line)
    return Explanation(
        "outranked", message, span.label, span.start, span.end, *where, notes=notes, nearness=_HELD
    )


def _differences(
    trial: Trial, title: str, one: ChartAnalysis, other: ChartAnalysis
) -> Iterator[str]:
    """The productions that one parse uses and the other does not, with their probabilities."""

    def use(built: Built) -> tuple[int | None, int, int]:
        return built.node.production, built.span.start, built.span.end

    scan, theirs = trial.scan, set(map(use, other.built))
    own = [built for built in reversed(one.built) if use(built) not in theirs]
    weights = dict(zip(scan.parser.tables.productions, scan.parser.plain.tolist(), strict=True))
    yield from [title] * bool(own)
    for node, span, rule, _ in islice(own, _DIFFERENCES_SHOWN):
        assert node.production is not None
        key, words = scan.grammar.productions[node.production].key, quoted(trial.before, *span[1:3])
        line = scan.rule_statements[rule].line
        yield f"  {weights[node.production]:<7.3g} {key}, line {line}, on {words}"
    if len(own) > _DIFFERENCES_SHOWN:
        yield f"  … and {len(own) - _DIFFERENCES_SHOWN} more"
