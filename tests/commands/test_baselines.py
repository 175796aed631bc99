import json
from pathlib import Path

import pytest


@pytest.fixture
def baseline(run):
    assert run("test g --save-baseline b.json").status == 0
    return Path("b.json")


def test_a_baseline_has_a_version_and_a_line_for_each_wrong_sentence(baseline):
    text = baseline.read_text()
    assert json.loads(text)["version"] == 1
    assert '\n    "2": ["spurious np 0:1", "missed np 1:3", "spurious np 2:3"]\n' in text


def test_one_construct_falling_fails_though_overall_f1_rises(run, baseline):
    Path("g/np.scan").write_text("[np <DT|JJ> <NN*> | <PRP>]")
    Path("g/vg.scan").write_text("[vg <MD>]")
    status, out, _ = run("test g --baseline b.json")
    assert status == 1
    assert "vg.f1 fell from 1.0000 to 0.0000" in out
    assert "▲42.86" in out  # np, from 4/7 to 1
    assert "gold.txt:1: sentence 1\n  Print old files .\n  ○ missed   [vg Print]" in out
    changes = json.loads(run("test g --baseline b.json --json").out)["baseline"]
    assert changes["delta"]["f1"] == pytest.approx(6 / 7 - 2 / 3, abs=1e-6)
    assert changes["fixed"] == [2]
    assert [each["new_errors"] for each in changes["broken"]] == [["missed vg 0:1"]]


def test_one_file_for_both_options_is_a_ratchet(run, baseline):
    ratchet = "test g --baseline b.json --save-baseline b.json"
    Path("g/np.scan").write_text("[np <DT|JJ> <NN*> | <PRP>]")
    assert run(ratchet).status == 0
    assert json.loads(baseline.read_text())["errors"] == {}
    Path("g/np.scan").write_text("[np <PRP>]")
    assert run(ratchet).status == 1
    assert json.loads(baseline.read_text())["errors"] == {}


def test_a_converted_corpus_is_the_same_corpus(run, baseline):
    columns = run("convert g/gold.txt --to conll").out
    assert run("test g - --baseline b.json", columns).status == 0


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("[np it/PRP]", "", "that had 3 sentences, 8 tokens, and this has 2 sentences, 7 tokens"),
        ("old", "new", "the words differ"),
        ("[np it", "[vg it", "the reference differ"),
    ],
)
def test_a_baseline_of_another_corpus_is_refused(run, baseline, old, new, cause):
    other = Path("g/gold.txt").read_text().replace(old, new)
    status, out, err = run("test g - --baseline b.json", other)
    assert (status, out) == (2, "")
    assert err.startswith("b.json: this baseline comes from another corpus")
    assert cause in err


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("grammardsl", "other", "is not a baseline"),
        ('"version": 1', '"version": 2', "has version 2"),
        ('"version": 1,', "<<<<<<< HEAD", "b.json:3:3: this baseline is damaged"),
        ('"errors"', '"faults"', '"errors" is missing'),
        ('"correct": 2', '"correct": "2"', "wrong form"),
        ("missed np 1:3", "lost", "wrong form"),
    ],
)
def test_a_damaged_baseline_is_refused(run, baseline, old, new, cause):
    baseline.write_text(baseline.read_text().replace(old, new))
    status, _, err = run("test g --baseline b.json")
    assert status == 2
    assert cause in err


def test_a_baseline_needs_a_reference(run):
    assert run("test g - --save-baseline b.json", "it/PRP").status == 2
    assert not Path("b.json").exists()


def test_a_baseline_that_another_tool_saved_again_still_reads(run, baseline):
    content = json.loads(baseline.read_text(), parse_int=float)
    baseline.write_text(json.dumps(content, sort_keys=True), encoding="utf-16")
    assert run("test g --baseline b.json").status == 0


def test_a_missing_baseline_says_how_to_make_it(run):
    status, _, err = run("test g --baseline b.json")
    assert (status, err) == (2, "b.json: does not exist. Make it with --save-baseline b.json.\n")


@pytest.mark.parametrize(("saved", "now"), [("--retag", ""), ("", "--retag")])
def test_scores_with_and_without_the_corpus_tags_are_never_compared(run, saved, now):
    run(f"test g --save-baseline b.json {saved}")
    assert run(f"test g --baseline b.json {saved}").status == 0
    outcome = run(f"test g --baseline b.json {now}")
    assert outcome.status == 2
    assert f"saved {'with' if saved else 'without'} --retag" in outcome.err
