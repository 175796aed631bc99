import pytest


def test_only_words_are_needed_and_spans_come_in_any_order(shown):
    assert shown('{"id": 4, "words": ["a"]}') == ["a"]
    assert shown('{"words": ["a", "b"], "spans": [["y", 1, 2], ["x", 0, 2]]}') == ["[x a [y b]]"]


@pytest.mark.parametrize(
    ("rest", "cause"),
    [
        ('"tags": ["DT"]', "1 entry for 3 words"),
        ('"tags": [1, 2, 3]', "must be a string"),
        ('"spans": [["np", 0, 4]]', "no slice"),
        ('"spans": [["np", 0, true]]', "[label, start, end]"),
        ('"spans": [["x", 0, 2], ["y", 1, 3]]', "cross"),
        ('"spans": [["x", 0, 2]], "heads": [2]', "head"),
        ('"tags": ["\\ud800", "", ""]', "half of a character"),
        ("", "JSON"),
    ],
)
def test_a_bad_record_is_named(fault, rest, cause):
    problem = fault('{"words": ["a"]}\n{"words": ["a", "b", "c"], ' + rest + "}\n")
    assert problem.line == 2
    assert cause in problem.message
