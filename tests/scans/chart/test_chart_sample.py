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
