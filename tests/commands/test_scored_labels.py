"""Choosing the scored labels. The grammar has NP 1 of 2 right, VP 1 of 1, and never tries PP."""

import json
import subprocess
import sys

import pytest

import grammardsl
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.grammars.scan_list import with_scored
from grammardsl.scoring.counts import Counts
from grammardsl.workspace.state import Workspace

MANIFEST = 'scans = ["a.scan"]\ncorpus = "c.txt"\n{}\n[labels]\nnp = "NP"\n'


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "c.txt").write_text("[NP a/DT cat/NN] [VP sat/VBD] [PP on/IN] [NP mats/NNS]\n")
    (tmp_path / "a.scan").write_text("[np <DT> <NN>]\n[VP <VBD>]\n")
    choose(tmp_path, "")
    return tmp_path


def choose(folder, line):
    (folder / "grammar.toml").write_text(MANIFEST.format(line))


def run(folder, line):
    command = [sys.executable, "-m", "grammardsl_tui", *line.split()]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


def data(folder, line):
    return json.loads(run(folder, f"{line} --json").stdout)


def test_counts_and_marks_follow_the_manifest(folder):
    choose(folder, 'scored = ["np"]')
    grammar = grammardsl.load(folder)
    scores = grammardsl.evaluate(grammar, folder / "c.txt")
    assert scores.overall == scores.sentence(0) == Counts(2, 1, 1)
    marks = scores.marks(scores.layer.sentence(0), scores.corpus[0])
    assert marks == (["correct", "helper"], ["correct", "helper", "helper", "missed"])
    assert grammardsl.evaluate(grammar, folder / "c.txt", labels=[]).overall == Counts(4, 2, 2)


def test_an_unknown_label_is_placed_and_corrected(folder):
    choose(folder, 'scored = ["NP", "VPP"]')
    with pytest.raises(GrammarDslError, match=r'toml:3:1: .*Did you mean "VP"'):
        grammardsl.evaluate(grammardsl.load(folder), folder / "c.txt")


def test_the_choice_is_offered_and_then_headlined(folder):
    assert "No rule builds PP. To score the rest: --label NP,VP" in run(folder, "test").stdout
    shown = run(folder, "test --label NP --label VP").stdout
    assert "partial: only NP, VP" in shown.splitlines()[0]
    assert "No rule builds" not in shown


def test_errors_and_why_take_several_labels(folder):
    groups = data(folder, "errors --label NP --label PP")["groups"]
    assert {group["label"] for group in groups} == {"NP", "PP"}
    assert len(data(folder, "why --label VP,PP")["explanations"]) == 2


def test_minimums_follow_the_choice(folder):
    choose(folder, 'scored = ["VP"]\n[minimum]\nf1 = 1\nPP.f1 = 0.5')
    done = run(folder, "test")
    assert done.returncode == 0
    assert "PP.f1" in done.stderr


def test_a_baseline_is_compared_only_on_labels_that_it_covers(folder):
    run(folder, "test --label NP,VP --save-baseline b.json")
    assert "scored only NP, VP" in run(folder, "test --baseline b.json").stderr
    (folder / "a.scan").write_text("[np <DT>? <NN|NNS>]\n")
    change = data(folder, "test --label NP --baseline b.json")["baseline"]
    assert change["delta"]["recall"] == 0.5
    assert [*change["construct_deltas"]] == ["NP"]


def test_history_keeps_every_label_and_shows_the_choice(folder):
    assert data(folder, "history --record --label VP")["overall"]["reference"] == 1
    assert data(folder, "history")["entries"][0]["overall"]["reference"] == 4


def test_choosing_in_the_workspace_makes_a_manifest_and_moves_no_delta(folder):
    (folder / "grammar.toml").unlink()
    workspace = Workspace(folder, [folder / "c.txt"])
    try:
        workspace.start()
        workspace.settle()
        workspace.choose_labels(["VP"])
        workspace.settle()
        delta = workspace.results.comparison.overall
        assert delta.before == delta.after == Counts(1, 1, 1)
        workspace.save()
    finally:
        workspace.close()
    assert grammardsl.load(folder).manifest.labels.scored == ("VP",)


def test_choosing_all_again_leaves_the_manifest_as_it_was():
    text = MANIFEST.format("# mine")
    assert with_scored(with_scored(text, ["NP"]), []) == text
