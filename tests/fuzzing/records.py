"""A target for what the tool writes for itself: baselines, history, recovery and preferences."""

import shutil
from pathlib import Path

from grammardsl.base.user_folders import state_folder
from grammardsl.grammars.grammar import load
from grammardsl.workspace.files.recovery import Correction, Recovery, Unsaved, UnsavedFile
from grammardsl.workspace.preferences import remember
from grammardsl.workspace.state import Workspace
from tests.fuzzing.subjects import SENTENCE, TREES, Subject, one_of, run, written

RULE = "[NP <DT>? <JJ>* <NN*>]\n"


def _grammar():
    written("g/grammar.toml", 'scans = ["np.scan"]\ncorpus = "trees.mrg"\n')
    written("g/trees.mrg", TREES)
    written("g/np.scan", "[NP <NN>]\n")
    run("test g --save-baseline baseline.json")
    run("history g --name first")
    written("g/np.scan", RULE)
    run("history g --record")


def _history():
    def use(data):
        shutil.rmtree("copy", ignore_errors=True)  # restoring changes the grammar
        shutil.copytree("g", "copy")
        one_of(*(f"history copy {way}" for way in ways))(data)

    ways = ["", "--json", "--table", "--plot", "--compare 1", "--restore 1", "--name a --entry 1"]
    folder = Path("g/.grammardsl/history")
    # The error for an entry that is left out follows a warning, which names the file.
    yield Subject(folder / "000001.json", use, names_file=False)
    yield Subject(min(folder.glob("texts/*")), use)


def _recovery():
    def recover(data):
        # A seed says HERE for the grammar's folder, which differs from run to run.
        path.write_bytes(data.replace(b"HERE", bytes(folder)))
        workspace = Workspace(folder)
        try:
            for buffer in workspace.sources.tabs:
                buffer.text.encode()  # as the history does
            load(folder, workspace.sources.live_texts()).parse(SENTENCE)
        finally:
            workspace.close()

    folder = Path("g").absolute()
    recovery = Recovery(folder)
    drafts = {Path("HERE/np.scan"): UnsavedFile(RULE, "[NP <PRP>]\n")}
    recovery.record(Unsaved(drafts, [Correction(0, "[NP It/PRP]", "It/PRP")]))
    recovery.close()
    (path,) = state_folder().glob("unsaved/*/*.json")
    return Subject(path, recover)


def records():
    _grammar()
    test = "test g --baseline baseline.json"
    yield Subject(
        Path("baseline.json"), one_of(test, f"{test} --json", f"{test} --junit junit.xml")
    )
    yield from _history()
    yield _recovery()
    remember("theme", "nord")
    yield Subject(state_folder() / "preferences.json", lambda _: remember("theme", "nord"))


TARGETS = {"records": records}
