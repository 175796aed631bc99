"""What happens to the files under a workbench: nothing is lost, and the author is told."""

import errno
import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import pytest
import watchdog.events

from grammardsl.base.atomic import write_atomically
from grammardsl.base.diagnostics import GrammarDslError
from grammardsl.workspace.dispatch import Topic
from grammardsl.workspace.history.store import History
from grammardsl.workspace.history.versions import prepare_restore
from grammardsl.workspace.references.session import ReferenceSession
from grammardsl.workspace.references.store import ReferenceStore
from grammardsl.workspace.teaching.teacher import Teacher, open_session, teachable
from tests.workspace.project import CORPUS, MANIFEST, NARROW, WIDE
from tests.workspace.test_state import correct, edit, eventually

PRONOUNS = "[np <PRP>]\n"


@contextmanager
def failing_writes(code=errno.ENOSPC):
    def fail(_descriptor):
        raise OSError(code, os.strerror(code))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(os, "fsync", fail)
        yield


def refuse_inside(folder, patch, name, owner, when=lambda *_: True):
    """What a folder's permissions would do, if they held for root."""
    real = getattr(owner, name)

    def refusing(path, *arguments, **options):
        if str(path).startswith(f"{folder}{os.sep}") and when(*arguments):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
        return real(path, *arguments, **options)

    patch.setattr(owner, name, refusing)


def told(workspace, words):
    return sum(words in notice for notice in workspace.notices)


def unsaved(workspace):
    return {buffer.path.name: buffer.text for buffer in workspace.sources.unsaved}


def reload(workspace):
    workspace.reload()
    workspace.settle()


def unbracketed(workspace, position):
    session = ReferenceSession(workspace.results.now, position)
    session.change(replace(session.draft, spans=()))
    return session


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_kill_between_the_files_of_a_save_loses_neither(project, opened):
    script = (
        "import os, sys; from pathlib import Path\n"
        "from grammardsl.workspace.state import Workspace\n"
        "w = Workspace(sys.argv[1]); move = Path.replace\n"
        "for b in w.sources.tabs: b.text += '# mine\\n'\n"
        "w.record_edits()\n"
        "Path.replace = lambda a, b: os.kill(os.getpid(), 9) if b.stem == 'verbs' else move(a, b)\n"
        "w.save()"
    )
    assert subprocess.run([sys.executable, "-c", script, project]).returncode == -signal.SIGKILL
    assert (project / "nouns.scan").read_text() == NARROW + "# mine\n"
    assert (project / "verbs.scan").read_text() == "[vg <VB>]\n"
    workspace = opened(project)
    assert unsaved(workspace) == {
        "verbs.scan": "[vg <VB>]\n# mine\n",
        "grammar.toml": MANIFEST + "# mine\n",
    }
    assert told(workspace, "Recovered") and correct(workspace) == 4


def test_a_full_disk_keeps_the_files_and_the_edits_and_warns_each_time(project, opened):
    workspace = opened(project)
    for times, (old, new) in enumerate([(NARROW, WIDE), (WIDE, PRONOUNS)], 1):
        with failing_writes():
            edit(workspace, new)
            with pytest.raises(GrammarDslError, match=r"nouns\.scan.*no space left"):
                workspace.save()
            with pytest.raises(GrammarDslError, match="no space left"):
                workspace.sources.rename_scan(project / "verbs.scan", "doings")
            workspace.settle()
        assert told(workspace, "would not survive") == times
        assert (project / "nouns.scan").read_text() == old
        assert (project / "grammar.toml").read_text() == MANIFEST
        assert (project / "verbs.scan").exists() and not [*project.rglob("*.tmp")]
        edit(workspace, new + "\n")
        edit(workspace, new)
        workspace.save()
        workspace.settle()
    assert len(History(project).entries()) == 3


def test_a_disk_that_turns_read_only_during_a_write_is_explained(project, monkeypatch):
    def refuse(_path, **_options):
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    monkeypatch.setattr(Path, "unlink", refuse)
    with failing_writes(errno.EROFS), pytest.raises(GrammarDslError, match="read-only"):
        write_atomically(project / "nouns.scan", WIDE)
    assert (project / "nouns.scan").read_text() == NARROW


def test_a_scan_renamed_elsewhere_keeps_its_edits_and_is_mentioned_once(project, opened):
    workspace = opened(project)
    edit(workspace, WIDE)
    (project / "nouns.scan").rename(project / "things.scan")
    eventually(workspace, lambda: told(workspace, "nouns.scan"))
    reload(workspace)
    assert told(workspace, "deleted or renamed") == 1
    workspace.save()
    assert [(project / f"{n}.scan").read_text() for n in ("nouns", "things")] == [WIDE, NARROW]


@pytest.mark.parametrize("remove", [shutil.rmtree, lambda path: path.rename(f"{path}-moved")])
def test_a_folder_that_has_gone_is_written_back_by_a_save(project, opened, remove):
    workspace = opened(project)
    edit(workspace, WIDE)
    remove(project)
    eventually(workspace, lambda: len(unsaved(workspace)) == 3)
    workspace.save()
    assert (project / "nouns.scan").read_text() == WIDE
    assert (project / "verbs.scan").read_text() == "[vg <VB>]\n"
    assert (project / "grammar.toml").read_text() == MANIFEST


def test_unsaved_edits_follow_a_single_scan_to_its_new_name(project, opened):
    workspace = opened(project / "nouns.scan")
    edit(workspace, WIDE)
    with workspace.changing() as sources:
        new = sources.rename_scan(project / "nouns.scan", "things")
    workspace.close()
    assert unsaved(opened(new)) == {"things.scan": WIDE}


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_switching_branches_keeps_edits_and_the_history(project, opened):
    def git(*arguments):
        author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        clean = {"PATH": os.environ["PATH"], "GIT_CONFIG_NOSYSTEM": "1"}
        subprocess.run(["git", *author, *arguments], cwd=project, env=clean, check=True)

    git("init", "-qb", "one")
    git("add", ".")
    git("commit", "-qm", "one")
    git("switch", "-qc", "two")
    (project / "verbs.scan").unlink()
    (project / "nouns.scan").write_text(PRONOUNS)
    (project / "grammar.toml").write_text('scans = ["nouns.scan"]\ncorpus = "corpus.txt"\n')
    git("commit", "-qam", "two")
    git("switch", "-q", "one")
    workspace = opened(project)
    nouns = edit(workspace, WIDE)
    edit(workspace, "[vg <VB*>]\n", "verbs.scan")
    git("switch", "-q", "two")
    eventually(workspace, lambda: nouns.in_conflict and told(workspace, "verbs.scan"))
    assert unsaved(workspace) == {"nouns.scan": WIDE, "verbs.scan": "[vg <VB*>]\n"}
    git("switch", "-q", "one")
    eventually(workspace, lambda: not nouns.in_conflict and len(workspace.sources.scans) == 2)
    assert len(workspace.save()) == 2
    workspace.settle()
    history = History(project)
    kept = {history.texts(entry)[project / "nouns.scan"] for entry in history.entries()}
    assert kept == {NARROW, WIDE}


def test_two_workbenches_never_overwrite_each_other(project, opened):
    first, second = opened(project), opened(project)
    assert [told(each, "has this grammar open") for each in (first, second)] == [0, 1]
    edit(first, WIDE)
    edit(second, PRONOUNS)
    first.save()
    with pytest.raises(GrammarDslError, match="changed on disk too"):
        second.save()
    assert (project / "nouns.scan").read_text() == WIDE
    one, other = unbracketed(first, 0), unbracketed(second, 1)
    one.save()
    with pytest.raises(GrammarDslError, match="save again"):
        other.save()
    other.save()
    lines = (project / "corpus.txt").read_text().splitlines()
    assert {"save/VB the/DT file/NN", "open/VB a/DT new/JJ window/NN"} <= set(lines)


def test_the_edits_of_a_second_dead_workbench_are_mentioned(project, opened):
    workspaces = opened(project), opened(project)
    for workspace, text in zip(workspaces, (WIDE, PRONOUNS), strict=True):
        edit(workspace, text)
    for workspace in workspaces:
        workspace.close()
    third, fourth = opened(project), opened(project)
    assert {unsaved(each)["nouns.scan"] for each in (third, fourth)} == {WIDE, PRONOUNS}
    assert (told(third, "edits too"), told(fourth, "edits too")) == (1, 0)


def test_a_correction_outlasts_a_full_disk_and_a_renamed_corpus(project, opened):
    session, corpus = unbracketed(opened(project), 0), project / "corpus.txt"
    with failing_writes(), pytest.raises(GrammarDslError, match=r"corpus\.txt.*no space left"):
        session.save()
    away = corpus.rename(project / "away.txt")
    for message in ("deleted or renamed. Your edit is still here", "deleted or renamed"):
        with pytest.raises(GrammarDslError, match=message):
            session.save()
    assert away.rename(corpus).read_text() == CORPUS
    session.save()
    assert corpus.read_text().startswith("save/VB the/DT file/NN\n")


def test_a_correction_finds_another_place_when_the_folder_turns_read_only(project, opened):
    session = unbracketed(opened(project), 0)
    project.chmod(0o555)
    try:
        with pytest.MonkeyPatch.context() as patch:
            refuse_inside(project, patch, "open", Path, lambda *mode: mode == ("xb",))
            session.save()
    finally:
        project.chmod(0o755)
    assert not session.target.is_relative_to(project) and not session.saved.spans
    assert (project / "corpus.txt").read_text() == CORPUS


def test_a_folder_that_cannot_be_entered_keeps_its_edits(project, opened):
    workspace = opened(project)
    edit(workspace, WIDE)
    with pytest.MonkeyPatch.context() as patch:
        refuse_inside(project, patch, "stat", os)
        refuse_inside(project, patch, "open", Path)
        reload(workspace)
        assert unsaved(workspace) == {"nouns.scan": WIDE} and not told(workspace, "deleted")
        assert {problem.message for problem in workspace.problems} == {
            "cannot be read: permission denied."
        }
        with pytest.raises(GrammarDslError, match="permission denied"):
            workspace.save()


def test_a_change_of_a_folders_permissions_is_noticed(project, opened):
    if not hasattr(watchdog.events, "DirAttribEvent") or sys.platform != "linux":
        pytest.skip("this watchdog does not report it")
    workspace, changes = opened(project), []
    workspace.listeners.append(changes.append)
    project.chmod(0o700)
    eventually(workspace, lambda: Topic.FILES in changes)


def test_the_reading_options_follow_grammar_toml(project, opened):
    (project / "corpus.txt").write_text("1\tgo\tgo\tVERB\tVB\t_\t0\troot\t_\t_\n\n")
    workspace = opened(project)
    assert workspace.results.now.corpus[0].tags == ("VERB",)
    manifest = edit(workspace, MANIFEST + 'tags = "xpos"\n', "grammar.toml")
    assert workspace.results.now.corpus[0].tags == ("VB",)
    workspace.edit(manifest, MANIFEST)
    (project / "corpus.txt").write_text("[np [np a/DT file/NN] [pp of/IN [np text/NN]]]\n")
    (project / "grammar.toml").write_text(MANIFEST + "base_chunks = true\n")
    reload(workspace)
    assert ("np", 0, 4) not in workspace.results.now.corpus[0].brackets


def test_several_files_that_change_at_once_are_named(project, opened):
    workspace = opened(project)
    for name in ("nouns.scan", "verbs.scan"):
        (project / name).write_text(PRONOUNS)
    eventually(workspace, lambda: told(workspace, "reloaded: nouns.scan, verbs.scan"))


def test_a_word_list_that_is_deleted_is_mentioned_once(project, opened):
    (project / "verbs.scan").write_text('[vg words("verbs.txt")]\n')
    (project / "verbs.txt").write_text("save\n")
    workspace = opened(project)
    (project / "verbs.txt").unlink()
    reload(workspace)
    reload(workspace)
    assert told(workspace, "verbs.txt: deleted or renamed on disk. The history") == 1
    history = History(project)
    prepare_restore(history, history.find("1")).write()
    assert (project / "verbs.txt").read_text() == "save\n"


@pytest.mark.parametrize(("step", "name"), [("replace", "nouns.scan"), ("unlink", "things.scan")])
def test_a_rename_that_is_cut_short_keeps_the_grammar_and_its_edits(project, opened, step, name):
    def killed(*_):
        raise SystemExit

    workspace = opened(project)
    edit(workspace, WIDE)
    with pytest.MonkeyPatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(Path, step, killed)
        workspace.sources.rename_scan(project / "nouns.scan", "things")
    workspace.close()
    workspace = opened(project)
    assert unsaved(workspace) == {name: WIDE} and not workspace.stale
    assert workspace.sources.rename_scan(project / name, "things").read_text() == NARROW


def test_a_restore_that_the_disk_cannot_hold_changes_no_file(project, opened):
    workspace = opened(project)
    edit(workspace, WIDE)
    edit(workspace, PRONOUNS, "verbs.scan")
    workspace.save()
    workspace.settle()
    history = History(project)
    plan, room = prepare_restore(history, history.find("1")), [None]

    def one_file_fits(_descriptor):
        if not room:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        room.pop()

    with pytest.MonkeyPatch.context() as patch, pytest.raises(GrammarDslError, match="no space"):
        patch.setattr(os, "fsync", one_file_fits)
        plan.write()
    assert [(project / f"{n}.scan").read_text() for n in ("nouns", "verbs")] == [WIDE, PRONOUNS]
    assert not [*project.glob("*.tmp")]
    with (
        failing_writes(),
        pytest.raises(GrammarDslError, match=r"history: .*\nNothing was restored"),
    ):
        prepare_restore(history, history.find("1"), {project / "nouns.scan": "# unsaved"})


def test_an_unsaved_correction_comes_back_and_finds_its_sentence(project, opened):
    workspace, corpus = opened(project), project / "corpus.txt"
    workspace.keep_corrections(unbracketed(workspace, 0).unsaved)
    workspace.close()
    corpus.write_text("[np it/PRP]\n")
    workspace = opened(project)
    session = ReferenceSession(workspace.results.now, 0, left=workspace.corrections)
    assert told(workspace, "1 reference") and not session.edited
    assert session.unsaved == tuple(session.strays) == workspace.corrections
    corpus.write_text("[np it/PRP]\n" + CORPUS)
    reload(workspace)
    session = ReferenceSession(workspace.results.now, 0, left=workspace.corrections)
    session.save()
    assert corpus.read_text().split("\n")[1] == "save/VB the/DT file/NN" and not session.unsaved


def test_no_companion_is_written_for_a_corpus_that_has_gone(project, opened):
    (text := project / "notes.md").write_text("Save the file.\n")
    store = ReferenceStore(text)
    text.unlink()
    with pytest.raises(GrammarDslError, match="deleted or renamed"):
        store.save(0, store.sentences[0])


def test_a_log_that_is_deleted_during_teaching_is_written_back_on_closing(project, opened):
    (project / "verbs.scan").write_text('match shift-reduce\nlog "verbs.log"\n')
    workspace, log = opened(project), project / "verbs.log"
    [scan] = teachable(run := workspace.results.now)
    teacher = Teacher(workspace, scan, open_session(run, scan, 0))
    teacher.take("S")
    taught = log.read_text()
    log.unlink()
    teacher.close()
    assert log.read_text() == taught and told(workspace, "written back")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a terminal and signals")
@pytest.mark.parametrize(("name", "status"), [("SIGTERM", 143), ("SIGHUP", -1)])
def test_a_signal_keeps_the_edit_that_was_just_made(project, opened, name, status):
    script = (
        "import signal, sys; from grammardsl.formats.reading import ReadOptions\n"
        "from grammardsl_tui.workbench import app, run\n"
        "listen = app.leave_on_signals\n"
        "def type_and_stop(bench):\n"
        "    listen(bench)\n"
        "    bench.workspace.sources.tabs[0].text = '# mine'\n"
        f"    bench.app.call_later(signal.raise_signal, signal.{name})\n"
        "app.leave_on_signals = type_and_stop\n"
        "run(sys.argv[1], [], ReadOptions())"
    )
    command = [sys.executable, "-c", script, project]
    done = subprocess.run(command, input=b"", capture_output=True, timeout=60)
    assert done.returncode == status
    assert unsaved(opened(project)) == {"nouns.scan": "# mine"}
