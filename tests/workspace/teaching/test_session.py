from pathlib import Path

import pytest

import grammardsl
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.formats.brackets import parse_brackets
from grammardsl.scans.shift_reduce import logs
from grammardsl.scans.shift_reduce.features import FeatureSet
from grammardsl.scans.shift_reduce.knowledge import Knowledge
from grammardsl.scans.shift_reduce.model import Model
from grammardsl.workspace.teaching.conflicts import conflicts_in
from grammardsl.workspace.teaching.journal import Journal, Record
from grammardsl.workspace.teaching.progress import acceptance_plot
from grammardsl.workspace.teaching.session import TeachingSession

SENTENCES = [parse_brackets(text) for text in ("save/VB [np it/PRP]", "stop/VB", "go/VB")]
FEATURES = FeatureSet([["synt of -1"], ["synt of 1"]], Knowledge())
REDUCE = "R 2 TO vp AS PRED (OBJ PAT)"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "actions.log"


def opened(path):
    """A model that has learned nothing shifts everything, and then finishes."""
    return TeachingSession(Journal(path), Model(FEATURES), SENTENCES, SENTENCES[0])


def taught(path, *typed):
    session = opened(path)
    for text in typed:
        session.take(text)
    return session


def actions(log):
    return [*map(str, log.actions)]


def test_every_step_is_on_disk_at_once_and_a_new_session_resumes(path):
    session = opened(path)
    for count, typed in enumerate(["", "", REDUCE], 1):
        session.take(typed)
        assert len(Journal(path).unfinished.actions) == count
    assert str(opened(path).state.output()) == "[vp save/VB [np it/PRP]]"


@pytest.mark.parametrize("typed", ["jump", "R 2 TO vp", REDUCE, "DONE"])
def test_a_refused_action_changes_nothing(path, typed):
    session = taught(path, "")
    before = path.read_text()
    with pytest.raises(GrammarDslError):
        session.take(typed)
    assert (path.read_text(), session.state.steps) == (before, 1)


def test_acceptance_counts_the_steps_that_stand_and_survives_a_restart(path):
    session = taught(path, "", "R 1 TO x")
    session.back()
    for typed in ("s", REDUCE, ""):
        session.take(typed)
    assert session.journal.records == Journal(path).records == [Record(3, 4)]
    assert acceptance_plot(session.journal.records).series[0].points == [(1, 75)]


def test_stepping_back_reaches_into_the_sentence_just_finished(path):
    session = taught(path, "", "", REDUCE, "")
    assert session.next_untaught()
    assert str(session.back()) == "DONE"
    assert (session.position, session.state.steps) == (0, 3)


def test_a_reopened_sentence_keeps_its_old_log_until_the_new_one_is_finished(path):
    session = taught(path, "", "", REDUCE, "")
    session.next_untaught()
    session.take()
    session.turn(-1)
    session.back()
    session.back()
    assert [actions(log) for log in Journal(path).finished] == [["S", "S", REDUCE, "DONE"]]
    session.take("R 2 TO s AS PRED OBJ")
    session.take()
    assert actions(Journal(path).finished[0])[2] == "R 2 TO s AS PRED OBJ"
    assert Journal(path).entries == session.journal.entries
    session.turn(1)
    assert session.state.steps == 1


def test_a_step_is_refused_once_if_another_session_has_written(path):
    mine = taught(path, "")
    taught(path, "")
    with pytest.raises(GrammarDslError, match="changed elsewhere"):
        mine.take()
    mine.take(REDUCE)
    assert actions(Journal(path).unfinished) == ["S", "S", REDUCE]


def test_steps_that_another_editor_overwrote_are_set_aside(path):
    session = taught(path, "", "", REDUCE)
    before = path.read_text()
    path.write_text(logs.HEADER + "\n")
    with pytest.raises(GrammarDslError, match="The version before is in") as raised:
        session.take()
    assert Path(str(raised.value).split(" is in ")[1][:-1]).read_text() == before


def test_a_deleted_log_is_written_back(path):
    session = taught(path, "", "")
    path.unlink()
    session.take(REDUCE)
    assert actions(Journal(path).unfinished) == ["S", "S", REDUCE]


def test_a_write_that_fails_halfway_leaves_the_log_and_the_state_as_they_were(path, monkeypatch):
    session = taught(path, "", "")
    before = path.read_text()

    def full(path, lines):
        path.write_text(before + lines[:5])
        raise GrammarDslError("cannot be written: No space left on device.")

    with monkeypatch.context() as patched:
        patched.setattr(logs, "append", full)
        with pytest.raises(GrammarDslError, match=r"No space.*not taken"):
            session.take(REDUCE)
    assert (path.read_text(), session.state.steps) == (before, 2)
    session.take(REDUCE)
    assert actions(Journal(path).unfinished) == ["S", "S", REDUCE]


def test_completion_offers_known_actions_that_fit_and_then_words(path):
    session = taught(path, "", "", REDUCE)
    assert REDUCE not in [each.text for each in session.completions("r")]
    session.back()
    session.take(REDUCE)
    session.take()
    session.sentences.append(parse_brackets("open/VB [np them/PRP]"))
    session.go(3)
    session.take()
    session.take()
    assert session.completions("r pat")[0].text == REDUCE
    assert [each.text for each in session.completions("R 2 TO s AS (o")] == ["R 2 TO s AS (OBJ "]


def test_a_further_feature_settles_a_conflict(path):
    session = opened(path)
    for position, label in ((1, "s"), (2, "vp")):
        session.go(position)
        for typed in ("", f"R 1 TO {label}", ""):
            session.take(typed)
    (pair,) = conflicts_in(session.journal.finished, FEATURES, False)
    assert [side.action.label for side in pair] == ["s", "vp"]
    more = FeatureSet([*FEATURES.written, ["word of -1"]], Knowledge())
    assert conflicts_in(session.journal.finished, more, False) == []


@pytest.mark.parametrize(("words", "role"), [("two/CD weeks/NNS", "TIME"), ("you/PRP", "BENEF")])
def test_the_samples_frames_and_hierarchy_choose_a_role(words, role):
    text = f"Files/NNS are/VBP stored/VBN for/IN {words} ./."
    (phrase,) = (s for s in grammardsl.load("manual-taught").parse(text).spans if s.label == "pp")
    assert dict(phrase.features)["role"] == role


def test_the_sample_has_no_conflicts_and_an_up_to_date_model():
    setup = grammardsl.load("manual-taught").scans[-1].setup
    assert conflicts_in(logs.current(setup.logs), setup.features, False) == []
    assert setup.stored is not None
