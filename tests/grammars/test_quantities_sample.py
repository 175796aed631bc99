"""The `quantities` sample, on phrases that its own test lines and corpus do not hold."""

import pytest

import grammardsl


@pytest.fixture(scope="module")
def grammar():
    return grammardsl.load("quantities")


def test_a_dose_has_exact_offsets_and_just_two_fields(grammar):
    (row,) = grammar.extract("Take 5mg twice daily.")
    assert (row["start"], row["end"], row["text"]) == (5, 8, "5mg")
    assert row["fields"] == {"value": "5", "unit": "mg"}


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("Give 5mg-10mg now.", [{"value": ["5", "10"], "unit": "mg"}]),
        ("It costs $5 to $10.", [{"value": ["5", "10"], "unit": "$"}]),
        ("It is 4 ± 0.5 km away.", [{"value": "4", "tolerance": "0.5", "unit": "km"}]),
        ("Use at most 2 g/kg.", [{"hedge": "at most", "value": "2", "unit": "g/kg"}]),
        ("It was -7 °C.", [{"value": "-7", "unit": "°C"}]),
        ("Add 5 kg to 3 m.", [{"value": "5", "unit": "kg"}, {"value": "3", "unit": "m"}]),
        ("Take 2.5mg.", [{"value": "2.5", "unit": "mg"}]),
        ("Use 1e-5 M here.", [{"value": "1e-5", "unit": "M"}]),
        ("Walk 12 000 km.", [{"value": "12 000", "unit": "km"}]),
        ("Spin at 800 × g now.", [{"value": "800", "unit": "× g"}]),
        ("Wait 35 s for 35S.", [{"value": "35", "unit": "s"}]),
        ("We saw 12 birds.", [{"value": "12"}]),
        ("It is 9 ka BP in age.", [{"value": "9", "unit": "ka BP"}]),
        ("Use 3 × 10− 4 Pa s here.", [{"value": "3 × 10− 4", "unit": "Pa s"}]),
        ("Cut at 2, 4, 8 cm now.", [{"value": ["2", "4", "8"], "unit": "cm"}]),
        ("A JEOL 2100F showed the (111) plane.", []),
        ("By Corollary 2.1 it holds for n+1.", []),
        ("See Table 4 on CO2 and COVID-19 [12].", []),
    ],
)
def test_fields(grammar, text, fields):
    assert [row["fields"] for row in grammar.extract(text)] == fields


def test_f1_on_the_training_part_stays_above_its_floor(grammar, data):
    corpus = grammardsl.read_corpus(
        data / "quantities" / "train.jsonl", options=grammar.read_options
    )
    assert grammardsl.evaluate(grammar, corpus).overall.f1 >= 0.80
