import gzip
import json

import pytest

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.formats.brackets import parse_brackets
from grammardsl.formats.corpora import read_corpus
from grammardsl.model import edits
from grammardsl.model.sentence import Span
from grammardsl.workspace.references.store import ReferenceStore


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path / "data"))
    (tmp_path / "corpus").mkdir()
    return tmp_path / "corpus" / "c.txt"


def saved(file, text, sentence, number=0):
    file.write_text(text)
    ReferenceStore(file).save(number, parse_brackets(sentence))
    return file.read_text()


def test_only_accepted_sentences_of_a_plain_file_are_references(file):
    saved(file, "a/DT  b/NN\nc/NN\nd/UH\ne/NN\n", "[np c/NN]", 1)
    ReferenceStore(file).save(2, parse_brackets("d/UH"))
    assert file.read_text() == (
        "# references: partial\na/DT  b/NN\n[np c/NN]\n# reference: no constructs\nd/UH\ne/NN\n"
    )
    assert read_corpus(file).annotated.tolist() == [False, True, True, False]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("zipped", [False, True])
def test_encoding_line_ends_and_packing_are_kept(file, encoding, zipped):
    content = "[np café/NN]\r\n[np  b/NN ]\nc/NN".encode(encoding)
    file.write_bytes(gzip.compress(content) if zipped else content)
    ReferenceStore(file).save(0, parse_brackets("[x café/FW]"))
    found = gzip.decompress(file.read_bytes()) if zipped else file.read_bytes()
    assert found == "[x café/FW]\r\n[np  b/NN ]\nc/NN".encode(encoding)


@pytest.mark.parametrize(
    ("before", "after"),
    [("BII", "BIB"), ("III", "IIB"), ("BIE", "BES"), ("BIL", "BLU"), ("IIE", "IEE")],
)
def test_conll_keeps_its_scheme_separators_and_other_columns(file, before, after):
    rows = "a\tDT\t{}-NP\tx\nb\t{tag}\t{}-NP\ty\nc\tNN\t{}-NP\tz\n"
    text = saved(file, rows.format(*before, tag="JJ"), "[NP a/DT b/NN] [NP c/NN]")
    assert text == rows.format(*after, tag="NN")


def test_conll_refuses_nesting(file):
    with pytest.raises(GrammarDslError, match="cannot hold N inside NP"):
        saved(file, "a DT B-NP\nb NN I-NP\n", "[NP a/DT [N b/NN]]")


def test_a_tree_keeps_its_layout_traces_and_function_tags(file):
    tree = "( (S (NP-SBJ-1 (DT a) (NN b)) (NN c)\n   (VP (VBD d) (NP (-NONE- *-1)))) )\n"
    assert saved(file, tree, "[S [NP a/DT b/JJ c/NN] [X [VP d/VBD]]]") == (
        "( (S (NP-SBJ-1 (DT a) (JJ b) (NN c))\n   (X (VP (VBD d) (NP (-NONE- *-1))))) )\n"
    )


def test_json_keeps_unknown_keys_and_prolog_its_stop_and_comment(file):
    record = {"id": 7, "words": ["a"], "tags": ["DT"], "spans": [["x", 0, 1]]}
    text = saved(file, json.dumps(record), "[y a/DT]")
    assert json.loads(text) == record | {"spans": [["y", 0, 1]]}
    assert saved(file, "[[x, a/'DT']]. % note\n", "[y a/DT]") == "[[y, a/'DT']].\n% note\n"


def test_a_file_that_changed_is_not_overwritten(file):
    file.write_text("a/DT\n")
    store = ReferenceStore(file)
    file.write_text("a/DT\nb/NN\n")
    with pytest.raises(GrammarDslError, match="changed on disk"):
        store.save(0, parse_brackets("[x a/DT]"))
    assert file.read_text() == "a/DT\nb/NN\n"


@pytest.mark.parametrize("folder_mode", [0o755, 0o555])
def test_a_companion_follows_its_sentence_through_edits_of_the_source(file, folder_mode):
    file.write_text("a/DT\nb/NN\nb/NN\n")
    file.chmod(0o444)
    file.parent.chmod(folder_mode)
    ReferenceStore(file).save(2, parse_brackets("[x b/VB]"))
    file.parent.chmod(0o755)
    file.chmod(0o644)
    file.write_text("new/JJ\nnew/JJ\nb/NN\nb/NN\n")
    corpus = read_corpus(file.parent)
    assert corpus.annotated.tolist() == [False, False, False, True]
    assert str(corpus[3]) == "[x b/VB]"


def test_brackets_may_not_cross():
    with pytest.raises(GrammarDslError, match=r"cross \[x a b\]"):
        edits.add(parse_brackets("[x a b] c"), Span("y", 1, 3))
