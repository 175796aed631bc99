import pytest

from grammardsl.formats.companions import HEADER
from grammardsl.formats.reading import ReadOptions
from grammardsl.workspace.history.differences import difference
from grammardsl.workspace.history.store import History
from grammardsl.workspace.outputs import outputs_of

MANIFEST = 'scans = ["n.scan"]\ncorpus = "t.txt"\nblind = "b.txt"\n[text]\n'
SPLIT = "split = ['(?<=\\d)(?=[a-z])']\n"


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "g").mkdir()
    (folder / "grammar.toml").write_text(MANIFEST)
    (folder / "n.scan").write_text("[n /\\d+/]\n")
    (folder / "t.txt").write_text(f"Rest now. Take 5mg.\n\nDrink 2 cups.\n\n{'a' * 60}b\n")
    (folder / "t.txt.reference").write_text(f"{HEADER}\nDrink/VB [n 2/CD] cups/NNS ./.\n")
    (folder / "b.txt").write_text(f"Secret {'c' * 60}b.\n")
    return folder


def edit(workspace, text):
    workspace.edit(workspace.sources.buffers[workspace.sources.manifest_path], MANIFEST + text)
    workspace.settle()
    return workspace.results


def test_an_unsaved_edit_has_deltas_and_undoing_it_has_none(opened, folder):
    workspace = opened(folder)
    first = workspace.results
    results = edit(workspace, SPLIT)
    assert [*results.changes()] == [1]
    assert results.comparison.overall.f1 == 0 == workspace.evidence.gain.delta.f1
    shown = outputs_of(results, 1)
    assert (shown.scans[0].output.marks, shown.before.output.marks) == (["new"], [])
    assert shown.before.output.sentence.words == ("Take", "5mg", ".")
    assert (shown.before.name, shown.before.other.sentence.words[1:3]) == ("now", ("5", "mg"))
    results = edit(workspace, "")
    assert not len(results.changes()) and results.now.corpus is first.now.corpus


def test_the_chosen_sentence_keeps_its_text_when_others_merge(opened, folder):
    workspace = opened(folder)
    workspace.choice.choose(2)
    results = edit(workspace, 'unit = "paragraph"')
    assert (workspace.choice.position, [*results.changes()]) == (1, [0])


def test_another_format_is_compared_on_the_text_that_both_show(opened, folder):
    (folder / "t.txt").write_text("Rest **5** days.\n\nDrink 2 cups.\n")
    (folder / "grammar.toml").write_text(MANIFEST + 'format = "text"')
    results = edit(opened(folder), 'format = "markdown"')
    assert [*results.changes()] == [0]
    assert results.earlier(1).brackets == results.now.layers[-1].sentence(1).brackets


@pytest.mark.parametrize("expression", ["(a", "(a|aa)+$"])
def test_a_bad_expression_is_placed_and_keeps_the_results(opened, folder, monkeypatch, expression):
    monkeypatch.setattr("grammardsl.formats.words.REGEX_SECONDS", 0.05)
    workspace = opened(folder)
    good = workspace.results
    for line, lead in ((5, ""), (6, "\n")):
        assert edit(workspace, f"{lead}split = ['{expression}']") is good and workspace.stale
        (problem,) = workspace.problems
        assert (problem.path.name, problem.line, problem.column) == ("grammar.toml", line, 11)


def test_a_slow_expression_quotes_no_blind_word(opened, folder, monkeypatch):
    monkeypatch.setattr("grammardsl.formats.words.REGEX_SECONDS", 0.05)
    workspace = opened(folder)
    edit(workspace, "split = ['(c|cc)+$']")
    assert workspace.evidence.blind_problem.endswith("takes too long on the blind corpus.")


def test_the_history_runs_each_version_under_its_own_text(opened, folder):
    workspace = opened(folder)
    old, new = workspace.results.now.grammar, edit(workspace, SPLIT).now.grammar
    readers = workspace.visible_under, workspace.blind_under
    (change,) = difference(History(folder), old, new, new.manifest, *readers).to_json()["changes"]
    assert "5mg" in change["before"] and "[n 5" in change["after"]


def test_a_notice_is_one_warning_and_is_told_nowhere_else(opened, folder):
    (folder / "t.txt").write_text("Drink 2\u200bcups.\n")
    told = []
    workspace = opened(folder, (), ReadOptions(on_notice=told.append))
    (notice,) = edit(workspace, SPLIT).now.corpus.notices
    assert (workspace.problems.count(notice), told) == (1, [])
