"""`errors`, `rules` and `find`, on the grammar that the `run` fixture describes."""

import json
from pathlib import Path

import pytest


def test_errors_lists_groups_with_their_cases(run):
    groups = json.loads(run("errors g --json").out)["groups"]
    assert [(g["kind"], g["pattern"], g["cases"][0]["sentence"]) for g in groups] == [
        ("spurious", "NN", 2),
        ("wrong edge", "DT [NN] → [DT NN]", 2),
    ]
    shown = run("errors g --kind wrong-edge --label np --cases 1").out
    assert "Save [the file]" in shown
    assert "spurious" not in shown


def test_rules_lists_hits_losses_and_sentences(run):
    rules = json.loads(run("rules g --ablate --json").out)["rules"]
    assert [(r["hits"], r["correct"]) for r in rules] == [(4, 2), (1, 1), (1, 1)]
    # F1 is 6/9. Without the np rule it is 2/5, and without the vg rule 4/8.
    assert [r["f1_lost"] for r in rules] == pytest.approx([6 / 9 - 2 / 5, 6 / 9 - 4 / 8, 0])
    assert all(r["seconds"] >= 0 for r in rules)
    assert "The slowest rule is " in run("rules g").err
    assert run("rules g --rule np.scan:1").out.count("✗") == 2


def test_find_tags_raw_text_before_it_searches(run):
    Path("raw.txt").write_text("Close the window. It has a frame.\n")
    counts = json.loads(run("find <DT> raw.txt --json").out)["counts"]
    assert sorted(count["text"] for count in counts) == ["a", "the"]


def test_find_says_how_to_search_the_output_when_the_words_have_no_match(run):
    assert "output of a scan: --scan np" in run("find <np> --grammar g").err


def test_find_searches_the_words_a_scan_or_the_reference(run):
    def matches(line):
        return json.loads(run(f"find {line} --json").out)["matches"]

    assert matches("<NN*> g/gold.txt") == 3
    assert matches("<np> --grammar g") == 4
    assert matches("<np> --grammar g --scan np") == 4
    assert matches("<np> g/gold.txt --reference") == 3
    run("find <NN> g/gold.txt --csv out.csv")
    run("find <PRP> g/gold.txt --csv out.csv")
    assert (
        Path("out.csv").read_text("utf-8-sig")
        == '"count","words","file","line"\n1,"it","g/gold.txt",3\n'
    )


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("find <NN g/gold.txt", "pattern:1:"),
        ("find <NN>", "Name a corpus"),
        ("find <NN> g/gold.txt --scan np", "needs --grammar"),
        ("find <NN> g/gold.txt --csv g/gold.txt", "left alone"),
        ("find <NN> g/gold.txt --csv g/np.scan", "left alone"),
        ("errors g --kind odd", "Choose from"),
        ("errors g --label npp", 'Did you mean "np"'),
        ("rules g --rule np.scan", "file and line"),
    ],
)
def test_bad_usage_says_what_to_do(run, line, advice):
    outcome = run(line)
    assert outcome.status == 2
    assert advice in outcome.err


@pytest.mark.parametrize("line", ["errors g", "rules g --rule np.scan:1", "find . --grammar g"])
def test_the_blind_corpus_is_never_listed(run, append, line):
    append("g/grammar.toml", 'blind = "held.txt"')
    append("g/held.txt", "[np the/DT secret/NN]")
    assert run(f"{line} g/held.txt --json").status == 2
    both = run(f"{line} g/gold.txt g/held.txt --json")
    assert "file" in both.out
    assert "secret" not in both.out + both.err


def test_find_counts_by_tags(run):
    found = json.loads(run("find <NN*> g/gold.txt --by tags --json").out)
    assert [(row["text"], row["count"]) for row in found["counts"]] == [("NN", 2), ("NNS", 1)]


def test_errors_on_untagged_words_show_the_words_and_no_blank_pattern(run):
    Path("n.scan").write_text('[n "cat"]\n')
    Path("n.txt").write_text("[n big cat] sat\n")
    shown = run("errors n.scan n.txt --cases 1").out
    assert "big [cat] → [big cat]" in shown
    assert "_" not in shown
