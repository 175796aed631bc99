"""What is said of how a corpus and a word list were read."""

import pytest

import grammardsl
from grammardsl.analysis.warnings import check
from grammardsl.checking.verdict import judge
from grammardsl.model.summary import facts_of


def test_the_verdict_says_how_the_corpus_was_read(tmp_path):
    (path := tmp_path / "c.txt").write_text("[vg Go/VB] [np home/NN]\n# newdoc\n[vg Stop/VB]\n")
    verdict = judge(grammardsl.load("manual"), [path])
    expected = {"documents": 2, "sentences": 2, "words": 3, "labels": ("np", "vg")}
    assert verdict.to_json()["corpus"] == {"formats": ("brackets",), **expected}
    line = " · ".join(facts_of(verdict.evaluation.corpus).values())
    assert line == "brackets · 2 documents · 2 sentences · 3 words · labels np, vg"


@pytest.mark.parametrize(
    ("entries", "warned"),
    [
        ("May\t05\nJune\t06\n", True),
        ("# months\nMay,5\nJune,6\n", True),
        ("Acme, Inc.\nBolt, Ltd.\n", False),
        ("1,000\n2,4-D\n", False),
        ("May\t# a month\nJune\t# another\n", False),
    ],
)
def test_a_word_list_that_looks_like_a_table_is_warned_of(tmp_path, entries, warned):
    (tmp_path / "list.txt").write_text(entries)
    (scan := tmp_path / "a.scan").write_text('[x words("list.txt")]\n')
    found = check(grammardsl.load(scan))
    assert any('table("list.txt")' in each.message for each in found) is warned
