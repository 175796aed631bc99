import json

import numpy as np

from grammardsl import read_corpus
from grammardsl.model.sampling import folds, held_out, witnesses


def test_no_document_lies_on_both_sides(tmp_path):
    rows = ({"text": "Take 5 mg. Then rest. Then walk.", "label": [[5, 9, "dose"]]},) * 40
    (path := tmp_path / "notes.jsonl").write_text("\n".join(map(json.dumps, rows)))
    corpus = read_corpus(path)
    held = held_out(corpus).reshape(40, 3)
    assert (held.all(axis=1) == held.any(axis=1)).all()
    assert np.flatnonzero(held[:, 0]).tolist() == [8, 9, 18, 19, 28, 29, 38, 39]


def test_one_long_file_is_held_out_in_stretches_of_neighbours(tmp_path):
    (path := tmp_path / "chunks.txt").write_text("[np it/PRP] works/VBZ\n" * 1000)
    corpus = read_corpus(path)
    assert np.bincount(witnesses(corpus)).tolist() == [25] * 40
    assert np.bincount(folds(corpus)).tolist() == [200] * 5
    assert np.count_nonzero(np.diff(held_out(corpus))) == 7


def test_a_corpus_of_four_sentences_holds_nothing_out(tmp_path):
    (path := tmp_path / "chunks.txt").write_text("[np it/PRP] works/VBZ\n" * 4)
    assert not held_out(read_corpus(path)).any()
