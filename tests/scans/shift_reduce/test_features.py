"""The feature language and the knowledge that it consults."""

from pathlib import Path

import pytest

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.formats.brackets import parse_brackets
from grammardsl.scans.shift_reduce.actions import parse_action
from grammardsl.scans.shift_reduce.features import read_features
from grammardsl.scans.shift_reduce.knowledge import Knowledge, read_concepts, read_frames
from grammardsl.scans.shift_reduce.state import replay

FILE = Path("f.txt")
KNOWLEDGE = Knowledge(
    read_concepts("today is-a day\nday is-a time\ntime is-a concept day\nNP is-a nominal", FILE),
    read_frames("buys: (SBJ AGENT) (OBJ PAT) (NP WHEN time)", FILE),
)
STATE = replay(
    parse_brackets("[NP They/PRP] buys/VBZ [NP a/DT book/NN] [NP today/NN]"),
    map(parse_action, ["S", "S", "S", "R 2 TO VP AS PRED (OBJ PAT)"]),
)[-1]


@pytest.mark.parametrize(
    ("feature", "value"),
    [
        ("synt of obj of -1", "NP"),
        ("word of first of obj of -1", "a"),
        ("synt of -3", ""),
        ("tense of -1", "present"),
        ("roles of -1", "OBJ+PAT+PRED"),
        ("-1 has OBJ", "yes"),
        ("-2 agrees with -1", "no"),
        ("1 is time", "yes"),
        ("-2 is nominal", "yes"),
        ("word of 1 at concept", "time"),
        ("role of -2 for -1", "AGENT"),
        ("role of 1 for -1", "WHEN"),
        ("tag before 1", "NN"),
        ("last action", "R2"),
    ],
)
def test_a_feature_reads_the_state(feature, value):
    assert read_features(feature, FILE, KNOWLEDGE).values(STATE) == [value]


def test_every_faulty_feature_is_reported_with_its_line():
    with pytest.raises(GrammarDslError) as raised:
        read_features("synt of -1\nsint of 1\n1 is tyme\nsynt of 1 &", FILE, KNOWLEDGE)
    first, second, third = map(str, raised.value.diagnostics)
    assert first == 'f.txt:2: a frame has no "sint". Did you mean "synt"?'
    assert second == 'f.txt:3: nothing is a "tyme". Did you mean "time"?'
    assert third.startswith("f.txt:4:")
