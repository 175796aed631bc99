import json
from pathlib import Path

import pytest


def explanations(run, options):
    return json.loads(run(f"why g {options} --json").out)["explanations"]


def test_with_no_span_every_error_is_explained(run):
    found = explanations(run, "--sentence 2")
    assert [(each["verdict"], each["kind"], each["text"]) for each in found] == [
        ("spurious", "built", "Save"),
        ("missed", "stopped", "the file"),
        ("spurious", "built", "file"),
    ]
    assert found[1]["instead"] == [["np", 2, 3]]
    assert found[1]["root"] == {"file": str(Path("g/np.scan")), "line": 1}


@pytest.mark.parametrize(
    ("options", "verdict", "label"),
    [
        ("--span 1:3", "correct", "np"),
        ("--span -1:", "helper", "mark"),
        ("--span :1 --label np", "absent", "np"),
    ],
)
def test_a_span_gets_its_verdict(run, options, verdict, label):
    (found,) = explanations(run, f"--sentence 1 {options}")
    assert (found["verdict"], found["label"]) == (verdict, label)


def test_the_text_gives_the_line_the_rule_and_its_parts(run):
    lines = [line.strip() for line in run("why g --sentence 1 --span 1:3").out.splitlines()]
    assert lines[-4:] == [
        f'{Path("g/np.scan")}:1: This rule built np on "old files".',
        "[np <JJ>? <NN*|PRP>]",
        "<JJ>      → old",
        "<NN*|PRP> → files",
    ]


def test_steps_run_from_the_input_to_the_output(run):
    found = json.loads(run("why g --sentence 1 --steps --json").out)
    places = [(step["scan"], step["line"]) for step in found["steps"]]
    assert places == [(None, None), ("np", 1), ("vg", 1), ("vg", 2)]
    assert found["steps"][-1]["output"] == found["output"]


def test_a_sentence_with_no_reference_is_unscored(run):
    outcome = run("why g - --span 0:1 --json", stdin="it/PRP\n")
    assert json.loads(outcome.out)["explanations"][0]["verdict"] == "unscored"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "Choose one with --sentence N"),
        ("--sentence 0", "There is no sentence 0"),
        ("--sentence 4", "has 3 sentences"),
        ("--sentence 1 --span 1-2", "--span should be A:B"),
        ("--sentence 1 --span 2:2", "holds no word"),
        ("--sentence 1 --span 0:5", "the whole sentence is 0:4"),
    ],
)
def test_a_bad_question_is_refused(run, options, message):
    outcome = run(f"why g {options}")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err


def test_the_blind_corpus_is_refused(run, append):
    Path("g/held").mkdir()
    Path("g/held/blind.txt").write_text("[np secret/JJ word/NN]\n")
    append("g/grammar.toml", 'blind = "held/blind.txt"')
    for corpus in ("g/held", "g/held/../held/blind.txt"):
        outcome = run(f"why g {corpus} --sentence 1")
        assert (outcome.status, outcome.out) == (2, "")
        assert "blind" in outcome.err
    assert "has 3 sentences" in run("why g g/gold.txt g/held --sentence 4").err
