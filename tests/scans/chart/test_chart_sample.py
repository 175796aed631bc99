import pytest

import grammardsl
from grammardsl.grammars.manifest import locate

PAIRS = [
    ("{}/VB the/DT link/NN to/TO the/DT server/NN", "Export", "Close"),
    ("Enter/VB the/DT name/NN of/IN a/DT host/NN you/PRP {}/VBP to/TO", "log", "begin"),
]


@pytest.mark.parametrize(("frame", "first", "second"), PAIRS)
def test_the_semantic_class_alone_decides_the_attachment(frame, first, second):
    def differ(grammar):
        one, other = (grammar.parse(frame.format(verb)).brackets for verb in (first, second))
        return one != other

    lexicon = grammardsl.load("manual-chart").scans[-1].source.files["lexicon"]
    assert differ(grammardsl.load("manual-chart"))
    assert not differ(grammardsl.load(locate("manual-chart"), {lexicon: ""}))


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("The/DT files/NNS are/VBP open/JJ", "The/DT files/NNS is/VBZ open/JJ"),
        ("Word/NNP and/CC Excel/NNP are/VBP open/JJ", "Excel/NNP are/VBP open/JJ"),
        ("It/PRP remains/VBZ open/JJ", "It/PRP deletes/VBZ open/JJ"),
        ("It/PRP lets/VBZ you/PRP print/VB", "It/PRP deletes/VBZ you/PRP print/VB"),
    ],
)
def test_agreement_and_subcategorisation_rule_parses_out(good, bad):
    grammar = grammardsl.load("manual-chart")
    assert ("s", 0, len(good.split())) in grammar.parse(good).brackets
    assert ("s", 0, len(bad.split())) not in grammar.parse(bad).brackets


def test_the_weights_fit_the_trees_that_they_were_trained_on():
    grammar = grammardsl.load("manual-chart")
    assert grammardsl.evaluate(grammar, *grammar.manifest.corpus).overall.f1 > 0.95
