"""Proposing small changes to the rules that a grammar has, each with a guess at its worth.

Missed constructs vote through their causes. Spurious ones vote against the rule that built them,
its neighbours and its tags. The guesses only decide which edits are measured first.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterator
from functools import lru_cache

import numpy as np

from grammardsl.analysis.why import Trace
from grammardsl.engine import plain, plain_turns, single
from grammardsl.engine.automaton import AutomatonState, Op
from grammardsl.engine.backtracking import Matcher
from grammardsl.engine.near_misses import Target, attempt
from grammardsl.language import patterns as p
from grammardsl.language.statements import Statement
from grammardsl.learning.rules.drafts import word_text
from grammardsl.learning.rules.edits import Change, Edit, inserting, removing, replacing, written
from grammardsl.learning.rules.scan_order import swaps
from grammardsl.learning.rules.trials import Standing
from grammardsl.model.columns import Bools, Ints
from grammardsl.model.sentence import Origin, Sentence, Span
from grammardsl.model.tag_patterns import escape_tag
from grammardsl.scans.common.explanation import Explanation
from grammardsl.scans.rules.scan import RuleScan
from grammardsl.scoring.evaluation import UNSCORED

Votes = Counter[Edit]
_PARTS_TRIED = 4
_NAME_LENGTH = 48
_BARRED = re.compile(r'(!<"[^<>]*")> $')


def from_spurious(standing: Standing, focus: Bools, spared: Bools | None = None) -> Votes:
    """Delete a rule, or keep it from a neighbour or a word, where it is mostly wrong.

    `spared` marks constructs of the output that are not held against their rule.
    """
    grammar, corpus, votes = standing.grammar, standing.corpus, Votes()
    table, evaluation = standing.layers[-1].constructs, standing.evaluation
    counted = (evaluation.scored_as != UNSCORED) & standing.searched[table.start]
    if spared is not None:
        counted &= ~spared
    worth = np.where(evaluation.correct, -1, 1) * counted
    blamed = (worth > 0) & focus[table.start]
    scans = {scan.name: (index, scan) for index, scan in standing.editable.items()}
    for number in np.unique(table.origin[blamed]).tolist():
        origin = corpus.tables.origins.values[number] or Origin("")
        index, scan = scans.get(origin.scan, (0, None))
        if scan is None:
            continue
        rule, rows = scan.rules[origin.rule], np.flatnonzero(table.origin == number)
        statement, place = rule.statement, name_of(rule.statement)
        delete = Edit("delete", f"Delete {place}", (removing(grammar, statement),), 0)
        votes[delete] = int(worth[rows].sum())
        if len(rule.forms) > 1 or not scan.local:
            continue
        items, (before, bracket, _) = standing.layers[index].items, rule.forms[0]
        first = np.searchsorted(items.start, table.start[rows])
        following = items.symbol[np.searchsorted(items.start, table.end[rows])]
        words = corpus.tables.folded[1][corpus.words[items.head[first]]]
        symbols, folded = corpus.tables.symbols.values, corpus.tables.folded[0].values
        opening = bracket.at if bracket in p.walk(rule.written) else None if before else 0
        for value, gain in _worst(following, worth[rows], blamed[rows]):
            if not symbols[value]:
                continue
            test = f"!<{escape_tag(symbols[value])}>" if value else "!$"
            change = replacing(grammar, statement, len(statement.text), 0, f" {test}")
            where = f"before {test[1:]}" if value else "at the sentence's end"
            votes[Edit("context", f"Not {where}: {place}", (change,))] = gain
        for value, gain in _worst(items.symbol[first - 1], worth[rows], blamed[rows]):
            if opening is not None and not before and symbols[value]:
                tag = escape_tag(symbols[value])
                test = f"(^ | <!{tag}>)" if value else "."
                where = f"after <{tag}>" if value else "at the sentence's start"
                change = replacing(grammar, statement, opening, 0, f"{test} ")
                votes[Edit("context", f"Not {where}: {place}", (change,))] = gain
        for value, gain in _worst(words, worth[rows], blamed[rows]):
            if opening is not None:
                word = word_text(folded[value])
                if barred := _BARRED.search(statement.text, 0, opening):
                    change = replacing(grammar, statement, barred.end(1), 0, f"|{word}")
                else:
                    change = replacing(grammar, statement, opening, 0, f"!<{word}> ")
                title = f"Not starting with {word}: {place}"
                votes[Edit("exception", title, (change,), names_words=True)] = gain
    return +votes


def _worst(values: Ints, worth: Ints, blamed: Bools) -> Iterator[tuple[int, int]]:
    totals = np.bincount(values, worth) * (np.bincount(values, blamed) > 0)
    for value in np.argsort(-totals, kind="stable")[:2].tolist():
        if totals[value] > 0:
            yield value, int(totals[value])


def from_sentences(standing: Standing, focus: Bools, most: int, skip: int = 0) -> Votes:
    """Look into the errors of `most` sentences, spread over the corpus."""
    corpus, votes, right = standing.corpus, Votes(), Votes()
    sentences = np.unique(corpus.sentence_at[focus & standing.searched & standing.troubled])
    stride = max(len(sentences) // most, 1)
    for index in sentences[skip % stride :: stride][:most].tolist():
        standing.checkpoint()
        trace = Trace.of_layers(standing.grammar, standing.layers, index)
        marks = standing.evaluation.marks(trace.output, trace.reference)
        offset = corpus.bounds(index)[0]
        for span, mark in zip(trace.reference.spans, marks.reference, strict=True):
            if mark == "missed" and focus[offset + span.start]:
                for cause in trace.why_not(*span[:3]).chain():
                    votes.update(dict.fromkeys(_remedies(standing, trace, cause), 1))
        wrong = {
            s[:3] for s, m in zip(trace.output.spans, marks.output, strict=True) if m == "spurious"
        }
        missed = [
            s for s, m in zip(trace.reference.spans, marks.reference, strict=True) if m == "missed"
        ]
        makers = {s.origin.scan for s in trace.output.spans if s.origin and s[:3] in wrong}
        for place, scan in standing.editable.items():
            if scan.name in makers:
                for firing, start, bad in _judged(
                    standing, place, trace.stages[place], wrong, missed
                ):
                    edits = dict.fromkeys(_narrowings(trace, scan, firing), 1)
                    (votes if bad and focus[offset + start] else right).update(edits)
    return votes - right


def _judged(
    standing: Standing,
    place: int,
    given: Sentence,
    wrong: Collection[tuple[object, ...]],
    missed: list[Span],
) -> Iterator[tuple[plain.Firing, int, bool]]:
    """Each match of a scan, its first word, and whether it did harm."""
    if not (scan := standing.in_turn.get(place)):
        for _, firings, _ in single.rounds(standing.editable[place].program, given):
            for firing in firings:
                yield firing, firing.start, any(span[:3] in wrong for span in firing.spans)
        return
    for deed in plain_turns.deeds(scan.passes, given):
        turn = scan.passes[deed.rule]
        if turn.verb == "chink":
            bad = any(span.start < deed.end and deed.start < span.end for span in missed)
        elif turn.verb == "split":
            bad = any(span.start < deed.end < span.end for span in missed)
        elif turn.verb == "merge":
            bad = any(span.end == deed.end for span in missed)
        else:
            bad = (turn.label, deed.start, deed.end) in wrong
        yield deed.firing, deed.start, bad


def _remedies(standing: Standing, trace: Trace, cause: Explanation) -> Iterator[Edit]:
    grammar = trace.grammar
    if cause.scan is None or cause.scan not in [scan.name for scan in grammar.scans]:
        return
    index = grammar.scan_index(cause.scan)
    scan = standing.editable.get(index)
    if cause.kind == "taken":
        later = enumerate(grammar.scans[index + 1 :], index + 1)
        yield from swaps(grammar, index, [n for n, each in later if cause.label in each.labels])
    elif cause.kind == "no-rule":
        yield from swaps(grammar, index, range(max(index - 2, 0), index))
    if scan is None or cause.rule is None:
        return
    statement = scan.rules[cause.rule].statement
    if cause.kind == "outranked" and cause.rival and cause.rival.rule < cause.rule:
        rival, lines = scan.rules[cause.rival.rule].statement, written(grammar, statement)
        changes = Change(scan.path, statement.line, lines, ()), inserting(grammar, rival, lines)
        yield Edit("move", f"Move {name_of(statement)} above {name_of(rival)}", changes, 0)
    elif cause.kind == "stopped":
        yield from _loosenings(trace, scan, index, cause)
    if last := re.search(r"<[^<>]+>(?=\]+\s*$)", statement.text):
        change = replacing(grammar, statement, last.end(), 0, "+")
        yield Edit("repeat", f"Let {last[0]} repeat in {name_of(statement)}", (change,), 0)


def _loosenings(trace: Trace, scan: RuleScan, index: int, cause: Explanation) -> Iterator[Edit]:
    assert cause.rule is not None
    items = plain.flat_items(trace.stages[index])
    inside = [n for n, item in enumerate(items) if cause.start <= item.start < cause.end]
    if not inside or scan.source.within:
        return
    target = Target(cause.label, inside[0], inside[-1] + 1)
    found = attempt(
        scan.program.rules[cause.rule], Matcher(items), target, range(inside[0], -1, -1)
    )
    grammar, nodes = trace.grammar, (_item_test(scan, state) for state in found.wanted)
    met = escape_tag(items[found.position].symbol) if found.position < target.end else ""
    for node, statement in list(dict.fromkeys(filter(None, nodes)))[:_PARTS_TRIED]:
        place, end = name_of(statement), node.at + len(node.text)
        if met and node.tags and not node.negated and not node.conditions:
            change = replacing(grammar, statement, end - 1, 0, f"|{met}")
            yield Edit("widen", f"Add {met} to {node.text} in {place}", (change,))
            for choice in map(str, node.tags):
                if choice.isalpha() and met.startswith(choice) and node.text == f"<{choice}>":
                    change = replacing(grammar, statement, end - 1, 0, "*")
                    yield Edit("widen", f"Widen {node.text} to <{choice}*> in {place}", (change,))
        if scan.source.scope.item_test(dict(scan.source.patterns)[statement]):
            continue  # a class of items would stop being one
        if met:
            change = replacing(grammar, statement, node.at, 0, f"<{met}>? ")
            yield Edit("optional", f"Allow <{met}> before {node.text} in {place}", (change,))
            if found.position + 2 < target.end:
                change = replacing(grammar, statement, node.at, 0, f"<{met}>* ")
                yield Edit("optional", f"Allow <{met}>* before {node.text} in {place}", (change,))
        if statement.text[end : end + 1] not in ("?", "*", "+", "{"):
            change = replacing(grammar, statement, end, 0, "?")
            yield Edit("optional", f"Make {node.text} optional in {place}", (change,), 0)


def _narrowings(trace: Trace, scan: RuleScan, firing: plain.Firing) -> Iterator[Edit]:
    for state, index in firing.match.steps():
        node, statement = _item_test(scan, state) or (None, None)
        if node is None or statement is None or node.negated or node.conditions:
            continue
        symbol = firing.over.items[index].symbol
        others = [str(choice) for choice in node.tags if not choice.matches(symbol)]
        if others:
            change = replacing(
                trace.grammar, statement, node.at, len(node.text), f"<{'|'.join(others)}>"
            )
            dropped = "|".join(str(choice) for choice in node.tags if choice.matches(symbol))
            place = name_of(statement)
            yield Edit("narrow", f"Take {dropped} out of {node.text} in {place}", (change,), 0)


def _item_test(scan: RuleScan, state: AutomatonState) -> tuple[p.OneItem, Statement] | None:
    """The angle brackets that a state stands for, and the statement that they are written in."""
    part = state.part if state.op is Op.TAKE else None
    while isinstance(part, p.Name | p.Choice):
        part = (
            part.parts[0] if isinstance(part, p.Choice) else scan.scope.definitions[part.text].body
        )
    return (part, _homes(scan)[part]) if isinstance(part, p.OneItem) and part.text != "." else None


@lru_cache(maxsize=32)
def _homes(scan: RuleScan) -> dict[p.Pattern, Statement]:
    return {node: home for home, pattern in scan.source.patterns for node in p.walk(pattern)}


def name_of(statement: Statement) -> str:
    """A statement is named by its text, which stays true when lines above it come and go."""
    text = " ".join(statement.text.split())
    return text if len(text) <= _NAME_LENGTH else f"{text[: _NAME_LENGTH - 1]}…"
