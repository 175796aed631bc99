import json
from pathlib import Path

import pytest


@pytest.fixture
def baseline(run):
    assert run("test g --save-baseline b.json").status == 0
    return Path("b.json")


def test_a_baseline_has_a_version_and_a_line_for_each_sentence(baseline):
    text = baseline.read_text()
    assert json.loads(text)["version"] == 2
    assert [len(row[3:]) for row in json.loads(text)["sentences"]] == [0, 3, 0]
    assert sum(line.startswith("    [") for line in text.splitlines()) == 3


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
    assert "missed" not in baseline.read_text()
    Path("g/np.scan").write_text("[np <PRP>]")
    assert run(ratchet).status == 1
    assert "missed" not in baseline.read_text()


def test_a_converted_corpus_is_the_same_corpus(run, baseline):
    columns = run("convert g/gold.txt --to conll").out
    assert run("test g - --baseline b.json", columns).status == 0


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("[np it/PRP]", "", (2, 0, 1)),
        ("[np it/PRP]", "[np it/PRP]\n[np it/PRP]\n[np old/JJ age/NN]", (3, 2, 0)),
        ("old", "new", (2, 1, 1)),
        ("[np it", "[vg it", (2, 1, 1)),
        ("it/PRP", "it/NN", (2, 1, 1)),
    ],
)
def test_only_the_sentences_that_both_have_are_compared(run, baseline, old, new, counts):
    other = "\n".join(reversed(Path("g/gold.txt").read_text().replace(old, new).splitlines()))
    changes = json.loads(run("test g - --baseline b.json --json", other).out)["baseline"]
    assert tuple(changes["sentences"].values()) == counts
    assert (changes["delta"]["f1"], changes["fixed"], changes["broken"]) == (0, [], [])
    out = run("test g - --baseline b.json", other).out
    assert f"Compared on {counts[0]} sentences that both have" in out
    assert "▲" not in out and "▼" not in out


def test_a_label_that_only_new_sentences_use_breaks_nothing(run):
    Path("g/vg.scan").write_text("[vg <VB>]\n[stop <.>]")
    run("test g --save-baseline b.json")
    grown = "[stop !/.]\n" + Path("g/gold.txt").read_text()
    changes = json.loads(run("test g - --baseline b.json --json", grown).out)["baseline"]
    assert (changes["delta"]["f1"], changes["broken"]) == (0, [])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [("/", "x/", "no sentence has the same text"), ("[np", "[n", "the reference differ")],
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
        ('"version": 2', '"version": 5', "has version 5"),
        ('"version": 2,', "<<<<<<< HEAD", "b.json:3:3: this baseline is damaged"),
        ('"sentences": [', '"rows": [', '"sentences" is missing'),
        ('"correct": 2', '"correct": "2"', "wrong form"),
        ("missed np", "lost", "wrong form"),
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
