from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def guide(run):
    Path("guide.md").write_text("Save the file in the folder.\n\nClose the window.\n")
    Path("guide.md.reference").write_text(
        "[vg Close/VB] [np the/DT [ng window/NN]] ./.\n[vg Stop/VB] ./.\n"
    )


def test_find_names_the_scan_that_builds_the_label(run):
    assert "--scan noun-phrases" in run("find <np> guide.md --grammar manual").err


def test_find_counts_the_matches_that_other_constructs_hide(run):
    said = run("find <np> guide.md --grammar manual --scan verb-groups").err
    assert "2 matches" in said and "1 more inside" in said


def test_test_says_what_was_scored_and_with_whose_tags(run):
    outcome = run("test manual guide.md")
    assert "1 of 2 sentences scored" in outcome.out
    assert "use the references' tags" in outcome.err
    assert "use the references' tags" not in run("test manual guide.md --retag").err


@pytest.mark.parametrize("command", ["test", "check"])
def test_a_reference_that_matches_no_sentence_is_reported(run, command):
    outcome = run(f"{command} manual guide.md")
    assert "guide.md.reference:2: warning: 1 reference not scored" in outcome.out + outcome.err


@pytest.mark.parametrize("command", ["errors", "rules", "suggest"])
def test_the_tagger_can_be_brought_into_any_analysis(run, command):
    assert run(f"{command} manual guide.md --retag").status == 0
