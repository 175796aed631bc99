import json
from pathlib import Path

import pytest

from grammardsl.formats import stretches
from grammardsl.formats.corpora import read_corpus
from grammardsl.workspace.references.store import ReferenceStore

TEXT = "😀 Take pills\r\nnow. Then rest."
MISFITS = [(2, 12), (7, 17), (7, 11), (14, 23), (18, 19)]


def record(name):
    spans = [{"start": a, "end": b, "label": "x", "text": TEXT[a:b], "k": "v"} for a, b in MISFITS]
    return {"id": name, "text": TEXT, "spans": spans}


def lines(text):
    return [*map(json.loads, text.splitlines())]


def test_offsets_survive_a_round_trip_through_brat(run):
    Path("in").write_text(json.dumps([record("../a"), record("../A")]))
    assert run("convert in --to brat --out folder")[0] == 0
    assert lines(run("convert folder --to spans")[1]) == [record("_._A-2"), record("_._a")]
    assert "new or empty" in run("convert in --to brat --out folder").err
    assert "--out" in run("convert in --to brat").err


def test_out_spares_inputs_and_survives_a_failed_run(run):
    Path("in").write_text('{"text": "a"}\n{"text": 3}\n')
    Path("old").write_text("kept")
    assert "is an input" in run("convert in --out in").err
    assert run("convert in --out old")[0] != 0
    assert Path("old").read_text() == "kept"
    assert not [*Path().glob(".*.tmp")]
    assert run("convert in --out old --skip-malformed")[0] == 0
    assert Path("old").read_text() == "a\n"


@pytest.mark.parametrize("command", ["convert", "parse g"])
@pytest.mark.parametrize("piece", ["Old files stay.\r\n\r\n", "[np old/JJ files/NNS] stay/VB\n"])
def test_a_document_over_many_blocks_is_written_whole(run, monkeypatch, command, piece):
    Path("in").write_bytes(piece.encode() * 20)
    whole = run(f"{command} in --to spans")[1]
    monkeypatch.setattr(stretches, "BLOCK_CHARACTERS", 50)
    assert run(f"{command} in --to spans")[1] == whole
    assert len(lines(whole)) == 1


def test_a_correction_goes_to_the_companion_of_a_file_of_many_documents(run):
    records = [{"text": "Add salt.", "label": [[4, 8, "x"]]}, {"text": "Add salt.", "label": []}]
    Path("in").write_text(json.dumps(records))
    store = ReferenceStore(Path("in"))
    store.save(1, store.sentences[0])
    assert json.loads(Path("in").read_text()) == records
    assert [*map(str, read_corpus("in"))] == ["Add [x salt] ."] * 2


def test_score_compares_offsets_however_the_texts_are_cut(run):
    Path("gold").write_text("1|t|On gout\n1|a|gouty feet\n1\t3\t7\tgout\tx\n1\t8\t12\tgout\tx\n")
    labels = [[3, 7, "x"], [8, 12, "x"], [8, 11, "x"], [8, 13, "x"]]
    Path("ours").write_text(json.dumps({"text": "On gout gouty feet", "label": labels}))
    overall = json.loads(run("score ours gold --json")[1])["overall"]
    assert [overall[key] for key in ("reference", "candidate", "correct")] == [2, 4, 2]


def test_an_id_from_a_data_frame_is_kept(run):
    assert lines(run("convert - --to spans", '{"id": 3.0, "text": "a"}')[1])[0]["id"] == "3"
