import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from grammardsl import load, read_corpus
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.scoring.counts import Counts
from grammardsl.workspace.history.entries import Entry
from grammardsl.workspace.history.progress import plots, stage_table
from grammardsl.workspace.history.recording import record
from grammardsl.workspace.history.store import History
from grammardsl.workspace.history.versions import grammar_at, prepare_restore
from tests.workspace.project import MANIFEST, NARROW, WIDE, write_project


@pytest.fixture
def project(tmp_path):
    return write_project(tmp_path / "project")


def save(project, nouns=None):
    if nouns:
        (project / "nouns.scan").write_text(nouns)
    return record(History(project), load(project), read_corpus(project / "corpus.txt"), None, 60)


def test_each_change_is_one_entry_and_each_text_is_stored_once(project):
    numbers = [save(project, nouns).number for nouns in (NARROW, NARROW, WIDE, NARROW)]
    assert numbers == [1, 1, 2, 3]
    history = History(project)
    first, second, _ = history.entries()
    assert (first.constructs["np"], second.constructs["np"]) == (Counts(4, 3, 2), Counts(4, 3, 3))
    assert (first.rules, first.tokens) == (2, 9)
    assert len(list((history.folder / "texts").iterdir())) == 4  # manifest, verbs, two of nouns


def test_writers_at_the_same_time_lose_no_entry_and_repeat_none(project):
    def add(text):
        history, texts = History(project), {project / "nouns.scan": text}
        return history.add(Entry(history.digests(texts), 1e9), texts).number

    with ThreadPoolExecutor(6) as pool:
        assert sorted(pool.map(add, "abcdef")) == [1, 2, 3, 4, 5, 6]
        assert set(pool.map(add, "zzzzzz")) == {7}


@pytest.mark.parametrize("damage", ["", '{"version": 1, "fi', "[]", '{"version": 2}'])
def test_a_damaged_entry_costs_only_itself(project, damage):
    save(project), save(project, WIDE)
    history = History(project)
    (history.folder / "000002.json").write_text(damage)
    assert save(project).number == 3
    assert [entry.number for entry in history.entries()] == [1, 3]
    assert len(history.problems) == 1


def test_a_damaged_text_is_refused_and_mended_by_the_next_record(project):
    entry, history = save(project), History(project)
    (history.folder / "texts" / f"{entry.files['nouns.scan']}.gz").write_bytes(b"\x1f\x8b")
    with pytest.raises(GrammarDslError, match=r"nouns\.scan of #1 is lost"):
        prepare_restore(history, entry)
    assert history.texts(save(project))[project / "nouns.scan"] == NARROW


def test_a_restore_can_be_taken_back_even_to_a_text_that_does_not_compile(project):
    entry, history = save(project), History(project)
    (project / "nouns.scan").write_text("[np <DT\n")
    (project / "verbs.scan").unlink()
    plan = prepare_restore(history, entry)
    plan.write()
    assert history.digests(load(project).texts) == entry.files
    prepare_restore(history, plan.before).write()
    assert (project / "nouns.scan").read_text() == "[np <DT\n"


def test_a_restore_keeps_the_blind_corpus_blind(project):
    entry = save(project)
    (project / "grammar.toml").write_text(MANIFEST + 'off = ["verbs.scan"]\nblind = "b.txt"\n')
    prepare_restore(History(project), entry).write()
    manifest = load(project).manifest
    assert (manifest.off, manifest.blind) == (frozenset(), (project / "b.txt",))


def test_a_restore_writes_nothing_but_the_grammars_own_files(project, tmp_path):
    entry, history = save(project), History(project)
    (project / "link").symlink_to(tmp_path)
    names = ["../x.scan", str(tmp_path / "y.scan"), "link/z.scan", ".git/a.scan", "corpus.txt", "a"]
    file = history.folder / "000001.json"
    content = json.loads(file.read_text())
    content["files"] |= dict.fromkeys(names, entry.files["nouns.scan"])
    file.write_text(json.dumps(content))
    plan = prepare_restore(history, history.find("1"))
    assert (plan.edits, len(plan.left)) == ({}, len(names))


def test_a_version_without_a_manifest_does_not_take_in_later_scans(project):
    (project / "grammar.toml").unlink()
    entry, history = save(project), History(project)
    (project / "later.scan").write_text("[np <PRP>]\n")
    assert [scan.name for scan in grammar_at(history, entry).scans] == ["nouns", "verbs"]
    prepare_restore(history, entry).write()
    assert [scan.name for scan in load(project).scans] == ["nouns", "verbs"]


def test_the_stages_give_the_papers_table_and_the_plots_follow_editing_time(project):
    history = History(project)
    history.name(save(project), "zero")
    save(project, "[np <NN>]\n")
    history.name(save(project, WIDE), "one")
    assert [row.cells for row in stage_table(history.entries())] == [
        ["zero", "np", "4", "3", "2", "0.67", "0.50"],
        ["one", "np", "4", "3", "3", "1.00", "0.75"],
        ["zero", "vg", "2", "2", "2", "1.00", "1.00"],
        ["one", "vg", "2", "2", "2", "1.00", "1.00"],
    ]
    assert plots(history.entries())[0].series[0].points == [(1, 80), (2, 60), (3, 100)]
    for name in ("zero", "7", "now"):
        with pytest.raises(GrammarDslError):
            history.name(history.find("2"), name)
