"""The `clauses` sample, on raw sentences that its own test lines and corpus do not hold."""

import json

import pytest

import grammardsl
from grammardsl.analysis.warnings import check
from grammardsl_tui.main import main


@pytest.fixture
def clauses(tmp_path, capsys):
    def extract(text):
        (guide := tmp_path / "guide.md").write_text(text)
        with pytest.raises(SystemExit) as stop:
            main(["extract", "clauses", str(guide), "--to", "jsonl"])
        assert not stop.value.code
        return [json.loads(line)["fields"] for line in capsys.readouterr().out.splitlines()]

    return extract


def test_each_step_of_a_guide_is_a_row(clauses):
    rows = clauses("1. Click **Sharing** and type a name.\n2. Do not unplug the cable.\n")
    assert [(r["verb"], r["object"], r["mood"], r["negation"]) for r in rows] == [
        ("click", "Sharing", "imperative", "no"),
        ("type", "a name", "imperative", "no"),
        ("unplug", "the cable", "imperative", "yes"),
    ]


def test_a_statement_has_its_subject_voice_and_tense(clauses):
    (row,) = clauses("The old copy will be deleted after a week.")
    assert (row["subject"], row["adjunct"]) == ("The old copy", "after a week")
    assert (row["verb"], row["voice"], row["tense"]) == ("deleted", "passive", "future")


def test_each_clause_says_what_kind_it_is(clauses):
    rows = clauses(
        "If it fails, select the disk that holds the files, and press Enter to retry "
        "without losing the data stored on it."
    )
    assert {row["verb"]: row["kind"] for row in rows} == {
        "select": "main",
        "fails": "subordinate",
        "holds": "relative",
        "press": "coordinate",
        "retry": "infinitive",
        "losing": "gerund",
        "stored": "participle",
    }


def test_a_verb_that_shares_a_modal_is_no_instruction(clauses):
    rows = clauses("You can open the file and print it.")
    assert [row["mood"] for row in rows] == ["indicative", "indicative"]


def test_it_has_no_warnings():
    assert check(grammardsl.load("clauses")) == []
