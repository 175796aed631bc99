from collections import Counter

import pytest

from grammardsl import evaluate, load, read_corpus
from grammardsl.analysis.errors import error_groups
from grammardsl.model.layer import Layer
from grammardsl.scoring.evaluation import score_layer
from tests.building import corpus_of, grammar_of


def groups_of(output, reference):
    corpus = corpus_of(f"{reference} [np x/X] [vg y/Y]")
    layer = Layer.of_sentences(corpus, [*corpus_of(f"{output} [np x/X] [vg y/Y]")])
    return [
        (g.label, g.kind, g.pattern, g.brackets, tuple(g.cases[0])[1:])
        for g in error_groups(score_layer(layer, {}))
    ]


@pytest.mark.parametrize(
    ("output", "reference", "expected"),
    [
        ("a/A b/B", "a/A [np b/B]", ("missed", "B", 1, (1, 2))),
        ("[np a/A a/A b/B]", "a/A a/A b/B", ("spurious", "A+ B", 1, (0, 3))),
        ("[vg a/A]", "[np a/A]", ("wrong label", "[vg A] → [np A]", 2, (0, 1))),
        ("a/A [np b/B]", "[np a/A b/B]", ("wrong edge", "A [B] → [A B]", 2, (0, 2))),
        ("[np a/A b/B] c/C", "a/A [np b/B c/C]", ("wrong edge", "[A B] C → A [B C]", 2, (1, 3))),
        ("a/A [np b/B] c/C", "[np a/A b/B c/C]", ("wrong edge", "A [B] C → [A B C]", 2, (0, 3))),
        ("[np a/A] [np a/A]", "[np a/A a/A]", ("split", "[A] [A] → [A A]", 3, (0, 2))),
        ("[np a/A b/B]", "[np a/A] [np b/B]", ("merged", "[A B] → [A] [B]", 3, (0, 2))),
    ],
)
def test_one_mistake_is_one_case_of_its_kind(output, reference, expected):
    assert groups_of(output, reference) == [("np", *expected)]


def test_the_commonest_group_is_first_and_helpers_are_no_errors():
    corpus = corpus_of("[np it/PRP] ./.", "[np a/NN b/NN]", "x/X [np a/NN b/NN c/NN]")
    first, second = error_groups(evaluate(grammar_of("[mark <.>]"), corpus))
    assert (first.pattern, first.count, [*first.cases]) == ("NN+", 2, [(1, 0, 2), (2, 1, 4)])
    assert (second.pattern, second.count) == ("PRP", 1)


def test_a_perfect_grammar_has_no_groups():
    assert error_groups(evaluate(grammar_of("[np <NN>]"), corpus_of("[np a/NN]"))) == []


@pytest.mark.parametrize("name", ["manual", "conll2000"])
@pytest.mark.parametrize("scans", [slice(None), slice(3, None), slice(-2)])
def test_the_groups_hold_every_wrong_bracket_once(name, scans):
    grammar = load(name)
    corpus = read_corpus(*grammar.manifest.corpus)
    layer = Layer.of_input(corpus)
    for scan in grammar.scans[scans]:
        layer = scan.run(layer, lambda: None)
    evaluation = score_layer(layer, grammar.manifest.labels)
    groups = error_groups(evaluation)
    assert sum(group.brackets for group in groups) == evaluation.errors.sum() > 0
    assert len({(g.label, g.kind, g.pattern) for g in groups}) == len(groups)
    wrong = Counter()
    for index, reference in enumerate(corpus):
        output = layer.sentence(index)
        for side, marks in zip(
            (output, reference), evaluation.marks(output, reference), strict=True
        ):
            for span, mark in zip(side.spans, marks, strict=True):
                wrong[index, span.start, span.end, span.label, mark] += 1
    listed = Counter(
        (*line.case, line.label, "spurious" if group.in_output else "missed")
        for group in groups
        for line in group.cases.lines()
    )
    assert listed <= wrong
