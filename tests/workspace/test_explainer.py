import threading

import pytest

from grammardsl.analysis.findings import Inquiry, next_scan
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.formats.brackets import parse_brackets
from grammardsl.workspace.choice import Chosen
from grammardsl.workspace.state import Workspace
from tests.workspace.project import WIDE, write_project

MISSED, SPURIOUS = Chosen(1, 4, "np", "reference"), Chosen(3, 4, "np", "output")


@pytest.fixture
def bench(tmp_path):
    """At "open a new window", where only "window" is taken as an np."""
    workspace = Workspace(write_project(tmp_path / "project"))
    workspace.start()
    workspace.settle()
    workspace.choice.choose(1)
    yield workspace
    workspace.close()


def answer(workspace, ask):
    ask()
    workspace.settle()
    return ask()


def widen(workspace):
    workspace.edit(workspace.sources.tabs[0], WIDE)


def test_the_first_error_is_chosen_and_stepping_goes_round(bench):
    explainer, seen = bench.explainer, []
    for errors_only in (True, True, False, False):
        seen.append(explainer.chosen)
        explainer.step(1, errors_only)
    assert seen == [MISSED, SPURIOUS, MISSED, SPURIOUS]
    assert explainer.chosen == Chosen(0, 1, "vg")


def test_a_span_keeps_a_word_and_stays_in_the_sentence(bench):
    bench.choice.point(SPURIOUS)
    for edges in [(0, 1), (1, 0), (-1, 0)]:
        bench.explainer.stretch(*edges)
    assert bench.choice.span == Chosen(2, 4)


def test_the_chosen_bracket_outlasts_an_edit_but_not_the_sentence(bench):
    bench.choice.point(MISSED)
    assert answer(bench, bench.explainer.findings)[0].verdict == "missed"
    widen(bench)
    bench.settle()
    assert answer(bench, bench.explainer.findings)[0].verdict == "correct"
    bench.choice.step(1)
    assert bench.choice.span is None


def test_a_slow_explanation_holds_up_neither_edits_nor_scores(bench, monkeypatch):
    release = threading.Event()
    monkeypatch.setattr(Inquiry, "explain", lambda *_: release.wait(60) and [])
    assert bench.explainer.findings() is None
    widen(bench)
    while bench.evaluating:
        bench.poll()
        release.wait(0.005)
    assert bench.results.now.evaluation.overall.correct == 5
    release.set()


def test_a_fault_in_an_explanation_is_a_message(bench, monkeypatch):
    monkeypatch.setattr(Inquiry, "explain", lambda *_: 1 / 0)
    with pytest.raises(GrammarDslError, match="which is a bug"):
        answer(bench, bench.explainer.findings)


def test_stepping_by_scan_stops_after_each_scan(bench):
    bench.choice.type(parse_brackets("a/NN b/NN c/VB d/VB"))
    frames = answer(bench, bench.explainer.frames)
    assert [next_scan(frames, at, 1) for at in range(5)] == [2, 2, 4, 4, 4]
    assert [next_scan(frames, at, -1) for at in range(5)] == [0, 0, 0, 2, 2]
