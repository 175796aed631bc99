"""Learning a shift-reduce grammar, and running, explaining and measuring it."""

import json
import sys
from pathlib import Path

import pytest

import grammardsl
from grammardsl.formats.brackets import parse_brackets
from grammardsl.grammars.samples import GRAMMARS
from grammardsl.scans.common.explanation import Question
from grammardsl.scans.shift_reduce import setup
from grammardsl.scans.shift_reduce.stored import STRUCTURES

TREES = "".join(
    f"(S (NP-SBJ (DT the) (NN {a})) (VP (VBZ sees) (NP (DT a) (NN {b}))) (. .))\n"
    f"(S (NP-SBJ (PRP it)) (VP (VBZ {a}s)) (. .))\n"
    for a, b in [("dog", "cat"), ("man", "hat"), ("fox", "hen")]
)
NEW = "the/DT owl/NN sees/VBZ a/DT rat/NN ./."
PARSED = "[S [NP the/DT owl/NN] [VP sees/VBZ [NP a/DT rat/NN]] ./.]"
LEARN = "learn shift-reduce t.mrg --out p --chunks none"


@pytest.fixture(autouse=True)
def treebank(run):
    Path("t.mrg").write_text(TREES)


def taught(log, features="synt of -1\nsynt of 1", settings=""):
    Path("a.log").write_text(log.replace(";", "\n"))
    Path("f.txt").write_text(features)
    Path("a.scan").write_text(f'match shift-reduce\nlog "a.log"\nfeatures "f.txt"\n{settings}')
    return grammardsl.load("a.scan")


@pytest.mark.parametrize("structure", STRUCTURES)
def test_each_structure_parses_a_new_sentence_from_its_stored_model(run, structure, monkeypatch):
    assert run(f"{LEARN} --structure {structure}").status == 0
    monkeypatch.setattr(setup.Setup, "learn", None)
    assert run("parse p", NEW).out.strip() == PARSED
    assert "(NP-SBJ (DT the)" in run("parse p --to ptb", NEW).out
    why = run("why p t.mrg --sentence 1 --span 2:5").out
    assert "R 2 TO VP AS PRED OBJ" in why
    assert " = " in why or " ≠ " in why


def test_a_penn_treebank_is_learned_with_chunks_as_hints(run):
    run("learn shift-reduce t.mrg --out p")
    assert "sentence [NP the/DT dog/NN] [VP sees/VBZ]" in Path("p/actions.log").read_text()
    assert run("parse p", NEW).out.strip() == PARSED
    assert "R 2 TO NP AS MOD PRED" in run("why p t.mrg --sentence 1 --span 0:2").out
    assert "parser.scan:1" in run("why p t.mrg --sentence 1 --span 1:3").out


def test_stepping_shows_each_action_and_ends_at_the_output():
    [scan] = taught("sentence a/A b/B;S;S;R 2 TO X AS MOD PRED;DONE").scans
    given = parse_brackets("a/A b/B")
    moves = scan.moves(Question(given, scan.apply(given)))
    assert [move.message.split(":")[0] for move in moves] == [
        "S", "S", "R 2 TO X AS MOD PRED", "DONE",
    ]  # fmt: skip
    assert str(moves[-1].output) == "[X a/A b/B]"


def test_the_sentences_that_it_learned_from_measure_as_perfect(run):
    run(LEARN)
    found = json.loads(run("test p t.mrg --json").out)["measures"]["parser"]
    assert found["operations"] == found["sequences"] == found["structure_and_labels"] == 1
    assert found["crossings"] == found["loops"] == 0


@pytest.mark.parametrize("loop", ["R 1 TO X", "SB;S", "E T", "M -1 a b"])
@pytest.mark.parametrize("beam", [1, 4])
def test_decisions_that_loop_still_give_every_word(loop, beam):
    grammar = taught("sentence a/A b/B;S" + f";{loop}" * 9, "synt of 9", f"beam {beam}")
    assert grammar.parse("a/A b/B").words == ("a", "b")


def test_a_broken_loop_is_counted_and_leaves_no_constructs(run):
    grammar = taught("sentence a/A;S" + ";R 1 TO X" * 9, "synt of 9", "beam 1")
    assert str(grammar.parse("a/A")) == "a/A"
    Path("c.txt").write_text("[X a/A]\n")
    assert json.loads(run("test a.scan c.txt --json").out)["measures"]["a"]["loops"] == 1


def test_an_added_feature_settles_a_conflict_on_the_next_load():
    log = "sentence a/N;S;R 1 TO X;DONE;sentence b/N;S;R 1 TO Y;DONE"
    [(one, other)] = taught(log).scans[0].setup.examples().conflicts()
    assert (one.log.line, one.number, other.log.line, other.number) == (1, 1, 5, 1)
    grammar = taught(log, "synt of -1\nsynt of -1 & word of -1")
    assert [str(grammar.parse(s)) for s in ("a/N", "b/N")] == ["[X a/N]", "[Y b/N]"]


def test_with_nothing_taught_the_words_pass_through():
    assert str(taught("").parse("a/A b/B")) == "a/A b/B"


def test_a_long_logs_stale_model_warns_until_it_is_renewed(run, append, monkeypatch):
    monkeypatch.setattr(setup, "_QUICK_LINES", 0)
    run(LEARN)
    append("p/features.txt", "voice of -1\n")
    assert "learn shift-reduce p/parser.scan" in "".join(run("check p")[1:])
    assert run("learn shift-reduce p/parser.scan").status == 0
    assert "warning:" not in "".join(run("check p")[1:])


def test_a_model_that_was_cut_short_is_reported(run):
    run(LEARN)
    Path("p/model.txt").write_text(Path("p/model.txt").read_text()[:-200])
    assert "model.txt:1: this model is damaged" in run("parse p", NEW).err


def test_only_the_papers_structures_need_scikit_learn(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "sklearn.preprocessing", None)
    assert 'pip install "grammardsl[shift-reduce]"' in run(f"{LEARN} --structure tree").err
    assert run(LEARN).status == 0


def test_the_tables_never_train_on_the_fold_that_they_test(run):
    taught("sentence a/N;S;R 1 TO X;DONE;sentence b/N;S;R 1 TO Y;DONE", "last action")
    assert run("learn shift-reduce a.scan --experiments --folds 2 --out f").status == 0
    figures = json.loads(Path("f/folds.json").read_text())
    assert set(figures["structure"]) == set(STRUCTURES)
    for column in figures["structure"].values():
        assert (column["recall"], column["labelled_recall"]) == (1, 0)
        assert column["operations"] == pytest.approx(2 / 3)
    assert Path("f/learning-curve.svg").exists()


def test_a_bundled_scan_is_never_renewed_and_the_advice_is_to_copy_it(run):
    status, _, err = run(f"learn shift-reduce {GRAMMARS}/manual-taught/clauses.scan")
    assert status == 2
    assert "new DIR --from-sample manual-taught" in err


def test_a_scan_of_another_kind_is_refused_in_one_line(run):
    status, _, err = run("learn shift-reduce g/np.scan")
    assert (status, err.count("\n")) == (2, 1)
    assert 'does not say "match shift-reduce"' in err
