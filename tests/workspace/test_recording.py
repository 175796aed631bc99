from grammardsl.scoring.counts import Counts
from grammardsl.workspace.history.store import History
from tests.workspace.project import MANIFEST, NARROW, WIDE


def save(workspace, text):
    workspace.edit(workspace.sources.tabs[0], text)
    workspace.save()


def test_every_save_is_recorded_even_just_before_leaving(project, opened):
    workspace = opened(project)
    (project / "nouns.scan").write_text("[np <NN>]\n")
    workspace.reload()
    for text in (WIDE, "[np <", NARROW):
        save(workspace, text)
    workspace.close()
    assert [entry.constructs["np"].correct for entry in History(project).entries()] == [2, 1, 3, 2]


def test_an_unwritable_history_is_mentioned_once_and_blocks_nothing(project, opened):
    (project / ".grammardsl").write_text("a file, where the folder should be")
    workspace = opened(project)
    save(workspace, WIDE)
    workspace.settle()
    assert workspace.results.now.evaluation.overall.correct == 5
    assert len(workspace.notices) == 1 and "not being recorded" in workspace.notices[0]


def test_a_corpus_that_becomes_blind_is_scored_and_leaves_the_results(project, opened):
    workspace = opened(project)
    (project / "grammar.toml").write_text(MANIFEST + 'blind = "corpus.txt"\n')
    workspace.reload()
    workspace.settle()
    assert len(workspace.results.now.corpus) == 0
    assert "is the blind corpus" in str(workspace.problems[0])
    assert workspace.evidence.blind.delta.after == Counts(6, 5, 4)
