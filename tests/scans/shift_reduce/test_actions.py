"""The action language, the state and the log."""

from pathlib import Path

import pytest

from grammardsl import read_corpus
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.formats.brackets import parse_brackets
from grammardsl.model.sentence import Sentence, Span
from grammardsl.scans.shift_reduce import logs
from grammardsl.scans.shift_reduce.actions import FORMS, parse_action
from grammardsl.scans.shift_reduce.derivation import derive
from grammardsl.scans.shift_reduce.state import State


def after(sentence, actions):
    state = State.start(parse_brackets(sentence))
    for action in filter(None, actions.split(";")):
        state = state.apply(parse_action(action))
    return state


@pytest.mark.parametrize("text", [*FORMS.values(), r"R 1 TO a\ \(b AS PRED", "E T"])
def test_an_action_prints_as_it_is_written(text):
    assert str(parse_action(text)) == text


def test_the_papers_spelling_and_lower_case_are_read():
    assert str(parse_action("(r 2 to vp as pred (obj pat))")) == "R 2 TO vp AS PRED (OBJ PAT)"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not an action"),
        ("R 2 TO VP AS PRED", "1 role for 2 frames"),
        ("R 2 TO VP AS PRED (OBJ", "not closed"),
        ("A -1 INTO -3 AS MOD", "neighbour"),
        ("M 0 a b", "not a path"),
        ("R x", "Write it like this"),
    ],
)
def test_a_faulty_action_says_what_is_wrong(text, cause):
    with pytest.raises(GrammarDslError, match=cause):
        parse_action(text)


def test_a_reduction_gives_roles_and_takes_its_head_from_pred():
    output = after("buy/VB [NP it/PRP]", "S;S;R 2 TO VP AS PRED (OBJ PAT)").output()
    assert str(output) == "[VP buy/VB [NP it/PRP]]"
    assert (output.spans[0].head, output.spans[1].features) == (0, (("role", "OBJ-PAT"),))


def test_add_into_reaches_deep_but_only_along_the_edge():
    sentence, start = "[NP I/PRP] buy/VB [NP it/PRP] all/DT", "S;S;S;R 3 TO S AS SBJ PRED OBJ;S"
    output = after(sentence, f"{start};A -1 INTO OBJ OF -2 AS MOD").output()
    assert str(output) == "[S [NP I/PRP] buy/VB [NP it/PRP all/DT]]"
    with pytest.raises(GrammarDslError, match="other words lie between"):
        after(sentence, f"{start};A -1 INTO SBJ OF -2 AS MOD")


def test_shift_back_and_mark_keep_the_words_in_order():
    output = after("a/DT b/VB", "S;S;SB;M 1 synt NN;R 1 TO X;M -1 case acc").output()
    assert str(output) == "[X a/DT] b/NN"
    assert output.spans[0].features == (("case", "acc"),)


def test_an_empty_category_is_neither_a_word_nor_a_construct():
    actions = "S;S;E PRO FOR -2;R 1 TO NP;S;S;R 2 TO VP AS MOD PRED;R 2 TO S AS SBJ PRED"
    output = after("She/PRP wanted/VBD to/TO win/VB", actions).output()
    assert str(output) == "She/PRP wanted/VBD [S [VP to/TO win/VB]]"
    direct = after("She/PRP won/VBD", "S;E PRO FOR -1;S;R 2 TO S AS SBJ PRED").output()
    assert direct.spans[0].features == (("empty", "PRO:SBJ:0"),)


def test_only_actions_that_can_be_done_are_offered():
    known = [parse_action("R 2 TO X AS MOD PRED"), parse_action("R 1 TO X")]
    offered = after("a/DT", "S").legal_actions(known)
    assert [*map(str, offered)] == ["R 1 TO X AS PRED", "DONE", "SB"]


def test_a_log_keeps_heads_features_and_steps_back(tmp_path):
    path = tmp_path / "a.log"
    sentence = Sentence(("#", "b"), ("#", "NN"), (Span("np", 0, 2, 0, (("n", "1"),)),))
    for line in (logs.sentence_lines(sentence), "  S", "  SB", logs.UNDO, "  DONE"):
        logs.append(path, line)
    [log] = logs.read_logs(path.read_text(), path)
    assert (log.sentence, [*map(str, log.actions)]) == (sentence, ["S", "DONE"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# grammardsl shift-reduce log, version 2", "a.log:1: .*update"),
        ("S", "a.log:1: a log starts"),
        ("sentence a/DT\nS\nS", "a.log:3: .*input is empty"),
        ("sentence a/DT\ndetails [", "a.log:2: these details"),
    ],
)
def test_a_faulty_log_names_its_line(text, cause):
    with pytest.raises(GrammarDslError, match=cause):
        logs.read_logs(text, Path("a.log"))[0].states()


def test_a_derivation_keeps_given_items_whole_and_drops_what_crosses_them():
    reference = parse_brackets("[S [NP a/DT b/NN] [VP c/VB [NP d/NN]] e/RB]")
    log = derive(reference, parse_brackets("[NP a/DT b/NN] c/VB [X d/NN e/RB]"))
    assert str(log.states()[-1].output()) == "[S [NP a/DT b/NN] c/VB [X d/NN e/RB]]"


def test_every_derived_log_of_the_treebank_replays_to_its_tree(data):
    def shape(sentence):
        return [(*span[:3], dict(span.features).get("function")) for span in sentence.spans]

    trees = read_corpus(data / "treebank" / "train")
    assert len(trees) == 3396
    for number, tree in enumerate(trees):
        log = derive(tree)
        if number % 20 == 0:
            [log] = logs.read_logs(logs.logs_text([log]), Path("a.log"))
        output = log.states()[-1].output()
        assert (output.words, output.tags, shape(output)) == (tree.words, tree.tags, shape(tree))
