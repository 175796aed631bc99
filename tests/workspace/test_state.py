import subprocess
import sys
import time

import pytest

from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.grammars.manifest import locate
from grammardsl.workspace.outputs import outputs_of
from grammardsl.workspace.results import Against, Filter
from tests.workspace.project import CORPUS, MANIFEST, NARROW, WIDE


def edit(workspace, text, name="nouns.scan"):
    buffer = workspace.sources.buffers[workspace.sources.folder / name]
    workspace.edit(buffer, text)
    workspace.settle()
    return buffer


def eventually(workspace, condition):
    deadline = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < deadline, "the workspace never caught up"
        time.sleep(0.01)
        workspace.poll()
    workspace.settle()


def correct(workspace):
    return workspace.results.now.evaluation.overall.correct


def listed(workspace, which):
    return list(workspace.results.sentences(which))


def test_an_unsaved_edit_moves_the_scores(project, opened):
    workspace = opened(project)
    assert correct(workspace) == 4
    edit(workspace, WIDE)
    assert workspace.results.comparison.constructs["np"].recall == pytest.approx(1 / 4)
    assert listed(workspace, Filter.FIXED) == [1]
    assert (project / "nouns.scan").read_text() == NARROW


def test_the_last_good_results_stay_while_the_text_does_not_compile(project, opened):
    workspace = opened(project)
    edit(workspace, "[np <DT")
    assert workspace.stale and correct(workspace) == 4
    assert workspace.problems[0].path == project / "nouns.scan"
    edit(workspace, WIDE)
    assert not workspace.stale and correct(workspace) == 5


def test_deltas_show_what_a_save_changed_until_the_next_edit(project, opened):
    workspace = opened(project)
    edit(workspace, WIDE)
    workspace.save()
    workspace.settle()
    assert (workspace.results.since, listed(workspace, Filter.FIXED)) == ("by the last save", [1])
    edit(workspace, WIDE + "[np <PRP>]\n")
    assert (workspace.results.since, listed(workspace, Filter.FIXED)) == ("since last save", [3])
    workspace.compare_with(Against.START)
    workspace.settle()
    assert listed(workspace, Filter.FIXED) == [1, 3]
    workspace.set_bookmark()
    edit(workspace, WIDE)
    assert listed(workspace, Filter.BROKEN) == [3]


def in_place(path, text):
    path.write_text(text)


def by_rename(path, text):
    path.with_name("draft~").write_text(text)
    path.with_name("draft~").replace(path)


def by_removal(path, text):
    path.rename(path.with_name("backup~"))
    path.write_text(text)


def as_vim_does(path, text):
    """A probe of the folder, the old file moved away, a slow write, and the backup removed."""
    path.with_name("4913").touch()
    path.with_name("4913").unlink()
    backup = path.rename(path.with_name(f"{path.name}~"))
    with path.open("w") as stream:
        for character in text:
            print(character, end="", file=stream, flush=True)
    backup.unlink()


@pytest.mark.parametrize("save", [in_place, by_rename, by_removal, as_vim_does])
def test_a_save_in_another_editor_shows_what_it_changed(project, opened, save):
    workspace = opened(project)
    save(project / "nouns.scan", WIDE)
    eventually(workspace, lambda: correct(workspace) == 5)
    assert listed(workspace, Filter.FIXED) == [1]
    assert not workspace.sources.unsaved
    save(project / "nouns.scan", NARROW)  # the watch outlives the file that it began with
    eventually(workspace, lambda: correct(workspace) == 4)
    assert listed(workspace, Filter.BROKEN) == [1]


def test_word_lists_the_manifest_and_the_corpus_reload(project, opened):
    (project / "lists").mkdir()
    (project / "lists/verbs.txt").write_text("save\n")
    (project / "verbs.scan").write_text('[vg words("lists/verbs.txt")]\n')
    workspace = opened(project)
    by_rename(project / "lists/verbs.txt", "save\nopen\n")
    eventually(workspace, lambda: correct(workspace) == 4)
    by_rename(project / "corpus.txt", CORPUS * 2)
    eventually(workspace, lambda: correct(workspace) == 8)
    assert listed(workspace, Filter.CHANGED) == [1, 5]
    by_rename(project / "grammar.toml", MANIFEST + 'off = ["verbs.scan"]\n')
    eventually(workspace, lambda: correct(workspace) == 4)


def test_a_corpus_that_goes_bad_is_reported_and_the_last_good_one_stays(project, opened):
    workspace = opened(project)
    (project / "corpus.txt").write_text(CORPUS + "[np a/DT\n")
    eventually(workspace, lambda: any(p.path.name == "corpus.txt" for p in workspace.problems))
    assert len(workspace.results.now.corpus) == 4


@pytest.mark.parametrize("keep_mine", [True, False])
def test_a_conflict_loses_neither_version(project, opened, keep_mine):
    workspace, theirs = opened(project), "[np <PRP>]\n"
    buffer = edit(workspace, WIDE)
    (project / "nouns.scan").write_text(theirs)
    with pytest.raises(GrammarDslError, match="changed on disk"):
        workspace.save()
    kept = buffer.resolve(keep_mine)
    workspace.save()
    versions = [(project / "nouns.scan").read_text(), kept.read_text()]
    assert versions == ([WIDE, theirs] if keep_mine else [theirs, WIDE])


def test_a_deleted_scan_stays_open_and_a_save_writes_it_back(project, opened):
    workspace = opened(project)
    (project / "nouns.scan").unlink()
    eventually(workspace, lambda: workspace.sources.unsaved)
    workspace.save()
    assert (project / "nouns.scan").read_text() == NARROW


def test_saving_keeps_windows_line_ends(project, opened):
    (project / "nouns.scan").write_bytes(b"\xef\xbb\xbf[np <NN>]\r\n")
    workspace = opened(project)
    edit(workspace, "[np <DT>]\n")
    workspace.save()
    assert (project / "nouns.scan").read_bytes() == b"\xef\xbb\xbf[np <DT>]\r\n"


def test_unsaved_edits_survive_a_killed_process(project, opened):
    script = (
        "import sys; from grammardsl.workspace.state import Workspace\n"
        "w = Workspace(sys.argv[1]); w.start(); w.edit(w.sources.tabs[0], sys.argv[2])\n"
        "w.settle(); print(flush=True); input()"
    )
    command = [sys.executable, "-c", script, project, WIDE]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        process.kill()
    workspace = opened(project)
    assert [buffer.text for buffer in workspace.sources.unsaved] == [WIDE]
    assert listed(workspace, Filter.FIXED) == [1]
    workspace.close(discard=True)
    assert not opened(project).sources.unsaved


def test_a_second_workbench_leaves_the_edits_of_the_first_alone(project, opened):
    first = opened(project)
    edit(first, WIDE)
    second = opened(project)
    assert not second.sources.unsaved
    second.close(discard=True)
    first.close()
    (project / "nouns.scan").write_text("[np <PRP>]\n")
    (recovered,) = opened(project).sources.unsaved
    assert (recovered.text, recovered.theirs) == (WIDE, "[np <PRP>]\n")


@pytest.mark.parametrize("manifest", [True, False])
def test_scans_are_added_renamed_moved_and_switched_off(project, opened, manifest):
    if not manifest:
        (project / "grammar.toml").unlink()
    workspace = opened(project, [project / "corpus.txt"])
    with workspace.changing() as sources:
        sources.switch_scan(project / "verbs.scan")
    workspace.settle()
    assert correct(workspace) == 2
    with workspace.changing() as sources:
        sources.add_scan("extra", after=project / "nouns.scan")
        sources.move_scan(sources.rename_scan(project / "verbs.scan", "doings"), -1)
    workspace.save()
    workspace.close()
    sources = opened(project).sources
    assert [path.stem for path in sources.scans] == ["nouns", "doings", "extra"]
    assert sources.off == {project / "doings.scan"}


def test_renaming_never_replaces_a_file(project, opened):
    with pytest.raises(GrammarDslError, match="already exists"):
        opened(project).sources.rename_scan(project / "nouns.scan", "verbs")


@pytest.mark.parametrize("name", ["nouns.scan", "grammar.toml"])
def test_a_grammar_with_errors_opens_and_can_be_put_right(project, opened, name):
    good = (project / name).read_text()
    (project / name).write_text("[[[")
    workspace = opened(project)
    assert workspace.results is None and workspace.problems[0].path == project / name
    edit(workspace, good, name)
    assert correct(workspace) == 4


def test_a_single_scan_opens_with_no_corpus(project, opened):
    workspace = opened(project / "nouns.scan")
    assert len(workspace.results.now.corpus) == 0 and not workspace.stale


def test_steps_mark_each_side(project, opened):
    nouns, verbs = outputs_of(opened(project).results, 1).scans
    assert (list(nouns.output.marks), list(nouns.other.marks)) == (["spurious"], ["missed"])
    assert list(verbs.output.marks) == ["correct", "spurious"]
    assert list(verbs.output.fresh) == [True, False]


def test_an_idle_scan_is_at_fault_only_if_no_later_scan_builds_the_label(project, opened):
    (project / "verbs.scan").write_text("[np <CD>]\n")
    first, second = outputs_of(opened(project).results, 3).scans
    assert first.idle and second.idle
    assert (first.at_fault, second.at_fault) == (False, True)


def test_a_sample_is_edited_in_a_lasting_copy(opened, tmp_path):
    workspace = opened("manual")
    scan = workspace.sources.scans[0]
    original = (locate("manual") / scan.name).read_text()
    edit(workspace, "# mine\n" + original, scan.name)
    workspace.save()
    workspace.close()
    assert (locate("manual") / scan.name).read_text() == original

    workspace = opened("manual")
    assert workspace.sources.tabs[0].text.startswith("# mine")
    assert workspace.save_copy(tmp_path / "copy") == []
    assert correct(opened(tmp_path / "copy")) == correct(workspace)
    kept = workspace.reset_sample()
    assert (kept / scan.name).read_text().startswith("# mine")
    assert workspace.sources.tabs[0].text == original
