"""Every miss has a cause, and the cause holds when it is checked by other means."""

from dataclasses import replace
from functools import cache
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import grammardsl
from grammardsl.analysis.why import Trace
from grammardsl.engine import plain, single
from grammardsl.engine.automaton import Automaton, Look, Op
from grammardsl.engine.backtracking import Matcher
from grammardsl.grammars.cascade import Cascade
from grammardsl.language.patterns import Edge
from grammardsl.scans.rules.matches import part_text
from grammardsl.scoring.evaluation import score_layer
from tests.building import corpus_of, grammar_of


@cache
def without_conditions(rule):
    freed = [replace(s, guard=None) if isinstance(s.guard, Look | Edge) else s for s in rule.states]
    return Automaton(freed, rule.entry)


def waiting_after(rule, matcher, first, last):
    """The states in which the rule can be after those items, by plain subset construction."""
    current = {rule.entry}
    for position in range(first, last + 1):
        closed, stack = set(), list(current)
        while stack:
            if (number := stack.pop()) > 1 and number not in closed:
                closed.add(number)
                state = rule.states[number]
                if state.op is Op.FORK:
                    stack += (state.then, state.other)
                elif state.op is not Op.TAKE and (
                    state.guard is None or matcher.holds(state.guard, position)
                ):
                    stack.append(state.then)
        states = [rule.states[number] for number in closed]
        if position < last:
            item = matcher.items[position]
            current = {s.then for s in states if s.op is Op.TAKE and s.test.passes(item)}
    return states


def fired(layer, offset, rule):
    firings = layer.firings
    rows = (firings.rule == rule) & (firings.start >= offset) & (firings.start < offset + 1000)
    return set(zip(firings.start[rows] - offset, firings.end[rows] - offset, strict=True))


def replay(trace, cause):
    grammar, offset = trace.grammar, trace.layers[0].corpus.bounds(trace.index)[0]
    if cause.kind == "no-rule":
        assert cause.scan or all(cause.label not in scan.labels for scan in grammar.scans)
        return
    index = grammar.scan_index(cause.scan)
    scan, before, after = grammar.scans[index], trace.stages[index], trace.stages[index + 1]
    assert cause.line == scan.rules[cause.rule].line
    assert f"ine {cause.line} of {cause.scan}" in cause.message or scan.program.within
    if cause.kind in ("taken", "retagged"):
        span = cause.taker or cause
        firings = fired(trace.layers[index + 1], offset, cause.rule)
        assert any(start <= span.start and span.end <= end for start, end in firings)
        if cause.taker:
            assert span[:3] in after.brackets and span[:3] != (cause.label, cause.start, cause.end)
            assert span.start < cause.end
        else:
            assert before.tags[cause.start] != after.tags[cause.start] == cause.label
        return
    assert (cause.label, cause.start, cause.end) not in after.brackets
    if cause.kind == "needs":
        assert cause.needs[:3] in trace.reference.brackets
        assert cause.needs[:3] not in before.brackets and cause.because
        return
    inputs = [before] + [
        each[2] for each in single.rounds(scan.program, before) if scan.program.repeat
    ]
    lists = [over for each in inputs for over in plain.item_lists(scan.program, each)]
    if scan.program.within and not cause.parts and cause.position is None:
        assert not any(
            o.items[0].start <= cause.start < cause.end <= o.items[-1].end for o in lists
        )
    else:
        assert any(holds(scan, cause, over.items) for over in lists), cause.message
    if cause.rival:
        assert cause.rival[2:] in fired(trace.layers[index + 1], offset, cause.rival.rule)
        assert cause.rival.start <= cause.parts[0].start < cause.rival.end


def holds(scan, cause, items):
    rule, matcher = scan.program.rules[cause.rule], Matcher(items)
    edges = {item.start: place for place, item in enumerate(items)} | {items[-1].end: len(items)}
    words = cause.parts[0][1:3] if cause.parts else (cause.position, cause.position)
    if not edges.keys() >= set(words):
        return False
    first, last = (edges[word] for word in words)

    def can_match(automaton):
        return last in [match.end for match in matcher.all_matches(automaton, first)]

    if cause.kind == "context":
        outer = words == (cause.start, cause.end) and len(scan.brackets[cause.rule]) == 1
        return can_match(without_conditions(rule)) and not (outer and can_match(rule))
    if cause.kind != "stopped":
        return can_match(rule)
    states = waiting_after(rule, matcher, first, last)
    if " and met " not in cause.message:
        return last == first or states or can_match(rule)
    wanted = cause.message.partition("wanted ")[2].partition(" and met ")[0]
    met = items[last] if last < len(items) else None

    def is_listed(state):
        text, names = part_text(state, scan.source)
        choices = [each in wanted for each in text.split(" | ")]
        return any(choices) or not set(names).isdisjoint(wanted.replace(",", " ").split())

    return any(
        is_listed(state)
        for state in states
        if (state.op is Op.TAKE and not (met and state.test.passes(met)))
        or (state.guard and not matcher.holds(state.guard, last))
    )


def replay_every_miss(grammar, corpus):
    layers = Cascade(corpus).run(grammar.scans)
    evaluation = score_layer(layers[-1], grammar.manifest.labels)
    explained = 0
    for index in np.flatnonzero(evaluation.errors).tolist():
        trace = Trace.of_layers(grammar, layers, index)
        marks = evaluation.marks(trace.output, trace.reference).reference
        for span, mark in zip(trace.reference.spans, marks, strict=True):
            if mark == "missed":
                explained += 1
                for cause in trace.why_not(*span[:3]).chain():
                    replay(trace, cause)
    assert explained == evaluation.overall.reference - evaluation.overall.correct


@pytest.mark.parametrize("sample", ["manual", "conll2000"])
def test_every_miss_of_a_sample_on_its_first_training_sentences_has_a_true_cause(sample, data):
    sentences = [*islice(grammardsl.read_corpus(data / sample / "train.txt"), 500)]
    replay_every_miss(grammardsl.load(sample), grammardsl.Corpus.from_sentences(sentences))


ATOMS = st.sampled_from(["<A>", "<B>", "<A|B>", "<x>", "<y>", ".", "[y <B>]", "!<A> ."])
PARTS = st.builds("({}){}".format, ATOMS, st.sampled_from(["", "", "?", "+", "*?"]))
RULES = st.builds(
    "{}[{} {}] {}".format,
    st.sampled_from(["", "", "<A> ", "^ "]),
    st.sampled_from("xy"),
    st.lists(PARTS, min_size=1, max_size=3).map(" ".join),
    st.sampled_from(["", "", "<B>", "!<A>"]),
)
SCANS = st.builds(
    lambda setting, rules: "\n".join([setting, *rules]),
    st.sampled_from(["", "", "match longest"]),
    st.lists(RULES, min_size=1, max_size=3),
)
REFERENCES = corpus_of(
    "[x a/A [y b/B]] [y a/A a/A] b/B",
    "b/B [y [x b/B a/A] c/C] [x b/B]",
    "[x [y a/A] [y b/B b/B]] a/A",
)


@settings(max_examples=100)
@given(st.lists(SCANS, min_size=1, max_size=2))
def test_every_miss_of_a_random_grammar_has_a_true_cause(scans):
    replay_every_miss(grammar_of(*scans), REFERENCES)
