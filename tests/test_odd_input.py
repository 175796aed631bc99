"""Input that could let a Python error out, or stall, where a message of our own is due."""

import json

import pytest

from grammardsl.base.atomic import write_atomically
from grammardsl.base.diagnostics import CorpusError, GrammarDslError, GrammarError
from grammardsl.base.user_folders import state_folder
from grammardsl.formats.corpora import sentences_in
from grammardsl.grammars.grammar import load
from grammardsl.grammars.manifest import read_manifest
from grammardsl.language import patterns
from grammardsl.model.corpus import Corpus
from grammardsl.scans.chart.weights import HEADER, read_weights
from grammardsl.workspace.files.recovery import Recovery, Unsaved, UnsavedFile
from grammardsl.workspace.preferences import preferences, remember
from grammardsl_tui.main import main

TOO_DEEP = "[" * 100_000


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


def test_a_query_with_many_faults_is_not_printed_again_for_each(tmp_path, capsys):
    (tmp_path / "corpus").write_text("it/PRP\n")
    query = "a . " * 50
    with pytest.raises(SystemExit):
        main(["find", query, str(tmp_path / "corpus")])
    assert capsys.readouterr().err.count(query) == 5


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("weight", ["5e-324", "1e-310", "1e-160"])
def test_the_only_parse_is_found_however_unlikely_its_rules(tmp_path, weight):
    rules = [f"rule\t{weight}\t{key}" for key in ("s -> np <VB>", "np -> <NN>", "(start) s")]
    (tmp_path / "w").write_text("\n".join([HEADER, *rules, "end"]))
    (tmp_path / "s.scan").write_text('match chart\nstart s\nweights "w"\n[s <np> <VB>]\n[np <NN>]')
    assert str(load(tmp_path / "s.scan").parse("a/NN b/VB")) == "[s [np a/NN] b/VB]"


@pytest.mark.parametrize("line", ["table\t0:! 1:!\tkey", "word\t999:!\tnp\tfile"])
def test_a_weight_too_high_for_training_to_give_is_refused_at_its_line(tmp_path, line):
    (tmp_path / "w").write_text(f"{HEADER}\n{line}\nend\n")
    with pytest.raises(GrammarError, match="w:2: this line is damaged"):
        read_weights(tmp_path / "w")


def test_half_a_character_is_not_written_and_the_file_stays(tmp_path):
    path = tmp_path / "folder" / "results"
    write_atomically(path, "old")
    with pytest.raises(GrammarDslError, match=r"results: cannot be written: .*ud800"):
        write_atomically(path, "new \ud800")
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]


def recovered(folder, text):
    """What a workbench takes over from a recovery file with this text."""
    earlier, later = Recovery(folder), Recovery(folder)
    earlier.record(Unsaved({folder / "np.scan": UnsavedFile("", "edit")}))
    earlier.close()
    (path,) = state_folder().glob("unsaved/*/*.json")
    path.write_text(text)
    found = later.adopt()
    later.close()
    return found.files


def record(name, text):
    return json.dumps({"format": 1, "files": {name: {"base": "", "text": text}}})


def test_a_recovered_edit_loses_only_its_half_characters(tmp_path):
    path = tmp_path / "np.scan"
    assert recovered(tmp_path, record(str(path), "a\ud800b")) == {path: UnsavedFile("", "a?b")}


@pytest.mark.parametrize(
    "text",
    [TOO_DEEP, *(record(name, "a") for name in ("", "/a\0", "/a\ud800"))],
    ids=["too deep", "no name", "null", "half a character"],
)
def test_a_damaged_recovery_file_gives_nothing(tmp_path, text):
    assert not recovered(tmp_path, text)


def test_preferences_nested_too_deeply_are_started_afresh():
    write_atomically(state_folder() / "preferences.json", TOO_DEEP)
    remember("theme", "nord")
    assert preferences()["theme"] == "nord"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("tag", [r"PP\$", "[[P]P", "[P&&Q]P"])
def test_an_import_shows_none_of_pythons_warnings(tmp_path, tag):
    (tmp_path / "c.py").write_text(f'RegexpParser("NP: {{<{tag}|DT><NN>}}")')
    with pytest.raises(SystemExit, match="0"):
        main(["import", "nltk", str(tmp_path / "c.py"), "--out", str(tmp_path / "g")])
    assert str(load(tmp_path / "g").parse("a/DT b/NN")) == "[NP a/DT b/NN]"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("characters", ["[[a]", "[a||b]", "[a&&b]", "[a~~b]", "[+--a]"])
def test_a_set_in_a_word_test_shows_none_of_pythons_warnings(tmp_path, characters):
    (tmp_path / "x.scan").write_text(f"[x /{characters}/]")
    corpus = Corpus.from_sentences(sentences_in("a/DT z/NN\n" * 3))
    assert str(next(iter(load(tmp_path / "x.scan").run(corpus).sentences()))) == "[x a/DT] z/NN"
