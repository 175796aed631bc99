import json
from pathlib import Path

import pytest

from grammardsl.learning.rules import suggestions
from grammardsl.workspace.history.store import History


def test_a_proposal_is_applied_by_its_id_and_scores_as_promised(run):
    last = json.loads(run("suggest g --json").out)["suggestions"][-1]
    assert last["diff"] in run(f"suggest g --apply {last['id']}").out
    assert json.loads(run("test g --json").out)["overall"]["f1"] == pytest.approx(
        last["f1"], abs=1e-4
    )


def test_the_command_that_it_prints_takes_an_applied_proposal_back(run):
    before = run("test g").out
    way_back = run("suggest g --apply best").err.split("To take it back: grammardsl ")[1]
    assert run("test g").out != before
    assert run(way_back).status == 0
    assert run("test g").out == before


def test_a_proposal_is_applied_even_if_the_history_cannot_be_written(run):
    before = run("test g").out
    History(Path("g").absolute()).folder.parent.write_text("in the way")
    outcome = run("suggest g --apply best")
    assert outcome.status == 0 and "The history was not recorded" in outcome.err
    assert run("test g").out != before


def test_an_interrupted_search_keeps_what_it_found_and_changes_nothing(run, monkeypatch):
    search, text = suggestions.suggest, Path("g/np.scan").read_text()

    def interrupted(*arguments, **options):
        yield next(search(*arguments, **options))
        raise KeyboardInterrupt

    monkeypatch.setattr(suggestions, "suggest", interrupted)
    outcome = run("suggest g --json --apply best")
    assert (outcome.status, len(json.loads(outcome.out)["suggestions"])) == (130, 1)
    assert Path("g/np.scan").read_text() == text


def test_without_a_reference_it_says_how_to_make_one(run):
    Path("plain.txt").write_text("the/DT file/NN\n")
    outcome = run("suggest g plain.txt")
    assert outcome.status == 2
    assert "Ctrl+R" in outcome.err


@pytest.mark.parametrize("focus", ["--sentence 2 --span 1:3", "--group 1", "--label np"])
def test_a_search_may_be_aimed(run, focus):
    assert "fixed" in run(f"suggest g {focus}").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("manual --apply best", "A bundled sample is never changed"),
        ("g --apply 0", 'No proposal is "0"'),
        ("g --apply 0 --apply 1", "takes one id"),
        ("g --apply 0,1", "takes one id"),
        ("g --span 0:1", "needs --sentence"),
        ("g --sentence 99", "There is no sentence 99"),
        ("g --sentence 1 --span 0:99", "is not a span"),
        ("g --group 99", "There is no group 99"),
    ],
)
def test_bad_requests_are_explained(run, arguments, message):
    outcome = run(f"suggest {arguments}")
    assert outcome.status == 2
    assert message in outcome.err


def test_a_new_list_is_written_with_its_rule_and_taken_back_with_it(run):
    Path("ills").mkdir()
    Path("ills/a.scan").write_text("")
    lines = ["He/X has/X had/X [ill gout/X] ./X", "She/X has/X had/X [ill mumps/X] ./X"] * 5
    Path("ills.txt").write_text("\n".join(lines))
    assert "helps in 10 sentences" in run("suggest ills ills.txt").out
    outcome = run("suggest ills ills.txt --apply best")
    assert Path("ills/ill-names.txt").read_text() == "gout\nmumps\n"
    assert json.loads(run("test ills ills.txt --json").out)["overall"]["f1"] == 1
    run(outcome.err.split("To take it back: grammardsl ")[1])
    assert Path("ills/a.scan").read_text() == ""
