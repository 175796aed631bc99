"""Five doses. Four are found: "mg" is right twice, "ml" is not given, and "g" has no unit."""

import json
from pathlib import Path

import pytest

from grammardsl import evaluate, load, read_corpus
from grammardsl.scoring.comparison import compare

RULE = '[dose /\\d+/ ([unit "mg"|"g"] | "ml")]\n'
RECORDS = [
    ("Take 5 mg now.", 5, 9, "mg"),
    ("Take 2 ml now.", 5, 9, "ml"),
    ("Take 3 g now.", 5, 8, None),
    ("Take 7 mg now.", 5, 9, "mg"),
    ("Take about 9 mg.", 7, 15, "mg"),  # it cuts a word
]
COUNTS = {"reference": 3, "given": 2, "correct": 2, "without": 1, "extra": 1, "accuracy": 0.6667}


def write(name, records):
    with open(name, "w") as file:
        for text, start, end, unit in records:
            span = {"start": start, "end": end, "label": "DOSE", "id": "t1"}
            span |= {"unit": unit} if unit else {}
            print(json.dumps({"text": text, "spans": [span]}), file=file)


@pytest.fixture(autouse=True)
def doses(run):
    Path("d").mkdir()
    Path("d/grammar.toml").write_text(
        'scans = ["d.scan"]\ncorpus = "d.jsonl"\n[labels]\ndose = "DOSE"\n[minimum]\n'
    )
    Path("d/d.scan").write_text(RULE)
    write("d/d.jsonl", RECORDS)


def spoil():
    Path("d/d.scan").write_text('[dose unit="kg" "7" "mg"]\n' + RULE)


def test_fields_are_scored_on_the_spans_found_and_overlap_takes_a_misfit(run):
    found = json.loads(run("test d --json").out)
    assert found["fields"] == {"DOSE.unit": COUNTS}
    assert (found["overall"]["correct"], found["overlap"]["correct"]) == (4, 5)


def test_a_chunk_corpus_has_neither(run):
    for line in ("test g --json", "score g/gold.txt g/gold.txt --json"):
        assert not {"fields", "overlap"} & json.loads(run(line).out).keys()


def test_score_counts_as_test_does(run):
    units = ["mg", None, "g", "mg"]
    ours = [(*record[:3], unit) for record, unit in zip(RECORDS, units, strict=False)]
    write("ours.jsonl", [*ours, ("Take about 9 mg.", 11, 15, "mg")])
    found = json.loads(run("score ours.jsonl d/d.jsonl --json").out)
    assert found["fields"]["DOSE.unit"] == COUNTS
    assert (found["overall"]["correct"], found["overlap"]["correct"]) == (4, 5)


@pytest.mark.parametrize(
    ("line", "passed", "said"),
    [
        ("dose.unit = 0.6", True, "dose.unit 0.6667 meets"),
        ("DOSE.unit = 0.7", False, "DOSE.unit 0.6667 is below"),
        ("dose.units = 0.5", False, 'Did you mean "unit"?'),
    ],
)
def test_a_minimum_names_a_field(run, append, line, passed, said):
    append("d/grammar.toml", line)
    outcome = run("test d")
    assert (outcome.status == 0, said in outcome.out + outcome.err) == (passed, True)


def test_errors_and_why_give_both_values(run):
    (group,) = json.loads(run("errors d --kind wrong-field --json").out)["groups"]
    assert group["example"] == '[2 ml] unit: none → "ml"'
    assert [(c["sentence"], c["ours"], c["reference"]) for c in group["cases"]] == [(2, None, "ml")]
    assert 'unit is missing, and the reference has "ml"' in run("why d --sentence 2").out


@pytest.mark.parametrize("read_again", [False, True])
def test_a_value_that_goes_wrong_breaks_its_sentence(read_again):
    corpus = read_corpus("d/d.jsonl")
    before = evaluate(load("d"), corpus)
    spoil()
    after = evaluate(load("d"), read_corpus("d/d.jsonl") if read_again else corpus)
    moved = compare(before, after)
    assert (moved.broken.tolist(), moved.changed.tolist(), len(moved.fixed)) == ([3], [3], 0)
    assert moved.fields == {"DOSE.unit": pytest.approx(-1 / 3)}
    assert compare(after, before).fixed.tolist() == [3]


def test_a_baseline_fails_on_a_wrong_value_and_on_a_field_that_is_gone(run):
    run("test d --save-baseline b.json")
    assert run("test d --baseline b.json").status == 0
    spoil()
    outcome = run("test d --baseline b.json --json")
    (broken,) = json.loads(outcome.out)["baseline"]["broken"]
    assert (outcome.status, broken["sentence"]) == (1, 4)
    assert broken["new_errors"] == ["wrong DOSE.unit 1:3"]
    Path("d/d.scan").write_text('[dose /\\d+/ ("mg"|"g"|"ml")]')
    assert "DOSE.unit fell from 0.6667 to 0.0000" in run("test d --baseline b.json").out


def test_history_and_the_report_show_fields(run):
    run("history d --record")
    assert json.loads(run("history d --json").out)["entries"][0]["fields"] == {"DOSE.unit": COUNTS}
    assert "66.7" in run("history d").out
    run("report d --out r.html")
    assert "<td>DOSE.unit</td><td>3</td><td>2</td><td>2</td>" in Path("r.html").read_text()


def test_a_treebanks_function_tags_are_not_fields(run):
    Path("t.mrg").write_text("(S (NP-SBJ (PRP It)) (VP (VBZ runs)))")
    Path("t.scan").write_text("[NP function=SBJ <PRP>]")
    for line in ("test t.scan t.mrg --json", "score t.mrg t.mrg --json"):
        assert not {"fields", "overlap"} & json.loads(run(line).out).keys()
