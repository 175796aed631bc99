import json
from itertools import islice, repeat
from pathlib import Path

from grammardsl import Sentence, load
from grammardsl.model import batches


def test_standard_input_is_parsed_without_its_own_brackets_or_talk_of_heads(run):
    assert run("parse g", "[x turn/VB off/RP it/PRP]") == (
        0,
        "[vg turn/VB off/RP] [np it/PRP]\n",
        "",
    )


def test_scan_stops_early_and_to_chooses_the_format(run):
    out = run("parse g --scan np --to jsonl", "save/VB it/PRP").out
    assert json.loads(out)["spans"] == [["np", 1, 2]]
    assert 'Did you mean "conll"?' in run("parse g --to conl", "it/PRP").err


def test_losing_a_construct_is_reported(run):
    Path("g/vg.scan").write_text("[pp <IN> <np>]")
    assert "dropped 1 nested construct" in run("parse g --to conll", "in/IN it/PRP").err


def test_batches_give_the_same_output_as_single_sentences(run, monkeypatch):
    lines = ["parse g g/gold.txt g/gold.txt --to " + to for to in ("jsonl", "terms", "conll")]
    singly = [*map(run, lines)]
    monkeypatch.setattr(batches, "_FEW_WORDS", 0)
    monkeypatch.setattr(batches, "_BATCH_WORDS", 5)
    assert [*map(run, lines)] == singly


def test_an_endless_stream_gives_output(run, monkeypatch):
    monkeypatch.setattr(batches, "_BATCH_WORDS", 300)
    outputs = load("g").parse_all(repeat(Sentence(("it",), ("PRP",))))
    assert set(map(str, islice(outputs, 400))) == {"[np it/PRP]"}


def test_a_malformed_sentence_stops_the_run_unless_skipped(run):
    text = "[np a/NN]\n[np b/NN\nc/NN\n"
    status, out, err = run("parse g", text)
    assert (status, out) == (2, "[np a/NN]\n")
    assert err.startswith("<stdin>:2:1: ")
    status, out, err = run("parse g --skip-malformed", text)
    assert (status, out) == (0, "[np a/NN]\n[np c/NN]\n")
    assert err.endswith("Skipped 1 malformed sentence.\n")


def test_a_typing_mistake_does_not_end_the_conversation(run):
    status, out, err = run("parse g", "[np a/NN\n\nb/NN\n", typed=True)
    assert (status, out) == (0, "[np b/NN]\n")
    assert "never closed" in err


def test_convert_keeps_brackets_and_takes_named_columns(run):
    outcome = run("convert - --columns chunk,word,tag --to brackets", "B-np the DT\nI-np file NN\n")
    assert outcome == (0, "[np the/DT file/NN]\n", "")
