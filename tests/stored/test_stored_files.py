"""Files as each released format wrote them must open whole. Add a folder; never edit one."""

import hashlib
import json
import os
import shutil
from pathlib import Path

import pytest

from grammardsl import evaluate, load, read_corpus
from grammardsl.base.user_folders import state_folder
from grammardsl.scans.shift_reduce import vote_cache
from grammardsl.workspace.files.recovery import Recovery
from grammardsl.workspace.preferences import preferences
from grammardsl_tui.main import main

VERSIONS = sorted(Path(__file__).parent.glob("version-*"))


@pytest.fixture(autouse=True, params=VERSIONS, ids=os.path.basename)
def stored(request, tmp_path, monkeypatch):
    """A later folder holds only the files whose format changed."""
    for folder in VERSIONS[: VERSIONS.index(request.param) + 1]:
        shutil.copytree(folder, tmp_path / "stored", dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path / "stored")


@pytest.fixture
def run(capsys):
    def run(line):
        with pytest.raises(SystemExit, match="0"):
            main([*line.split(), "--json"])
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("parser", ["chart", "analogy"])
def test_a_parser_gives_back_the_trees_that_it_learned_from(parser):
    assert evaluate(load(parser), read_corpus("trees.mrg")).overall.f1 == 1


def test_chart_weights_are_read_with_their_hidden_classes():
    (scan,) = load("chart").scans
    lines = Path("chart/chart.weights").read_text().splitlines()
    assert len(scan.weights.rules) == sum(line.startswith("rule\t") for line in lines)
    assert scan.parser.hidden is not None


def test_a_tagger_gives_back_the_tags_that_it_learned_from():
    trees = read_corpus("trees.mrg")
    tagged = load("tagger").parse_all(trees, retag=True)
    assert [each.tags for each in tagged] == [each.tags for each in trees]


@pytest.mark.parametrize("scan", ["log", "vote", "hybrid"])
def test_a_taught_parser_does_as_its_log_says(scan):
    Path("taught/grammar.toml").write_text(f'scans = ["chunks.scan", "{scan}.scan"]')
    output = load("taught").parse("Copy/VB the/DT file/NN ./.")
    assert str(output) == "[s [vp [vg Copy/VB] [np the/DT file/NN]] ./.]"
    assert ("number", "one") in output.spans[-1].features


def test_a_taught_parser_runs_from_its_cached_arrays(monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", os.path.abspath("cache"))
    monkeypatch.setattr(vote_cache, "_LARGE", 0)
    monkeypatch.delattr(vote_cache, "read_leaves")
    test_a_taught_parser_does_as_its_log_says("vote")


def test_a_baseline_knows_its_corpus_and_its_errors(run):
    # The baseline is of [NP <NN>], and the wider rule finds a further NP in every sentence.
    change = run("test rules --baseline baseline.json")["baseline"]
    assert (change["fixed"], change["broken"]) == ([1, 2, 3], [])


def test_a_baseline_fits_a_corpus_that_grew_at_its_end(run):
    Path("trees.mrg").write_text(Path("trees.mrg").read_text() + "(S (NP (NN Rain)))\n")
    change = run("test rules --baseline baseline.json")["baseline"]
    assert (change["fixed"], change["broken"]) == ([1, 2, 3], [])
    assert change["sentences"] == {"compared": 3, "added": 1, "removed": 0}


def test_a_history_lists_and_restores_its_entries(run):
    shutil.copytree("history", "rules/.grammardsl/history")
    entries = run("history rules")["entries"]
    assert [each["overall"]["correct"] for each in entries] == [1, 6]
    run("history rules --restore first")
    assert Path("rules/np.scan").read_text() == "[NP <NN>]\n"


def test_a_companion_gives_its_source_a_reference():
    sentences = [str(each) for each in read_corpus("notes.conll")]
    assert sentences == ["[vg save/VB] [np the/DT file/NN]", "Notes/NNS", "[np Notes/NNS]"]


def test_a_companion_saved_by_the_line_fits_sentences():
    assert [span.label for each in read_corpus("lines.txt") for span in each.spans] == ["vg", "vg"]


def test_a_partial_reference_says_which_sentences_count():
    assert [each.annotated for each in read_corpus("partial.txt")] == [True, False, True]


def test_unsaved_edits_are_recovered():
    folder = Path("rules").absolute()
    place = state_folder() / "unsaved" / hashlib.sha256(bytes(folder)).hexdigest()[:16]
    place.mkdir(parents=True)
    record = Path("unsaved.json").read_text().replace("FOLDER", folder.as_posix())
    (place / "killed.json").write_text(record)
    recovery = Recovery(folder)
    unsaved = recovery.adopt()
    recovery.close()
    assert unsaved.files[folder / "np.scan"].text == "[NP <PRP>]\n"
    assert [each.text for each in unsaved.corrections] == ["[np it/PRP]"]


def test_preferences_are_kept():
    state_folder().mkdir(parents=True)
    shutil.copy("preferences.json", state_folder())
    assert preferences()["theme"] == "nord"


def test_a_baseline_keeps_which_fields_were_right(run):
    if not Path("fields").exists():
        pytest.skip("Baselines hold fields from version 3.")
    found = run("test fields/doses.scan fields/doses.jsonl --baseline fields/baseline.json")
    assert found["baseline"]["field_deltas"] == {"dose.unit": 0}
    assert found["baseline"]["sentences"]["compared"] == 1


def test_a_baseline_keeps_the_scores_of_pairs(run):
    if not Path("pairs").exists():
        pytest.skip("Baselines hold translation scores from version 4.")
    found = run("test pairs pairs/pairs.tsv --baseline pairs/baseline.json")["baseline"]
    assert found["translation"]["delta"] == {"chrf": 0, "bleu": 0}
    assert found["translation"]["rows"]["compared"] == 2


def test_judgements_are_found_in_their_source():
    folder = Path(__file__).parent / "judgements"
    counts = evaluate(load(folder / "doses.scan"), folder / "notes.txt").overall
    assert (counts.reference, counts.candidate, counts.correct) == (2, 2, 1)


def test_learned_entries_and_word_choices_are_read():
    translate = load("translating").translate
    assert translate("We know.") == "Wir wissen."
    assert translate("We know the answer.") == "Wir kennen die Antwort."
    assert translate("We know the way.") == "Wir kennen den Weg."
