"""Input that could let a Python error out, or stall, where a message of our own is due."""

import pytest

from grammardsl.corpus import Corpus
from grammardsl.diagnostics import CorpusError, GrammarError
from grammardsl.formats import sentences_in
from grammardsl.grammar import load
from grammardsl.language import patterns
from grammardsl.manifest import read_manifest


def test_a_minimum_with_a_very_long_dotted_key_is_refused_at_its_line(tmp_path):
    text = "scans = []\n[minimum]\n" + "a." * 1200 + "f1 = 1"
    with pytest.raises(GrammarError, match=r"grammar.toml:3:1: this key has too many parts"):
        read_manifest(tmp_path, {tmp_path / "grammar.toml": text})


def test_a_document_number_is_refused_unless_a_corpus_can_hold_it():
    def corpus(document):
        line = f'{{"words": ["a"], "document": {document}}}'
        return Corpus.from_sentences(sentences_in(line, "jsonl"))

    assert len(corpus(2**31 - 1)) == 1
    with pytest.raises(CorpusError, match='"document" must be a whole number'):
        corpus(2**31)


def test_undefined_names_cost_work_in_proportion_to_their_number(tmp_path, monkeypatch):
    visits, parts_of = [], patterns.parts_of
    monkeypatch.setattr(patterns, "parts_of", lambda node: visits.append(node) or parts_of(node))
    path = tmp_path / "np.scan"
    path.write_text("[np " + "a . " * 200 + "]")
    with pytest.raises(GrammarError) as caught:
        load(path)
    assert len(caught.value.diagnostics) == 200
    assert len(visits) < 200 * 200
