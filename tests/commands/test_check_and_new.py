import json
import re
from pathlib import Path

import pytest

from grammardsl.grammars.samples import sample_names


def test_check_lists_every_error_with_its_place(run):
    Path("g/np.scan").write_text("noun = <NN>\n[np nuon]\n")
    Path("g/vg.scan").write_text("[vg verb]\n")
    status, out, _ = run("check g -", "[np a/NN\n")
    assert status == 2
    assert 'np.scan:2:5: "nuon" is not defined. Did you mean "noun"?' in out
    assert "vg.scan:1:5: " in out
    assert "<stdin>:1:1: " in out
    found = json.loads(run("check g --json").out)
    assert found["errors"] == 2
    assert [(each["line"], each["column"]) for each in found["diagnostics"]] == [(2, 5), (1, 5)]


def test_check_notices_that_the_grammars_corpus_is_missing(run):
    assert run("check g").status == 0
    Path("g/gold.txt").unlink()
    assert "gold.txt: does not exist" in run("check g").out


def test_the_starter_is_clean_and_prints_what_the_manual_shows(run):
    assert run("new mine").status == 0
    assert run("check mine mine/examples.txt")[:2] == (0, "")
    page = (Path(__file__).parents[2] / "docs/reference/commands.md").read_text(encoding="utf-8")
    assert run("test mine").out == re.search(r"\$ grammardsl test mine\n([^`]*)", page)[1]


@pytest.mark.parametrize("name", sample_names())
def test_a_copy_of_a_sample_runs_by_itself(run, name):
    assert run(f"new mine --from-sample {name}").status == 0
    assert run("check mine").status == 0


def test_new_overwrites_nothing(run):
    before = sorted(Path("g").iterdir())
    status, _, err = run("new g")
    assert status == 2
    assert "exists already" in err
    assert sorted(Path("g").iterdir()) == before


def test_new_says_when_a_file_stands_where_its_folder_should(run):
    assert '"gold.txt" is a file, where a folder is needed' in run("new g/gold.txt/mine").err


def test_a_copy_of_a_sample_points_out_the_minimums_that_came_with_it(run):
    assert "minimums in mine/grammar.toml" in run("new mine --from-sample manual").err


def test_check_lists_a_readers_notice_once(run):
    Path("raw.txt").write_text("Drink 2\u200bcups.\n")
    status, out, err = run("check g raw.txt")
    assert (status, out.count("raw.txt:1: warning"), "raw.txt" in err) == (0, 1, False)


@pytest.mark.parametrize("corpus", ["", "own.txt"])
def test_the_extraction_starter_finds_dates_and_amounts_at_once(run, corpus):
    Path("own.txt").write_text("On 3 May 2024 she took 5mg.\n")
    assert run(f"new mine {corpus} --for extraction").status == 0
    assert run("test mine").status == 0
    source = corpus or "mine/notes.csv"
    rows = [*map(json.loads, run(f"extract mine {source} --to jsonl").out.splitlines())]
    assert [(row["text"], row["fields"]) for row in rows[:2]] == [
        ("3 May 2024", {"value": "2024-05-03"}),
        ("5mg", {"value": "5", "unit": "milligram"}),
    ]
