"""The commands on a corpus that has only judgements."""

import json
import shutil
from pathlib import Path

import pytest

from grammardsl_tui.main import main

RULE = '[dose /\\d+/ ("mg" | "g")]'


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Of three matches, one is accepted and one rejected. Another span is accepted and missed."""
    shutil.copytree(Path(__file__).parents[1] / "stored/judgements", tmp_path / "g")
    monkeypatch.chdir(tmp_path / "g")
    Path("notes.txt").write_text(Path("notes.txt").read_text() + "Then 9 mg.\n")

    def run(line, rule=RULE, more=""):
        Path("doses.scan").write_text(rule)
        Path("grammar.toml").write_text(f'scans = ["doses.scan"]\ncorpus = "notes.txt"\n{more}')
        with pytest.raises(SystemExit) as exit:
            main(line.split())
        return exit.value.code, " ".join(capsys.readouterr().out.split())

    return run


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ("test .", "overall 3 2 1 1 P needs more"),
        ("rules .", "3 1 1/2"),
        ("history . --record", "1 of 2"),
        ("rank . --corpus notes.txt", "1 . 2 1 1 2"),
    ],
)
def test_counts_stand_where_a_percentage_would_claim_too_much(run, line, shown):
    status, out = run(line)
    assert (status, shown in out) == (0, True), out
    assert "50" not in out.split()
    assert "50.00" not in out


def test_json_keeps_its_keys_and_says_what_they_rest_on(run):
    found = json.loads(run("test . --json")[1])
    assert found["overall"]["precision"] == 0.5
    expected = {"matches": 3, "judged": 2, "right": 1, "missed": 1, "estimate": None}
    assert found["judged"]["overall"] == expected


def test_the_report_has_no_f1(run):
    run("report . --out r.html")
    page = Path("r.html").read_text()
    assert "Recall and F1 are unknown" in page
    assert "<dt>F1" not in page


def test_a_minimum_names_its_basis(run):
    status, out = run("test .", more="[minimum]\nprecision = 0.9")
    assert status == 1
    assert "on the judged spans alone: 1 of 2 judged right, 1 missed" in out


@pytest.mark.parametrize("text", ["", '[text]\nunit = "paragraph"'])
def test_a_baseline_fails_when_a_rejected_span_returns_or_an_accepted_one_goes(run, text):
    mended = '[dose /\\d+/ "mg"]'
    run("test . --save-baseline b.json", mended)
    assert run("test . --baseline b.json", f'{mended}\n[dose "night"]', text)[0] == 0
    for worse in (RULE, '[dose "9 mg"]'):
        status, out = run("test . --baseline b.json", worse, text)
        assert status == 1
        assert "errors on the judged spans went from 1 to 2" in out


def test_a_suggestion_counts_judged_matches_and_has_no_f1(run):
    rule = '[dose /\\d+/ "mg"]\n[dose /\\d+/ "g"]'
    out = run("suggest .", rule)[1]
    assert "1 of 1 judged right, 1 missed (was 1 of 2 judged right, 1 missed)" in out
    assert "judged errors" in out
    assert "F1" not in out
    assert json.loads(run("suggest . --json", rule)[1])["suggestions"][0]["judged_only"]
