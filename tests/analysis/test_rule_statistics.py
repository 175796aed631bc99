import pytest

from grammardsl import evaluate
from grammardsl.analysis.rule_statistics import ablate, rule_at, rule_statistics
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.base.progress import Cancelled
from grammardsl.grammars.cascade import Cascade
from grammardsl.scoring.evaluation import score_layer
from grammardsl.workspace.derived import moved_lines
from tests.building import corpus_of, grammar_of

RETAG, NOUNS = "<DT> [/NN <VB>]", ["[np <DT>? [ng <NN>]]", "[np <PRP>]", "[np <CD>]"]
CORPUS = corpus_of(
    "[np the/DT save/VB]",
    "[np that/DT] [vg works/VB]",
    "[np it/PRP] [np text/NN]",
    "unscored/NN",
)


def run(*scans, corpus=CORPUS):
    grammar = grammar_of(*scans)
    layers = Cascade(corpus).run(grammar.scans)
    return grammar.scans, layers, score_layer(layers[-1], {})


def test_rules_are_judged_by_their_brackets_and_retaggers_by_their_words():
    rules = rule_statistics(*run(RETAG, "\n".join(NOUNS)))
    assert [(r.place, r.hits, r.judged, r.share) for r in rules] == [
        ("1.scan:1", 2, 2, "~50%"),
        ("2.scan:1", 4, 3, "2/3"),
        ("2.scan:2", 1, 1, "100%"),
        ("2.scan:3", 0, 0, ""),
    ]
    first, second = rules[1].cases.lines(2)
    assert (first.words, first.label, first.wrong) == ("that works", "np", True)
    assert (second.words, second.wrong) == ("the save", False)


def test_a_repeating_rule_is_not_blamed_twice_for_an_inner_mistake():
    corpus = corpus_of("[np a/N b/N c/N]")
    (rule,) = rule_statistics(*run("repeat\n[np ^ <np|N> <N>]", corpus=corpus))
    assert (rule.hits, rule.right) == (2, 1)


def test_the_f1_lost_is_that_of_the_grammar_written_without_the_rule():
    whole = run(RETAG, "\n".join(NOUNS))
    without = [("", "\n".join(NOUNS))]
    without += [(RETAG, "\n".join(r for r in NOUNS if r != gone)) for gone in NOUNS]
    expected = [whole[2].overall.f1 - evaluate(grammar_of(*g), CORPUS).overall.f1 for g in without]
    assert [loss for _, loss in ablate(rule_statistics(*whole), *whole)] == expected
    with pytest.raises(Cancelled):
        next(ablate(rule_statistics(*whole), *whole, lambda: True))


def test_a_rule_is_named_by_any_of_its_lines():
    rules = rule_statistics(*run("# nouns\n[np <DT>\n  <NN>]"))
    assert rule_at(rules, "1.scan:3") is rules[0]
    for place, advice in [("1.scan:1", "nearest is at 1.scan:2"), ("2.scan:2", "no rules in")]:
        with pytest.raises(GrammarDslError, match=advice):
            rule_at(rules, place)


def test_lines_are_followed_through_insertions_edits_and_deletions():
    assert moved_lines([*"abcde"], [*"xaBce"]) == {0: 1, 1: 2, 2: 3, 4: 4}
