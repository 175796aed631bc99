"""Sentences that advance in step, and the quick reader of models, beside the plain ways."""

import json
import random
from pathlib import Path

import numpy as np
import pytest

from grammardsl.base.diagnostics import GrammarError
from grammardsl.model.sentence import Sentence
from grammardsl.scans.shift_reduce import leaf_text, vote_cache
from grammardsl.scans.shift_reduce.actions import parse_action
from grammardsl.scans.shift_reduce.examples import examples_of
from grammardsl.scans.shift_reduce.features import read_features
from grammardsl.scans.shift_reduce.knowledge import Knowledge, read_concepts, read_frames
from grammardsl.scans.shift_reduce.leaves import Weights
from grammardsl.scans.shift_reduce.logs import Log
from grammardsl.scans.shift_reduce.model import load_model, model_text, train
from grammardsl.scans.shift_reduce.parser import parse, parse_together
from grammardsl.scans.shift_reduce.setup import default_text
from grammardsl.scans.shift_reduce.state import State
from grammardsl.scans.shift_reduce.stored import read_stored

PATH = Path("model.txt")
WORDS = ["gave", "monday", "and", '"', "\\", '\\"', "],[", "é", "international", "internationally"]
TAGS = ["NN", "NNS", "VBD", "IN", ",", "CC"]
ACTIONS = (
    "S;S;SB;R 1 TO NP;R 2 TO VP AS PRED OBJ;R 2 TO VP AS PRED MOD;R 2 TO S AS SBJ PRED;"
    "A -1 INTO -2 AS MOD;M -1 number plural;E PRO;DONE"
)
MORE = "\nslot number of -1\n-1 has OBJ\n1 is weekday\nword after obj of -1 at concept"


def sentence(chance):
    size = chance.randint(1, 7)
    return Sentence(tuple(chance.choices(WORDS, k=size)), tuple(chance.choices(TAGS, k=size)))


@pytest.fixture(scope="module")
def logs():
    chance, made, every = random.Random(0), [], [*map(parse_action, ACTIONS.split(";"))]
    for _ in range(20):
        state, actions = State.start(sentence(chance)), []
        while not state.done:
            actions.append(chance.choice([each for each in every if not state.obstacle(each)]))
            state = state.apply(actions[-1])
        made.append(Log(state.sentence, tuple(actions)))
    return made


@pytest.fixture(scope="module")
def model(logs):
    concepts = read_concepts(default_text("concepts"), PATH)
    knowledge = Knowledge(concepts, read_frames(default_text("frames"), PATH))
    return train(examples_of(logs, read_features(default_text("features") + MORE, PATH, knowledge)))


def loaded(text, model):
    return load_model(read_stored(text, PATH), model.features.knowledge)


def test_states_rank_together_as_they_do_alone(model, logs):
    states = [state for log in logs for state in log.states()]
    together = loaded(model_text(model, ""), model).all_preferences([(s, {}) for s in states])
    assert [*map(list, together)] == [[*model.preferences(state)] for state in states]


@pytest.mark.parametrize("beam", [1, 3, 8])
def test_sentences_parse_in_step_as_they_do_alone(model, beam):
    chance = random.Random(beam)
    starts = [State.start(sentence(chance)) for _ in range(12)]
    together = parse_together(model, starts, beam, lambda: None)
    alone = [parse(model, start, beam) for start in starts]
    assert [(p.actions, p.forced) for p in together] == [(p.actions, p.forced) for p in alone]


def test_a_model_is_read_whole_by_pieces_and_in_any_spelling(model, monkeypatch):
    monkeypatch.setattr(leaf_text, "_PIECE", 50_000)
    text = model_text(model, "")
    assert model_text(loaded(text, model), "") == text
    spaced = [json.dumps(json.loads(line), ensure_ascii=False) for line in text.splitlines()[1:]]
    assert model_text(loaded("\n# a note\n".join(spaced), model), "") == text


@pytest.mark.parametrize(
    "line",
    [
        *(f'[0,[""],[{weights}]]' for weights in ["0", "0,x", "0,1,", "0,40000", "999,1", "-1,1"]),
        '[0,["",""],[0,1]]',
        '[999,[""],[0,1]]',
        '[0,[""],[0,1]',
        "[]",
    ],
)
def test_a_damaged_leaf_is_reported(model, line):
    about = json.loads(model_text(model, "").splitlines()[1]) | {"size": 1}
    with pytest.raises(GrammarError, match="this model is damaged"):
        model_text(loaded(f"{json.dumps(about)}\n{line}\n", model), "")


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(vote_cache, "_LARGE", 0)
    return tmp_path


def test_a_cached_model_is_the_same_and_is_not_decoded(model, logs, cache, monkeypatch):
    text = model_text(model, "")
    first = loaded(text, model)
    monkeypatch.delattr(vote_cache, "read_leaves")
    states = logs[0].states()
    wanted = [[*model.preferences(state)] for state in states]
    for found in (first, loaded(text, model)):
        assert [*map(list, found.all_preferences([(s, {}) for s in states]))] == wanted
        assert [[*found.preferences(state)] for state in states] == wanted
        assert model_text(found, "") == text


def test_a_damaged_cache_is_written_again(model, cache):
    loaded(text := model_text(model, ""), model)
    [file] = cache.rglob("*.arrays")
    good = file.read_bytes()
    for bad in (b"", good[:-8], good[:-1] + b"x", good.replace(b"version 1", b"version 2")):
        file.write_bytes(bad)
        loaded(text, model)
        assert file.read_bytes() == good


def test_an_edited_model_is_read_anew_and_old_ones_go(model, cache, monkeypatch):
    monkeypatch.setattr(vote_cache, "_KEPT", 2)
    about = json.loads(model_text(model, "").splitlines()[1]) | {"size": 1}
    for weight in range(1, 5):
        line = f'[0,[""],[0,{weight}]]\n'
        assert model_text(loaded(f"{json.dumps(about)}\n{line}", model), "").endswith(line)
    assert len([*cache.rglob("*.arrays")]) == 2


def test_a_model_loads_where_no_cache_can_be_written(model, cache):
    (cache / "grammardsl").write_text("")
    text = model_text(model, "")
    assert model_text(loaded(text, model), "") == text


def test_large_weights_add_up_without_overflow():
    weights = Weights(np.array([[0, 0], [20_000, -32_768]], np.int16))
    assert weights.totals(np.ones((3, 1), np.intp)).tolist() == [[60_000, -98_304]]
