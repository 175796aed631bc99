import json
from html.parser import HTMLParser
from pathlib import Path

import pytest

BETTER = "[np <DT> <NN>]"


def test_a_headless_author_records_compares_and_restores(run, append):
    original = Path("g/np.scan").read_text()
    assert run("history g --name start").status == 0
    assert "Nothing has changed since entry 1" in run("history g --record").err
    append("g/np.scan", BETTER)
    found = json.loads(run("history g --compare start --json").out)
    assert f"+{BETTER}" in found["diffs"]["np.scan"]
    assert found["delta"]["f1"] == pytest.approx(2 / 9, abs=1e-5)  # 6/9 to 8/9
    assert [(each["sentence"], each["change"]) for each in found["changes"]] == [(2, "fixed")]
    assert "now [np Save/NN] [np the/DT file/NN]" in run("history g --compare 1").out
    assert "--restore 2" in run("history g --restore start").out
    assert Path("g/np.scan").read_text() == original
    run("history g --restore 2")
    assert BETTER in Path("g/np.scan").read_text()
    assert 'Did you mean "start"' in run("history g --restore strat").err
    assert "▲ recall" in run("history g --plot").out
    assert json.loads(run("history g --table --json").out)["stages"][0]["correct"] == 2


def test_a_baseline_gives_the_same_interval_as_the_history(run, append):
    run("history g --record"), run("test g --save-baseline b.json")
    append("g/np.scan", BETTER)
    interval = json.loads(run("test g --baseline b.json --json").out)["baseline"]["interval"]
    assert interval == json.loads(run("history g --compare 1 --json").out)["interval"]
    assert interval["verdict"] == "unclear"


def test_no_word_can_add_an_element_to_the_report(run, append):
    append("g/gold.txt", '[np <script>/DT alert(1)/NN] <img/"onclick="x')
    tags, words = set(), []

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            tags.update([tag, *dict(attributes)])

        def handle_data(self, data):
            words.append(data)

    assert run("report g --out r.html").status == 0
    Reader().feed(Path("r.html").read_text(encoding="utf-8"))
    assert "<script>" in words and "svg" in tags
    assert not tags & {"script", "img", "onclick", "link", "src"}
    assert "is not a report" in run("report g --out g/gold.txt").err


@pytest.mark.parametrize(
    "line", ["report g X", "report g X --json", "history g X --compare 1", "errors g X"]
)
def test_no_view_shows_a_blind_sentence(run, append, line):
    Path("data").mkdir()
    Path("g/gold.txt").rename("data/gold.txt")
    Path("data/unseen.txt").write_text("[np the/DT secret/NN] [np secret/DT]\n")
    Path("alias.txt").hardlink_to("data/unseen.txt")
    append("g/grammar.toml", 'blind = "../data/unseen.txt"')
    run("history g data --record")
    append("g/np.scan", BETTER)
    in_folder, named = (run(line.replace("X", corpus)) for corpus in ("data", "alias.txt"))
    assert (in_folder.status, named.status) == (0, 2)
    assert "secret" not in in_folder.out and "is the blind corpus" in named.err


def test_the_blind_score_is_in_the_same_place_in_every_command(run, append):
    Path("g/unseen.txt").write_text("[np files/NNS] [np the/DT]\n")
    append("g/grammar.toml", 'blind = "unseen.txt"')
    run("history g --record")
    found = [json.loads(run(f"{name} g --json").out) for name in ("test", "report", "history")]
    found[-1] = found[-1]["entries"][0]
    assert [each["blind"]["overall"]["recall"] for each in found] == [0.5] * 3
