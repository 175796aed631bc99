"""The parser and its training, against listing every tree."""

import math
import random
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise, product

import pytest

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.scans.chart import kernels
from grammardsl.scans.chart.model import (
    ChartGrammar,
    ChartToken,
    Constraint,
    Derivation,
    Production,
    Symbol,
)
from grammardsl.scans.chart.parser import Parser
from grammardsl.scans.chart.tables import NEW_RULE
from grammardsl.scans.chart.training import TrainingSentence, expected_counts, train
from grammardsl.scans.chart.weights import HEADER, Weights, read_weights

SYMBOLS = (Symbol("a"), Symbol("b"), Symbol("x", "x"), Symbol("y", "y"), Symbol("s", "s"))
A, B, X, Y, S = range(5)


def grammar_of(*rules, starts=(S,), classes=1):
    productions = [Production(parent, tuple(rest), f"{parent} {rest}") for parent, *rest in rules]
    return ChartGrammar(SYMBOLS, tuple(productions), starts, classes)


BINARY = grammar_of((S, S, S), (S, A))


@pytest.fixture(params=["python", "numba"])
def either_kernel(request, monkeypatch):
    monkeypatch.setattr(kernels, "_WORTH_COMPILING", 0 if request.param == "numba" else math.inf)


def random_case(seed):
    draw = random.Random(seed)
    rules = {(X, A), (Y, B), (Y, X), (S, Y), (S, X, S)}
    while len(rules) < 11:
        rules.add((draw.choice([X, Y, S]), *draw.choices(range(5), k=draw.choice([2, 2, 3]))))
    grammar = grammar_of(*sorted(rules))
    weights = Weights({each.key: draw.uniform(0.05, 0.5) for each in grammar.productions})
    return grammar, weights, [ChartToken(draw.choice([(A,), (A, B)])) for _ in range(4)]


def every_parse(grammar, weights, tokens, constraint):
    """Each tree with its probability."""

    @cache
    def trees(symbol, start, end):
        if end - start == 1 and symbol in tokens[start].symbols:
            return [(Derivation(symbol, start, end), 1.0)]
        brackets = constraint.brackets if constraint and SYMBOLS[symbol].label else ()
        for label, i, j in brackets:
            misnamed = (
                constraint.labelled and (i, j) == (start, end) and label != SYMBOLS[symbol].label
            )
            if misnamed or i < start < j < end or start < i < end < j:
                return []
        found = []
        for index, rule in enumerate(grammar.productions):
            for cuts in combinations(range(start + 1, end), len(rule.children) - 1):
                if rule.parent == symbol:
                    places = zip(rule.children, pairwise([start, *cuts, end]), strict=True)
                    for parts in product(*(trees(child, *span) for child, span in places)):
                        node = Derivation(
                            symbol, start, end, index, tuple(tree for tree, _ in parts)
                        )
                        found.append(
                            (node, weights.rules[rule.key] * math.prod(p for _, p in parts))
                        )
        return found

    return dict(trees(S, 0, len(tokens)))


CONSTRAINTS = [None, Constraint((("s", 1, 4),)), Constraint((("y", 2, 4),), labelled=True)]


@pytest.mark.parametrize("constraint", CONSTRAINTS)
def test_parses_and_expected_counts_equal_enumeration(either_kernel, constraint):
    for seed in range(8):
        grammar, weights, tokens = random_case(seed)
        listed = every_parse(grammar, weights, tokens, constraint)
        forest = Parser(grammar, weights).forest(tokens, constraint)
        assert forest.count() == len(listed)
        best = forest.k_best(12)
        probabilities = [math.exp(parse.log_probability) for parse in best]
        assert probabilities == pytest.approx(sorted(listed.values(), reverse=True)[:12])
        assert probabilities == pytest.approx([listed[parse.pieces[0]] for parse in best])
        assert len(set(best)) == len(best)
        wanted, total = Counter(), sum(listed.values())
        for tree, probability in listed.items():
            for node in tree.walk():
                if node.children:
                    wanted[grammar.productions[node.production].key] += probability / total
        counts = expected_counts(grammar, TrainingSentence(tokens, constraint), weights)
        for rule in grammar.productions:
            assert counts[rule.key] == pytest.approx(wanted[rule.key])


@pytest.mark.parametrize("constraint", CONSTRAINTS[:2])
def test_the_likelihood_never_falls(constraint):
    for seed in range(3):
        examples = [TrainingSentence(random_case(other)[2], constraint) for other in range(5)]
        history = train(random_case(seed)[0], examples, passes=8, smoothing=0).log_likelihoods
        assert all(after >= before - 1e-9 for before, after in pairwise(history))
        assert history[-1] > history[0]


def test_a_count_beyond_floats_is_the_catalan_number():
    assert Parser(BINARY).forest([ChartToken((A,))] * 51).count() == math.comb(100, 50) // 51


def test_a_probability_below_floats_is_still_found():
    grammar = grammar_of((S, A, S), (S, A))
    weights = Weights({each.key: 1e-12 for each in grammar.productions})
    parse = Parser(grammar, weights).best([ChartToken((A,))] * 40)
    assert parse.complete
    assert parse.log_probability == pytest.approx(40 * math.log(1e-12))


def test_a_unary_cycle_stacks_up_to_the_limit():
    grammar = replace(grammar_of((S, S), (S, A)), unary_limit=3)
    assert Parser(grammar).forest([ChartToken((A,))]).count() == 3


def test_without_a_full_parse_the_fewest_pieces_come_back():
    tokens = [
        ChartToken((A,)),
        ChartToken((A,)),
        ChartToken(()),
        ChartToken((B,)),
        ChartToken((A,)),
    ]
    parse = Parser(BINARY).best(tokens)
    assert not parse.complete
    assert [(n.symbol, n.start, n.end) for n in parse.pieces] == [(S, 0, 2), (B, 3, 4), (S, 4, 5)]
    assert (S, 0, 2) in Parser(BINARY).forest(tokens).held()


def test_an_exact_constraint_demands_every_stacked_bracket():
    grammar = grammar_of((S, X), (S, A), (X, A))
    exact = Constraint((("s", 0, 1), ("x", 0, 1)), labelled=True, exact=True)
    counts = expected_counts(grammar, TrainingSentence([ChartToken((A,))], exact))
    assert [counts[each.key] for each in grammar.productions] == pytest.approx([1, 0, 1])


def test_hidden_classes_learn_which_word_goes_with_which_label(tmp_path):
    grammar = grammar_of((S, X), (S, Y), (X, A), (Y, A), classes=2)
    examples = [
        TrainingSentence(
            [ChartToken((A,), word)], Constraint((("s", 0, 1), (label, 0, 1)), True, exact=True)
        )
        for word, label in [("ex", "x"), ("why", "y")] * 20
    ]
    path = tmp_path / "g.weights"
    path.write_text(train(grammar, examples, passes=1, models=2).weights.to_text())
    parser = Parser(grammar, read_weights(path))
    chosen = [parser.best([ChartToken((A,), word)]).pieces[0].children[0] for word in ("ex", "why")]
    assert [node.symbol for node in chosen] == [X, Y]
    edited = Parser(grammar_of((S, X), (X, A), (S, S, B), classes=2), read_weights(path))
    assert edited.best([ChartToken((A,), "ex"), ChartToken((B,), "new")]).complete


def test_an_edit_keeps_old_weights_and_gives_new_rules_the_default():
    weights = train(
        BINARY, [TrainingSentence([ChartToken((A,))] * 2)], passes=1, smoothing=0
    ).weights
    edited = Parser(grammar_of((S, B), (S, S, S), (S, A)), weights)
    parse = edited.best([ChartToken((A,)), ChartToken((B,))])
    assert math.exp(parse.log_probability) == pytest.approx(1 / 3 * 2 / 3 * NEW_RULE)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("grammardsl chart weights 2\nend\n", "starts with"),
        (f"{HEADER}\nrule\t0.5\tk\n", "cut short"),
        (f"{HEADER}\nrule\tnan\tk\nend\n", ":2.*damaged"),
    ],
)
def test_a_bad_weights_file_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "w").write_text(text)
    with pytest.raises(GrammarDslError, match=message):
        read_weights(tmp_path / "w")


def test_without_numba_small_work_runs_and_large_work_names_the_extra(monkeypatch):
    monkeypatch.setattr(kernels, "_compiled", lambda kernel: None)
    assert Parser(BINARY).forest([ChartToken((A,))] * 5).count() == 14
    with pytest.raises(GrammarDslError, match=r"grammardsl\[chart\]"):
        Parser(BINARY).best([ChartToken((A,))] * 400)


@pytest.mark.parametrize("seed", range(8))
def test_pairing_with_all_symbols_agrees_with_going_rule_by_rule(seed, monkeypatch):
    monkeypatch.setattr(kernels, "_WORTH_COMPILING", math.inf)
    grammar, weights, tokens = random_case(seed)
    found = []
    for dense in (0, 1000):
        monkeypatch.setattr(kernels, "_DENSE", dense)
        forest = Parser(grammar, weights).forest(tokens)
        found.append((forest.k_best(5), forest.count(), forest.log_probability()))
    assert found[1] == (*found[0][:2], pytest.approx(found[0][2]))
