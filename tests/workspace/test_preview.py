from grammardsl.workspace import evaluator
from grammardsl.workspace.dispatch import Topic
from tests.workspace.project import WIDE


def test_a_slow_run_shows_the_visible_sentence_before_the_totals(project, opened, monkeypatch):
    monkeypatch.setattr(evaluator, "PATIENCE", 0)
    workspace, seen = opened(project), []
    workspace.choice.choose(1)
    old = workspace.results

    def note(change):
        if change & Topic.PREVIEW:
            seen.append((workspace.results, workspace.preview.steps.scans[0].output.marks))

    workspace.listeners.append(note)
    workspace.edit(workspace.sources.open(project / "nouns.scan"), WIDE)
    workspace.settle()
    assert [(results, list(marks)) for results, marks in seen] == [(old, ["correct"])]
    assert workspace.results is not old and workspace.preview is None
